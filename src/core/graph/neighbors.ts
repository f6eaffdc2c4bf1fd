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
  // Each node's later partners, in rising order.
  const starts = new Int32Array(nodes + 1);
  const eachChoice = (visit: (first: number, second: number) => void) => {
    for (let node = 0, at = 0; node < nodes; node++) {
      for (const end = at + count; at < end; at++) {
        if (chosen[at] > node) visit(node, chosen[at]);
        else if (chosen[at] >= 0) visit(chosen[at], node);
      }
    }
  };
  eachChoice((first) => starts[first + 1]++);
  for (let node = 0; node < nodes; node++) starts[node + 1] += starts[node];
  const ends = starts.slice();
  const partners = new Int32Array(chosen.length);
  let edges = 0;
  eachChoice((first, second) => {
    let at = ends[first];
    while (at > starts[first] && partners[at - 1] > second) at--;
    if (at > starts[first] && partners[at - 1] === second) return;
    for (let later = ends[first]++; later > at; later--) partners[later] = partners[later - 1];
    partners[at] = second;
    edges++;
  });
  const graph = emptyGraph(nodes, edges);
  for (let node = 0, edge = 0; node < nodes; node++) {
    for (let at = starts[node]; at < ends[node]; at++, edge++) {
      graph.from[edge] = node;
      graph.to[edge] = partners[at];
    }
  }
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
  const shuffled = new Float32Array(points.data.length);
  for (let round = 0; round < rounds; round++) {
    shuffler(random)(order);
    const found = await backend.nearest({
      points: pickRows(points, order, shuffled),
      groupSize,
      count: 1,
      cap,
    });
    for (let at = 0; at < rows; at++)
      chosen[order[at] * rounds + round] = found[at] < 0 ? -1 : order[found[at]];
  }
  return graphOfChoices(rows, chosen);
}
