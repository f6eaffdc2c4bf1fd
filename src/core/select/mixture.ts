// The checkerboard as a mixture over one axis: each profile is its cluster's, plus the noise of a mean.
import { dot } from '../math/dense';
import { centroids, groupSizes, oneGroup, type Partition } from '../math/partition';
import { indices } from '../math/random';
import { PRIOR_CELLS } from './constants';
import type { Profiles } from './profiles';

/** A cluster whose cost is this much over the least has no share in an item. */
const NEGLIGIBLE = 30;

export class Mixture {
  private readonly width: number;
  private readonly centers: Float64Array;
  /** Of one cell in each block. Counts and ratings are noisier in some blocks than in others. */
  private readonly precisions: Float64Array;
  /** The log of each coordinate's greatest precision, and how far under that each block's lies. */
  private readonly mostLogs: Float64Array;
  private readonly looseness: Float64Array;
  /** −2 log of each cluster's size. */
  private readonly rarities: Float64Array;

  constructor({ cells, means, squares, noise, isEven }: Profiles, partition: Partition) {
    const width = means.columns;
    const overall = noise * noise;
    const [sums, counts, spreads, freedoms] = [0, 0, 0, 0].map(
      () => new Float64Array(partition.count * width),
    );
    for (let item = 0, at = 0; item < means.rows; item++) {
      for (let block = partition.labels[item] * width, end = block + width; block < end; block++, at++) {
        const count = cells.data[at];
        sums[block] += count * means.data[at];
        counts[block] += count;
        if (count <= 1) continue;
        spreads[block] += squares.data[at];
        freedoms[block] += count - 1;
      }
    }
    this.width = width;
    this.rarities = Float64Array.from(groupSizes(partition), (size) => -2 * Math.log(size));
    this.centers = sums.map((sum, block) => sum / counts[block] || 0);
    this.precisions = spreads.map((spread, block) => {
      const own = (spread + PRIOR_CELLS * overall) / (freedoms[block] + PRIOR_CELLS);
      return 1 / (isEven ? overall : own);
    });
    this.mostLogs = new Float64Array(width).fill(-Infinity);
    const logs = this.precisions.map(Math.log);
    logs.forEach((log, block) => {
      this.mostLogs[block % width] = Math.max(this.mostLogs[block % width], log);
    });
    this.looseness = logs.map((log, block) => this.mostLogs[block % width] - log);
  }

  /** −2 log of the chance of an item's profile and of a cluster, up to a constant. It gives up beyond `most`. */
  private cost(profiles: Profiles, item: number, group: number, most: number): number {
    const { width, centers, precisions, looseness } = this;
    const squaredError = profiles.scaleError * profiles.scaleError;
    const cells = profiles.cells.data;
    const means = profiles.means.data;
    let cost = this.rarities[group];
    let along = 0;
    let stretch = 1;
    for (let at = item * width, block = group * width, last = at + width; at < last; at++, block++) {
      const weight = cells[at] * precisions[block];
      const residual = means[at] - centers[block];
      if (weight > 0) cost += weight * residual * residual + looseness[block];
      // An error of scale moves an item along its cluster's profile (Sherman and Morrison).
      along += weight * residual * centers[block];
      stretch += squaredError * weight * centers[block] * centers[block];
      if ((cost - most) * stretch > squaredError * along * along) return Infinity;
    }
    return squaredError === 0 ? cost : cost - (squaredError * along * along) / stretch + Math.log(stretch);
  }

  /**
   * Each item's likeliest cluster among `groups`, and −2 log of the likelihood. A good guess at the labels rules most
   * clusters out after a coordinate or two.
   */
  classify(
    profiles: Profiles,
    guess?: Int32Array,
    groups: Int32Array = indices(this.rarities.length),
  ): { labels: Int32Array; deviance: number } {
    const { width, mostLogs } = this;
    const labels = new Int32Array(profiles.means.rows);
    let deviance = 0;
    for (let item = 0; item < labels.length; item++) {
      const first = guess ? guess[item] : groups[0];
      let least = this.cost(profiles, item, first, Infinity);
      let total = 1;
      labels[item] = first;
      for (let at = 0; at < groups.length; at++) {
        const group = groups[at];
        const cost = group === first ? Infinity : this.cost(profiles, item, group, least + NEGLIGIBLE);
        if (cost < least) {
          total = 1 + total * Math.exp((cost - least) / 2);
          least = cost;
          labels[item] = group;
        } else if (cost < Infinity) total += Math.exp((least - cost) / 2);
      }
      deviance += total === 1 ? least : least - 2 * Math.log(total);
      for (let k = 0; k < width; k++) if (profiles.cells.data[item * width + k] > 0) deviance -= mostLogs[k];
    }
    return { labels, deviance };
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
   * The items' variance about their centres over the noise's: in all directions, or if that is more,
   * towards the nearest other cluster, which is where slices of a continuum are wide.
   */
  dispersion(profiles: Profiles, labels: Int32Array): number {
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
    // A variance from few values is given the benefit of its standard error.
    const lowVariance = (squares: number, values: number) => squares / (values + Math.sqrt(2 * values));
    return Math.max(lowVariance(overall, freedom * entries), lowVariance(along, freedom));
  }
}
