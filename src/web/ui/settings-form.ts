import { field, fill, h, keepPastedLines } from '../../plot/viewer/dom';

/** One setting. An empty or unticked control leaves it unset. */
export type Control = { label: string } & (
  | { kind: 'tick' }
  | { kind: 'count'; hint: string; min?: number }
  | { kind: 'text'; hint: string; parse(text: string): unknown }
  | { kind: 'choice'; choices: [text: string, value: unknown][] }
);

export interface SettingsForm<Settings> {
  element: HTMLFormElement;
  values(): Settings;
  /** Gives a choice these texts to offer after its own. The one that is chosen stays. */
  offer(name: keyof Settings, texts: string[]): void;
}

export const numberOrText = (text: string): number | string =>
  Number.isNaN(Number(text)) ? text : Number(text);

/**
 * A field changes as it loses the focus, which is in the middle of a click elsewhere. If the page moved then, the click
 * would miss.
 */
function afterAnyClick(act: () => void): void {
  const held = new AbortController();
  const release = () => {
    held.abort();
    setTimeout(act);
  };
  if (document.querySelector(':is(button, summary, .tick):active'))
    for (const type of ['pointerup', 'pointercancel'])
      addEventListener(type, release, { signal: held.signal });
  else act();
}

/** A form that gives options for the library, which is left to judge them. */
export function settingsForm<Settings>(
  controls: Partial<Record<keyof Settings, Control>>,
  onChange?: () => void,
): SettingsForm<Settings> {
  const built = Object.entries(controls as Record<string, Control>).map(([name, control]) => ({
    name,
    ...build(control),
  }));
  const element = h(
    'form.pair',
    { onsubmit: (event: Event) => event.preventDefault() },
    ...built.map((control) => control.element),
  );
  element.onchange = () => onChange && element.reportValidity() && afterAnyClick(onChange);
  return {
    element,
    offer: (name, texts) => built.find((control) => control.name === name)?.offer?.(texts),
    values: () =>
      Object.fromEntries(
        built.map(({ name, value }) => [name, value()]).filter(([, value]) => value !== undefined),
      ),
  };
}

function build(control: Control): { element: HTMLElement; value(): unknown; offer?(texts: string[]): void } {
  if (control.kind === 'tick') {
    const box = h('input', { type: 'checkbox' });
    return { element: h('label.tick', {}, box, control.label), value: () => box.checked || undefined };
  }
  if (control.kind === 'choice') {
    const own = control.choices.map(([text]) => h('option', {}, text));
    const select = h('select', {}, ...own);
    const offered = () => (select.selectedIndex < own.length ? [] : [select.value]);
    return {
      element: field(control.label, select),
      value: () => offered()[0] ?? control.choices[select.selectedIndex][1],
      offer(texts) {
        const chosen = offered();
        const options = [...new Set([...texts, ...chosen])].map((text) =>
          h('option', { value: text, selected: chosen.includes(text) }, text),
        );
        fill(select, ...own, ...options);
      },
    };
  }
  const input = h('input', { placeholder: control.hint, spellcheck: false });
  Object.assign(
    input,
    control.kind === 'count' ? { type: 'number', min: control.min ?? 1 } : { type: 'text' },
  );
  if (control.kind === 'text') keepPastedLines(input);
  const parse = control.kind === 'count' ? Number : control.parse;
  return {
    element: field(control.label, input),
    value: () => (input.value.trim() ? parse(input.value.trim()) : undefined),
  };
}
