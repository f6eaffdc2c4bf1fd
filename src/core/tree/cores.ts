// The path's large groups, from the top down, without its strays.
import type { Matrix } from '../base/types';
import { pickRows } from '../math/dense';
import { nearestCenters } from '../math/kernels';
import {
  centroids,
  groupMembers,
  groupSizes,
  meet,
  oneGroup,
  type Partition,
  toPartition,
} from '../math/partition';
import { indices } from '../math/random';

/** Splits each family in which `groups` has two cores. Its strays go with the nearest core. */
function split(points: Matrix, families: Partition, groups: Partition, least: number): Partition {
  const pieces = meet(families, groups);
  const sizes = groupSizes(pieces);
  const familyOf = new Int32Array(pieces.count);
  for (let item = 0; item < points.rows; item++) familyOf[pieces.labels[item]] = families.labels[item];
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
 * Nested partitions, the finest first, in which a group splits where it first holds two cores: fused groups of `least`
 * points or more. `levels` are the path's groups as λ rises.
 */
export function coreFamilies(levels: Partition[], points: Matrix, least: number): Partition[] {
  const found = [oneGroup(points.rows)];
  for (const groups of levels.toReversed()) {
    const next = split(points, found[0], groups, least);
    if (next.count > found[0].count) found.unshift(next);
  }
  return found;
}
