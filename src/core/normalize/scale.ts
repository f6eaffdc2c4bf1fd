// Brings the data to a centre of 0 and a robust scale of 1, so that nothing later depends on its units.
import type { Cells } from '../backend/backend';
import type { Matrix } from '../base/types';
import { clamp, HUBER_K, huberLocation, MAD_TO_SD, median, quantile } from '../math/robust';

/** Beyond τ the loss no longer sees how far a cell lies, so it can be pulled in to where f32 still has digits. */
const CAP = { f32: 1e4, f64: 1e8 };
/** The share of cells at one value from which the data counts as sparse or discrete. */
const TIED_SHARE = 0.25;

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
  /** The value that those cells share. */
  tie?: number;
}

export interface Scaled {
  cells: Cells;
  center: number;
  unit: number;
  cap: number;
}

export function observedValues({ data }: Matrix): Float64Array {
  const values = new Float64Array(data.length);
  let count = 0;
  for (let at = 0; at < data.length; at++) if (!Number.isNaN(data[at])) values[count++] = data[at];
  return values.subarray(0, count);
}

/** The median distance from `center`, leaving out cells at it if `skipTies`. It overwrites `scratch`. */
function medianDistance(
  data: Float64Array,
  center: number,
  skipTies: boolean,
  scratch: Float64Array,
): number {
  let count = 0;
  for (let at = 0; at < data.length; at++) {
    const distance = Math.abs(data[at] - center);
    if (skipTies ? distance > 0 : distance >= 0) scratch[count++] = Math.min(distance, 1e300);
  }
  return count > 0 ? median(scratch.subarray(0, count)) : 0;
}

/** `leastStep` is for ties that normalising has since pulled apart. */
export function measureSpread(matrix: Matrix, leastStep = 0): Spread {
  const values = observedValues(matrix);
  const center = median(values);
  let [least, most] = [center, center];
  for (let at = 0; at < values.length; at++) {
    if (values[at] < least) least = values[at];
    else if (values[at] > most) most = values[at];
  }
  const tied = [center, least, most].find((value) => {
    let count = 0;
    for (let at = 0; at < values.length; at++) if (values[at] === value) count++;
    return count > 1 && count >= TIED_SHARE * values.length;
  });
  const step = Math.max(leastStep, tied === undefined ? 0 : medianDistance(matrix.data, tied, true, values));
  const scale = Math.max(step, MAD_TO_SD * medianDistance(matrix.data, center, false, values));
  return {
    center: huberLocation(observedValues(matrix), HUBER_K * (scale || 1), center),
    scale: scale || 1,
    step,
    tie: tied,
  };
}

export function standardise(
  matrix: Matrix,
  center: number,
  unit: number,
  cap = CAP.f32,
  precise = false,
): Scaled {
  const data = new (precise ? Float64Array : Float32Array)(matrix.data.length);
  for (let at = 0; at < data.length; at++) data[at] = clamp((matrix.data[at] - center) / unit, -cap, cap);
  return { cells: { ...matrix, data }, center, unit, cap };
}

/**
 * The cells for the solver, which are `robust`'s own unless it needs f64 or τ lets far cells act in full. Those
 * widen the unit, since the solution is then as wide as they are.
 */
export function scaleForLoss(
  matrix: Matrix,
  robust: Scaled,
  tau: number | 'tuning-free',
  precise: boolean,
): Scaled {
  const { center } = robust;
  const reach = tau === 'tuning-free' ? tuningFreeReach(matrix, center) : tau;
  if (!precise && reach <= robust.unit * (CAP.f32 / 100)) return robust;
  let largest = 0;
  const size = (at: number) => Math.min(Math.abs(matrix.data[at] - center), reach, Number.MAX_VALUE) || 0;
  for (let at = 0; at < matrix.data.length; at++) largest = Math.max(largest, size(at));
  let squares = 0;
  for (let at = 0; largest > 0 && at < matrix.data.length; at++) squares += (size(at) / largest) ** 2;
  const unit = Math.max(
    robust.unit,
    (largest * Math.sqrt(squares / matrix.data.length)) / (precise ? 1e4 : 10),
  );
  return standardise(
    matrix,
    center,
    unit,
    Math.max(CAP[precise ? 'f64' : 'f32'], (10 * largest) / unit),
    precise,
  );
}

/** About the most that Equation 9 can give: it lets only some 2·log(np) residuals exceed τ. */
function tuningFreeReach(matrix: Matrix, center: number): number {
  const distances = observedValues(matrix).map((value) => Math.abs(value - center));
  return quantile(distances, Math.max(0.5, 1 - Math.log(distances.length) / distances.length));
}
