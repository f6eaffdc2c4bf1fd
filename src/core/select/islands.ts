// Islands are groups with a clear gap all around them. They cost nothing, and no candidate may join two of them.
import { mode } from 'd3-array';
import type { Matrix } from '../base/types';
import { pickRows, squaredDistance } from '../math/dense';
import { groupMembers, type Partition, restrict } from '../math/partition';
import { indices } from '../math/random';
import { median } from '../math/robust';
import { splitAtCores } from '../tree/cores';
import { HALVES_GAP, STRAY_DISTANCE } from './constants';
import { type Cuts, extended } from './cuts';
import { Gaps, type Space } from './gaps';

/** Some of an axis's items in coordinates that keep their distances, which is where gaps can be measured. */
export interface Terrain extends Space {
  items: Int32Array;
  /** The finest groups of them that could be clusters. */
  fine: Partition;
}

/** The followed items but those far from every other. One such would blur the gaps of whichever cluster took it in. */
function withoutStrays({ points, graph }: Cuts, noise: number): Int32Array {
  const { data, rows, columns } = points;
  const nearest = new Float64Array(rows).fill(Infinity);
  graph.from.forEach((from, edge) => {
    const to = graph.to[edge];
    const distance = squaredDistance(data, from * columns, data, to * columns, columns);
    for (const end of [from, to]) nearest[end] = Math.min(nearest[end], distance);
  });
  const usual = Math.max(2 * columns * noise, median(nearest.slice()));
  return indices(rows).filter((slot) => !(nearest[slot] > STRAY_DISTANCE ** 2 * usual));
}

export function terrainOf(cuts: Cuts, noise: number, least: number): Terrain {
  const kept = withoutStrays(cuts, noise);
  return {
    points: pickRows(cuts.points, kept),
    noise,
    items: kept.map((slot) => cuts.items[slot]),
    fine: restrict(cuts.finest(least), kept),
  };
}

/** `all` has a point for every item. */
export const islandsOf = (terrain: Terrain, all: Matrix): Partition =>
  extended(new Gaps(terrain, terrain.fine).joinUntilApart(), terrain.items, all);

/**
 * Shallow samples shrink towards the centre, where they can pass for an island. So one that lies no further from a
 * larger than its halves would, in the directions of `points`, is shared out among the others.
 */
export function confirmedIn(points: Matrix, islands: Partition): Partition {
  const gaps = new Gaps({ points, noise: 0 }, islands);
  const { clusters, members } = gaps;
  const isOwn = clusters.map(
    (a) => !clusters.some((b) => members[b].length > members[a].length && gaps.between(a, b) < HALVES_GAP),
  );
  const kept = indices(points.rows).filter((item) => isOwn[islands.labels[item]]);
  return extended(restrict(islands, kept), kept, points);
}

/** For each island, the cluster that holds most of it. */
const homesOf = (islands: Partition, { labels }: Partition): number[] =>
  groupMembers(islands).map((members) => mode(members, (item) => labels[item]));

export const keepsApart = (islands: Partition, cut: Partition): boolean =>
  new Set(homesOf(islands, cut)).size === islands.count;

/** A cut of some points, with each cluster split that is home to several islands. */
export function keptApart(islands: Partition, cut: Partition, points: Matrix): Partition {
  if (islands.count === 1) return cut;
  const homes = homesOf(islands, cut);
  return splitAtCores(points, cut, islands, (_, item) => homes[islands.labels[item]] === cut.labels[item]);
}

/** Between some clusters of all the items. */
export const gapsIn = (terrain: Terrain, partition: Partition): Gaps =>
  new Gaps(terrain, restrict(partition, terrain.items));
