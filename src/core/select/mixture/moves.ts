// Proposals for one cluster more or one fewer.

import type { Matrix } from '../../base/types';
import { dot, pickRows, scatter, symmetricEigen } from '../../math/dense';
import { groupMembers, type Partition, toPartition } from '../../math/partition';

import { pairsByCost, toPiece } from '../../path/tree/pieces';

const MERGES_TRIED = 2;

export interface Split {
  partition: Partition;
  /** The size of the cluster that was split, and its largest variance in any direction. */
  size: number;
  variance: number;
  /** The sum of squares that the split removes, less what it costs to say which side each item is on. */
  gain: number;
}

/** Cuts one cluster across its longest direction, where that gains the most. */
function splitCluster(points: Matrix, partition: Partition, members: Int32Array, least: number): Split {
  const { data, rows, columns } = pickRows(points, members);
  const { center } = toPiece(Array.from(members), points);
  const centered = data.map((value, at) => value - center[at % columns]);
  const { values, vectors } = symmetricEigen(scatter(centered, columns), columns);
  const line = Array.from(members, (item, at) => ({
    item,
    place: dot(centered, at * columns, vectors, 0, columns),
  }));
  line.sort((a, b) => a.place - b.place);
  let [gain, cut, sum] = [Number.NEGATIVE_INFINITY, least, 0];
  for (let count = 1; count <= rows - least; count++) {
    sum += line[count - 1].place;
    const rest = rows - count;
    const net =
      (sum * sum * rows) / (count * rest) +
      2 * (count * Math.log(count / rows) + rest * Math.log(rest / rows));
    if (count >= least && net > gain) [gain, cut] = [net, count];
  }
  const labels = partition.labels.slice();
  for (const { item } of line.slice(cut)) labels[item] = partition.count;
  return { partition: { labels, count: partition.count + 1 }, size: rows, variance: values[0] / rows, gain };
}

/** A split of each cluster that can give two of at least `least` items, the most promising first. */
export function proposeSplits(points: Matrix, partition: Partition, least: number): Split[] {
  return groupMembers(partition)
    .filter((members) => members.length >= 2 * least)
    .map((members) => splitCluster(points, partition, members, least))
    .sort((a, b) => b.gain - a.gain);
}

/** The merges that add the least sum of squares, with that `cost` and the merged cluster's `size`. */
export function proposeMerges(
  points: Matrix,
  partition: Partition,
): { partition: Partition; cost: number; size: number }[] {
  const pieces = groupMembers(partition).map((members) => toPiece(Array.from(members), points));
  return pairsByCost(pieces)
    .slice(0, MERGES_TRIED)
    .map(({ a, b, cost }) => ({
      partition: toPartition(partition.labels.map((label) => (label === b ? a : label))),
      cost,
      size: pieces[a].items.length + pieces[b].items.length,
    }));
}
