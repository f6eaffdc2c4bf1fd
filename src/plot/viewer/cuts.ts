import type { CutOptions } from '../../core/shared';
import { describeValidation } from '../../io/describe-fit';
import { withCommas } from '../../io/phrases';
import { pathChart, validationChart } from '../draw/curves';
import { type AxisKind, axisKinds, type Outline, type PerAxis, perAxis } from '../figure/axis';
import type { Clustering } from '../figure/figure';
import { formatNumber } from '../format';
import { button, card, field, fill, h, warningList } from './dom';
import { evidencePanel } from './evidence';
import { liveCanvas } from './live-canvas';
import { sliderStops } from './stops';
import { structurePanel } from './structure';

export interface CutsCard {
  element: HTMLElement;
  /** Sets the controls to what is now on screen. `groups` are those of a solve. */
  arrive(options: CutOptions, clusters: PerAxis<number>, groups?: PerAxis<number>): void;
}

export interface Mover {
  /** Whether a λ is solved for. Otherwise the trees are cut there. */
  solves: boolean;
  /** The λ of a solve or a cut that came with the result. */
  openedAt: number | undefined;
  /** What no move at all is called, such as "the fit". */
  home: string;
  to(options: CutOptions, isSliding: boolean): void;
}

const describeEstimates = ({ pathSolvedFrom }: Outline['result']): string =>
  typeof pathSolvedFrom !== 'number'
    ? 'These counts, and the heights of the trees, are estimates.'
    : `Below λ = ${formatNumber(pathSolvedFrom)} these counts (thin lines), and the heights of the trees, are estimates.`;

/**
 * The λ path, and with a `mover` the controls that go elsewhere on it: a slider along it, and a count for each axis.
 * No options at all mean the fit's own clusters.
 */
export function cutsCard(result: Clustering, mover: Mover | null, signal: AbortSignal): CutsCard {
  const { path, validation } = result;
  if (path.length === 0 && validation.length === 0) {
    const note = h('p.hint', {}, 'This fit was made at one λ, so it has no path to move along.');
    return { element: card('Clusters', note), arrive() {} };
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
  const repaintPath = liveCanvas(pathHost, (frame) => pathChart(result, lambda(), frame), signal);
  liveCanvas(validationHost, (frame) => validationChart(validation, result.lambda, frame), signal);
  const evidence = evidencePanel(result, signal);
  const estimates = path.length > 0 && h('p.hint', {}, describeEstimates(result));
  const flatness = describeValidation(result).map((text) => h('p.hint', {}, text));
  const charts = [pathHost, estimates, validationHost, ...flatness, evidence.element];
  if (!mover || path.length === 0)
    return {
      element: card('Clusters', structurePanel(result).element, ...charts),
      arrive: (_, clusters) => evidence.show(clusters),
    };

  const choose = (next: CutOptions, isSliding = false) => {
    showChoice(next, mover.solves && next.lambda !== undefined ? ', solving…' : '');
    mover.to(next, isSliding);
  };
  const cutInto = (kind: AxisKind, count: number) => {
    const changed = (result.symmetric ? axisKinds : [kind]).map((each) => [`${each}Clusters`, count]);
    const next: CutOptions = { ...options, ...Object.fromEntries(changed) };
    for (const each of axisKinds)
      if (next.lambda === undefined && next[`${each}Clusters`] === result.blocks[`${each}s`])
        delete next[`${each}Clusters`];
    choose(next);
  };
  const structure = structurePanel(result, cutInto);
  const stops = sliderStops(result, mover.solves, mover.openedAt);
  const readout = h('output');
  const slider = h('input', {
    type: 'range',
    min: '0',
    max: String(stops.length - 1),
    ariaLabel: 'λ along the path',
  });
  slider.oninput = () => {
    const stop = stops[slider.valueAsNumber];
    choose(stop === result.lambda ? {} : { lambda: stop }, true);
  };
  /** A count that is being typed is not overwritten by an answer that arrives meanwhile. */
  let typing: HTMLInputElement | null = null;
  const counts = perAxis((kind) => {
    const input = h('input', {
      type: 'number',
      min: '1',
      max: String(result[`${kind}Order`].length),
      required: true,
    });
    input.disabled = !result[`${kind}Tree`];
    input.oninput = input.onblur = ({ type }: Event) => {
      typing = type === 'input' ? input : null;
    };
    input.onchange = () => {
      typing = null;
      showInvalid();
      if (input.validity.valid) cutInto(kind, input.valueAsNumber);
    };
    return input;
  });
  const invalid = h('div', { role: 'alert' });
  function showInvalid(): void {
    for (const input of Object.values(counts)) input.ariaInvalid = String(!input.checkValidity());
    const wrong = axisKinds.filter((kind) => !counts[kind].checkValidity());
    const explain = (kind: AxisKind) =>
      `The ${kind} clusters must be a whole number from 1 to ${withCommas(Number(counts[kind].max))}, so they are as they were.`;
    fill(invalid, warningList(wrong.map(explain)));
  }
  const reset = button(`Back to ${mover.home}`, () => choose({}));
  const showChoice = (chosen: CutOptions, state: string) => {
    options = chosen;
    slider.valueAsNumber = stops.indexOf(lambda());
    readout.value =
      slider.ariaValueText = `λ = ${formatNumber(lambda())}${options.lambda === undefined ? `, ${mover.home}` : state}`;
    reset.disabled = Object.keys(options).length === 0;
    repaintPath();
  };
  const purpose = h('span.hint', {}, mover.solves ? 'Slide to solve at another λ' : 'Slide to fuse clusters');

  return {
    element: card(
      'Clusters',
      h('div.pair', {}, field('Row clusters', counts.row), field('Column clusters', counts.column)),
      invalid,
      structure.element,
      stops.length > 1 && h('div.slider', {}, purpose, slider, readout),
      ...charts,
      reset,
    ),
    arrive(shown, clusters, groups) {
      evidence.show(clusters);
      structure.show(clusters);
      for (const kind of axisKinds) if (counts[kind] !== typing) counts[kind].valueAsNumber = clusters[kind];
      if (!typing) showInvalid();
      showChoice(
        shown,
        groups ? `, set by hand: ${withCommas(groups.row)} × ${withCommas(groups.column)} groups` : '',
      );
    },
  };
}
