// Which items are alike, where their clusters are too loose for the noise to say.
import type { Backend } from '../backend/backend';
import { emptyGraph, type Graph } from '../backend/graph';
import type { Matrix } from '../base/types';
import { dot, squaredDistance } from '../math/dense';
import type { Contrasts } from '../pilot/contrasts';

/** The effective number of neighbours of an item: the perplexity of its links. */
const NEIGHBORS = 10;
/** In up to about this many dimensions, an item's length is too much of what is known of it to leave out. */
const FEW_DIMENSIONS = 5;
/** What the logarithm of the length counts for, beside the direction. */
const LENGTH_WEIGHT = 0.5;

/**
 * Each item as a direction and a length. In many dimensions short items are near everything, which directions undo.
 * Spreads are first taken to the power ½, so that one strong gradient cannot hide the other components.
 */
export function directions({ points: { data, rows, columns }, noiseVariance }: Contrasts): Matrix {
  const variances = new Float64Array(columns).fill(1e-12);
  for (let at = 0; at < data.length; at++) variances[at % columns] += (data[at] * data[at]) / rows;
  const squaredWeights = variances.map(
    (variance) => Math.max(0.01, 1 - noiseVariance / variance) / Math.sqrt(variance),
  );
  const weights = squaredWeights.map(Math.sqrt);
  const leastSquare = (FEW_DIMENSIONS / columns) ** 2 * dot(variances, 0, squaredWeights, 0, columns);
  const turned = new Float64Array(rows * (columns + 1));
  for (let item = 0, start = 0; item < rows; item++, start += columns + 1) {
    for (let k = 0; k < columns; k++) turned[start + k] = data[item * columns + k] * weights[k];
    const length = Math.sqrt(leastSquare + dot(turned, start, turned, start, columns));
    for (let k = 0; k < columns; k++) turned[start + k] /= length;
    turned[start + columns] = LENGTH_WEIGHT * Math.log(length);
  }
  return { data: turned, rows, columns: columns + 1 };
}

/** Writes shares that add up to 1 and fall exponentially with `distances`, just fast enough to have that perplexity. */
function shareOut(distances: Float64Array, perplexity: number, shares: Float64Array): void {
  const span = distances[distances.length - 1] - distances[0] + 1e-12;
  for (let round = 0, steepness = 8, factor = 16; round < 10; round++, factor **= 0.5) {
    let total = 0;
    let weighted = 0;
    for (let at = 0; at < shares.length; at++) {
      const excess = (steepness * Math.max(0, distances[at] - distances[0])) / span;
      shares[at] = Math.exp(-excess);
      total += shares[at];
      weighted += shares[at] * excess;
    }
    for (let at = 0; at < shares.length; at++) shares[at] /= total;
    steepness *= Math.log(total) + weighted / total > Math.log(perplexity) ? factor : 1 / factor;
  }
}

/** Links from each point to its nearest. Each point's weights add up to 1, so dense and sparse clusters count alike. */
export async function linkNeighbors(backend: Backend, points: Matrix): Promise<Graph> {
  const { data, rows, columns } = points;
  if (rows === 1) return emptyGraph(1);
  const perplexity = Math.min(NEIGHBORS, Math.max(1.2, rows / 4));
  const count = Math.min(rows - 1, Math.ceil(3 * perplexity));
  const graph = emptyGraph(rows, rows * count);
  graph.to.set(await backend.nearest({ points, groupSize: rows, count, cap: 1e30 }));
  const distances = new Float64Array(count);
  for (let item = 0, first = 0; item < rows; item++, first += count) {
    graph.from.fill(item, first, first + count);
    for (let at = 0; at < count; at++)
      distances[at] = squaredDistance(data, item * columns, data, graph.to[first + at] * columns, columns);
    shareOut(distances, perplexity, graph.weights.subarray(first, first + count));
  }
  return graph;
}
