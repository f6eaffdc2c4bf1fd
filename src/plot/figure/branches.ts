import { bisectRight } from 'd3-array';
import type { MergeTree } from '../../core/shared';

/** A node of a drawn tree. Merges of one drawn height are one branch with many children. */
export interface Branch {
  /** From 0 at the leaves to 1 at the root. */
  height: number;
  /** The drawn positions that it covers. */
  start: number;
  end: number;
  /** The positions of its outermost children's stems. Its own stem is halfway. */
  first: number;
  last: number;
  children: Branch[];
}

// Rounding heights to this many steps bounds the depth of the drawing, however deep the tree is.
const steps = 64;

/** The merges among the drawn items alone, whose leaves are their positions. */
function amongDrawn({ left, right, height }: MergeTree, order: number[]): MergeTree {
  const kept: MergeTree = { left: [], right: [], height: [] };
  const nodes = new Int32Array(2 * height.length + 1).fill(-1);
  order.forEach((item, position) => {
    nodes[item] = position;
  });
  height.forEach((lambda, merge) => {
    const [first, second] = [nodes[left[merge]], nodes[right[merge]]];
    const isKept = first >= 0 && second >= 0;
    nodes[height.length + 1 + merge] = isKept ? order.length + kept.height.length : Math.max(first, second);
    if (!isKept) return;
    kept.left.push(first);
    kept.right.push(second);
    kept.height.push(lambda);
  });
  return kept;
}

/** The root of a tree as it is drawn over two or more of its items. The parts of an axis have the heights of the whole. */
export function branchesOf(
  tree: MergeTree,
  order: number[],
  { start: offset, end } = { start: 0, end: order.length },
): Branch {
  const whole = amongDrawn(tree, order);
  const leaves = end - offset;
  const { left, right, height } =
    leaves === order.length ? whole : amongDrawn(tree, order.slice(offset, end));
  const drawnHeight = heightScale(whole.height);
  const owners: Branch[] = new Array(height.length);
  const made: Branch[] = [];
  const branch = (merge: number): Branch => {
    const node = {
      height: drawnHeight(height[merge]),
      start: offset + leaves,
      end: 0,
      first: offset + leaves,
      last: 0,
      children: [],
    };
    made.push(node);
    return node;
  };

  owners[height.length - 1] = branch(height.length - 1);
  for (let merge = height.length - 1; merge >= 0; merge--) {
    const owner = owners[merge];
    for (const child of [left[merge], right[merge]]) {
      const childMerge = child - leaves;
      if (childMerge < 0) owner.children.push(leaf(offset + child));
      else if (drawnHeight(height[childMerge]) >= owner.height) owners[childMerge] = owner;
      else {
        owners[childMerge] = branch(childMerge);
        owner.children.push(owners[childMerge]);
      }
    }
  }
  for (const node of made.toReversed()) {
    for (const child of node.children) {
      node.start = Math.min(node.start, child.start);
      node.end = Math.max(node.end, child.end);
      node.first = Math.min(node.first, stemOf(child));
      node.last = Math.max(node.last, stemOf(child));
    }
  }
  return made[0];
}

export const stemOf = ({ first, last }: Branch): number => (first + last) / 2;

const leaf = (start: number): Branch => ({
  height: 0,
  start,
  end: start + 1,
  first: start + 0.5,
  last: start + 0.5,
  children: [],
});

/**
 * Half of a height is log λ, and half the log of the groups that are left. On λ alone, the merges within clusters lie
 * so close that they would be one bar.
 */
function heightScale(heights: number[]): (height: number) => number {
  const rising = Float64Array.from(heights).sort();
  const leaves = heights.length + 1;
  let least = Infinity;
  let most = 0;
  for (const height of heights) {
    if (height > 0 && height < Infinity) [least, most] = [Math.min(least, height), Math.max(most, height)];
  }
  return (height) => {
    if (height <= 0) return 2 / steps;
    const byLambda = height >= most ? 1 : Math.log(height / least) / Math.log(most / least);
    const byGroups = 1 - Math.log(leaves - bisectRight(rising, height)) / Math.log(leaves);
    return Math.round(2 + ((steps - 2) * (byLambda + byGroups)) / 2) / steps;
  };
}
