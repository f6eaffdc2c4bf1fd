// The candidates for an axis's clusters: the groups on the convex path of its points.
import type { Backend } from '../backend/backend';
import { memoized } from '../base/memo';
import type { Matrix } from '../base/types';
import { linkPoints } from '../graph/link';
import { pickRows } from '../math/dense';
import type { Graph } from '../math/graph';
import { nearestCenters } from '../math/kernels';
import { centroids, leastSize, type Partition, restrict } from '../math/partition';
import { indices } from '../math/random';
import { spreadSample } from '../normalize/order';
import { buildTopology } from '../tree/build';
import { coreFamilies } from '../tree/cores';
import { cutsAmong } from '../tree/walk';
import { approximatePath } from './approximate-path';
import { MOST_CLUSTERS, RARE } from './constants';

export interface Cuts {
  /** A point for each item of the axis. */
  all: Matrix;
  /** The items that the path followed, with their points and their graph. The others join the nearest cluster. */
  items: Int32Array;
  points: Matrix;
  graph: Graph;
  /** The fewest of those that make a cluster. */
  least: number;
  /** The path's last groups of that size, or of `size`, when it has this many. Smaller ones go with the nearest. */
  at(count: number, size?: number): Partition;
  /** As many groups of that size as the path has, within reason. */
  finest(size: number): Partition;
}

/** A partition of some items, with each of the others in the nearest group. */
export function extended(partition: Partition, items: Int32Array, all: Matrix): Partition {
  const labels = nearestCenters(all, centroids(pickRows(all, items), partition));
  items.forEach((item, slot) => {
    labels[item] = partition.labels[slot];
  });
  return { labels, count: partition.count };
}

/** How one axis's path is followed. */
export interface PathSource {
  backend: Backend;
  order: Int32Array;
  neighbors?: number;
  /** The groups on a path that has been followed already, on another graph. They are the candidates then. */
  levels?: Partition[];
  /** Whether λ rises in long steps. */
  isRough?: boolean;
}

export async function cutsOf(
  all: Matrix,
  { backend, order, neighbors, levels, isRough }: PathSource,
  most: number,
  leastOf = (items: number) => Math.min(RARE, leastSize(items)),
): Promise<Cuts> {
  const items = spreadSample(order, most);
  const points = pickRows(all, items);
  const graph = await linkPoints(backend.small, points, neighbors, most);
  const slots = indices(items.length);
  const least = leastOf(items.length);
  const path = levels?.map((level) => restrict(level, items)) ?? approximatePath(points, graph, isRough);
  const families = memoized((size: number) => coreFamilies(path, points, size, MOST_CLUSTERS));
  const cutter = memoized((size: number) => cutsAmong(buildTopology(points, slots, families(size)), slots));
  return {
    all,
    items,
    points,
    graph,
    least,
    at: (count, size = least) => cutter(size)(count),
    finest: (size) => families(size).find(({ count }) => count <= 1.5 * MOST_CLUSTERS) as Partition,
  };
}
