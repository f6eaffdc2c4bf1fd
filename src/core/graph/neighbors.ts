// Edges between near points.
import { shuffler } from 'd3-array';
import type { Backend, Cells } from '../backend/backend';
import { picked, pickRows } from '../math/dense';
import { emptyGraph, type Graph } from '../math/graph';
import { inGroups } from '../math/partition';
import { fixedRandom, indices } from '../math/random';
import { GROUP_SIZE } from './constants';

const NO_CAP = 1e30;

/**
 * One edge for each pair in which either end chose the other, weighing what both gave it. `chosen` has the same count
 * for each node, with −1 for none.
 */
export function graphOfChoices(nodes: number, chosen: Int32Array, shares?: Float64Array): Graph {
  const count = chosen.length / nodes;
  // Each choice's earlier and later end. Those of none go with a node beyond the last.
  const [earlier, later] = [new Int32Array(chosen.length), new Int32Array(chosen.length)];
  for (let at = 0; at < chosen.length; at++) {
    const node = (at / count) | 0;
    earlier[at] = chosen[at] < 0 ? nodes : Math.min(node, chosen[at]);
    later[at] = Math.max(node, chosen[at]);
  }
  const byLater = inGroups({ labels: later, count: nodes });
  const rising = picked(byLater, inGroups({ labels: picked(earlier, byLater), count: nodes + 1 }));
  const { from, to, weights } = emptyGraph(nodes, chosen.length);
  let edge = -1;
  for (let slot = 0; slot < rising.length && earlier[rising[slot]] < nodes; slot++) {
    const at = rising[slot];
    if (edge < 0 || from[edge] !== earlier[at] || to[edge] !== later[at]) edge++;
    from[edge] = earlier[at];
    to[edge] = later[at];
    if (shares) weights[edge] += shares[at];
  }
  return {
    nodes,
    from: from.slice(0, edge + 1),
    to: to.slice(0, edge + 1),
    weights: weights.slice(0, edge + 1),
  };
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
