// Robust fits of what each row and each column contributes: as a factor for depths, and as a sum for levels.

import { type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { lineReader } from '../math/dense';
import { indices } from '../math/random';
import { huberLocation, median, quantile } from '../math/robust';
import { type Asking, meansOnHost, pullsOn, type Question } from './asking';
import { MARGIN_ROUNDS, MOST_EXCESS, REACH, START_CELLS } from './constants';
import { type Order, spreadSample } from './order';
import { type Summaries, summariseItems } from './summaries';

export function startingLevels(matrix: Matrix, axis: AxisName, order: Order): Summaries {
  return summariseItems(
    matrix,
    axis,
    indices(matrix[axis]),
    spreadSample(order[otherAxis(axis)], START_CELLS),
  );
}

/** A cell counts up to a few times what is expected of it. */
function refitFactors(
  values: Matrix,
  axis: AxisName,
  factors: Axes<Float64Array>,
  weights: Float64Array,
  modest: number,
): Question {
  const across = factors[otherAxis(axis)];
  // A cell's share is its value over the other axis's factor. The weights divide, so that each cell need not.
  const shares = weights.map((weight, item) => weight / across[item] || 0);
  const numbers = { ...factors, rows: factors.rows.map((factor) => MOST_EXCESS * factor) };
  return { values, axis, numbers, isProduct: true, limit: MOST_EXCESS * modest, weights, shares };
}

/** The few most abundant features would otherwise decide every depth, and they may be markers. */
function evenWeights(levels: Float64Array, modest: number): Float64Array {
  const common = quantile(levels.slice(), 0.9) || modest;
  return levels.map((level) => level / (level + common));
}

/** The factors of new items, beside the other axis's known ones. */
export function factorsAgainst(
  matrix: Matrix,
  axis: AxisName,
  known: Float64Array,
  areSamples: boolean,
  modest: number,
): Float64Array {
  const start = areSamples
    ? new Float64Array(matrix[axis]).fill(1)
    : startingLevels(
        matrix,
        axis,
        perAxis((each) => indices(matrix[each])),
      ).levels;
  const factors = perAxis((each): Float64Array => (each === axis ? start : known));
  const weights = areSamples ? evenWeights(known, modest) : known;
  // A round raises a factor at most fourfold, and a new batch may be far deeper than the old.
  for (let round = 0; round < 2 * MARGIN_ROUNDS; round++)
    factors[axis] = meansOnHost(refitFactors(matrix, axis, factors, weights, modest));
  return factors[axis];
}

/**
 * Cells as a feature's level times a sample's depth, whose median is 1. `modest` is what any cell may reach by
 * chance.
 */
export function* fitFactors(
  matrix: Matrix,
  samples: AxisName,
  order: Order,
  modest: number,
): Asking<Axes<Float64Array>> {
  const features = otherAxis(samples);
  const factors = perAxis((axis): Float64Array => new Float64Array(matrix[axis]).fill(1));
  // Until a feature's level is known, a gross error could pass for it.
  factors[features] = startingLevels(matrix, features, order).levels;
  for (let round = 0; round < MARGIN_ROUNDS; round++) {
    factors[features] = yield refitFactors(matrix, features, factors, factors[samples], modest);
    factors[samples] = yield refitFactors(
      matrix,
      samples,
      factors,
      evenWeights(factors[features], modest),
      modest,
    );
  }
  const middle = median(factors[samples].filter((depth) => depth > 0));
  return perAxis((axis) =>
    factors[axis].map((factor) => (axis === features ? factor * middle : factor / middle) || 0),
  );
}

/** Features that change would pull a sample's level along, and the flat ones would then seem to change the other way. */
export function steadiness(spreads: Float64Array): Float64Array {
  const usual = median(spreads.filter((spread) => spread > 0));
  return spreads.map((spread) => 1 / (1 + (spread / usual) ** 4) || 0);
}

function addTo(levels: Float64Array, steps: Float64Array): void {
  for (let item = 0; item < levels.length; item++) levels[item] += steps[item];
}

/** The levels of new items, in values that the other axis's levels have been taken from. */
export function levelsAgainst(
  values: Matrix,
  axis: AxisName,
  limit: number,
  weights?: Float64Array,
): Float64Array {
  const own = levelsWithin(values, axis, indices(values[otherAxis(axis)]), () => limit);
  const levels = perAxis((each) => (each === axis ? own : new Float64Array(values[each])));
  for (let round = 0; weights && round < MARGIN_ROUNDS; round++)
    addTo(own, meansOnHost(pullsOn(values, axis, levels, limit, weights)));
  return own;
}

/**
 * Huber's additive fit, with a threshold so wide that clusters pull on it evenly and only gross errors are
 * held back. Steady `features` have more say in the samples' levels.
 */
export function* fitLevels(
  matrix: Matrix,
  axes: AxisName[],
  order: Order,
  features?: AxisName,
): Asking<Partial<Axes<Float64Array>>> {
  const levels = perAxis((axis): Float64Array => new Float64Array(matrix[axis]));
  const starts = axes.map((axis) => ({ axis, ...startingLevels(matrix, axis, order) }));
  const typical = starts.map(
    ({ spreads }) =>
      quantile(
        spreads.filter((spread) => spread > 0),
        0.75,
      ) || 0,
  );
  // The axis whose levels matter more is the one that leaves the narrower spreads.
  const first = starts[typical.indexOf(Math.min(...typical))];
  levels[first.axis] = first.levels;
  const limit = REACH * Math.min(...typical);
  const weights = starts.flatMap(({ axis, spreads }) => (axis === features ? [steadiness(spreads)] : []))[0];
  for (let round = 0; round < MARGIN_ROUNDS; round++) {
    for (const axis of [otherAxis(first.axis), first.axis].filter((each) => axes.includes(each)))
      addTo(
        levels[axis],
        yield pullsOn(matrix, axis, levels, limit, axis === features ? undefined : weights),
      );
  }
  return Object.fromEntries(axes.map((axis) => [axis, levels[axis]]));
}

/** Huber's location of each item's cells among `others`. 0 where it has none. A limit of 0 gives the mean. */
export function levelsWithin(
  matrix: Matrix,
  axis: AxisName,
  others: Int32Array,
  limitOf: (item: number) => number,
): Float64Array {
  const lineOf = lineReader(matrix, axis);
  const cells = new Float64Array(others.length);
  return new Float64Array(matrix[axis]).map((_, item) => {
    const { data, start, step } = lineOf(item);
    let observed = 0;
    for (let at = 0; at < others.length; at++) {
      cells[observed] = data[start + others[at] * step];
      observed += +!Number.isNaN(cells[observed]);
    }
    return observed > 0
      ? huberLocation(cells.subarray(0, observed), limitOf(item) || Number.POSITIVE_INFINITY)
      : 0;
  });
}
