// The solver's U as the user gets it.
import type { Cells } from '../backend/backend';
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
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

export function toFitted(
  { values, partitions }: Blocks,
  x: Matrix,
  { center, unit, cap }: Scaled,
  tau: number,
): Matrix {
  const { rows, columns } = x;
  const data = new Float64Array(rows * columns);
  const columnLabels = partitions.columns.labels;
  for (let row = 0, at = 0; row < rows; row++) {
    const first = partitions.rows.labels[row] * partitions.columns.count;
    for (let column = 0; column < columns; column++, at++) {
      const value = values[first + columnLabels[column]];
      data[at] = center + value * unit;
      if (Math.abs(value) <= cap / 2) continue;
      // A small λ lets U follow a cell that was capped. It then keeps its distance from the true value.
      const short = Math.sign(value) * cap - value;
      if (Math.abs(short) < Math.min(cap / 2, tau / unit) && Math.abs(x.data[at] - center) > cap * unit)
        data[at] = x.data[at] - short * unit;
    }
  }
  return { data, rows, columns };
}
