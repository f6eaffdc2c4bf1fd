// Clusters whose items differ by nothing but noise. Noise then sets the price of a cluster.
import { cross, least, sum } from 'd3-array';
import { memoized } from '../base/memo';
import type { Matrix } from '../base/types';
import { dot, pickRows, timesColumns } from '../math/dense';
import { polish } from '../math/kernels';
import {
  centroids,
  groupSizes,
  leastTightSize,
  oneGroup,
  type Partition,
  restrict,
  sumOfSquares,
  toPartition,
} from '../math/partition';
import { indices } from '../math/random';
import { buildTopology } from '../tree/build';
import { cutsAmong } from '../tree/walk';
import { FOLLOWED_IN_SCORES, MOST_CLUSTERS, MOSTLY_PARTED } from './constants';
import { searchCounts } from './count';
import { type Cuts, cutsOf, type PathSource } from './cuts';
import type { Division } from './division';
import { Gaps } from './gaps';
import type { Terrain } from './islands';
import { Mixture } from './mixture';
import { type Profiles, pickProfiles } from './profiles';

/** Clusters that leave little but noise. */
export interface Tight extends Omit<Division, 'worth'> {
  /** The same, with the clusters that no gap parts as one. */
  parted: Partition;
}

/** All the items, with the clusters that no gap parts as one. `gaps` are those of the partition in the terrain. */
function partedBy(gaps: Gaps, { items }: Terrain, { labels, count }: Partition): Partition {
  const touching = gaps.touching().labels;
  const groups = new Int32Array(count);
  gaps.members.forEach(([slot], cluster) => {
    groups[labels[items[slot]]] = touching[cluster];
  });
  return toPartition(labels.map((label) => groups[label]));
}

/** Enough slices of a cloud leave only noise too. They are many for the directions that they span, and lack gaps. */
export function isSliced({ terrain: { points, fine }, partition, parted }: Tight): boolean {
  const center = centroids(points, oneGroup(points.rows)).data;
  const { data, rows, columns } = centroids(points, fine);
  const centred = data.map((value, at) => value - center[at % columns]);
  const product = (a: number, b: number) => dot(centred, a * columns, centred, b * columns, columns);
  const clusters = indices(rows);
  const directions =
    sum(clusters, (a) => product(a, a)) ** 2 / sum(cross(clusters, clusters, product), (each) => each * each);
  return partition.count > 2 * directions + 2 && parted.count < MOSTLY_PARTED * partition.count;
}

/** With the same noise in each coordinate. */
const pointsOf = ({ filled, sizes }: Profiles): Matrix =>
  sizes.every((size) => size === 1) ? filled : timesColumns(filled, Float64Array.from(sizes, Math.sqrt));

/** The normal mixtures that start from the cuts of one path. */
export class Mixtures {
  private readonly sample: Profiles;

  private constructor(
    private readonly profiles: Profiles,
    readonly cuts: Cuts,
    private readonly starts = [cuts.at],
  ) {
    this.sample = pickProfiles(profiles, cuts.items);
  }

  static async of(profiles: Profiles, source: PathSource): Promise<Mixtures> {
    const all = pointsOf(profiles);
    return new Mixtures(
      profiles,
      await cutsOf(all, { ...source, isRough: true }, FOLLOWED_IN_SCORES, leastTightSize),
    );
  }

  /** In other profiles than the path was followed in. They start from Ward's cuts too, which are better among clusters that touch. */
  static after(cuts: Cuts, profiles: Profiles): Mixtures {
    const all = pointsOf(profiles);
    const points = pickRows(all, cuts.items);
    const slots = indices(cuts.items.length);
    const byWard = cutsAmong(buildTopology(points, slots, []), slots);
    return new Mixtures(profiles, { ...cuts, all, points }, [cuts.at, byWard]);
  }

  private readonly fitAt = memoized((count: number) => {
    const { sample, starts } = this;
    const { points } = this.cuts;
    const polished = starts.map((at) => polish({ points, least: 1 }, at(count)));
    const start = least(polished, (cut) => sumOfSquares(points, cut)) as Partition;
    const moved = toPartition(new Mixture(sample, start).classify(sample, start.labels).labels);
    const mixture = new Mixture(sample, moved);
    const { labels, deviance } = mixture.classify(sample, moved.labels);
    return {
      count,
      mixture,
      labels,
      deviance,
      dispersion: memoized(() => mixture.dispersion(sample, labels)),
    };
  });

  /** How much some clusters of all the items vary, as a multiple of the noise. */
  dispersionOf(partition: Partition): number {
    const picked = restrict(partition, this.cuts.items);
    return new Mixture(this.sample, picked).dispersion(this.sample, picked.labels);
  }

  byBic(mostDispersion: number): Tight | undefined {
    const { rows, columns } = this.cuts.points;
    return this.choose((columns + 1) * Math.log(rows), mostDispersion);
  }

  /** At the most that noise gives one item on its own (Laurent and Massart). In many coordinates BIC asks much more. */
  byChance(mostDispersion: number): Tight | undefined {
    const { rows, columns } = this.cuts.points;
    return this.choose(columns + 2 * Math.sqrt(columns * Math.log(rows)), mostDispersion);
  }

  /** Undefined unless the clusters vary by at most `mostDispersion` times the noise. */
  private choose(price: number, mostDispersion: number): Tight | undefined {
    const { profiles, cuts } = this;
    const { items, points, least } = cuts;
    const { best, tried } = searchCounts(
      Math.min(MOST_CLUSTERS, Math.ceil(items.length / 2)),
      (count) => ({ ...this.fitAt(count), worth: -this.fitAt(count).deviance - count * price }),
      (last, best) => last === best || last.dispersion() > 1,
    );
    if (!(best.dispersion() <= mostDispersion)) return undefined;
    const { mixture, count, labels } = best;
    const members = groupSizes({ labels, count });
    const kept = indices(count).filter((group) => members[group] >= least);
    if (kept.length === 0) return undefined;

    const partition = toPartition(mixture.classify(profiles, undefined, kept).labels);
    // Strays would blur the gaps of the clusters that took them in.
    const cores = indices(items.length).filter((slot) => members[labels[slot]] >= least);
    const terrain = {
      points: pickRows(points, cores),
      noise: profiles.noise ** 2,
      items: cores.map((slot) => items[slot]),
      fine: restrict({ labels, count }, cores),
    };
    const gaps = new Gaps(terrain, terrain.fine);
    return {
      cuts,
      terrain,
      partition,
      criterion: 'bic',
      counts: tried.map((fit) => ({ count: fit.count, value: -fit.worth })),
      separation: gaps.separation(),
      parted: partedBy(gaps, terrain, partition),
      withCount: (wanted) => toPartition(this.fitAt(wanted).mixture.classify(profiles).labels),
    };
  }
}
