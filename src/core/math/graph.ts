/** Weighted edges between the items of one axis. Weights are positive, and no edge is a loop. */
export interface Graph {
  nodes: number;
  from: Int32Array;
  to: Int32Array;
  weights: Float64Array;
}

export function emptyGraph(nodes: number, edges = 0): Graph {
  return { nodes, from: new Int32Array(edges), to: new Int32Array(edges), weights: new Float64Array(edges) };
}

/** Each node's edges, side by side. */
export interface Adjacency {
  /** Node i's links are `first[i]` to `first[i + 1]`. */
  first: Uint32Array;
  /** Each link's edge as 2·edge, plus 1 if the node is the edge's `to` end. */
  links: Uint32Array;
}

export function adjacency({ nodes, from, to }: Graph): Adjacency {
  const first = new Uint32Array(nodes + 1);
  for (let edge = 0; edge < from.length; edge++) {
    first[from[edge] + 1]++;
    first[to[edge] + 1]++;
  }
  for (let node = 0; node < nodes; node++) first[node + 1] += first[node];
  const next = first.slice();
  const links = new Uint32Array(2 * from.length);
  for (let edge = 0; edge < from.length; edge++) {
    links[next[from[edge]]++] = 2 * edge;
    links[next[to[edge]]++] = 2 * edge + 1;
  }
  return { first, links };
}

/** The total weight at each node. */
export function strengths({ nodes, from, to, weights }: Graph): Float64Array {
  const totals = new Float64Array(nodes);
  for (let edge = 0; edge < from.length; edge++) {
    totals[from[edge]] += weights[edge];
    totals[to[edge]] += weights[edge];
  }
  return totals;
}
