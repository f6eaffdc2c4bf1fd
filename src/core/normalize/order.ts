// An order of the items that their cells decide. Samples are drawn along it, so a shuffled file gives the same fit.

import { sum } from 'd3-array';
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { type Line, lineReader } from '../math/dense';
import { squashedSums } from '../math/entries';
import { crossing, entriesAt, entriesOf, entryReader, sizeOf } from '../math/lazy';
import { medianOf } from '../math/median';
import { fixedRandom, indices, type Random, sampleIndices } from '../math/random';
import { orderBy } from '../math/sort';
import { MOST_MEASURED, ROUNDING } from './constants';

/** Each axis's items. */
export type Order = Axes<Int32Array>;

export function contentOrder(matrix: Matrix): Order {
  const center = medianOf(matrix);
  const unit = medianOf(matrix, { origin: center, skipsTies: true }) || 1;
  const plain = squashedSums(
    matrix,
    center,
    unit,
    perAxis((axis) => new Float64Array(matrix[axis]).fill(1)),
  );
  // A negated matrix gets the same order.
  const sign = Math.sign(sum(AXES, (axis) => sum(plain[axis], (each) => each * each * each))) || 1;
  // Items of counts or ratings often have equal sums, but seldom under uneven weights.
  const keys = squashedSums(
    matrix,
    center,
    unit,
    perAxis((axis) => plain[axis].map((each) => sign * (2 + Math.sin(sign * each)))),
  );
  return perAxis((axis) => withCopiesTogether(matrix, axis, keys[axis], sign));
}

/** The order of the keys. Items that share one are put in the order of a sum that tells them apart unless they are copies. */
function withCopiesTogether(matrix: Matrix, axis: AxisName, keys: Float64Array, sign: number): Int32Array {
  const length = matrix[otherAxis(axis)];
  let lineOf: ((item: number) => Line) | undefined;
  const fingerprint = (item: number) => {
    lineOf ??= lineReader(matrix, axis);
    const { data, start, step } = lineOf(item);
    let total = 0;
    for (let at = 0; at < length; at++) total += (sign * data[start + at * step]) / (at + Math.PI) || 0;
    return total;
  };
  const order = orderBy(keys);
  for (let first = 0, end = 1; first < order.length; first = end++) {
    while (end < order.length && keys[order[end]] === keys[order[first]]) end++;
    if (end <= first + 2) continue;
    const tied = order.slice(first, end);
    order.set(
      orderBy(Float64Array.from(tied, fingerprint)).map((at) => tied[at]),
      first,
    );
  }
  return order;
}

/**
 * For each item, the first along the order that differs from it by no more than rounding: in the matrix, and in any `values` that
 * were made from it.
 */
export function firstCopies(matrix: Matrix, axis: AxisName, order: Int32Array, values?: Matrix): Int32Array {
  const across = indices(matrix[otherAxis(axis)]);
  const areCopies = (entryAt: (item: number, other: number) => number, first: number, second: number) => {
    for (let at = 0; at < across.length; at++) {
      const a = entryAt(first, at);
      const b = entryAt(second, at);
      if (!(Math.abs(a - b) <= ROUNDING * Math.abs(a) || Object.is(a, b))) return false;
    }
    return true;
  };
  const stayCopies = (...pair: number[]) => {
    const both =
      values &&
      crossing(
        values,
        perAxis((each) => (each === axis ? Int32Array.from(pair) : across)),
      );
    return !both || areCopies(entryReader(both, axis), 0, 1);
  };
  const [firsts, givenAt] = [indices(order.length), entryReader(matrix, axis)];
  for (let place = 1; place < order.length; place++)
    if (areCopies(givenAt, order[place - 1], order[place]) && stayCopies(order[place - 1], order[place]))
      firsts[order[place]] = firsts[order[place - 1]];
  return firsts;
}

/** At most `most` of the items, evenly spread along their order. */
export function spreadSample(items: Int32Array, most: number): Int32Array {
  if (items.length <= most) return items;
  return indices(most).map((slot) => items[Math.floor(((slot + 0.5) * items.length) / most)]);
}

/**
 * The places, in row-major order, of at most `most` cells that are spread evenly along both axes' orders. Those may leave out
 * some of the matrix's items.
 */
export function samplePlaces(
  { rows, columns }: Order,
  most: number,
  random: Random,
  width = columns.length,
): Int32Array {
  const places = sampleIndices(rows.length * columns.length, most, random);
  // Along the longer axis first, so that a transposed matrix gives the same cells.
  const isWide = columns.length > rows.length;
  const short = Math.min(rows.length, columns.length);
  for (let at = 0; at < places.length; at++) {
    const major = (places[at] / short) | 0;
    const minor = places[at] - major * short;
    places[at] = rows[isWide ? minor : major] * width + columns[isWide ? major : minor];
  }
  return places;
}

/** The cells of the items in `order`, or of many a sample. Two matrices with one order give the same places. */
export function typicalCells(matrix: Matrix, order: Order): Float64Array {
  const size = order.rows.length * order.columns.length;
  if (size > MOST_MEASURED)
    return entriesAt(
      matrix,
      samplePlaces(order, MOST_MEASURED / 4, fixedRandom('typical cells'), matrix.columns),
    );
  return size === sizeOf(matrix)
    ? entriesOf(matrix)
    : crossing(
        matrix,
        perAxis((axis) => order[axis].toSorted()),
      ).data;
}
