// One value for each bicluster.
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { groupMembers, type Partition } from './partition';
import { HUBER_K, huberLocation, MAD_TO_SD, median, type Reals } from './robust';

interface Grid {
  data: Reals;
  rows: number;
  columns: number;
}

/** The place among the blocks of the cell at `at`. Both are in row-major order. */
export function blockOf({ rows, columns }: Axes<Partition>, at: number): number {
  const width = columns.labels.length;
  return rows.labels[Math.floor(at / width)] * columns.count + columns.labels[at % width];
}

/** `summarise` of each block's observed cells, which it may reorder. NaN for a block with none. */
export function summariseBlocks(
  { data, columns }: Grid,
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
      let count = 0;
      for (let row = 0; row < rows.length; row++) {
        for (let at = 0, first = rows[row] * columns; at < members.length; at++) {
          const value = data[first + members[at]];
          if (!Number.isNaN(value)) values[count++] = value;
        }
      }
      blocks[block++] =
        count > 1 ? summarise(values.subarray(0, count)) : count === 1 ? values[0] : Number.NaN;
    }
  }
  return { data: blocks, rows: tall.length, columns: wide.length };
}

export const huberBlocks = (matrix: Matrix, partitions: Axes<Partition>, tau: number): Matrix =>
  summariseBlocks(matrix, partitions, (values) => huberLocation(values, tau));

/** With a threshold from each block's own spread. Ties are left out of that, so a sparse block is not simply 0. */
export const ownScaleBlocks = (matrix: Matrix, partitions: Axes<Partition>): Matrix =>
  summariseBlocks(matrix, partitions, (values) => {
    const middle = median(values);
    const spread =
      MAD_TO_SD * median(values.map((value) => Math.abs(value - middle)).filter((distance) => distance > 0));
    return spread > 0 ? huberLocation(values, HUBER_K * spread, middle) : middle;
  });

/** For centred cells: a block with none observed gets the centre. */
export const blockMedians = (cells: Grid, partitions: Axes<Partition>): Float64Array =>
  summariseBlocks(cells, partitions, median).data.map((value) => value || 0);
