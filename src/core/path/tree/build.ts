// The shape of an axis's merge tree.
//
// A convex path ends with one giant group taking in stray items, so its own last merges make poor clusters. Here the
// groups that matter are given, and Ward's rule arranges the items within each, and the groups among themselves.
import type { Matrix } from '../../base/types';
import { groupMembers, leastTightSize, type Partition } from '../../math/partition';
import { orderBy } from '../../math/sort';
import { Forest, fromTheTop } from './forest';
import { orient } from './orient';
import type { Shape } from './walk';

/** Up to this many clusters, each cut parts two real branches if it can. */
const GUARDED_COUNT = 24;
const SET_APART = 255;

/** Moves a merge's smaller child down beside the nearest leaf of the other. The merge takes over that one's split. */
function tuck(forest: Forest, node: number, stray: number, host: number): void {
  const { left, right, leaves, costs, tiers } = forest;
  [left[node], right[node], costs[node], tiers[node]] = [left[host], right[host], costs[host], tiers[host]];
  const above: number[] = [];
  let side = left;
  for (let next = node; next >= leaves; next = side[next]) {
    above.unshift(next);
    side = forest.gap(left[next], stray) <= forest.gap(right[next], stray) ? left : right;
  }
  [left[host], right[host], costs[host], tiers[host]] = [side[above[0]], stray, 0, 0];
  side[above[0]] = host;
  for (const changed of [host, ...above]) forest.settle(changed);
}

/** The merges that the first cuts within the given groups undo, in that order. None of them sheds a stray. */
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

/** The merges in the order that they are made: by tier and cost, but with `splits` just under the `top` tier. */
function ranked(forest: Forest, root: number, splits: number[], top: number): Int32Array {
  const { tiers } = forest;
  for (const node of splits) tiers[node] = SET_APART;
  const merges = fromTheTop(forest, root).reverse();
  const costs = new Float32Array(merges.length);
  for (let at = 0; at < merges.length; at++) costs[at] = forest.costs[merges[at]];
  const byCost = orderBy(costs);
  const order = new Int32Array(merges.length);
  let filled = 0;
  for (let tier = 0; tier <= top; tier++) {
    for (const node of tier === top ? splits.toReversed() : []) order[filled++] = node;
    for (let at = 0; at < merges.length; at++)
      if (tiers[merges[byCost[at]]] === tier) order[filled++] = merges[byCost[at]];
  }
  return order;
}

/**
 * `frames` are nested partitions, the finest first. Cutting at the last one's count gives it back, and the others'
 * groups are subtrees but for their strays. `order` lists the items, and settles ties.
 */
export function buildShape(points: Matrix, order: Int32Array, frames: Partition[]): Shape {
  const { rows } = points;
  if (rows === 1) return { left: [], right: [] };
  const forest = new Forest(points);
  let roots = order;
  // An item of each root.
  let delegates = order;
  frames.forEach(({ labels, count }, tier) => {
    const groups = groupMembers({ labels: delegates.map((item) => labels[item]), count });
    roots = Int32Array.from(groups, (members) =>
      forest.join(
        members.map((at) => roots[at]),
        tier,
      ),
    );
    delegates = Int32Array.from(groups, ([first]) => delegates[first]);
  });
  const root = forest.join(roots, frames.length);
  const merges = ranked(forest, root, firstSplits(forest, roots), frames.length);
  orient(forest, merges);

  const names = new Int32Array(2 * rows - 1);
  for (let item = 0; item < rows; item++) names[item] = item;
  for (let merge = 0; merge < merges.length; merge++) names[merges[merge]] = rows + merge;
  return {
    left: merges.map((node) => names[forest.left[node]]),
    right: merges.map((node) => names[forest.right[node]]),
  };
}
