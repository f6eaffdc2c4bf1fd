// The features of an unfiltered table that were barely seen. Their few counts are noise, and they can be half of it.
import { cumsum } from 'd3-array';
import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
import { pickItems } from '../math/dense';
import { totalsOf } from '../math/entries';
import { indices } from '../math/random';
import { orderBy } from '../math/sort';
import { FAINT, FEW_FEATURES, UNFILTERED } from './constants';
import type { Order } from './order';
import { countAround } from './scale';
import type { Survey } from './survey';

/** In rising order. Where the values are not whole, their smallest stand for a count of 1. */
export function faintFeatures(matrix: Matrix, features: AxisName, survey: Survey): Int32Array {
  const none = new Int32Array(0);
  if (survey.hasNegatives || !survey.hasZeros) return none;
  const { sums, squares } = totalsOf(matrix, features);
  const rising = orderBy(sums);
  const totalOf = (items: Int32Array) => items.reduce((total, item) => total + sums[item], 0);
  const total = totalOf(rising);
  const faintest = rising.subarray(0, Math.ceil(UNFILTERED.features * sums.length));
  if (totalOf(faintest) > UNFILTERED.total * total) return none;
  // Small values that are not zeros are in small units.
  const { at, above } = countAround(pickItems(matrix, features, faintest), 0);
  if (at < UNFILTERED.zeros * (at + above)) return none;

  const isSmall = (item: number) =>
    squares[item] <= FAINT.count * (survey.isWhole ? 1 : survey.small) * sums[item];
  const small = rising.filter(isSmall);
  const firstOver = cumsum(small, (item) => sums[item]).findIndex((held) => held > FAINT.total * total);
  // Features with equal sums go together, or the file's order would choose among them.
  const limit = firstOver < 0 ? Number.POSITIVE_INFINITY : sums[small[firstOver]];
  const faint = indices(sums.length).filter((item) => isSmall(item) && sums[item] < limit);
  return sums.length - faint.length >= FEW_FEATURES ? faint : none;
}

/** Each item's place among those that are not faint, or −1. */
export function placesWithout(items: number, faint: Int32Array): Int32Array {
  const places = new Int32Array(items);
  for (const item of faint) places[item] = -1;
  let next = 0;
  return places.map((place) => (place < 0 ? place : next++));
}

export function without(matrix: Matrix, features: AxisName, faint: Int32Array): Matrix {
  if (faint.length === 0) return matrix;
  const places = placesWithout(matrix[features], faint);
  return pickItems(
    matrix,
    features,
    indices(places.length).filter((item) => places[item] >= 0),
  );
}

/** The same order with the faint features left out, and the others as the whole matrix numbers them. */
export function seenIn(order: Order, features: AxisName, faint: Int32Array): Order {
  if (faint.length === 0) return order;
  const places = placesWithout(order[features].length, faint);
  return { ...order, [features]: order[features].filter((item) => places[item] >= 0) };
}

export function orderWithout(order: Order, features: AxisName, faint: Int32Array): Order {
  if (faint.length === 0) return order;
  const places = placesWithout(order[features].length, faint);
  return { ...order, [features]: seenIn(order, features, faint)[features].map((item) => places[item]) };
}

/** From the order of the features that were seen. The faint ones come last. */
export function orderWith(order: Order, features: AxisName, faint: Int32Array): Order {
  const places = placesWithout(order[features].length + faint.length, faint);
  const seen = indices(places.length).filter((item) => places[item] >= 0);
  return {
    ...order,
    [features]: Int32Array.from([...order[features].map((place) => seen[place]), ...faint]),
  };
}

/** The points of the features that were seen, with the faint ones put back at the origin. */
export function withOrigins({ data, rows, columns }: Matrix, faint: Int32Array): Matrix {
  const all = new Float64Array((rows + faint.length) * columns);
  placesWithout(rows + faint.length, faint).forEach((place, item) => {
    if (place >= 0) all.set(data.subarray(place * columns, (place + 1) * columns), item * columns);
  });
  return { data: all, rows: rows + faint.length, columns };
}
