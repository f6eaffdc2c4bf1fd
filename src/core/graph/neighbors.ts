// Edges between near points.
import { shuffler } from 'd3-array';
import type { Backend, Cells } from '../backend/backend';
import { pickRows } from '../math/dense';
import { emptyGraph, type Graph } from '../math/graph';
import { fixedRandom, indices } from '../math/random';
import { GROUP_SIZE } from './constants';

const NO_CAP = 1e30;

/**
 * One edge for each pair in which either end chose the other, weighing what both gave it. `chosen` has the same count
 * for each node, with −1 for none.
 */
export function graphOfChoices(nodes: number, chosen: Int32Array, shares?: Float64Array): Graph {
  const count = chosen.length / nodes;
  const eachChoice = (visit: (first: number, second: number, at: number) => void) => {
    for (let node = 0, at = 0; node < nodes; node++) {
      for (const end = at + count; at < end; at++) {
        if (chosen[at] > node) visit(node, chosen[at], at);
        else if (chosen[at] >= 0) visit(chosen[at], node, at);
      }
    }
  };
  // Each node's later partners, in rising order.
  const starts = new Int32Array(nodes + 1);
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
    const first = edge;
    for (let at = starts[node]; at < ends[node]; at++, edge++) {
      graph.from[edge] = node;
      graph.to[edge] = partners[at];
    }
    starts[node] = first;
  }
  if (shares)
    eachChoice((first, second, at) => (graph.weights[graph.to.indexOf(second, starts[first])] += shares[at]));
  return graph;
}

const nearestOf = (backend: Backend, points: Cells, count: number, cap: number): Promise<Int32Array> =>
  backend.nearest({ points, groupSize: points.rows, count: Math.min(count, points.rows - 1), cap });

/** The exact `count` nearest neighbours of each point, with squared differences capped. Weights are left at 0. */
export async function nearestGraph(
  backend: Backend,
  points: Cells,
  count: number,
  cap: number,
): Promise<Graph> {
  if (points.rows === 1) return emptyGraph(1);
  return graphOfChoices(points.rows, await nearestOf(backend, points, count, cap));
}

/**
 * Near neighbours of two or more points, as many for each, in linear time. Among more than `mostExact`, each takes its nearest in several
 * random groups. Its edges then span the same share of the points however many there are, so the solver's steps do not
 * multiply with size, as they do on the long thin graph of exact neighbours.
 */
export async function chooseNear(
  backend: Backend,
  points: Cells,
  count: number,
  mostExact: number,
): Promise<Int32Array> {
  const { rows } = points;
  if (rows <= Math.max(mostExact, 2 * GROUP_SIZE)) return nearestOf(backend, points, count, NO_CAP);
  // Each of these reaches as far as several exact neighbours do.
  const rounds = Math.ceil(count / 5);
  const groups = Math.ceil(rows / GROUP_SIZE);
  let groupSize = Math.ceil(rows / groups);
  while (rows % groupSize === 1) groupSize++;
  const random = fixedRandom('graph');
  const chosen = new Int32Array(rows * rounds);
  const order = indices(rows);
  const shuffled = new Float32Array(points.data.length);
  for (let round = 0; round < rounds; round++) {
    shuffler(random)(order);
    const search = { points: pickRows(points, order, shuffled), groupSize, count: 1, cap: NO_CAP };
    const found = await backend.nearest(search);
    for (let at = 0; at < rows; at++) chosen[order[at] * rounds + round] = order[found[at]];
  }
  return chosen;
}
