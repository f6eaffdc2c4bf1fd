// How much each item belongs to each cluster: one row of shares for each item.
import type { Partition } from '../../math/partition';

export function certainMemberships({ labels, count }: Partition): Float64Array {
  const memberships = new Float64Array(labels.length * count);
  labels.forEach((label, item) => {
    memberships[item * count + label] = 1;
  });
  return memberships;
}

/** Turns each row of log f(item | cluster) into memberships, in place. Returns the mixture's log-likelihood. */
export function toMemberships(logs: Float64Array, logShares: Float64Array): number {
  const count = logShares.length;
  let logLikelihood = 0;
  for (let start = 0; start < logs.length; start += count) {
    let top = Number.NEGATIVE_INFINITY;
    for (let k = 0; k < count; k++) top = Math.max(top, logs[start + k] + logShares[k]);
    let sum = 0;
    for (let k = 0; k < count; k++) {
      const excess = logs[start + k] + logShares[k] - top;
      logs[start + k] = excess < -20 ? 0 : Math.exp(excess);
      sum += logs[start + k];
    }
    for (let k = 0; k < count; k++) logs[start + k] /= sum;
    logLikelihood += top + Math.log(sum);
  }
  return logLikelihood;
}

/** Each cluster's total membership, never quite 0. */
export function clusterMasses(memberships: Float64Array, count: number): Float64Array {
  const masses = new Float64Array(count).fill(1e-9);
  for (let at = 0; at < memberships.length; at++) masses[at % count] += memberships[at];
  return masses;
}

export function likeliest(memberships: Float64Array, count: number): Int32Array {
  return new Int32Array(memberships.length / count).map((_, item) => {
    let best = 0;
    for (let k = 1; k < count; k++)
      if (memberships[item * count + k] > memberships[item * count + best]) best = k;
    return best;
  });
}
