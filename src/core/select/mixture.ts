// The checkerboard as a mixture over one axis: each profile is its cluster's, plus the noise of a mean.
import type { Matrix } from '../base/types';
import { dot } from '../math/dense';
import { centroids, oneGroup, type Partition } from '../math/partition';
import { indices } from '../math/random';
import { PRIOR_CELLS, type Profiles } from './profiles';
import { typicalSeparation } from './separation';

/** A cluster whose cost is this much over the least has no share in an item. */
const NEGLIGIBLE = 30;
/**
 * A block's least variance, over that of all cells. Without it, items that are all zeros by chance would be a
 * cluster.
 */
const LEAST_NOISE_SHARE = 0.25;

export class Mixture {
  private readonly width: number;
  private readonly centers: Float64Array;
  /** Of one cell in each block. Counts and ratings are noisier in some blocks than in others. */
  private readonly precisions: Float64Array;
  private readonly logPrecisions: Float64Array;
  /** −2 log of each cluster's size. */
  private readonly rarities: Float64Array;

  /** `shares` says how much each item belongs to each cluster. */
  constructor({ cells, means, squares, noise, isEven }: Profiles, shares: Matrix) {
    const [width, count] = [means.columns, shares.columns];
    const [sums, counts, spreads, freedoms] = [0, 0, 0, 0].map(() => new Float64Array(count * width));
    const masses = new Float64Array(count);
    for (let item = 0; item < shares.rows; item++) {
      for (let group = 0; group < count; group++) {
        const share = shares.data[item * count + group];
        masses[group] += share;
        for (
          let k = 0, at = item * width, block = group * width;
          share > 0 && k < width;
          k++, at++, block++
        ) {
          sums[block] += share * cells.data[at] * means.data[at];
          counts[block] += share * cells.data[at];
          spreads[block] += share * squares.data[at];
          freedoms[block] += share * Math.max(0, cells.data[at] - 1);
        }
      }
    }
    this.width = width;
    this.rarities = masses.map((mass) => -2 * Math.log(mass));
    this.centers = sums.map((sum, block) => sum / counts[block] || 0);
    const overall = noise * noise;
    this.precisions = spreads.map((sum, block) => {
      const own = (sum + PRIOR_CELLS * overall) / (freedoms[block] + PRIOR_CELLS);
      return 1 / (isEven ? overall : Math.max(own, LEAST_NOISE_SHARE * overall));
    });
    this.logPrecisions = this.precisions.map(Math.log);
  }

  static of(profiles: Profiles, { labels, count }: Partition): Mixture {
    const data = new Float64Array(labels.length * count);
    for (let item = 0; item < labels.length; item++) data[item * count + labels[item]] = 1;
    return new Mixture(profiles, { data, rows: labels.length, columns: count });
  }

  /** −2 log of the chance of an item's profile and of the cluster, up to a constant. */
  cost({ cells, means, scaleError }: Profiles, item: number, group: number): number {
    const { width, centers, precisions } = this;
    let cost = this.rarities[group];
    let along = 0;
    let length = 0;
    for (let k = 0, at = item * width, block = group * width; k < width; k++, at++, block++) {
      const weight = cells.data[at] * precisions[block];
      const residual = means.data[at] - centers[block];
      if (weight > 0) cost += weight * residual * residual - this.logPrecisions[block];
      along += weight * residual * centers[block];
      length += weight * centers[block] * centers[block];
    }
    if (scaleError === 0) return cost;
    // An error of scale moves an item along its cluster's profile (Sherman and Morrison).
    const stretch = 1 + scaleError ** 2 * length;
    return cost - (scaleError * along) ** 2 / stretch + Math.log(stretch);
  }

  /** Each item's shares in the clusters, and −2 log of the likelihood. */
  expect(profiles: Profiles): { shares: Matrix; deviance: number } {
    const [rows, count] = [profiles.means.rows, this.rarities.length];
    const data = new Float64Array(rows * count);
    let deviance = 0;
    for (let item = 0, start = 0; item < rows; item++, start += count) {
      let least = Number.POSITIVE_INFINITY;
      for (let group = 0; group < count; group++) {
        data[start + group] = this.cost(profiles, item, group);
        least = Math.min(least, data[start + group]);
      }
      let total = 0;
      for (let at = start; at < start + count; at++) {
        data[at] = data[at] - least < NEGLIGIBLE ? Math.exp((least - data[at]) / 2) : 0;
        total += data[at];
      }
      for (let at = start; at < start + count; at++) data[at] /= total;
      deviance += least - 2 * Math.log(total);
    }
    return { shares: { data, rows, columns: count }, deviance };
  }

