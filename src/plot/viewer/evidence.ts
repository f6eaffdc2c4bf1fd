import { describeCountRule, describeCriterion } from '../../io/describe-findings';
import { countEvidence } from '../../io/findings';
import { countChart } from '../draw/curves';
import { axisKinds, type Outline, type PerAxis } from '../figure/axis';
import { h } from './dom';
import { liveCanvas } from './live-canvas';

/** For each axis, the criterion at each count. */
export function evidencePanel(
  result: Outline['result'],
  signal: AbortSignal,
): { element: HTMLElement; show(counts: PerAxis<number>): void } {
  let shown = { row: 1, column: 1 };
  const charts = axisKinds.flatMap((kind) => {
    const { criterion, counts } = countEvidence(result, kind);
    if (counts.length < 2) return [];
    const host = h('div.chart', { role: 'img', ariaLabel: `Evidence for the ${kind}s' count` });
    const name = `${kind}s: ${describeCriterion(criterion)}`;
    return {
      host,
      repaint: liveCanvas(host, (frame) => countChart(name, counts, shown[kind], frame), signal),
    };
  });
  return {
    element: h(
      'details',
      { hidden: charts.length === 0 },
      h('summary', {}, 'Why this many?'),
      ...charts.map(({ host }) => host),
      ...describeCountRule(result).map((rule) => h('p.hint', {}, rule)),
    ),
    show(counts) {
      shown = counts;
      for (const { repaint } of charts) repaint();
    },
  };
}
