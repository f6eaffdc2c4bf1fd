import type { Graph } from '../backend/graph';
import { coarsened, groupMembers, type Partition, toPartition } from '../math/partition';
import { indices } from '../math/random';

/** The groups that the edges connect, or only the edges marked 1 in `used`. */
export function components({ nodes, from, to }: Omit<Graph, 'weights'>, used?: ArrayLike<number>): Partition {
  const parents = indices(nodes);
  const root = (start: number) => {
    let node = start;
    while (parents[node] !== node) {
      parents[node] = parents[parents[node]];
      node = parents[node];
    }
    return node;
  };
  for (let edge = 0; edge < from.length; edge++) {
    if (!used || used[edge]) parents[root(from[edge])] = root(to[edge]);
  }
  for (let node = 0; node < nodes; node++) parents[node] = root(node);
  return toPartition(parents);
}

/** The groups of items that are together in either. */
export function joined(earlier: Partition, later: Partition): Partition {
  const firsts = groupMembers(earlier).map(([first]) => later.labels[first]);
  const links = { nodes: later.count, from: later.labels, to: earlier.labels.map((label) => firsts[label]) };
  return coarsened(later, components(links));
}
