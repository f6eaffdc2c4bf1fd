// The graph of a partition's groups. Edges between the same two groups add up.
import { emptyGraph, type Graph } from '../backend/graph';
import type { Partition } from '../math/partition';

export interface Quotient {
  graph: Graph;
  /** The edge that each fine edge went into, or −1 if it lies inside a group. */
  targets: Int32Array;
  /** −1 where a fine edge runs against it, else 1. */
  signs: Float64Array;
}

export function quotient({ from, to, weights }: Graph, { labels, count }: Partition): Quotient {
  const edges = from.length;
  // Each group's edges to later groups, as a linked list.
  const [firsts, nexts] = [new Int32Array(count).fill(-1), new Int32Array(edges)];
  let crossing = 0;
  for (let edge = edges - 1; edge >= 0; edge--) {
    if (labels[from[edge]] === labels[to[edge]]) continue;
    const low = Math.min(labels[from[edge]], labels[to[edge]]);
    nexts[edge] = firsts[low];
    firsts[low] = edge;
    crossing++;
  }
  const graph = emptyGraph(count, crossing);
  const [targets, signs] = [new Int32Array(edges).fill(-1), new Float64Array(edges)];
  const latest = new Int32Array(count).fill(-1);
  let made = 0;
  for (let low = 0; low < count; low++) {
    for (let edge = firsts[low], start = made; edge >= 0; edge = nexts[edge]) {
      const high = labels[from[edge]] + labels[to[edge]] - low;
      if (latest[high] < start) {
        graph.from[made] = low;
        graph.to[made] = high;
        latest[high] = made++;
      }
      targets[edge] = latest[high];
      signs[edge] = labels[from[edge]] === low ? 1 : -1;
      graph.weights[latest[high]] += weights[edge];
    }
  }
  const kept = { from: graph.from.subarray(0, made), to: graph.to.subarray(0, made) };
  return { graph: { nodes: count, ...kept, weights: graph.weights.subarray(0, made) }, targets, signs };
}
