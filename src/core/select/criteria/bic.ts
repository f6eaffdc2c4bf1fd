// Gaps judged against the noise: the clusters of a checkerboard, whose profiles differ by nothing else.
import { least as leastBy, maxIndex, sum } from 'd3-array';
import type { Matrix } from '../../base/types';
import { squaredDistance } from '../../math/dense';
import { polish } from '../../math/kernels';
import {
  centroids,
  groupMembers,
  groupSizes,
  leastTightSize,
  type Partition,
  toPartition,
} from '../../math/partition';
import { indices } from '../../math/random';
import { WardTree } from '../candidates/ward';
import { type Division, MOST_CLUSTERS, searchedItems } from '../division';
import { Mixture } from '../mixture';
import { type Profiles, pickProfiles } from '../profiles';

/** The counts, either side of the best so far, that are fitted in full, and the most above the best plain cut. */
const NEAR = 2;
const MOST_ABOVE = 6;
/** Fitting lowers the dispersion of a cut into many clusters by less than this factor. */
const MOST_IMPROVEMENT = 1.3;
/** An outlying group is looked for among this many pieces for each cluster. */
const PIECES = 6;
const ROUNDS = 5;
const LEAST_GAIN = 0.5;
/** BIC is too lenient with a handful of items, so they are charged as if there were this many more. */
const FEW_ITEMS = 30;
/** The share of the items that may be in clusters too small to keep. */
const MOST_STRAYS = 0.1;

interface Fit {
  count: number;
  mixture: Mixture;
  value: number;
}

class Search {
  readonly tree: WardTree;
  private readonly points: Matrix;
  /** What each cluster adds to the BIC. */
  private readonly charge: number;

  constructor(private readonly sample: Profiles) {
    const { filled, sizes } = sample;
    this.points = {
      ...filled,
      data: filled.data.map((mean, at) => mean * Math.sqrt(sizes[at % sizes.length])),
    };
    this.tree = new WardTree(this.points);
    this.charge = (sizes.length + 1) * Math.log(filled.rows + FEW_ITEMS);
  }

  /** Ward's cut as it stands. Its value is a bound on the BIC, at a small part of the cost. */
  cut(count: number): Fit {
    const partition = this.tree.cut(count);
    const mixture = Mixture.of(this.sample, partition);
    const deviance = mixture.deviance(this.sample, partition.labels);
    return { count, mixture, value: deviance + count * this.charge };
  }

  polished(start: Partition): Partition {
    return polish({ points: this.points, least: 1 }, start);
  }

  /**
   * A fit's clusters and one more, of the items that lie furthest out together. Least squares would rather
   * halve a large one.
   */
  withOutlyingGroup({ mixture }: Fit): Partition {
    const { points, sample } = this;
    const { rows, columns } = points;
    const partition = toPartition(mixture.classify(sample));
    const centers = centroids(points, partition).data;
    const pieces = this.tree.cut(Math.min(Math.ceil(rows / 2), PIECES * partition.count));
    const middles = centroids(points, pieces).data;
    const gains = groupMembers(pieces).map((members, piece) =>
      sum(members, (item) => {
        const away = squaredDistance(
          middles,
          piece * columns,
          centers,
          partition.labels[item] * columns,
          columns,
        );
        return away / sample.noise ** 2 - 2 * Math.log(rows / partition.count / members.length);
      }),
    );
    const outlying = maxIndex(gains);
    return toPartition(
      partition.labels.map((label, item) => (pieces.labels[item] === outlying ? partition.count : label)),
    );
  }

  /** Expectation–maximisation. */
  fit(start: Partition): Fit {
    const { sample } = this;
    let mixture = Mixture.of(sample, start);
    let { totals, deviance } = mixture.expect(sample);
    for (let round = 0, gain = Number.POSITIVE_INFINITY; round < ROUNDS && gain > LEAST_GAIN; round++) {
      const before = deviance;
      mixture = new Mixture(totals);
      ({ totals, deviance } = mixture.expect(sample));
      gain = before - deviance;
    }
    return { count: start.count, mixture, value: deviance + start.count * this.charge };
  }
}

/**
 * Undefined unless the clusters vary by at most `mostDispersion` times the noise. `startAt` may offer another start
 * for a count, on the searched items.
 */
export function byBic(
  profiles: Profiles,
  order: Int32Array,
  mostDispersion: number,
  startAt?: (count: number) => Partition | undefined,
): Division | undefined {
  const picked = searchedItems(order);
  const sample = pickProfiles(profiles, picked);
  const search = new Search(sample);
  const most = Math.min(MOST_CLUSTERS, Math.ceil(picked.length / 2));
  const fits = [search.cut(1)];
  const best = () => leastBy(fits, ({ value }) => value) ?? fits[0];
  while (fits.length < Math.min(most, 1.5 * best().count + 4)) fits.push(search.cut(fits.length + 1));

  const rough = best();
  const near = Math.min(most, rough.count + MOST_ABOVE);
  const isHopeless =
    rough.mixture.measure(sample, search.tree.cut(rough.count).labels).dispersion >
    MOST_IMPROVEMENT * mostDispersion;
  if (isHopeless && rough.count > MOST_ABOVE) return undefined;
  for (let count = Math.max(1, rough.count - NEAR); count <= Math.min(near, best().count + NEAR); count++) {
    const offered = startAt?.(count);
    const starts = [
      search.polished(search.tree.cut(count)),
      offered && search.polished(offered),
      count > 1 ? search.withOutlyingGroup(fits[count - 2]) : undefined,
    ];
    const found = starts.flatMap((start) => (start?.count === count ? search.fit(start) : []));
    fits[count - 1] = found.reduce((a, b) => (b.value < a.value - LEAST_GAIN ? b : a));
  }

  const { mixture, count } = best();
  const labels = mixture.classify(sample);
  const least = leastTightSize(picked.length);
  const members = groupSizes({ labels, count });
  const kept = indices(count).filter((group) => members[group] >= least);
  const { dispersion, separation } = mixture.measure(sample, labels);
  const strays = picked.length - sum(kept, (group) => members[group]);
  if (strays > MOST_STRAYS * picked.length || !(dispersion <= mostDispersion)) return undefined;
  return {
    partition: toPartition(mixture.classify(profiles, kept)),
    criterion: 'bic',
    counts: fits.slice(0, count + NEAR).map((fit) => ({ count: fit.count, value: fit.value })),
    separation: kept.length > 1 ? separation : null,
    withCount(wanted) {
      const start = search.tree.cut(wanted, least);
      const { mixture: fitted } = search.fit(search.polished(start));
      const found = toPartition(fitted.classify(profiles));
      if (found.count === start.count) return found;
      // More clusters than the data supports fade out of a mixture.
      const all = Mixture.of(sample, start).classify(profiles);
      picked.forEach((item, at) => {
        all[item] = start.labels[at];
      });
      return toPartition(all);
    },
  };
}
