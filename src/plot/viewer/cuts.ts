import { minIndex } from 'd3-array';
import type { CutOptions } from '../../core/shared';
import { pathChart, validationChart } from '../draw/curves';
import { type Axis, axisKinds, type Outline, type PerAxis, perAxis } from '../figure/axis';
import { formatNumber } from '../format';
import { button, card, field, h } from './dom';
import { evidencePanel } from './evidence';
import { liveCanvas } from './live-canvas';

export interface CutsCard {
  element: HTMLElement;
  show(axes: PerAxis<Axis>): void;
}

/**
 * The λ path, and with `onCut` the controls that cut it elsewhere: a slider along it, and a count for each axis.
 * No options at all mean the fit's own clusters.
 */
export function cutsCard(
  result: Outline['result'],
  onCut: ((options: CutOptions) => void) | null,
  signal: AbortSignal,
): CutsCard {
  const { path, validation } = result;
  if (path.length === 0 && validation.length === 0) {
    const note = h('p.hint', {}, 'This fit was made at one λ, so it has no path to move along.');
    return { element: card('Clusters', note), show() {} };
  }

  let options: CutOptions = {};
  const lambda = () => options.lambda ?? result.lambda;
  const pathHost = h('div.chart', {
    role: 'img',
    ariaLabel: 'Fused groups along the λ path',
    hidden: path.length === 0,
  });
  const validationHost = h('div.chart', {
    role: 'img',
    ariaLabel: 'Cross-validation curve',
    hidden: validation.length === 0,
  });
  const repaintPath = liveCanvas(pathHost, (frame) => pathChart(path, lambda(), frame), signal);
  liveCanvas(validationHost, (frame) => validationChart(validation, result.lambda, frame), signal);
  const evidence = evidencePanel(result, signal);
  if (!onCut || path.length === 0)
    return { element: card('Clusters', pathHost, validationHost, evidence.element), show: evidence.show };

  const choose = (next: CutOptions) => {
    options = next;
    showChoice();
    onCut(next);
  };
  const readout = h('output');
  const slider = h('input', {
    type: 'range',
    min: '0',
    max: String(path.length - 1),
    ariaLabel: 'λ along the path',
  });
  slider.oninput = () => choose({ lambda: path[slider.valueAsNumber].lambda });
  const counts = perAxis((kind) => {
    const input = h('input', {
      type: 'number',
      min: '1',
      max: String(result[`${kind}Order`].length),
      required: true,
    });
    input.disabled = !result[`${kind}Tree`];
    input.onchange = () => {
      if (input.reportValidity()) choose({ ...options, [`${kind}Clusters`]: input.valueAsNumber });
    };
    return input;
  });
  const reset = button('Back to the fit’s clusters', () => choose({}));
  const showChoice = () => {
    slider.valueAsNumber = minIndex(path, (point) => Math.abs(point.lambda - lambda()));
    readout.value = slider.ariaValueText = `λ = ${formatNumber(lambda())}`;
    reset.disabled = Object.keys(options).length === 0;
    repaintPath();
  };
  showChoice();

  return {
    element: card(
      'Clusters',
      h('div.pair', {}, field('Row clusters', counts.row), field('Column clusters', counts.column)),
      h('div.slider', {}, h('p', {}, h('span', {}, 'Slide to fuse clusters'), readout), slider),
      pathHost,
      validationHost,
      evidence.element,
      reset,
    ),
    show(axes) {
      evidence.show(axes);
      for (const kind of axisKinds) counts[kind].valueAsNumber = axes[kind].clusters.length;
    },
  };
}
