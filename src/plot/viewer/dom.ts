type Child = Node | string | null | false | undefined;

type Properties<E> = Partial<Omit<E, 'style' | 'children' | 'innerHTML' | 'outerHTML'>>;

/** Makes an element from `tag.class.class`. Strings become text nodes, so users' text is never read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  properties: Properties<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split('.');
  const element = Object.assign(document.createElement(tag as Tag), properties);
  if (classes.length > 0) element.classList.add(...classes);
  fill(element, ...children);
  return element;
}

/** Replaces an element's children, leaving out the absent ones. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export const button = (
  text: string,
  onclick: () => void,
  properties: Properties<HTMLButtonElement> = {},
): HTMLButtonElement => h('button', { type: 'button', onclick, ...properties }, text);

export const field = (name: string, control: HTMLElement): HTMLLabelElement =>
  h('label.field', {}, h('span.hint', {}, name), control);

export const card = (title: string, ...children: Child[]): HTMLElement =>
  h('section.card', { ariaLabel: title }, h('h2', {}, title), ...children);

export const warningList = (warnings: readonly string[]): HTMLElement | null =>
  warnings.length > 0
    ? h('ul.warnings', { ariaLabel: 'Warnings' }, ...warnings.map((text) => h('li', {}, text)))
    : null;

/** Shows something over the page until it is closed. */
export function showDialog(
  name: string,
  onClose: (() => void) | null,
  ...children: Child[]
): HTMLDialogElement {
  const dialog = h(
    'dialog',
    { ariaLabel: name },
    button('Close', () => dialog.close()),
    ...children,
  );
  dialog.onclose = () => {
    dialog.remove();
    onClose?.();
  };
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

let groups = 0;

/** Radio buttons drawn as one bar. */
export function segments<Value extends string>(
  name: string,
  choices: Record<Value, string>,
  chosen: Value,
  onChoose: (value: Value) => void,
): { element: HTMLElement; choose(value: Value): void } {
  const group = `segments-${groups++}`;
  const radios = (Object.keys(choices) as Value[]).map((value) =>
    h('input', {
      type: 'radio',
      name: group,
      value,
      checked: value === chosen,
      onchange: () => onChoose(value),
    }),
  );
  const labels = radios.map((radio) => h('label', {}, radio, h('span', {}, choices[radio.value as Value])));
  return {
    element: h('div.segments', { role: 'radiogroup', ariaLabel: name }, ...labels),
    choose(value) {
      for (const radio of radios) radio.checked = radio.value === value;
    },
  };
}

/** A one-line box would run pasted lines together. This puts commas between them. */
export function keepPastedLines(input: HTMLInputElement): void {
  input.onpaste = (event) => {
    const text = event.clipboardData?.getData('text/plain').trim() ?? '';
    if (!/[\r\n\t]/.test(text)) return;
    event.preventDefault();
    input.setRangeText(
      text.split(/[\r\n\t]+/).join(', '),
      input.selectionStart ?? 0,
      input.selectionEnd ?? 0,
      'end',
    );
    for (const type of ['input', 'change']) input.dispatchEvent(new Event(type, { bubbles: true }));
  };
}

/** Where the page may not use the clipboard, the text is left selected. */
export function copyButton(name: string, source: HTMLTextAreaElement): HTMLButtonElement {
  const copy = button(name, async () => {
    source.select();
    try {
      await navigator.clipboard.writeText(source.value);
      copy.textContent = 'Copied';
    } catch {
      copy.textContent = 'Press Ctrl+C';
    }
  });
  return copy;
}

export function saveFile(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  h('a', { href, download: name }).click();
  // The browser reads the blob some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
