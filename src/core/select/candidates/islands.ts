// Least squares would sooner halve a large cluster than free a rare one, however far off. These starts free it.
import { range } from 'd3-array';
import type { Graph } from '../../backend/graph';
import { groupSizes, type Partition } from '../../math/partition';

/** Ward's tree is cut this finely to look for them. */
export const FINE_GROUPS = 40;
/** An island has at most this share of the items, and keeps at least this share of its links to itself. */
const ISLAND = { size: 0.03, links: 0.7 };

export function islandsOf({ from, to, weights }: Graph, fine: Partition): number[][] {
  const { labels, count } = fine;
  const [kept, sizes] = [new Float64Array(count), groupSizes(fine)];
  for (let edge = 0; edge < weights.length; edge++)
    if (labels[from[edge]] === labels[to[edge]]) kept[labels[from[edge]]] += weights[edge];
  return range(count)
    .filter(
      (group) => sizes[group] <= ISLAND.size * labels.length && kept[group] >= ISLAND.links * sizes[group],
    )
    .map((group) => range(labels.length).filter((item) => labels[item] === group));
}

/** Undefined if the island is a cluster already. */
export function withFreed({ labels, count }: Partition, island: number[]): Partition | undefined {
  const freed = { labels: labels.slice(), count: count + 1 };
  for (const item of island) freed.labels[item] = count;
  return groupSizes(freed).includes(0) ? undefined : freed;
}
