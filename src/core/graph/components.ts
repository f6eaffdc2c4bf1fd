import type { Graph } from '../backend/graph';
import { type Partition, toPartition } from '../math/partition';
import { indices } from '../math/random';

/** The groups that the edges connect, or only the edges marked 1 in `used`. */
export function components({ nodes, from, to }: Graph, used?: Uint8Array): Partition {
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
