// The default graph of one axis: near neighbours among the pilot's scores, bridged until it is connected.

import type { Backend } from '../backend/backend';
import { emptyGraph, type Graph, strengths } from '../backend/graph';
import { type AxisName, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { squaredDistance } from '../math/dense';
import { medianOf } from '../math/median';
import { groupSizes, representatives } from '../math/partition';
import type { Random } from '../math/random';
import { mean } from '../math/robust';
import type { Pilot } from '../pilot/pilot';
import { components } from './components';
import { nearGraph } from './neighbors';

export const NEIGHBORS = 7;
const LEAST_WEIGHT = 0.02;
/** Small clusters show only in the directions under the noise edge, which would count for nothing at unit length. */
const FAINT_STRETCH = 2.5;

const distanceBetween = ({ data, columns }: Matrix, a: number, b: number): number =>
  squaredDistance(data, a * columns, data, b * columns, columns);

/** Each distance is judged against its ends' other edges, so that sparse clusters fuse as soon as dense ones. */
function weigh(graph: Graph, scores: Matrix): void {
  const { from, to, weights } = graph;
  const degrees = strengths({ ...graph, weights: weights.fill(1) });
  // The weights hold the lengths for now.
  for (let edge = 0; edge < from.length; edge++)
    weights[edge] = Math.sqrt(distanceBetween(scores, from[edge], to[edge]));
  // Scores are in units of the noise, so a distance under 1 says nothing.
  const reaches = strengths(graph).map((sum, node) => Math.max(1, sum / degrees[node]));
  const typical = medianOf(reaches);
  for (let edge = 0; edge < from.length; edge++) {
    const squaredReach = typical * Math.sqrt(reaches[from[edge]] * reaches[to[edge]]);
    weights[edge] = Math.max(LEAST_WEIGHT, Math.exp((-0.5 * weights[edge] ** 2) / squaredReach));
  }
}

/** Adds a minimum spanning tree of the components (Prim). A bridge must move a whole component, so it weighs more. */
function bridge(graph: Graph, scores: Matrix): Graph {
  const parts = components(graph);
  if (parts.count === 1) return graph;
  const ends = representatives(scores, parts);
  const sizes = groupSizes(parts);
  const bridged = emptyGraph(graph.nodes, graph.from.length + parts.count - 1);
  for (const field of ['from', 'to', 'weights'] as const) bridged[field].set(graph[field]);
  const waiting = Array.from({ length: parts.count - 1 }, (_, at) => ({
    part: at + 1,
    nearest: 0,
    distance: Number.POSITIVE_INFINITY,
  }));
  for (let edge = graph.from.length, joined = 0; waiting.length > 0; edge++) {
    let best = 0;
    waiting.forEach((entry, at) => {
      const distance = distanceBetween(scores, ends[entry.part], ends[joined]);
      if (distance < entry.distance) Object.assign(entry, { distance, nearest: joined });
      if (entry.distance < waiting[best].distance) best = at;
    });
    const [{ part, nearest }] = waiting.splice(best, 1);
    bridged.from[edge] = ends[nearest];
    bridged.to[edge] = ends[part];
    bridged.weights[edge] = LEAST_WEIGHT * Math.sqrt(Math.min(sizes[part], sizes[nearest]));
    joined = part;
  }
  return bridged;
}

export async function autoGraph(
  backend: Backend,
  pilot: Pilot,
  axis: AxisName,
  random: Random,
  neighbors?: number,
): Promise<Graph> {
  const { data, rows, columns } = pilot.scores[axis];
  const scores = { rows, columns, data: data.slice() };
  for (let start = 0; start < data.length; start += columns)
    for (let k = pilot.rank; k < columns; k++) scores.data[start + k] *= FAINT_STRETCH;
  // A short axis has small clusters, which many neighbours would tie to each other.
  const count = neighbors ?? Math.min(NEIGHBORS, Math.floor(Math.sqrt(rows)));
  const near = await nearGraph(backend, scores, count, random);
  weigh(near, scores);
  const graph = bridge(near, scores);
  // An item's noise grows as the root of its length, and the weights with it, so that both axes fuse together.
  const factor = (2 * Math.sqrt(pilot.scores[otherAxis(axis)].rows)) / mean(strengths(graph));
  for (let edge = 0; edge < graph.weights.length; edge++) graph.weights[edge] *= factor;
  return graph;
}
