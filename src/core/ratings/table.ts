// Ratings as the model takes them: the observed entries alone, in units of their spread, with an order that they decide.
import { median, pairs, variance } from 'd3-array';
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { recipeOf, sizeOf } from '../math/lazy';
import { medianOf, sampleValues } from '../math/median';
import { clamp, MAD_TO_SD, quantile } from '../math/robust';
import { orderBy } from '../math/sort';
import { asObserved, type Lists, type Stored } from '../math/stored';
import type { Order } from '../normalize/order';
import { HEAVY_TAILS, LEAST_ENTRIES, MOST_FILLED, MOST_OBSERVED, MOST_VALUE, UNEVEN } from './constants';
import type { Form } from './tastes';

const GLANCE = 1000;

/** The different values, rising. Undefined if they are more than a scale of stars has. */
function starsIn(values: Float64Array): Float64Array | undefined {
  const levels = new Set<number>();
  for (let at = 0; at < values.length; at++)
    if (levels.add(values[at]).size > MOST_OBSERVED.levels) return undefined;
  return Float64Array.from(levels).sort();
}

function isSymmetric(stored: Stored): boolean {
  if (stored.rows !== stored.columns) return false;
  const [rows, columns] = [stored.along('rows'), stored.along('columns')];
  return rows.values.every(
    (value, at) => value === columns.values[at] && rows.others[at] === columns.others[at],
  );
}

function hasHeavyTails(values: Float64Array): boolean {
  const copy = values.slice();
  const [ends, quartiles] = [0.01, 0.25].map((share) => quantile(copy, 1 - share) - quantile(copy, share));
  return ends > HEAVY_TAILS * quartiles;
}

function isUneven({ starts, values }: Lists): boolean {
  const counts = starts.subarray(1).map((end, item) => end - starts[item]);
  return (variance(counts) ?? 0) > (UNEVEN * values.length) / counts.length;
}

/**
 * The observed entries, if the matrix is taken for ratings. Measurements with gaps are left to the usual fit, which copes better
 * with heavy tails, unless they are too many to fill in.
 */
export function asRatings(matrix: Matrix): Stored | undefined {
  // A glance spares most matrices the count.
  if (!recipeOf(matrix) && sampleValues(matrix.data, GLANCE).length > 2 * MOST_OBSERVED.stars * GLANCE)
    return undefined;
  const stored = asObserved(matrix, MOST_OBSERVED.stars * sizeOf(matrix));
  const values = stored?.along('rows').values;
  if (!stored || !values) return undefined;
  const isScarce = values.length <= MOST_OBSERVED.any * sizeOf(matrix);
  if (isScarce && sizeOf(matrix) > MOST_FILLED) return stored;
  if (values.length < LEAST_ENTRIES || isSymmetric(stored)) return undefined;
  const stars = starsIn(values);
  if (stars) return isScarce || stars.length > 2 ? stored : undefined;
  return isScarce && !hasHeavyTails(values) && AXES.some((axis) => isUneven(stored.along(axis)))
    ? stored
    : undefined;
}

export class Units {
  readonly center: number;
  readonly unit: number;
  readonly form: Pick<Form, 'isHeavy' | 'scale'>;

  constructor(stored: Stored) {
    const { values } = stored.along('rows');
    this.center = medianOf(values);
    this.unit = MAD_TO_SD * Math.min(1e300, medianOf(values, { origin: this.center, skipsTies: true })) || 1;
    const stars = starsIn(values);
    const marks = stars?.map((value) => this.inUnits(value)) ?? [];
    const margin = (median(pairs(marks, (low, high) => high - low)) ?? 0) / 2;
    const scale = marks.length > 2 ? { low: marks[0], high: marks[marks.length - 1], margin } : undefined;
    this.form = { isHeavy: !stars && hasHeavyTails(values), scale };
  }

  scaled(stored: Stored): Stored {
    return stored.mapped((value) => this.inUnits(value));
  }

  private inUnits(value: number): number {
    return clamp((value - this.center) / this.unit, -MOST_VALUE, MOST_VALUE);
  }

  restored(value: number): number {
    return this.center + value * this.unit;
  }
}

export const listsOf = (stored: Stored): Axes<Lists> => perAxis((axis) => stored.along(axis));

/** Terms are whole numbers, so a sum does not depend on their order. */
function keysOf({ starts, others, values }: Lists, across?: Float64Array): Float64Array {
  return new Float64Array(starts.length - 1).map((_, item) => {
    let sum = 0;
    for (let at = starts[item]; at < starts[item + 1]; at++)
      sum += Math.round(2 ** 20 * (2 + Math.sin(values[at] + (across ? across[others[at]] : 0))));
    return sum;
  });
}

/** From the items with the fewest entries to about those with the most. A shuffled table gives the same order. */
export function orderOf(lists: Axes<Lists>): Order {
  const plain = perAxis((axis) => keysOf(lists[axis]));
  return perAxis((axis: AxisName) => orderBy(keysOf(lists[axis], plain[otherAxis(axis)])));
}

/** A number in [0, 1) for each entry, by its row's and its column's places in the order. */
export function entryDraws(order: Order, stream: number): (row: number, column: number) => number {
  const { rows, columns } = perAxis((axis) => {
    const places = new Int32Array(order[axis].length);
    for (let place = 0; place < places.length; place++) places[order[axis][place]] = place;
    return places;
  });
  return (row, column) => {
    let bits = Math.imul(rows[row] + stream, 0x9e3779b1) ^ Math.imul(columns[column] + 1, 0x85ebca77);
    bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
    bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}
