// The solver's U as the user gets it.
import type { Cells } from '../backend/backend';
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { blockOf } from '../math/blocks';
import { groupSizes, type Partition } from '../math/partition';
import type { Reals } from '../math/robust';
import type { Scaled } from '../normalize/scale';

/** A matrix that has one value in each block. */
export interface Blocks {
  values: Reals;
  partitions: Axes<Partition>;
}

/** Fused cells agree only to the tolerance, and a large λ would magnify what is left. So each block takes its mean. */
export function levelled({ data, rows, columns }: Cells, partitions: Axes<Partition>): Blocks {
  const { labels: rowLabels, count } = partitions.rows;
  const { labels: columnLabels, count: width } = partitions.columns;
  if (count === rows && width === columns) return { values: data, partitions };
  const [heights, widths] = [groupSizes(partitions.rows), groupSizes(partitions.columns)];
  const values = new Float64Array(count * width);
  for (let row = 0, at = 0; row < rows; row++) {
    const first = rowLabels[row] * width;
    for (let column = 0; column < columns; column++) values[first + columnLabels[column]] += data[at++];
  }
  for (let group = 0, at = 0; group < count; group++)
    for (let other = 0; other < width; other++) values[at++] /= heights[group] * widths[other];
  return { values, partitions };
}

/** A small λ lets U follow a cell that was capped. It then keeps its distance from the true value. */
function uncap(
  fitted: Matrix,
  { values, partitions }: Blocks,
  x: Matrix,
  { center, unit, cap }: Scaled,
  tau: number,
): void {
  for (let at = 0; at < fitted.data.length; at++) {
    const value = values[blockOf(partitions, at)];
    const short = Math.sign(value) * cap - value;
    const isNear = Math.abs(value) > cap / 2 && Math.abs(short) < Math.min(cap / 2, tau / unit);
    if (isNear && Math.abs(x.data[at] - center) > cap * unit) fitted.data[at] = x.data[at] - short * unit;
  }
}

export function toFitted(blocks: Blocks, x: Matrix, scaled: Scaled, tau: number): Matrix {
  const { values, partitions } = blocks;
  const { center, unit, cap } = scaled;
  const { rows, columns } = x;
  const data = new Float64Array(rows * columns);
  const { labels, count } = partitions.columns;
  /** Where each group's first row starts. Its other rows are copies. */
  const starts = new Float64Array(partitions.rows.count).fill(-1);
  let hasFar = false;
  for (let row = 0, at = 0; row < rows; row++, at += columns) {
    const group = partitions.rows.labels[row];
    if (starts[group] >= 0) {
      data.copyWithin(at, starts[group], starts[group] + columns);
      continue;
    }
    starts[group] = at;
    for (let column = 0; column < columns; column++) {
      const value = values[group * count + labels[column]];
      data[at + column] = center + value * unit;
      if (Math.abs(value) > cap / 2) hasFar = true;
    }
  }
  const fitted = { data, rows, columns };
  if (hasFar) uncap(fitted, blocks, x, scaled, tau);
  return fitted;
}
