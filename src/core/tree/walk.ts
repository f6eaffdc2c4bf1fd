// Reading a merge tree.
import type { MergeTree } from '../base/types';
import { type Partition, toPartition } from '../math/partition';
import { orderBy } from '../math/sort';

/** A tree without its heights. */
export interface Topology {
  left: ArrayLike<number>;
  right: ArrayLike<number>;
}

/** Each leaf's place from left to right, and for each place but the last, the merge that joins it to the next. */
function layOut({ left, right }: Topology): { places: Int32Array; joints: Int32Array } {
  const leaves = left.length + 1;
  const sizes = new Int32Array(2 * leaves - 1).fill(1);
  for (let merge = 0; merge < left.length; merge++)
    sizes[leaves + merge] = sizes[left[merge]] + sizes[right[merge]];
  const firsts = new Int32Array(sizes.length);
  const joints = new Int32Array(leaves - 1);
  for (let merge = left.length - 1; merge >= 0; merge--) {
    firsts[left[merge]] = firsts[leaves + merge];
    firsts[right[merge]] = firsts[leaves + merge] + sizes[left[merge]];
    joints[firsts[right[merge]] - 1] = merge;
  }
  return { places: firsts.subarray(0, leaves), joints };
}

/** The leaves from left to right, numbering a new cluster after each merge that is `undone`. */
function walk(topology: Topology, undone: (merge: number) => boolean): Partition & { order: number[] } {
  const { places, joints } = layOut(topology);
  const order = new Array<number>(places.length).fill(0);
  for (let item = 0; item < places.length; item++) order[places[item]] = item;
  const labels = new Int32Array(places.length);
  let label = 0;
  for (let place = 1; place < places.length; place++) {
    if (undone(joints[place - 1])) label++;
    labels[order[place]] = label;
  }
  return { labels, count: label + 1, order };
}

export const cutAtCount = (topology: Topology, count: number) =>
  walk(topology, (merge) => merge > topology.left.length - count);

export const cutAtLambda = (tree: MergeTree, lambda: number) =>
  walk(tree, (merge) => tree.height[merge] > lambda);

/** How a cut at any count parts some of the items. Each cut takes a time that follows their number alone. */
export function cutsAmong(topology: Topology, items: Int32Array): (count: number) => Partition {
  const { places, joints } = layOut(topology);
  const sorted = orderBy(new Float64Array(items).map((item) => places[item]));
  const highest = sorted.map((slot, at) => {
    let merge = -1;
    for (let place = places[items[sorted[Math.max(0, at - 1)]]]; place < places[items[slot]]; place++)
      merge = Math.max(merge, joints[place]);
    return merge;
  });
  return (count) => {
    const labels = new Int32Array(items.length);
    for (let at = 1; at < items.length; at++)
      labels[sorted[at]] = labels[sorted[at - 1]] + Number(highest[at] > joints.length - count);
    return toPartition(labels);
  };
}
