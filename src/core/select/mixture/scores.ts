// A Gaussian mixture over an axis's scores, with one covariance for all clusters.

import type { Matrix } from '../../base/types';
import { dot, scatter, squaredDistance, symmetricEigen } from '../../math/dense';
import { type Partition, toPartition } from '../../math/partition';

import type { Family, Fit } from './climb';
import { certainMemberships, clusterMasses, likeliest, toMemberships } from './memberships';
import { proposeMerges, proposeSplits } from './moves';

const ROUNDS = 12;
const SPLITS_TRIED = 3;
/** The covariance is pulled towards a sphere as if by this many points for each dimension. */
const SPHERE_POINTS = 3;
/** Scores are in units of the noise, and no cluster is tighter than that. */
const LEAST_VARIANCE = 0.7;

export interface Mixture extends Fit {
  /** The likeliest clusters of other points. */
  classify(points: Matrix): Partition;
}

interface Parameters {
  logShares: Float64Array;
  /** Takes the covariance to the identity. `centers` are already so mapped. */
  whitening: Float64Array;
  centers: Float64Array;
  logDeterminant: number;
  /** Whether the covariance is more than noise would give. */
  stretched: boolean;
}

function whiten(data: Float64Array, whitening: Float64Array, size: number): Float64Array {
  const mapped = new Float64Array(data.length);
  for (let start = 0; start < data.length; start += size) {
    for (let k = 0; k < size; k++) mapped[start + k] = dot(whitening, k * size, data, start, size);
  }
  return mapped;
}

function estimate(
  { data, rows, columns: size }: Matrix,
  total: Float64Array,
  memberships: Float64Array,
): Parameters {
  const count = memberships.length / rows;
  const masses = clusterMasses(memberships, count);
  const sums = new Float64Array(count * size);
  for (let item = 0; item < rows; item++) {
    for (let k = 0; k < count; k++) {
      const share = memberships[item * count + k];

      if (share > 0) for (let at = 0; at < size; at++) sums[k * size + at] += share * data[item * size + at];
    }
  }
  const centers = sums.map((sum, at) => sum / masses[Math.floor(at / size)]);
  const between = scatter(centers, size, masses);
  const { values, vectors } = symmetricEigen(
    total.map((sum, at) => (sum - between[at]) / rows),
    size,
  );
  const average = values.reduce((sum, value) => sum + value / size, 0);
  const pull = (SPHERE_POINTS * size) / (rows + SPHERE_POINTS * size);
  const variances = values.map((value) => Math.max(LEAST_VARIANCE, (1 - pull) * value + pull * average));
  const whitening = vectors.map((value, at) => value / Math.sqrt(variances[Math.floor(at / size)]));
  return {
    logShares: masses.map((mass) => Math.log(mass / rows)),
    whitening,
    centers: whiten(centers, whitening, size),
    logDeterminant: variances.reduce((sum, variance) => sum + Math.log(variance), 0),
    stretched: values[0] > 1.5 * (1 + Math.sqrt(size / rows)) ** 2,
  };
}

/** Writes each point's memberships, and returns the log-likelihood up to a constant. */
function expect({ data, rows, columns: size }: Matrix, fit: Parameters, memberships: Float64Array): number {
  const count = fit.logShares.length;
  const mapped = whiten(data, fit.whitening, size);

  for (let item = 0; item < rows; item++) {
    for (let k = 0; k < count; k++) {
      memberships[item * count + k] =
        -0.5 * squaredDistance(mapped, item * size, fit.centers, k * size, size);
    }
  }
  return toMemberships(memberships, fit.logShares) - 0.5 * rows * fit.logDeterminant;
}

export class Mixtures implements Family<Mixture> {
  private readonly total: Float64Array;

  constructor(
    readonly points: Matrix,
    readonly least: number,
  ) {
    this.total = scatter(points.data, points.columns);
  }

  splits({ partition }: Mixture): Partition[] {
    return proposeSplits(this.points, partition, this.least)
      .slice(0, SPLITS_TRIED)
      .map((split) => split.partition);
  }

  merges({ partition }: Mixture): Partition[] {
    return proposeMerges(this.points, partition).map((merge) => merge.partition);
  }

  /** Up to `rounds` of expectation–maximisation. One round scores `start` as it is. */
  fit(start: Partition, rounds = ROUNDS): Mixture {
    const { points, total } = this;
    const { count } = start;
    const memberships = certainMemberships(start);
    let fit = estimate(points, total, memberships);
    let logLikelihood = expect(points, fit, memberships);
    for (
      let round = 1, gain = Number.POSITIVE_INFINITY;
      round < rounds && gain > 2e-3 * points.rows;
      round++
    ) {
      fit = estimate(points, total, memberships);
      gain = expect(points, fit, memberships) - logLikelihood;
      logLikelihood += gain;
    }
    // A stretched covariance can stand in for two parallel splits, so it costs as much as they do.
    const clustersCharged = count + (fit.stretched ? 2 : 0);
    return {
      partition: toPartition(likeliest(memberships, count)),
      bic: -2 * logLikelihood + clustersCharged * (points.columns + 1) * Math.log(points.rows),

      classify(others) {
        const shares = new Float64Array(others.rows * count);
        expect(others, fit, shares);
        return toPartition(likeliest(shares, count));
      },
    };
  }
}
