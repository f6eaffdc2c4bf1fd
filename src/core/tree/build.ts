// The shape of an axis's merge tree.
//
// A convex path ends with one giant group taking in stray items, so its own last merges make poor clusters. Here the
// groups that matter are given, and Ward's rule arranges the items within each, and the groups among themselves.
import type { Matrix } from '../base/types';
import { picked } from '../math/dense';
import { groupMembers, leastTightSize, type Partition } from '../math/partition';
import { orderBy } from '../math/sort';
import { Forest, fromTheTop } from './forest';
import type { Topology } from './walk';

/** Up to this many clusters, each cut parts two real branches if it can. */
const GUARDED_COUNT = 24;

/** Moves a merge's smaller child down beside the nearest leaf of the other. The merge takes over that one's split. */
function tuck(forest: Forest, node: number, stray: number, host: number): void {
  const { left, right, leaves, costs, tiers } = forest;
  [left[node], right[node], costs[node], tiers[node]] = [left[host], right[host], costs[host], tiers[host]];
  const above: number[] = [];
  let side = left;
  for (let next = node; next >= leaves; next = side[next]) {
    above.unshift(next);
    side = forest.distance(left[next], stray) <= forest.distance(right[next], stray) ? left : right;
  }
  [left[host], right[host], costs[host], tiers[host]] = [side[above[0]], stray, 0, 0];
  side[above[0]] = host;
  for (const changed of [host, ...above]) forest.settle(changed);
}

/** The merges that the first cuts within the given groups undo, in that order. None splits off a tiny group. */
function firstSplits(forest: Forest, groups: Int32Array): number[] {
  const { left, right, leaves, sizes, costs, tiers } = forest;
  const least = leastTightSize(leaves);
  const splits: number[] = [];
  const waiting = Array.from(groups);
  for (let tucks = 0; groups.length + splits.length < GUARDED_COUNT && waiting.length > 0; ) {
    const node = waiting.sort((a, b) => tiers[a] - tiers[b] || costs[a] - costs[b]).pop() as number;
    if (sizes[node] < 2 * least || node < leaves) continue;
    const [small, large] = [left[node], right[node]].sort((a, b) => sizes[a] - sizes[b]);
    if (sizes[small] >= least) {
      splits.push(node);
      waiting.push(small, large);
    } else if (tucks++ < GUARDED_COUNT ** 2) {
      tuck(forest, node, small, large);
      waiting.push(node);
    }
  }
  return splits;
}

/** The merges in the order that they are made: by tier and cost, but with `splits` just above the tier `held`. */
function ranked(forest: Forest, root: number, splits: number[], held: number): Int32Array {
  const merges = fromTheTop(forest, root).reverse();
  const places = new Float32Array(forest.tiers);
  for (let node = 0; node < places.length; node++) if (places[node] > held) places[node] += splits.length;
  splits.forEach((node, at) => {
    places[node] = held + splits.length - at;
  });
  const sortedBy = (nodes: Int32Array, keys: Float32Array) => picked(nodes, orderBy(picked(keys, nodes)));
  return sortedBy(sortedBy(merges, forest.costs), places);
}

/**
 * `frames` are nested partitions, the finest first. From `held` on, cutting at a frame's count gives it back. The
 * groups of earlier ones are subtrees but for their strays. `order` lists the items, and settles ties.
 */
export function buildTopology(
  points: Matrix,
  order: Int32Array,
  frames: Partition[],
  held = frames.length - 1,
): Topology {
  const { rows } = points;
  if (rows === 1) return { left: [], right: [] };
  const forest = new Forest(points);
  let roots = order;
  // An item of each root.
  let delegates = order;
  let heldRoots = order;
  frames.forEach(({ labels, count }, tier) => {
    const groups = groupMembers({ labels: picked(labels, delegates), count });
    roots = Int32Array.from(groups, (members) => forest.join(picked(roots, members), tier));
    delegates = Int32Array.from(groups, ([first]) => delegates[first]);
    if (tier === held) heldRoots = roots;
  });
  const root = forest.join(roots, frames.length);
  const merges = ranked(forest, root, firstSplits(forest, heldRoots), held);
  forest.orient(merges);

  const names = new Int32Array(2 * rows - 1);
  for (let item = 0; item < rows; item++) names[item] = item;
  for (let merge = 0; merge < merges.length; merge++) names[merges[merge]] = rows + merge;
  return {
    left: picked(names, picked(forest.left, merges)),
    right: picked(names, picked(forest.right, merges)),
  };
}
