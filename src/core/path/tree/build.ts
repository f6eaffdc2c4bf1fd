// The shape of an axis's merge tree.
//
// A convex path ends with one giant group taking in stray items, so its own last merges make poor clusters. Here the
// groups that matter are given, and Ward's rule arranges the items within each, and the groups among themselves.
import type { Matrix } from '../../base/types';
import { groupMembers, leastTightSize, oneGroup, type Partition } from '../../math/partition';
import { orderBy } from '../../math/sort';
import { Forest, fromTheTop } from './forest';
import { orient } from './orient';
import type { Shape } from './walk';

/** The first cuts within the given groups, which should each part two real branches. */
const GUARDED_CUTS = 24;

/** The merges in the order that they are made. */
function ranked(forest: Forest, root: number): Int32Array {
  const merges = fromTheTop(forest, root).reverse();
  const costs = new Float32Array(merges.length);
  for (let at = 0; at < merges.length; at++) costs[at] = forest.costs[merges[at]];
  const byCost = orderBy(costs).map((at) => merges[at]);
  const lowest = byCost.filter((node) => forest.tiers[node] === 0);
  merges.set(lowest);
  merges.set(
    byCost.filter((node) => forest.tiers[node] > 0).sort((a, b) => forest.tiers[a] - forest.tiers[b]),
    lowest.length,
  );
  return merges;
}

/** Moves each tiny branch that an early cut would shed down beside its nearest leaf. Returns whether there was any. */
function tuckStrays(forest: Forest, merges: Int32Array): boolean {
  const { left, right, leaves, sizes, costs, tiers } = forest;
  const least = leastTightSize(leaves);
  let tucked = false;
  for (let at = merges.length - 1, cuts = 0; at >= 0 && cuts < Math.min(GUARDED_CUTS, leaves / 4); at--) {
    const node = merges[at];
    if (tiers[node] > 0) continue;
    const [stray, host] =
      sizes[left[node]] < sizes[right[node]] ? [left[node], right[node]] : [right[node], left[node]];
    if (sizes[stray] >= least || sizes[host] < 3 * least) {
      cuts++;
      continue;
    }
    // The merge takes over its host's split, and the host's node is free to hold the stray.
    [left[node], right[node], costs[node]] = [left[host], right[host], costs[host]];
    let parent = node;
    let side = left;
    for (let next = node; next >= leaves; next = side[parent]) {
      parent = next;
      side = forest.gap(left[parent], stray) <= forest.gap(right[parent], stray) ? left : right;
    }
    [left[host], right[host], costs[host]] = [side[parent], stray, 0];
    side[parent] = host;
    forest.settle(host);
    // The host's place in the ranking is now the merge's.
    merges[merges.lastIndexOf(host, at)] = node;
    tucked = true;
  }
  return tucked;
}

/**
 * `frames` are nested partitions, the finest first. Each of their groups is a subtree, and cutting at a frame's count
 * gives it back. `order` lists the items, and settles ties.
 */
export function buildShape(points: Matrix, order: Int32Array, frames: Partition[]): Shape {
  const { rows } = points;
  if (rows === 1) return { left: [], right: [] };
  const forest = new Forest(points);
  let roots = order;
  // An item of each root.
  let delegates = order;
  [...frames, oneGroup(rows)].forEach(({ labels, count }, tier) => {
    const groups = groupMembers({ labels: delegates.map((item) => labels[item]), count });
    roots = Int32Array.from(groups, (members) =>
      forest.join(
        members.map((at) => roots[at]),
        tier,
      ),
    );
    delegates = Int32Array.from(groups, ([first]) => delegates[first]);
  });
  let merges = ranked(forest, roots[0]);
  if (tuckStrays(forest, merges)) {
    for (const node of fromTheTop(forest, roots[0]).reverse()) forest.settle(node);
    merges = ranked(forest, roots[0]);
  }
  orient(forest, merges);

  const names = new Int32Array(2 * rows - 1);
  for (let item = 0; item < rows; item++) names[item] = item;
  for (let merge = 0; merge < merges.length; merge++) names[merges[merge]] = rows + merge;
  return {
    left: merges.map((node) => names[forest.left[node]]),
    right: merges.map((node) => names[forest.right[node]]),
  };
}
