// The checkerboard as a mixture over one axis: each profile is its cluster's, plus the noise of a mean.
import { Call } from '../math/call';
import { dot } from '../math/dense';
import { rowReader, slabSpans } from '../math/lazy';
import { centroids, groupSizes, oneGroup, type Partition } from '../math/partition';
import { indices } from '../math/random';
import { PRIOR_CELLS } from './constants';
import type { Profiles } from './profiles';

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

  /**
   * Each item's likeliest cluster among `groups`, and −2 log of the likelihood. A good guess at the labels rules most
   * clusters out after a coordinate or two.
   */
  classify(
    { cells, means, scaleError }: Profiles,
    guess?: Int32Array,
    groups: Int32Array = indices(this.rarities.length),
  ): { labels: Int32Array; deviance: number } {
    const { width } = this;
    const labels = guess?.slice() ?? new Int32Array(means.rows).fill(-1);
    const model = [this.centers, this.precisions, this.looseness, this.rarities, this.mostLogs];
    const readers = [cells, means].map(rowReader);
    let deviance = 0;
    for (const [first, end] of slabSpans(means)) {
      const call = new Call();
      const [counts, values] = readers.map((read) => call.putDoubles(read(first, end)));
      const own = call.put(end - first, labels.subarray(first, end));
      const [centers, precisions, looseness, rarities, mostLogs] = model.map((list) => call.putDoubles(list));
      const among = call.put(groups.length, groups);
      deviance += call.kernels.classify(
        values,
        end - first,
        width,
        counts,
        own,
        among,
        groups.length,
        centers,
        precisions,
        looseness,
        rarities,
        mostLogs,
        scaleError ** 2,
      );
      labels.set(call.integers(own, end - first), first);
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
