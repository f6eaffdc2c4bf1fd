// Batches of columns, which differ in every row by more than the clusters do.
import { range } from 'd3-array';
import { randomNormal } from 'd3-random';
import { refuseOption } from '../core/shared';

/** The standard deviation of a row's level in a batch: among means, and for counts as log₂ of a fold change. */
export const BATCH_SD = { means: 5, folds: 1 };

/** Each cluster is shared evenly among the batches. `shiftAt` is standard normal, and 0 in a single batch. */
export function dealBatches(
  rows: number,
  columnLabels: number[],
  count: number,
  uniform: () => number,
): { batch: number[]; shiftAt(row: number, column: number): number } {
  if (count > columnLabels.length)
    refuseOption(
      `Option batches is ${count}, which leaves a batch empty: there are ${columnLabels.length} columns.`,
    );
  const batch = new Array<number>(columnLabels.length);
  const byCluster = range(batch.length).sort((a, b) => columnLabels[a] - columnLabels[b]);
  for (const [at, column] of byCluster.entries()) batch[column] = at % count;
  if (count === 1) return { batch, shiftAt: () => 0 };
  const shifts = Float64Array.from({ length: rows * count }, randomNormal.source(uniform)());
  return { batch, shiftAt: (row, column) => shifts[row * count + batch[column]] };
}
