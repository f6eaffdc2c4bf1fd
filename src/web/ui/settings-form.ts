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
  /** What was last shown, with the user's edits. Settings that have no control stay. */
  values(): Settings;
  /** Edits that are yet to be used stay, unless their setting has changed or the settings have another `owner`. */
  show(settings: Settings, owner: unknown): void;
  /** Gives a choice these texts to offer after its own. The one that is chosen stays. */
  offer(name: keyof Settings, texts: string[]): void;
}

export const numberOrText = (text: string): number | string =>
  Number.isNaN(Number(text)) ? text : Number(text);

interface Field {
  element: HTMLElement;
  get(): unknown;
  set(value: unknown): void;
  offer?(texts: string[]): void;
}

/** A form that gives options for the library, which is left to judge them. */
export function settingsForm<Settings extends object>(
  controls: Partial<Record<keyof Settings, Control>>,
  onChange?: (settings: Settings) => void,
): SettingsForm<Settings> {
  const fields = Object.entries(controls as Record<string, Control>).map(
    ([name, control]) => [name, build(control)] as const,
  );
  const element = h(
    'form',
    { onsubmit: (event: Event) => event.preventDefault() },
    h('fieldset.pair', {}, ...fields.map(([, field]) => field.element)),
  );
  let shown: { settings: Record<string, unknown>; owner?: unknown } = { settings: {} };
  const values = () => {
    const all = {
      ...shown.settings,
      ...Object.fromEntries(fields.map(([name, field]) => [name, field.get()])),
    };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)) as Settings;
  };
  element.onchange = () => onChange && element.reportValidity() && onChange(values());
  return {
    element,
    values,
    show(next, owner) {
      const settings = next as Record<string, unknown>;
      for (const [name, field] of fields)
        if (owner !== shown.owner || settings[name] !== shown.settings[name]) field.set(settings[name]);
      shown = { settings, owner };
    },
    offer: (wanted, texts) => fields.find(([name]) => name === wanted)?.[1].offer?.(texts),
  };
}

function build(control: Control): Field {
  if (control.kind === 'choice') return choiceField(control);
  if (control.kind !== 'tick') return textField(control);
  const box = h('input', { type: 'checkbox' });
  return {
    element: h('label.tick', {}, box, control.label),
    get: () => box.checked || undefined,
    set(value) {
      box.checked = Boolean(value);
    },
  };
}

function choiceField({ label, choices: own }: Control & { kind: 'choice' }): Field {
  const select = h('select');
  let [choices, offered]: (typeof own)[] = [[], []];
  const get = () => choices[select.selectedIndex]?.[1];
  const set = (value: unknown) => {
    const usual = [...own, ...offered];
    const name = typeof value === 'string' ? value : 'As saved';
    choices = usual.some(([, each]) => each === value) ? usual : [...usual, [name, value]];
    fill(select, ...choices.map(([text, each]) => h('option', { selected: each === value }, text)));
  };
  set(undefined);
  return {
    element: field(label, select),
    get,
    set,
    offer(texts) {
      if (texts.join() === offered.map(([text]) => text).join()) return;
      offered = texts.map((text) => [text, text]);
      set(get());
    },
  };
}

/** A value as it would be typed. */
function spell(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'none';
  if (Array.isArray(value)) return value.join(', ');
  return value && typeof value === 'object'
    ? spell(Object.entries(value).map((pair) => pair.join('=')))
    : String(value ?? '');
}

function textField(control: Control & { kind: 'count' | 'text' }): Field {
  const input = h('input', { placeholder: control.hint, spellcheck: false });
  Object.assign(
    input,
    control.kind === 'count' ? { type: 'number', min: control.min ?? 1 } : { type: 'text' },
  );
  if (control.kind === 'text') keepPastedLines(input);
  const parse = control.kind === 'count' ? Number : control.parse;
  /** Text that is left alone keeps its very value, which its spelling may not give again. */
  let held: { text: string; value: unknown } = { text: '', value: undefined };
  const get = () => {
    const text = input.value.trim();
    if (text !== held.text) held = { text, value: text ? parse(text) : undefined };
    return held.value;
  };
  return {
    element: field(control.label, input),
    get,
    set(value) {
      if (value === get() && input.validity.valid) return;
      input.value = spell(value);
      held = { text: input.value.trim(), value };
    },
  };
}
