// How much each item belongs to each cluster: one row of shares for each item.
import type { Partition } from '../math/partition';

/** Turns a row of log-weights into shares that sum to 1, and returns the log of their sum. */
export function normaliseLogs(weights: Float64Array, start: number, count: number): number {
  let top = Number.NEGATIVE_INFINITY;
  for (let at = start; at < start + count; at++) top = Math.max(top, weights[at]);
  let sum = 0;
  for (let at = start; at < start + count; at++) {
    weights[at] = weights[at] - top < -20 ? 0 : Math.exp(weights[at] - top);
    sum += weights[at];
  }
  for (let at = start; at < start + count; at++) weights[at] /= sum;
  return top + Math.log(sum);
}

export function certainMemberships({ labels, count }: Partition): Float64Array {
  const memberships = new Float64Array(labels.length * count);
  labels.forEach((label, item) => {
    memberships[item * count + label] = 1;
  });
  return memberships;
}

export function likeliest(memberships: Float64Array, count: number): Int32Array {
  return new Int32Array(memberships.length / count).map((_, item) => {
    let best = 0;
    for (let k = 1; k < count; k++)
      if (memberships[item * count + k] > memberships[item * count + best]) best = k;
    return best;
  });
}
