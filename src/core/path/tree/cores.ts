// The path's large groups, from the top down, without its strays.
import type { Matrix } from '../../base/types';
import { pickRows } from '../../math/dense';
import { nearestCenters } from '../../math/kernels';
import {
  centroids,
  groupMembers,
  groupSizes,
  leastSize,
  meet,
  oneGroup,
  type Partition,
  restrict,
  toPartition,
} from '../../math/partition';
import { indices } from '../../math/random';
import type { AxisPath } from '../axis-paths';

/** Splits each family in which `groups` has two cores. Its strays go with the nearest core. */
function split(points: Matrix, families: Partition, groups: Partition): Partition {
  const pieces = meet(families, groups);
  const sizes = groupSizes(pieces);
  const familyOf = new Int32Array(pieces.count);
  for (let item = 0; item < points.rows; item++) familyOf[pieces.labels[item]] = families.labels[item];
  const least = leastSize(points.rows);
  const isCore = (piece: number) => sizes[piece] >= least;
  const piecesOf = groupMembers({ labels: familyOf, count: families.count });
  if (piecesOf.every((own) => own.filter(isCore).length < 2)) return families;

  const centers = centroids(points, pieces);
  const hosts = indices(pieces.count);
  for (const own of piecesOf) {
    const cores = own.some(isCore) ? own.filter(isCore) : own.subarray(0, 1);
    nearestCenters(pickRows(centers, own), pickRows(centers, cores)).forEach((nearest, at) => {
      if (!isCore(own[at])) hosts[own[at]] = cores[nearest];
    });
  }
  return toPartition(pieces.labels.map((piece) => hosts[piece]));
}

/**
 * Nested partitions of `items`, the finest first, in which a group splits where it first holds two cores. An item that
 * is not on the path goes with the nearest.
 */
export function coreFamilies(path: AxisPath, scores: Matrix, items: Int32Array): Partition[] {
  const points = pickRows(scores, path.items);
  const found = [oneGroup(points.rows)];
  for (const groups of path.partitions.toReversed()) {
    const next = split(points, found[0], groups);
    if (next.count > found[0].count) found.unshift(next);
  }
  // An item takes after one on the path: itself, or one of the nearest family.
  const delegates = groupMembers(found[0]).map(([first]) => first);
  const slots = new Int32Array(scores.rows).fill(-1);
  for (let slot = 0; slot < path.items.length; slot++) slots[path.items[slot]] = slot;
  const guides = nearestCenters(pickRows(scores, items), centroids(points, found[0])).map((family, at) =>
    slots[items[at]] < 0 ? delegates[family] : slots[items[at]],
  );
  return found.map((families) => restrict(families, guides));
}
