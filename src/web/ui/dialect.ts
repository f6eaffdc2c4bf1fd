// The app has no flags and no option names: its user sees controls.
import { asFlag, type Dialect, inDialect } from '../../io/wording';
import { figureControls, fitControls, prepareControls, readControls } from './controls';
import type { Control } from './settings-form';

const SECTIONS: Record<string, Partial<Record<string, Control>>> = {
  Options: fitControls,
  Reading: readControls,
  Preparation: prepareControls,
  Figure: figureControls,
};

function shownValue(control: Control, value: string): string {
  if (control.kind !== 'choice') return value;
  return (
    control.choices.find(([text, own]) => String(own) === value || text.toLowerCase() === value)?.[0] ?? value
  );
}

/** Flags that are another control's value. */
const ALIASES: Partial<Record<string, [option: string, value?: string]>> = {
  noHeader: ['header', 'no'],
  noLong: ['long', 'no'],
  longColumns: ['long'],
};

const asControl: Dialect = (flag, given) => {
  if (flag === 'barelySeen') return 'the tick below the heatmap';
  const [option, value = given] = ALIASES[flag] ?? [flag];
  for (const [section, controls] of Object.entries(SECTIONS)) {
    const control = controls[option];
    if (control)
      return `${section} › ${control.label}${value === undefined ? '' : `: ${shownValue(control, value)}`}`;
  }
  return `the command's ${asFlag(option, value)}`;
};

export const inControls = (message: string): string => inDialect(message, asControl);