  /** Each item's likeliest cluster among `groups`. */
  classify(profiles: Profiles, groups: Int32Array = indices(this.rarities.length)): Int32Array {
    return indices(profiles.means.rows).map((item) => {
      let best = 0;
      let least = Number.POSITIVE_INFINITY;
      for (let at = 0; at < groups.length; at++) {
        const cost = this.cost(profiles, item, groups[at]);
        if (cost >= least) continue;
        least = cost;
        best = groups[at];
      }
      return best;
    });
  }

  /** How a profile differs from a cluster's, in units of what noise and an error of scale would give. */
  private standardise(
    profile: Float64Array,
    cells: Float64Array,
    group: number,
    scaleError: number,
  ): Float64Array {
    const { width } = this;
    const [difference, center] = [new Float64Array(width), new Float64Array(width)];
    for (let k = 0, block = group * width; k < width; k++, block++) {
      const unit = Math.sqrt(cells[k] * this.precisions[block]);
      center[k] = this.centers[block] * unit;
      difference[k] = profile[k] * unit - center[k];
    }
    const length = dot(center, 0, center, 0, width);
    const excess =
      ((1 - (1 + scaleError ** 2 * length) ** -0.5) * dot(difference, 0, center, 0, width)) / length || 0;
    for (let k = 0; k < width; k++) difference[k] -= excess * center[k];
    return difference;
  }

  /** For each cluster, the way to the nearest other one, as a typical item would see it. */
  private nearestOthers({ cells, scaleError }: Profiles): { way: Float64Array; distance: number }[] {
    const { width, centers, rarities } = this;
    const typical = centroids(cells, oneGroup(cells.rows)).data;
    return Array.from(rarities, (_, group) => {
      let nearest: { way: Float64Array; distance: number } = {
        way: new Float64Array(width),
        distance: Number.POSITIVE_INFINITY,
      };
      for (let other = 0; other < rarities.length; other++) {
        const way = this.standardise(
          centers.subarray(other * width, (other + 1) * width),
          typical,
          group,
          scaleError,
        );
        const distance = Math.sqrt(dot(way, 0, way, 0, width));
        if (other !== group && distance > 0 && distance < nearest.distance) nearest = { way, distance };
      }
      return nearest;
    });
  }

  /**
   * `dispersion` is the items' variance about their centres over the noise's: in all directions, or if that is more,
   * towards the nearest other cluster, which is where slices of a continuum are wide.
   */
  measure(profiles: Profiles, labels: Int32Array): { dispersion: number; separation: number | null } {
    const { cells, means, scaleError } = profiles;
    const { width } = this;
    const nearest = this.nearestOthers(profiles);
    let [overall, along] = [0, 0];
    labels.forEach((group, item) => {
      const [profile, counts] = [means, cells].map(({ data }) =>
        data.subarray(item * width, (item + 1) * width),
      );
      const difference = this.standardise(profile, counts, group, scaleError);
      overall += dot(difference, 0, difference, 0, width);
      along += (dot(difference, 0, nearest[group].way, 0, width) / nearest[group].distance) ** 2;
    });
    const entries = cells.data.reduce((sum, count) => sum + Math.min(1, count), 0) / labels.length;
    const freedom = Math.max(1, labels.length - nearest.length);
    const deviation = Math.sqrt(Math.max(1, along / freedom));
    // A variance from few values is given the benefit of its standard error.
    const lowVariance = (squares: number, values: number) => squares / (values + Math.sqrt(2 * values));
    return {
      dispersion: Math.max(lowVariance(overall, freedom * entries), lowVariance(along, freedom)),
      separation: typicalSeparation(
        nearest.map(({ distance }) => distance / deviation),
        labels,
      ),
    };
  }
}
