// Edges between near points.
import { shuffler } from 'd3-array';
import type { Backend, Cells } from '../backend/backend';
import { emptyGraph, type Graph } from '../backend/graph';
import { pickRows } from '../math/dense';
import { indices, type Random } from '../math/random';

const GROUP_SIZE = 256;

/** One edge for each pair in which either end chose the other. `chosen` has the same count for each node. */
function graphOfChoices(nodes: number, chosen: Int32Array): Graph {
  const count = chosen.length / nodes;
  const keys = new Float64Array(chosen.length);
  let length = 0;
  chosen.forEach((other, at) => {
    const node = Math.floor(at / count);
    if (other >= 0) keys[length++] = Math.min(node, other) * nodes + Math.max(node, other);
  });
  const pairs = keys
    .subarray(0, length)
    .sort()
    .filter((key, at, sorted) => at === 0 || key !== sorted[at - 1]);
  const graph = emptyGraph(nodes, pairs.length);
  pairs.forEach((key, edge) => {
    graph.from[edge] = Math.floor(key / nodes);
    graph.to[edge] = key % nodes;
  });
  return graph;
}

/** The exact `count` nearest neighbours of each point, with squared differences capped. Weights are left at 0. */
export async function nearestGraph(
  backend: Backend,
  points: Cells,
  count: number,
  cap: number,
): Promise<Graph> {
  if (points.rows === 1) return emptyGraph(1);
  const search = { points, groupSize: points.rows, count: Math.min(count, points.rows - 1), cap };
  return graphOfChoices(points.rows, await backend.nearest(search));
}

/**
 * Near neighbours in linear time: each point takes its nearest in several random groups. Its edges then span the
 * same share of the points however many there are, so the solver's steps do not multiply with size, as they do on
 * the long thin graph of exact neighbours. Few points get their exact neighbours.
 */
export async function nearGraph(
  backend: Backend,
  points: Cells,
  count: number,
  random: Random,
): Promise<Graph> {
  const { rows } = points;
  const cap = 1e30;
  if (rows <= GROUP_SIZE * 4) return nearestGraph(backend, points, count, cap);
  // Random choices are seldom mutual, so fewer of them give the same number of edges.
  const rounds = Math.ceil(0.55 * count);
  const groupSize = Math.ceil(rows / Math.ceil(rows / GROUP_SIZE));
  const chosen = new Int32Array(rows * rounds);
  const order = indices(rows);
  for (let round = 0; round < rounds; round++) {
    shuffler(random)(order);
    const found = await backend.nearest({ points: pickRows(points, order), groupSize, count: 1, cap });
    found.forEach((other, at) => {
      chosen[order[at] * rounds + round] = other < 0 ? -1 : order[other];
    });
  }
  return graphOfChoices(rows, chosen);
}
