// The graph of some points: each is linked to its nearest, and every point's weights add up to the same.
//
// As λ falls, a path first splits off the group whose edges to the rest weigh least for its size. With equal sums a lone point is
// held as firmly as any other, so that group is a cluster.
import type { Backend } from '../backend/backend';
import type { Matrix } from '../base/types';
import { components } from '../math/components';
import { squaredDistance } from '../math/dense';
import { emptyGraph, type Graph, strengths } from '../math/graph';
import { groupSizes, representatives } from '../math/partition';
import { clamp } from '../math/robust';
import { BALANCE, COUNTING_SHARE, NEIGHBORS, TRACE } from './constants';
import { chooseNear, graphOfChoices } from './neighbors';

/** Each halves the error of the steepness, as a ratio. */
const ROUNDS = 8;

const distanceBetween = ({ data, columns }: Matrix, a: number, b: number): number =>
  squaredDistance(data, a * columns, data, b * columns, columns);

/** Turns squared distances into shares that add up to 1 and fall exponentially, just fast enough to have that perplexity. */
function shareOut(values: Float64Array, perplexity: number, excesses: Float64Array): void {
  let [nearest, furthest] = [values[0], values[0]];
  for (let at = 1; at < values.length; at++) {
    nearest = Math.min(nearest, values[at]);
    furthest = Math.max(furthest, values[at]);
  }
  for (let at = 0; at < values.length; at++)
    excesses[at] = (values[at] - nearest) / (furthest - nearest || 1);
  for (let round = 0, steepness = 8, factor = 16; round < ROUNDS; round++, factor **= 0.5) {
    let total = 0;
    let weighted = 0;
    for (let at = 0; at < values.length; at++) {
      values[at] = Math.exp(-steepness * excesses[at]);
      total += values[at];
      weighted += values[at] * steepness * excesses[at];
    }
    for (let at = 0; round === ROUNDS - 1 && at < values.length; at++) values[at] /= total;
    steepness *= Math.log(total) + weighted / total > Math.log(perplexity) ? factor : 1 / factor;
  }
}

/** Sinkhorn's scaling, in place. */
function balance(graph: Graph): void {
  const { from, to, weights } = graph;
  for (let round = 0; round < BALANCE.rounds; round++) {
    const totals = strengths(graph);
    if (totals.every((total) => Math.abs(total - 1) < BALANCE.within)) return;
    for (let edge = 0; edge < weights.length; edge++)
      weights[edge] /= Math.sqrt(totals[from[edge]] * totals[to[edge]]);
  }
}

/** Adds a minimum spanning tree of the components (Prim). A bridge must move a whole component, so it weighs more. */
function bridge(graph: Graph, points: Matrix): Graph {
  const parts = components(graph);
  if (parts.count === 1) return graph;
  const ends = representatives(points, parts);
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
      const distance = distanceBetween(points, ends[entry.part], ends[joined]);
      if (distance < entry.distance) Object.assign(entry, { distance, nearest: joined });
      if (entry.distance < waiting[best].distance) best = at;
    });
    const [{ part, nearest }] = waiting.splice(best, 1);
    bridged.from[edge] = ends[nearest];
    bridged.to[edge] = ends[part];
    bridged.weights[edge] = TRACE * Math.sqrt(Math.min(sizes[part], sizes[nearest]));
    joined = part;
  }
  return bridged;
}

/** The graph is connected, and each point's weights add up to about 1. */
export async function linkPoints(
  backend: Backend,
  points: Matrix,
  neighbors: number | undefined,
  mostExact: number,
): Promise<Graph> {
  const { rows } = points;
  if (rows === 1) return emptyGraph(1);
  // A short axis has small clusters, which many neighbours would tie to each other.
  const wanted = neighbors ?? Math.min(NEIGHBORS, Math.ceil(0.75 * rows));
  const chosen = await chooseNear(backend, points, wanted, mostExact);
  const count = chosen.length / rows;
  const shares = new Float64Array(chosen.length);
  for (let at = 0; at < shares.length; at++)
    shares[at] = distanceBetween(points, Math.floor(at / count), chosen[at]);
  const perplexity = clamp(wanted * COUNTING_SHARE, 1.2, 0.8 * count);
  const scratch = new Float64Array(count);
  for (let first = 0; first < shares.length; first += count)
    shareOut(shares.subarray(first, first + count), perplexity, scratch);
  const graph = graphOfChoices(
    rows,
    chosen.map((other, at) => (shares[at] < TRACE ? -1 : other)),
    shares,
  );
  balance(graph);
  return bridge(graph, points);
}
