// Brings the data to a centre of 0 and a robust scale of 1, so that nothing later depends on its units.

import type { Cells } from '../backend/backend';
import type { Matrix } from '../base/types';
import { Mapped } from '../math/formula';
import { piecesOf, type Values } from '../math/lazy';
import { FEW, medianOf, observedValues, sampleValues } from '../math/median';
import { HUBER_K, huberLocation, MAD_TO_SD, quantile, type Reals } from '../math/robust';
import { CAP, TIED_SHARE } from './constants';

export interface Spread {
  /** The Huber location. About the median, skewed noise would leave a constant that passes for signal. */
  center: number;
  /** The MAD as a standard deviation, or `step` if that is larger. Always positive. */
  scale: number;
  /**
   * For data with many cells at one value, such as zero counts, the typical distance of the others from it;
   * else 0. A smaller τ would treat all of them as outliers.
   */
  step: number;
}

export interface Scaled {
  cells: Cells;
  center: number;
  unit: number;
  cap: number;
}

/** How many values lie below, at and above `value`. */
export function countAround(values: Values, value: number): { below: number; at: number; above: number } {
  let below = 0;
  let equal = 0;
  let above = 0;
  for (const piece of piecesOf(values))
    for (let at = 0; at < piece.length; at++) {
      below += +(piece[at] < value);
      equal += +(piece[at] === value);
      above += +(piece[at] > value);
    }
  return { below, at: equal, above };
}

/** The median, the least or the greatest value, if many cells share it. A sample says which are worth counting. */
export function findTie(data: Float64Array, middle = medianOf(data)): number | undefined {
  const sample = sampleValues(data, Math.max(FEW, data.length >> 6));
  const isShared = (values: Float64Array, value: number, share: number) => {
    const { below, at, above } = countAround(values, value);
    return at > 1 && at >= share * (below + at + above) && (value === middle || below === 0 || above === 0);
  };
  return [middle, quantile(sample, 0), quantile(sample, 1)].find(
    (value) => isShared(sample, value, TIED_SHARE / 2) && isShared(data, value, TIED_SHARE),
  );
}

/** `leastStep` is for ties that normalising has since pulled apart. */
export function measureSpread(data: Float64Array, leastStep = 0): Spread {
  const middle = medianOf(data);
  const distance = (origin: number, skipsTies: boolean) =>
    Math.min(medianOf(data, { origin, skipsTies }) || 0, 1e300);
  const tie = findTie(data, middle);
  const step = Math.max(leastStep, tie === undefined ? 0 : distance(tie, true));
  const scale = Math.max(step, MAD_TO_SD * distance(middle, false)) || 1;
  return { center: huberLocation(data, HUBER_K * scale, middle), scale, step };
}

export function standardise(
  matrix: Matrix,
  center: number,
  unit: number,
  cap = CAP.f32,
  precise = false,
): Scaled {
  // Values that are yet to be normalised are normalised and scaled in one step.
  const own = matrix instanceof Mapped && matrix.recipe ? matrix.origin : { source: matrix, formula: {} };
  const formula = { ...own.formula, center, unit, bound: cap };
  return {
    cells: new Mapped<Reals>(own.source, formula, precise ? Float64Array : Float32Array),
    center,
    unit,
    cap,
  };
}

/**
 * The cells for the solver, which are `robust`'s own unless it needs f64 or `reach`, the most that τ can be, lets far cells act in full. Those
 * widen the unit, since the solution is then as wide as they are.
 */
export function scaleForLoss(matrix: Matrix, robust: Scaled, reach: number, precise: boolean): Scaled {
  const { center } = robust;
  if (!precise && reach <= robust.unit * (CAP.f32 / 100)) return robust;
  const { data } = matrix;
  let largest = 0;
  const size = (at: number) => Math.min(Math.abs(data[at] - center), reach, Number.MAX_VALUE) || 0;
  for (let at = 0; at < data.length; at++) largest = Math.max(largest, size(at));
  let squares = 0;
  for (let at = 0; largest > 0 && at < data.length; at++) squares += (size(at) / largest) ** 2;
  const unit = Math.max(robust.unit, (largest * Math.sqrt(squares / data.length)) / (precise ? 1e4 : 10));
  return standardise(
    matrix,
    center,
    unit,
    Math.max(CAP[precise ? 'f64' : 'f32'], (10 * largest) / unit),
    precise,
  );
}

/** The same units, with the entries as exact and as far out as f64 allows. */
export const inDoublePrecision = (matrix: Matrix, { center, unit, cap }: Scaled): Scaled =>
  standardise(matrix, center, unit, Math.max(cap, CAP.f64), true);

/** About the most that Equation 9 can give: it lets only some 2·log(np) residuals exceed τ. */
export function tuningFreeReach(matrix: Matrix, center: number): number {
  const distances = observedValues(matrix).map((value) => Math.abs(value - center));
  return quantile(distances, Math.max(0.5, 1 - Math.log(distances.length) / distances.length));
}
