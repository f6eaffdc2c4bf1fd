// Whether what was taken for the samples' depths may be a change that the features share, as chosen genes do.
import { variance } from 'd3-array';
import { type AxisName, otherAxis } from '../base/axes';
import type { Matrix, Normalization } from '../base/types';
import { dot, transpose } from '../math/dense';
import { crossing } from '../math/lazy';
import { medianOf } from '../math/median';
import { type Partition, sumOfSquares } from '../math/partition';
import { clamp, MAD_TO_SD, mean } from '../math/robust';
import { LEAST_PATTERN_SHARE, MOST_CHOSEN, PATTERN_ITEMS, POWER_STEPS, REACH } from './constants';
import { type Order, spreadSample } from './order';

/** What was taken from each sample: its level, or for counts log₂ of its depth. Undefined if nothing was. */
export function shiftsOf(normalization: Normalization, samples: AxisName): Float64Array | undefined {
  const { depths, levels, scales } = normalization[samples];
  if (scales || !(depths || levels)) return undefined;
  const added = normalization.transform === 'sqrt' ? null : levels;
  return Float64Array.from(
    depths ?? levels ?? [],
    (_, item) => Math.log2(depths?.[item] ?? 1) + (added?.[item] ?? 0),
  );
}

/** Whether `terms` numbers that explain this share of some values' variance do so beyond a chance of about 1 in 100. */
function isBeyondChance(share: number, values: number, terms: number): boolean {
  const freedom = values - terms - 1;
  return (
    freedom > 0 && share > LEAST_PATTERN_SHARE && share * freedom > (6.6 + 60 / freedom) * terms * (1 - share)
  );
}

/** A row for each of some samples, with its entries in some features. Gaps are 0, and gross errors are held back. */
function sampleLines(values: Matrix, samples: AxisName, order: Order): { lines: Matrix; picked: Int32Array } {
  const [picked, features] = [samples, otherAxis(samples)].map((axis) =>
    spreadSample(order[axis], PATTERN_ITEMS),
  );
  const [tall, wide] = samples === 'rows' ? [picked, features] : [features, picked];
  const some = crossing(values, { rows: tall, columns: wide });
  const limit = 2 * REACH * MAD_TO_SD * medianOf(some.data, { origin: 0, skipsTies: true });
  some.data = some.data.map((value) => clamp(value, -limit, limit) || 0);
  return { lines: samples === 'rows' ? some : transpose(some), picked };
}

/** Each line's score on the first principal component, by power iteration from `start`. */
function leadingScores(lines: Matrix, start: Float64Array): Float64Array {
  const across = transpose(lines);
  const times = ({ data, rows, columns }: Matrix, vector: Float64Array) =>
    new Float64Array(rows).map((_, row) => dot(data, row * columns, vector, 0, columns));
  let scores = start;
  for (let step = 0; step < POWER_STEPS; step++)
    scores = standardised(times(lines, times(across, standardised(scores))));
  return scores;
}

/** With mean 0 and length 1. */
function standardised(values: Float64Array): Float64Array {
  const center = mean(values);
  const length = Math.hypot(...values.map((value) => value - center));
  return values.map((value) => (value - center) / length || 0);
}

/** Whether the shifts go with the strongest pattern that is left without them. True depths have nothing to do with it. */
export function followPattern(
  shifts: Float64Array,
  values: Matrix,
  samples: AxisName,
  order: Order,
): boolean {
  const { lines, picked } = sampleLines(values, samples, order);
  const own = standardised(Float64Array.from(picked, (item) => shifts[item]));
  return isBeyondChance(dot(own, 0, leadingScores(lines, own), 0, own.length) ** 2, own.length, 1);
}

/** Whether the shifts differ between clusters of samples, and little within them. Among features that may be chosen, chance is no excuse. */
export function followClusters(shifts: Float64Array, clusters: Partition, features: number): boolean {
  const within = sumOfSquares({ data: shifts, rows: shifts.length, columns: 1 }, clusters);
  const share = 1 - within / ((variance(shifts) ?? 0) * (shifts.length - 1));
  if (clusters.count === 1) return false;
  return features <= MOST_CHOSEN
    ? share > LEAST_PATTERN_SHARE
    : isBeyondChance(share, shifts.length, clusters.count - 1);
}
