// An order of the items that their cells decide. Samples are drawn along it, so a shuffled file gives the same fit.
import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { medianOf } from '../math/median';
import { fixedRandom, indices, type Random, sampleIndices } from '../math/random';
import { orderBy } from '../math/sort';

/** Each axis's items. */
export type Order = Axes<Int32Array>;

/** Each item's sum of squashed cells, weighted by the other axis. */
function weightedSums(
  { data, rows, columns }: Matrix,
  center: number,
  unit: number,
  weights: Axes<Float64Array>,
): Axes<Float64Array> {
  const [rowSums, columnSums] = [new Float64Array(rows), new Float64Array(columns)];
  const columnWeights = weights.columns;
  for (let row = 0, at = 0; row < rows; row++) {
    const weight = weights.rows[row];
    let sum = 0;
    for (let column = 0; column < columns; column++, at++) {
      const value = (data[at] - center) / (unit + Math.abs(data[at] - center));
      if (Number.isNaN(value)) continue;
      sum += value * columnWeights[column];
      columnSums[column] += value * weight;
    }
    rowSums[row] = sum;
  }
  return { rows: rowSums, columns: columnSums };
}

export function contentOrder(matrix: Matrix): Order {
  const center = medianOf(matrix.data);
  const unit = medianOf(matrix.data, { origin: center, skipsTies: true }) || 1;
  const plain = weightedSums(
    matrix,
    center,
    unit,
    perAxis((axis) => new Float64Array(matrix[axis]).fill(1)),
  );
  // Items of counts or ratings often have equal sums, but seldom under uneven weights.
  const keys = weightedSums(
    matrix,
    center,
    unit,
    perAxis((axis) => plain[axis].map((sum) => 2 + Math.sin(sum))),
  );
  return perAxis((axis) => orderBy(keys[axis]));
}

/** At most `most` of the items, evenly spread along their order. */
export function spreadSample(items: Int32Array, most: number): Int32Array {
  if (items.length <= most) return items;
  return indices(most).map((slot) => items[Math.floor(((slot + 0.5) * items.length) / most)]);
}

/** The places, in row-major order, of at most `most` cells that are spread evenly along both axes' orders. */
export function samplePlaces({ rows, columns }: Order, most: number, random: Random): Int32Array {
  const places = sampleIndices(rows.length * columns.length, most, random);
  for (let at = 0; at < places.length; at++) {
    const row = Math.floor(places[at] / columns.length);
    places[at] = rows[row] * columns.length + columns[places[at] - row * columns.length];
  }
  return places;
}

/** A matrix's spread is measured on all its cells up to this many, and beyond on a quarter as many. */
const MOST_MEASURED = 2 ** 20;

/** All the cells, or from a large matrix a sample. Two matrices with one order give the same places. */
export function typicalCells({ data }: Matrix, order: Order): Float64Array {
  if (data.length <= MOST_MEASURED) return data;
  const places = samplePlaces(order, MOST_MEASURED / 4, fixedRandom('typical cells'));
  return new Float64Array(places).map((at) => data[at]);
}
