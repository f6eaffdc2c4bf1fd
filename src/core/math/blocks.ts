// One value for each bicluster.
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { FEW, medianOf } from './median';
import { groupMembers, type Partition } from './partition';
import { HUBER_K, huberLocation, MAD_TO_SD, median } from './robust';

/** The place among the blocks of the cell at `at`. Both are in row-major order. */
export function blockOf({ rows, columns }: Axes<Partition>, at: number): number {
  const width = columns.labels.length;
  return rows.labels[Math.floor(at / width)] * columns.count + columns.labels[at % width];
}

/** Copies a block's observed cells, and returns their number. */
function gatherBlock(
  { data, columns }: Matrix,
  tall: Int32Array,
  wide: Int32Array,
  values: Float64Array,
): number {
  let count = 0;
  for (let row = 0; row < tall.length; row++) {
    for (let at = 0, first = tall[row] * columns; at < wide.length; at++) {
      const value = data[first + wide[at]];
      if (!Number.isNaN(value)) values[count++] = value;
    }
  }
  return count;
}

/** `summarise` of each block's observed cells, which it may reorder. NaN for a block with none. */
export function summariseBlocks(
  matrix: Matrix,
  partitions: Axes<Partition>,
  summarise: (values: Float64Array) => number,
): Matrix {
  const [tall, wide] = [groupMembers(partitions.rows), groupMembers(partitions.columns)];
  const longest = (groups: Int32Array[]) => groups.reduce((most, group) => Math.max(most, group.length), 0);
  const values = new Float64Array(longest(tall) * longest(wide));
  const blocks = new Float64Array(tall.length * wide.length);
  let block = 0;
  for (const rows of tall) {
    for (const members of wide) {
      const count = gatherBlock(matrix, rows, members, values);
      blocks[block++] =
        count > 1 ? summarise(values.subarray(0, count)) : count === 1 ? values[0] : Number.NaN;
    }
  }
  return { data: blocks, rows: tall.length, columns: wide.length };
}

export const huberBlocks = (matrix: Matrix, partitions: Axes<Partition>, tau: number): Matrix =>
  summariseBlocks(matrix, partitions, (values) =>
    huberLocation(values, tau, values.length > FEW ? medianOf(values) : median(values)),
  );

/** With a threshold from each block's own spread. Ties are left out of that, so a sparse block is not simply 0. */
export const ownScaleBlocks = (matrix: Matrix, partitions: Axes<Partition>): Matrix =>
  summariseBlocks(matrix, partitions, (values) => {
    const middle = medianOf(values);
    const spread = MAD_TO_SD * medianOf(values, { origin: middle, skipsTies: true });
    return spread > 0 ? huberLocation(values, HUBER_K * spread, middle) : middle;
  });
