// Reading a merge tree. Trees can be as deep as they are wide, so nothing here recurses.

import type { MergeTree } from '../../base/types';
import type { Partition } from '../../math/partition';

/** The leaves from left to right, numbering a new cluster below each merge that is `undone`. */
function walk(
  { left, right }: MergeTree,
  undone: (merge: number) => boolean,
): Partition & { order: number[] } {
  const leaves = left.length + 1;
  const labels = new Int32Array(leaves);
  const order: number[] = [];
  let count = 0;
  const stack: [node: number, label: number][] = [[2 * leaves - 2, -1]];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const [node, inherited] = top;
    const merge = node - leaves;
    const label = inherited < 0 && (merge < 0 || !undone(merge)) ? count++ : inherited;
    if (merge >= 0) stack.push([right[merge], label], [left[merge], label]);
    else {
      labels[node] = label;
      order.push(node);
    }
  }
  return { labels, count, order };
}

export const cutAtCount = (tree: MergeTree, count: number) =>
  walk(tree, (merge) => merge > tree.left.length - count);

export const cutAtLambda = (tree: MergeTree, lambda: number) =>
  walk(tree, (merge) => tree.height[merge] > lambda);
