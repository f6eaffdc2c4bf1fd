import type { PerAxis } from '../figure/axis';

/** Pixels from the element's top (`row`) and left (`column`). */
export type Point = PerAxis<number>;

export interface Gestures {
  /** Returns whether anything changed. A wheel that changes nothing is left to scroll the page. */
  zoom(factor: number, at: Point): boolean;
  pan(by: Point): void;
  point(at: Point | null): void;
}

/** Turns the wheel, drags, pinches, taps and hovering on an element into zooming, panning and pointing. */
export function listenForGestures(element: HTMLElement, { zoom, pan, point }: Gestures): void {
  const pressed = new Map<number, Point>();
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = element.getBoundingClientRect();
    return { row: clientY - top, column: clientX - left };
  };
  const distance = (a: Point, b: Point) => Math.max(1, Math.hypot(a.row - b.row, a.column - b.column));

  element.addEventListener(
    'wheel',
    (event) => {
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      // A trackpad's pinch arrives as a wheel with Ctrl held, in much smaller steps.
      const factor = Math.exp(-Math.max(-0.7, Math.min(0.7, pixels * (event.ctrlKey ? 0.01 : 0.003))));
      if (zoom(factor, pointOf(event)) || event.ctrlKey) event.preventDefault();
      point(pointOf(event));
    },
    { passive: false },
  );
  element.ondblclick = (event) => zoom(2.5, pointOf(event));
  element.onpointerdown = (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pointOf(event));
    point(pointOf(event));
  };
  element.onpointermove = (event) => {
    const now = pointOf(event);
    const before = pressed.get(event.pointerId);
    if (!before) return point(now);
    const other = [...pressed.values()].find((at) => at !== before);
    pressed.set(event.pointerId, now);
    point(null);
    if (other) zoom(distance(now, other) / distance(before, other), other);
    else pan({ row: now.row - before.row, column: now.column - before.column });
  };
  element.onpointerup = element.onpointercancel = (event) => pressed.delete(event.pointerId);
  element.onpointerleave = (event) => {
    if (event.pointerType === 'mouse') point(null);
  };
}
