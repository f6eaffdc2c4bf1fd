// The default graph of one axis: near neighbours among the pilot's scores, bridged until it is connected.
import type { Backend } from '../backend/backend';
import { squaredDistance } from '../math/dense';
import { groupSizes, representatives } from '../math/partition';
import type { Random } from '../math/random';
import { mean, median } from '../math/robust';
import type { Matrix } from '../types';
import { components } from './components';
import { emptyGraph, type Graph, strengths } from './graph';
import { nearGraph } from './neighbors';

const LEAST_WEIGHT = 0.02;

const distanceBetween = ({ data, columns }: Matrix, a: number, b: number): number =>
  squaredDistance(data, a * columns, data, b * columns, columns);

/** Each distance is judged against its ends' other edges, so that sparse clusters fuse as soon as dense ones. */
function weigh(graph: Graph, scores: Matrix): void {
  const { from, to, weights } = graph;
  const degrees = strengths({ ...graph, weights: weights.fill(1) });
  const lengths = weights.map((_, edge) => Math.sqrt(distanceBetween(scores, from[edge], to[edge])));
  // Scores are in units of the noise, so a distance under 1 says nothing.
  const reaches = strengths({ ...graph, weights: lengths }).map((sum, node) =>
    Math.max(1, sum / degrees[node]),
  );
  const typical = median(reaches.slice());
  lengths.forEach((length, edge) => {
    const reach = Math.sqrt(typical * Math.sqrt(reaches[from[edge]] * reaches[to[edge]]));
    weights[edge] = Math.max(LEAST_WEIGHT, Math.exp(-0.5 * (length / reach) ** 2));
  });
}

/** Adds a minimum spanning tree of the components (Prim). A bridge must move a whole component, so it weighs more. */
function bridge(graph: Graph, scores: Matrix): Graph {
  const parts = components(graph);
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

/** `length` is the other axis's. An item's noise grows with its root, and the weights with it, so both axes fuse together. */
export async function autoGraph(
  backend: Backend,
  scores: Matrix,
  length: number,
  random: Random,
  neighbors?: number,
): Promise<Graph> {
  // A short axis has small clusters, which many neighbours would tie to each other.
  const count = neighbors ?? Math.min(7, Math.max(1, Math.floor(Math.sqrt(scores.rows))));
  const near = await nearGraph(backend, scores, count, random);
  weigh(near, scores);
  const graph = bridge(near, scores);
  const factor = (2 * Math.sqrt(length)) / mean(strengths(graph));
  return { ...graph, weights: graph.weights.map((weight) => weight * factor) };
}
