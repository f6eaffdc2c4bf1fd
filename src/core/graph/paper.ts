// The paper's weights: exp(−ξ·Σ min(difference², δ²)) between k nearest neighbours, scaled as its authors' package does.
import type { Backend, Cells } from '../backend/backend';
import type { Graph } from '../math/graph';
import { quantile } from '../math/robust';
import { nearestGraph } from './neighbors';

/** ξ has units, so the data is first stretched until its 5% and 95% quantiles lie this far apart. */
const QUANTILE_RANGE = 17;
/** On very long rows the weights underflow. An edge of weight zero would be no edge. */
const LEAST_WEIGHT = 1e-250;

export interface PaperWeights {
  neighbors: number;
  /** ξ and δ in the cells' units. */
  xi: number;
  delta: number;
}

/** What ξ becomes in the cells' units. */
export function stretchXi(xi: number, cells: Cells): number {
  const values = cells.data.filter((value) => !Number.isNaN(value));
  const range = quantile(values, 0.95) - quantile(values, 0.05);
  return xi * (QUANTILE_RANGE / (range || 1)) ** 2;
}

/** The sum over all coordinates, with a missing one counted as the mean of the others. */
function truncatedDistance({ data, columns }: Cells, a: number, b: number, cap: number): number {
  let sum = 0;
  let shared = 0;
  for (let at = 0; at < columns; at++) {
    const gap = data[a * columns + at] - data[b * columns + at];
    if (Number.isNaN(gap)) continue;
    sum += Math.min(gap * gap, cap);
    shared++;
  }
  return (sum * columns) / shared;
}

/** The graph of the rows of `points`. */
export async function paperGraph(
  backend: Backend,
  points: Cells,
  { neighbors, xi, delta }: PaperWeights,
): Promise<Graph> {
  const cap = Math.min(delta * delta, 1e30);
  const graph = await nearestGraph(backend, points, neighbors, cap);
  const weights = graph.weights.map((_, edge) => {
    const distance = truncatedDistance(points, graph.from[edge], graph.to[edge], cap);
    return Math.max(LEAST_WEIGHT, Math.exp(-xi * distance) / Math.sqrt(points.rows));
  });
  return { ...graph, weights };
}
