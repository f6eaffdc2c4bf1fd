// Warnings of values that say nothing, or do not belong with the rest.

import { AXES, type AxisName, otherAxis, SINGULAR } from '../base/axes';
import type { Matrix, Transform } from '../base/types';
import { pickItems } from '../math/dense';
import { entryReader } from '../math/lazy';
import { sampleValues } from '../math/median';
import { indices } from '../math/random';
import { quantile } from '../math/robust';
import { isOfAmounts } from '../normalize/apply';
import { placesWithout } from '../normalize/faint';
import { type Order, spreadSample } from '../normalize/order';
import { summariseItems } from '../normalize/summaries';
import type { Traits } from '../normalize/traits';
import { codeWarnings } from './codes';
import { LEAST_LENGTH } from './warnings';

const LISTED = 5;
const SAMPLED_VALUES = 2000;
/** An item on another scale is this many times as wide as the usual one, and has this share of all items' variance. */
const STRANGER = { width: 4, share: 0.1 };
/** On a longer axis one item has too small a say. */
const MOST_ITEMS = 2000;
const SAMPLED_ENTRIES = 100;

function describe(axis: AxisName, items: ArrayLike<number>, state: string, advice = ''): string[] {
  if (items.length === 0) return [];
  const list = Array.from(items).slice(0, LISTED).join(', ') + (items.length > LISTED ? ', …' : '');
  const subject = items.length === 1 ? `1 ${SINGULAR[axis]} is` : `${items.length} ${axis} are`;
  return [
    `${subject} ${state} (${items.length === 1 ? 'index' : 'indices'} ${list}, counting from 0).${advice}`,
  ];
}

export const emptyWarnings = (axis: AxisName, items: number[]): string[] =>
  describe(axis, items, 'wholly missing, so placed with no evidence');

/** How many distinct observed values an item has, up to 2. Most items show that many at once. */
function variety(entryAt: (item: number, other: number) => number, item: number, length: number): number {
  let first = Number.NaN;
  for (let other = 0; other < length; other++) {
    const value = entryAt(item, other);
    if (Number.isNaN(first)) first = value;
    else if (value < first || value > first) return 2;
  }
  return Number.isNaN(first) ? 0 : 1;
}

/** The result lists the faint features already. */
export function dataWarnings(matrix: Matrix, { samples, faint }: Traits): string[] {
  return AXES.flatMap((axis) => {
    const [empty, constant]: number[][] = [[], []];
    const places = placesWithout(matrix[axis], axis === samples ? faint.subarray(0, 0) : faint);
    const entryAt = entryReader(matrix, axis);
    for (let item = 0; item < matrix[axis]; item++) {
      const values = variety(entryAt, item, matrix[otherAxis(axis)]);
      if (values === 0) empty.push(item);
      if (values === 1 && matrix[otherAxis(axis)] >= LEAST_LENGTH && places[item] >= 0) constant.push(item);
    }
    return [...emptyWarnings(axis, empty), ...describe(axis, constant, 'constant')];
  });
}

/** The few items that are far wider than the rest, and lie outside them. */
function findStrangers(matrix: Matrix, axis: AxisName, order: Order): Int32Array {
  const items = indices(matrix[axis]);
  const others = spreadSample(order[otherAxis(axis)], SAMPLED_ENTRIES);
  const { levels, spreads } = summariseItems(matrix, axis, items, others);
  const usual = quantile(spreads.slice(), 0.75);
  const total = spreads.reduce((sum, spread) => sum + spread ** 2, 0);
  const isWide = (item: number) =>
    spreads[item] > STRANGER.width * usual && spreads[item] ** 2 > STRANGER.share * total;
  const wide = items.filter(isWide);
  if (wide.length === 0 || usual === 0) return wide.subarray(0, 0);
  const some = pickItems(matrix, otherAxis(axis), others);
  const rest = sampleValues(
    pickItems(
      some,
      axis,
      items.filter((item) => !isWide(item)),
    ),
    SAMPLED_VALUES,
  );
  const [low, high] = [0.01, 0.99].map((share) => quantile(rest, share));
  return wide.filter((item) => levels[item] < low || levels[item] > high);
}

/**
 * One kind at most, since a code also puts the items that have it on another scale. Items are expected to differ in scale
 * under some of the `transforms` that were applied or called for.
 */
export function strangerWarnings(matrix: Matrix, transforms: Transform[], order: Order): string[] {
  const codes = codeWarnings(matrix);
  if (codes.length > 0 || transforms.some((transform) => isOfAmounts({ transform }))) return codes;
  return AXES.flatMap((axis) => {
    const isJudged = Math.min(matrix.rows, matrix.columns) >= LEAST_LENGTH && matrix[axis] <= MOST_ITEMS;
    if (!isJudged || transforms.includes(`scale-${axis}`)) return [];
    return describe(
      axis,
      findStrangers(matrix, axis, order),
      'on another scale than the rest, and may decide the clusters alone',
      ` To give all one scale, set normalize: 'scale-${axis}'. What is no data can be left out with ${axis === 'rows' ? 'dropRows' : 'exclude'}.`,
    );
  });
}
