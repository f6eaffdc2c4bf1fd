// The candidates for an axis's clusters: the groups on the convex path of its points.
import type { Backend } from '../backend/backend';
import type { Matrix } from '../base/types';
import { linkPoints } from '../graph/link';
import { pickRows } from '../math/dense';
import type { Graph } from '../math/graph';
import { leastSize, type Partition, restrict } from '../math/partition';
import { indices } from '../math/random';
import { spreadSample } from '../normalize/order';
import { buildTopology } from '../tree/build';
import { coreFamilies } from '../tree/cores';
import { cutsAmong } from '../tree/walk';
import { approximatePath } from './approximate-path';

/** Among many items, this many that fuse with each other are a cluster, as a rare type of cell is. */
const RARE = 6;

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
}

/** How one axis's path is followed. */
export interface PathSource {
  backend: Backend;
  order: Int32Array;
  neighbors?: number;
  /** The groups on a path that has been followed already, on another graph. They are the candidates then. */
  levels?: Partition[];
}

export async function cutsOf(
  all: Matrix,
  { backend, order, neighbors, levels }: PathSource,
  most: number,
  leastOf = (items: number) => Math.min(RARE, leastSize(items)),
): Promise<Cuts> {
  const items = spreadSample(order, most);
  const points = pickRows(all, items);
  const graph = await linkPoints(backend.small, points, neighbors, most);
  const slots = indices(items.length);
  const least = leastOf(items.length);
  const path = levels?.map((level) => restrict(level, items)) ?? approximatePath(points, graph);
  const cutters = new Map<number, (count: number) => Partition>();
  const at = (count: number, size = least) => {
    const cut =
      cutters.get(size) ?? cutsAmong(buildTopology(points, slots, coreFamilies(path, points, size)), slots);
    cutters.set(size, cut);
    return cut(count);
  };
  return { all, items, points, graph, least, at };
}
