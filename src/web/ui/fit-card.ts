import type { Dataset } from '../../io/dataset';
import { button, card, h } from '../../plot/viewer/dom';
import { type FitChoices, fitControls } from './controls';
import { settingsForm } from './settings-form';

export interface FitActions {
  fit(): void;
  cancel(): void;
  compare(): void;
}

/** Starts, follows and cancels a fit. */
export function fitCard(actions: FitActions) {
  const options = settingsForm<FitChoices>(fitControls);
  const status = h('p.hint', { role: 'status' });
  const comparison = h('p.hint', { role: 'status' });
  const bar = h('progress', { ariaLabel: 'Progress' });
  const compare = h('input', { type: 'checkbox', onchange: actions.compare });
  let isBusy = false;
  // One button for both, so that the keyboard's focus stays on it.
  const go = button('Fit', () =>
    isBusy ? actions.cancel() : options.element.reportValidity() && actions.fit(),
  );

  return {
    element: card(
      'Fit',
      h('div.run', {}, go, bar),
      status,
      h('label.tick', {}, compare, 'Compare with squared loss'),
      comparison,
      h('div.options', {}, h('details', {}, h('summary', {}, 'Options'), options.element)),
    ),
    settings: options.values,
    /** An annotation in which no value repeats cannot be a batch. */
    offerBatches({ rowAnnotations, columnAnnotations }: Dataset): void {
      const repeating = [...columnAnnotations, ...rowAnnotations].filter(
        ({ values }) => new Set(values).size < values.length,
      );
      options.offer(
        'batch',
        repeating.map(({ name }) => name),
      );
    },
    wantsComparison: () => compare.checked,
    describeComparison(text: string): void {
      comparison.textContent = text;
    },
    showBusy(text: string, fraction?: number): void {
      isBusy = true;
      Object.assign(go, { textContent: 'Cancel', className: '' });
      bar.hidden = false;
      if (fraction === undefined) bar.removeAttribute('value');
      else bar.value = fraction;
      if (status.textContent !== text) status.textContent = text;
    },
    showIdle(text: string): void {
      isBusy = false;
      Object.assign(go, { textContent: 'Fit', className: 'primary' });
      bar.hidden = true;
      status.textContent = text;
    },
  };
}
