// The best split of some scores into two groups, each normal and with one variance.
import { cross, deviation } from 'd3-array';
import { totalOf } from '../math/robust';
import { LEAST_SAMPLES, SKEW_STARTS } from './constants';

/** Scores with no noise would gain without end. */
const LEAST_WITHIN = 1e-6;

export interface Split {
  /** The log-likelihood over that of one group, less the cost of saying which samples are in which. */
  gain: number;
  /** How many scores are in the lower group. */
  below: number;
  low: number;
  high: number;
  /** The variance within the groups. */
  variance: number;
}

/** Splits lists of one length. `price` is the share of the labels' cost that is counted. */
export function splitter(length: number, price = 1): (sorted: ArrayLike<number>) => Split {
  const entropy = (share: number) => -share * Math.log(share) - (1 - share) * Math.log(1 - share);
  // As a factor of the variance within, so that no cut takes a logarithm.
  const costs = new Float64Array(length).map((_, below) => Math.exp(2 * price * entropy(below / length)));
  return (sorted) => {
    let total = 0;
    for (let at = 0; at < length; at++) total += sorted[at];
    const mean = total / length;
    let squares = 0;
    for (let at = 0; at < length; at++) squares += (sorted[at] - mean) ** 2;
    let [least, below, shortfall] = [Number.POSITIVE_INFINITY, 0, 0];
    for (let count = 1, sum = 0; count <= length - LEAST_SAMPLES; count++) {
      sum += sorted[count - 1] - mean;
      const within = Math.max(LEAST_WITHIN, 1 - (sum * sum * length) / (count * (length - count) * squares));
      if (count < LEAST_SAMPLES || !(within * costs[count] < least)) continue;
      least = within * costs[count];
      below = count;
      shortfall = sum;
    }
    return {
      gain: (-length / 2) * Math.log(least),
      below,
      low: mean + shortfall / below,
      high: mean - shortfall / (length - below),
      variance: ((least / costs[below]) * squares) / length,
    };
  };
}

/** The log-likelihood that one skewed group gains over a normal one: the best of some log-normals, each with its own start. */
export function skewGain(sorted: Float32Array): number {
  const spreadOf = (values: Float32Array) => deviation(values) ?? 0;
  const spread = spreadOf(sorted);
  const gains = cross([sorted[0], sorted[sorted.length - 1]], SKEW_STARTS, (end, start) => {
    const logs = sorted.map((score) => Math.log(start + Math.abs(score - end) / spread));
    return -totalOf(logs) - sorted.length * Math.log(spreadOf(logs));
  });
  return Math.max(0, ...gains);
}

/** Each score's chance of being in the upper group. */
export function memberships(scores: Float32Array, { below, low, high, variance }: Split): Float32Array {
  const slope = (high - low) / variance;
  const middle = (low + high) / 2 - Math.log((scores.length - below) / below) / slope;
  const chances = new Float32Array(scores.length);
  for (let at = 0; at < scores.length; at++) chances[at] = 1 / (1 + Math.exp(slope * (middle - scores[at])));
  return chances;
}

/** Gives a vector a mean of 0 and a length of 1, in place. One that is constant or not finite becomes 0. */
export function toContrast(vector: Float32Array): Float32Array {
  let [sum, squares] = [0, 0];
  for (let at = 0; at < vector.length; at++) sum += vector[at];
  const mean = sum / vector.length;
  for (let at = 0; at < vector.length; at++) squares += (vector[at] - mean) ** 2;
  if (!(squares > 0)) return vector.fill(0);
  const factor = 1 / Math.sqrt(squares);
  for (let at = 0; at < vector.length; at++) vector[at] = (vector[at] - mean) * factor;
  return vector;
}

/** The size of two vectors' product. Of contrasts, that is their correlation. */
export function likeness(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return Math.abs(sum);
}
