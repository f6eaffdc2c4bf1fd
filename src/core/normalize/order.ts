// An order of the items that their cells decide. Samples are drawn along it, so a shuffled file gives the same fit.
import type { Cells } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import { indices } from '../math/random';

/** Each axis's items. */
export type Order = Axes<Int32Array>;

/** Each item's sum of squashed cells, weighted by the other axis. */
function weightedSums({ data, rows, columns }: Cells, weights: Axes<Float64Array>): Axes<Float64Array> {
  const sums = { rows: new Float64Array(rows), columns: new Float64Array(columns) };
  for (let row = 0, at = 0; row < rows; row++) {
    let sum = 0;
    for (let column = 0; column < columns; column++, at++) {
      const value = data[at] / (1 + Math.abs(data[at])) || 0;
      sum += value * weights.columns[column];
      sums.columns[column] += value * weights.rows[row];
    }
    sums.rows[row] = sum;
  }
  return sums;
}

export function contentOrder(cells: Cells): Order {
  const plain = weightedSums(
    cells,
    perAxis((axis) => new Float64Array(cells[axis]).fill(1)),
  );
  // Items of counts or ratings often have equal sums, but seldom under uneven weights.
  const keys = weightedSums(
    cells,
    perAxis((axis) => plain[axis].map((sum) => 2 + Math.sin(sum))),
  );
  return perAxis((axis) => indices(cells[axis]).sort((a, b) => keys[axis][a] - keys[axis][b] || a - b));
}

/** At most `most` of the items, evenly spread along their order. */
export function spreadSample(items: Int32Array, most: number): Int32Array {
  if (items.length <= most) return items;
  return indices(most).map((slot) => items[Math.floor(((slot + 0.5) * items.length) / most)]);
}
