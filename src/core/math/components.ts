import { toList } from './dense';
import type { Graph } from './graph';
import { coarsened, groupMembers, type Partition, toPartition } from './partition';
import { indices } from './random';

function rootOf(parents: Int32Array, start: number): number {
  let node = start;
  while (parents[node] !== node) {
    parents[node] = parents[parents[node]];
    node = parents[node];
  }
  return node;
}

/** The groups that the edges connect, or only the edges marked 1 in `used`. */
export function components({ nodes, from, to }: Omit<Graph, 'weights'>, used?: ArrayLike<number>): Partition {
  const parents = indices(nodes);
  for (let edge = 0; edge < from.length; edge++) {
    if (!used || used[edge]) parents[rootOf(parents, from[edge])] = rootOf(parents, to[edge]);
  }
  for (let node = 0; node < nodes; node++) parents[node] = rootOf(parents, node);
  return toPartition(parents);
}

/**
 * Kruskal's forest, from edges in order of preference. Each of its edges comes with the end that is a leaf once the
 * edges before it are gone, so they go from the outside of each tree to its centre.
 */
export function spanningForest(
  { nodes, from, to }: Graph,
  preferred: Int32Array,
): { edges: number[]; leaves: number[] } {
  const parents = indices(nodes);
  // The exclusive or of a node's edges is its last edge, when it has one left.
  const [degrees, lastEdges] = [new Int32Array(nodes), new Int32Array(nodes)];
  const count = (edge: number, change: number): void => {
    degrees[from[edge]] += change;
    degrees[to[edge]] += change;
    lastEdges[from[edge]] ^= edge;
    lastEdges[to[edge]] ^= edge;
  };
  for (const edge of preferred) {
    const [tail, head] = [rootOf(parents, from[edge]), rootOf(parents, to[edge])];
    parents[tail] = head;
    if (tail !== head) count(edge, 1);
  }
  const [edges, leaves]: number[][] = [[], []];
  const waiting = toList(indices(nodes).filter((node) => degrees[node] === 1));
  for (const leaf of waiting) {
    if (degrees[leaf] === 0) continue;
    const edge = lastEdges[leaf];
    const next = from[edge] + to[edge] - leaf;
    edges.push(edge);
    leaves.push(leaf);
    count(edge, -1);
    if (degrees[next] === 1) waiting.push(next);
  }
  return { edges, leaves };
}

/** The groups of items that are together in either. */
export function joined(earlier: Partition, later: Partition): Partition {
  const firsts = groupMembers(earlier).map(([first]) => later.labels[first]);
  const links = { nodes: later.count, from: later.labels, to: earlier.labels.map((label) => firsts[label]) };
  return coarsened(later, components(links));
}
