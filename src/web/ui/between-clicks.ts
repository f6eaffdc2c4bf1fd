/**
 * Has `draw` wait while a button is held down. A field changes as it loses the focus, which is in the middle of a click
 * elsewhere. If the page moved then, the click would miss.
 */
export function betweenClicks(draw: () => void): () => void {
  let [isHeld, isDue] = [false, false];
  addEventListener('pointerdown', ({ target }) => {
    isHeld = target instanceof Element && target.closest('button, summary, .tick, .segments') !== null;
  });
  const release = () => {
    if (isDue) setTimeout(draw);
    isHeld = isDue = false;
  };
  for (const type of ['pointerup', 'pointercancel', 'blur', 'contextmenu']) addEventListener(type, release);
  return () => {
    if (isHeld) isDue = true;
    else draw();
  };
}
