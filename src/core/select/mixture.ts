// The checkerboard as a mixture over one axis: each profile is its cluster's, plus the noise of a mean.
import { dot } from '../math/dense';
import { centroids, groupSizes, oneGroup, type Partition } from '../math/partition';
import { indices } from '../math/random';
import type { Profiles } from './profiles';
import { typicalSeparation } from './separation';

/** A cluster whose cost is this much over the least has no share in an item. */
const NEGLIGIBLE = 30;

export class Mixture {
  private readonly width: number;
  private readonly centers: Float64Array;
  /** Of one cell. */
  private readonly precision: number;
  /** −2 log of each cluster's size. */
  private readonly rarities: Float64Array;

  constructor({ cells, means, noise }: Profiles, partition: Partition) {
    const width = means.columns;
    const [sums, counts] = [0, 0].map(() => new Float64Array(partition.count * width));
    for (let item = 0, at = 0; item < means.rows; item++) {
      for (let block = partition.labels[item] * width, end = block + width; block < end; block++, at++) {
        sums[block] += cells.data[at] * means.data[at];
        counts[block] += cells.data[at];
      }
    }
    this.width = width;
    this.rarities = Float64Array.from(groupSizes(partition), (size) => -2 * Math.log(size));
    this.centers = sums.map((sum, block) => sum / counts[block] || 0);
    this.precision = 1 / (noise * noise);
  }

  /** Writes, for each cluster, −2 log of the chance of an item's profile and of the cluster, up to a constant. */
  private weigh(profiles: Profiles, item: number, costs: Float64Array): void {
    const { width, centers, precision, rarities } = this;
    const { scaleError } = profiles;
    const cells = profiles.cells.data;
    const means = profiles.means.data;
    for (let group = 0, block = 0; group < costs.length; group++) {
      let cost = rarities[group];
      let along = 0;
      let length = 0;
      for (let at = item * width, last = at + width; at < last; at++, block++) {
        const weight = cells[at] * precision;
        const residual = means[at] - centers[block];
        cost += weight * residual * residual;
        if (scaleError === 0) continue;
        along += weight * residual * centers[block];
        length += weight * centers[block] * centers[block];
      }
      // An error of scale moves an item along its cluster's profile (Sherman and Morrison).
      const stretch = 1 + scaleError * scaleError * length;
      costs[group] = scaleError === 0 ? cost : cost - (scaleError * along) ** 2 / stretch + Math.log(stretch);
    }
  }

  /** −2 log of the likelihood. */
  deviance(profiles: Profiles): number {
    const costs = new Float64Array(this.rarities.length);
    let deviance = 0;
    for (let item = 0; item < profiles.means.rows; item++) {
      this.weigh(profiles, item, costs);
      let least = costs[0];
      for (let group = 1; group < costs.length; group++) if (costs[group] < least) least = costs[group];
      let total = 0;
      for (let group = 0; group < costs.length; group++)
        if (costs[group] - least < NEGLIGIBLE) total += Math.exp((least - costs[group]) / 2);
      deviance += least - 2 * Math.log(total);
    }
    return deviance;
  }

  /** Each item's likeliest cluster among `groups`. */
  classify(profiles: Profiles, groups: Int32Array = indices(this.rarities.length)): Int32Array {
    const labels = new Int32Array(profiles.means.rows);
    const costs = new Float64Array(this.rarities.length);
    for (let item = 0; item < labels.length; item++) {
      this.weigh(profiles, item, costs);
      let best = groups[0];
      for (let at = 1; at < groups.length; at++) if (costs[groups[at]] < costs[best]) best = groups[at];
      labels[item] = best;
    }
    return labels;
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
      const unit = Math.sqrt(cells[k] * this.precision);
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
