// What else an axis's data supports, beside the clusters that are reported: other counts, and parts within a cluster.
import { min } from 'd3-array';
import { memoized } from '../base/memo';
import type { AxisStructure } from '../base/types';
import { pickRows } from '../math/dense';
import { groupMembers, isSamePartition, type Partition, restrict } from '../math/partition';
import { indices } from '../math/random';
import { cutsAmong, type Topology } from '../tree/walk';
import { LEVEL_JUMP, MOST_COARSE } from './constants';
import { type Division, hasGaps } from './division';
import { Gaps } from './gaps';
import { gapsIn, keptApart, type Terrain } from './islands';

export interface Levels {
  /** Nested partitions within the reported one, the finest first, that the tree should pass through. */
  finer: Partition[];
  /** `clusters` are the reported ones, numbered as the caller sees them. */
  describe(clusters: Partition, tree?: Topology | null): Pick<AxisStructure, 'alternatives' | 'divisible'>;
}

function divisibleIn(terrain: Terrain, { labels, count }: Partition): AxisStructure['divisible'] {
  const members = groupMembers({ labels: terrain.items.map((item) => labels[item]), count });
  return members.flatMap((slots, cluster) => {
    const fine = restrict(terrain.fine, slots);
    if (fine.count < 2) return [];
    const parts = new Gaps({ ...terrain, points: pickRows(terrain.points, slots) }, fine).joinUntilApart()
      .count;
    return parts > 1 ? [{ cluster, parts }] : [];
  });
}

const shortestDistance = (gaps: Gaps): number =>
  min(gaps.clusters, (a) => min(gaps.clusters, (b) => (b < a ? gaps.distance(a, b) : undefined))) ?? 0;

/**
 * A cut of the tree is well supported if the rule chose it or nearly did, or if it is a level: its clusters are apart,
 * and lie much further from each other than those of the next cut.
 */
function alternativesIn(
  { terrain, partition: chosen, rivals }: Division,
  cutAt: (count: number) => Partition,
  counts: number[],
): AxisStructure['alternatives'] {
  const measured = memoized((count: number) => gapsIn(terrain, cutAt(count)));
  return counts.flatMap((count) => {
    const [partition, gaps] = [cutAt(count), measured(count)];
    const separation = gaps.separation();
    if (separation === null) return [];
    const kind = hasGaps({ separation, partition }) ? 'gaps' : 'continuum';
    const isSupported =
      isSamePartition(partition, chosen) ||
      rivals?.isRival(partition) ||
      (gaps.clusters.every((a) => gaps.clusters.every((b) => b >= a || gaps.areApart(a, b))) &&
        shortestDistance(gaps) >= LEVEL_JUMP * shortestDistance(measured(count + 1)));
    return isSupported ? [{ count, kind, separation } as const] : [];
  });
}

/** `whole` adds the features that were set aside to a partition of the others, which are `seen`. */
export function levelsOf(
  division: Division,
  reported: Partition,
  whole: (partition: Partition) => Partition,
  seen: Int32Array,
): Levels {
  const nested = [reported];
  for (const rival of division.rivals?.partitions ?? [division.partition]) {
    const next = rival.count > nested[0].count && keptApart(rival, nested[0], division.cuts.all);
    if (next && next.count > nested[0].count) nested.unshift(next);
  }
  const finer = nested.slice(0, -1).map(whole);
  return {
    finer,
    describe(clusters, tree) {
      const coarse = indices(
        Math.min(MOST_COARSE, Math.max(clusters.count, division.partition.count)) + 1,
      ).subarray(2);
      const counts = [...new Set([...coarse, ...finer.map(({ count }) => count)])]
        .filter((count) => count !== clusters.count)
        .sort((a, b) => a - b);
      return {
        alternatives: tree ? alternativesIn(division, memoized(cutsAmong(tree, seen)), counts) : [],
        divisible: divisibleIn(division.terrain, {
          ...clusters,
          labels: seen.map((item) => clusters.labels[item]),
        }),
      };
    },
  };
}
