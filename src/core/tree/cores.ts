// The path's large groups, from the top down, without its strays.
import { least } from 'd3-array';
import type { Matrix } from '../base/types';
import { squaredDistance } from '../math/dense';
import {
  centroids,
  firstMembers,
  groupMembers,
  groupSizes,
  meet,
  oneGroup,
  type Partition,
  toPartition,
} from '../math/partition';
import { indices } from '../math/random';

/** Splits each family in which `groups` has two cores, which are told by their sizes or by one of their items. Its strays go with the nearest core. */
export function splitAtCores(
  points: Matrix,
  families: Partition,
  groups: Partition,
  qualifies: (size: number, item: number) => boolean,
): Partition {
  const pieces = meet(families, groups);
  const [sizes, firsts] = [groupSizes(pieces), firstMembers(pieces)];
  const familyOf = firsts.map((item) => families.labels[item]);
  const isCore = (piece: number) => qualifies(sizes[piece], firsts[piece]);
  const piecesOf = groupMembers({ labels: familyOf, count: families.count });
  if (piecesOf.every((own) => own.filter(isCore).length < 2)) return families;

  const { data: centers, columns } = centroids(points, pieces);
  const hosts = indices(pieces.count);
  for (const own of piecesOf) {
    const cores = own.some(isCore) ? own.filter(isCore) : own.subarray(0, 1);
    for (const piece of own.filter((each) => !isCore(each)))
      hosts[piece] =
        least(cores, (core) => squaredDistance(centers, piece * columns, centers, core * columns, columns)) ??
        piece;
  }
  return toPartition(pieces.labels.map((piece) => hosts[piece]));
}

/**
 * Nested partitions, the finest first, in which a group splits where it first holds two cores: fused groups of `leastSize`
 * points or more. `levels` are the path's groups as λ rises.
 */
export function coreFamilies(
  levels: Partition[],
  points: Matrix,
  leastSize: number,
  mostGroups = Infinity,
): Partition[] {
  const found = [oneGroup(points.rows)];
  for (const groups of levels.toReversed()) {
    if (found[0].count >= mostGroups) break;
    const next = splitAtCores(points, found[0], groups, (size) => size >= leastSize);
    if (next.count > found[0].count) found.unshift(next);
  }
  return found;
}
