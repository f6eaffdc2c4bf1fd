import { max } from 'd3-array';
import { describeAdapter, findAdapter } from '../../core/hardware';
import type { BiclusterResult } from '../../core/shared';
import { withCommas } from '../../io/phrases';
import type { Clustering } from '../../plot/figure/figure';
import { formatNumber } from '../../plot/format';
import { adjustedRandIndex } from '../../simulate';
import type { Progress } from '../background/messages';

export const stageNames: Record<Progress['stage'], string> = {
  pilot: 'Measuring the noise',
  graph: 'Finding neighbours',
  validate: 'Cross-validating',
  path: 'Following the λ path',
  select: 'Choosing the clusters',
  solve: 'Solving',
  layers: 'Looking for layers',
};

/** Where a fit ran and how long it took. A software adapter's time is left out, as it is no GPU's. */
export async function describeRun({ backend }: BiclusterResult, milliseconds: number): Promise<string> {
  const time = `${formatNumber(milliseconds / 1000, 2)}\u00a0s`;
  if (backend === 'cpu') return `Fitted on the CPU in ${time}.`;
  const { name, software } = describeAdapter((await findAdapter()).info);
  return software
    ? 'Fitted with WebGPU on a software adapter, not on a GPU.'
    : `Fitted on the GPU (${name}) in ${time}.`;
}

/** Give both in the units that are drawn. */
export function describeComparison(robust: Clustering, squared: Clustering): string {
  const clusters = `${withCommas(squared.blocks.rows)} × ${withCommas(squared.blocks.columns)}`;
  const agreement = adjustedRandIndex(robust, squared).toFixed(2);
  return (
    `Squared loss finds ${clusters} clusters (adjusted Rand index ${agreement} with the robust ones), ` +
    `and their values differ by up to ${formatNumber(largestShift(robust, squared), 2)}. It is drawn in the robust order.`
  );
}

/** The most that any cell's bicluster value differs between two fits. */
function largestShift(a: Clustering, b: Clustering): number {
  const pairsOf = (labels: number[], others: number[]) => [
    ...new Map(labels.map((label, item) => [`${label} ${others[item]}`, [label, others[item]]])).values(),
  ];
  const columns = pairsOf(a.columnLabels, b.columnLabels);
  const blockOf = ({ blocks }: Clustering, row: number, column: number) =>
    blocks.data[row * blocks.columns + column];
  return (
    max(pairsOf(a.rowLabels, b.rowLabels), (row) =>
      max(columns, (column) => Math.abs(blockOf(a, row[0], column[0]) - blockOf(b, row[1], column[1]))),
    ) ?? 0
  );
}
