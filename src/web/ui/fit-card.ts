import { asFlag } from '../../io/wording';
import { button, card, h } from '../../plot/viewer/dom';
import { canHaveLayers } from '../extras';
import type { Busy } from '../runner';
import type { State } from '../state';
import type { Work } from '../work';
import { type FitChoices, fitControls } from './controls';
import { settingsForm } from './settings-form';

export interface FitActions {
  fit(options: FitChoices): void;
  cancel(): void;
  compare(isWanted: boolean): void;
  findLayers(isWanted: boolean): void;
}

/** Starts, follows and cancels a fit. */
export function fitCard(actions: FitActions) {
  const options = settingsForm<FitChoices>(fitControls);
  const others = h('p.hint');
  const status = h('p.hint', { role: 'status' });
  const comparison = h('p.hint', { role: 'status' });
  const bar = h('progress', { ariaLabel: 'Progress' });
  const compare = h('input', { type: 'checkbox', onchange: () => actions.compare(compare.checked) });
  const layers = h('input', { type: 'checkbox', onchange: () => actions.findLayers(layers.checked) });
  // One button for both, so that the keyboard's focus stays on it.
  const go = button('Fit', () =>
    bar.hidden ? options.element.reportValidity() && actions.fit(options.values()) : actions.cancel(),
  );
  const say = (line: HTMLElement, text: string) => {
    if (line.textContent !== text) line.textContent = text;
  };
  let offered: Work['joined'];

  return {
    element: card(
      'Fit',
      h('div.run', {}, go, bar),
      status,
      h('label.tick', { title: 'Biclusters that may overlap' }, layers, 'Find layers'),
      h('label.tick', {}, compare, 'Compare with squared loss'),
      comparison,
      h('div.options', {}, h('details', {}, h('summary', {}, 'Options'), options.element, others)),
    ),
    options: options.values,
    show({ recipe, joined }: Work, state: State | undefined): void {
      if (joined && joined !== offered) {
        // An annotation in which no value repeats cannot be a batch.
        const repeating = [...joined.dataset.columnAnnotations, ...joined.dataset.rowAnnotations].filter(
          ({ values }) => new Set(values).size < values.length,
        );
        options.offer('batch', [...new Set(repeating.map(({ name }) => name))]);
        offered = joined;
      }
      options.show(recipe.options, recipe.input);
      const flags = Object.entries(recipe.options).flatMap(([name, value]) =>
        name in fitControls || value === undefined
          ? []
          : asFlag(name, typeof value === 'object' ? undefined : String(value)),
      );
      say(others, flags.length > 0 ? `Also as saved: ${flags.join(' ')}` : '');
      const fit = state?.work.fit;
      Object.assign(compare, { checked: Boolean(state?.compare), disabled: !fit });
      const isOffered = Boolean(fit && canHaveLayers(fit));
      Object.assign(layers, { checked: isOffered && Boolean(state?.layers), disabled: !isOffered });
    },
    showBusy({ text, fraction }: Busy): void {
      go.className = '';
      say(go, 'Cancel');
      bar.hidden = false;
      if (fraction === undefined) bar.removeAttribute('value');
      else bar.value = fraction;
      say(status, text);
      say(comparison, '');
    },
    showIdle(run: string, compared: string): void {
      go.className = 'primary';
      say(go, 'Fit');
      bar.hidden = true;
      say(status, run);
      say(comparison, compared);
    },
  };
}
