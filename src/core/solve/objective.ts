// F(U), in the data's units and in f64.
import type { Pause } from '../backend/backend';
import type { Graph } from '../backend/graph';
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { squaredDistance } from '../math/dense';
import type { Partition } from '../math/partition';

const CELLS_PER_PAUSE = 2 ** 20;
const CACHED_ROWS = 32;

function squaredSum(x: Float64Array, fit: Float64Array): number {
  let loss = 0;
  for (let at = 0; at < x.length; at++) {
    const residual = x[at] - fit[at];
    if (!Number.isNaN(residual)) loss += residual * (0.5 * residual);
  }
  return loss;
}

function huberSum(x: Float64Array, fit: Float64Array, tau: number): number {
  if (tau === Number.POSITIVE_INFINITY) return squaredSum(x, fit);
  let loss = 0;
  for (let at = 0; at < x.length; at++) {
    const size = Math.abs(x[at] - fit[at]);
    if (size === Number.POSITIVE_INFINITY) return size;
    // The lesser of the size and τ, without a branch that would be guessed wrong for every third cell.
    const within = +(size <= tau) * size + +(size > tau) * tau;
    if (!Number.isNaN(size)) loss += within * (size - 0.5 * within);
  }
  return loss;
}

/** ‖U_i − U_j‖ where squares would overflow. */
function carefulNorm(data: Float64Array, from: number, to: number, step: number, length: number): number {
  let norm = 0;
  for (let at = 0; at < length * step; at += step) norm = Math.hypot(norm, data[from + at] - data[to + at]);
  return norm;
}

/** The edges that do not lie within a fused group. */
function openEdges({ from, to }: Graph, fused?: Partition): Int32Array {
  const edges = new Int32Array(from.length);
  let count = 0;
  for (let edge = 0; edge < from.length; edge++)
    if (!fused || fused.labels[from[edge]] !== fused.labels[to[edge]]) edges[count++] = edge;
  return edges.subarray(0, count);
}

function addRowNorms({ data, columns }: Matrix, graph: Graph, edges: Int32Array, start: number): number {
  let penalty = start;
  for (let at = 0; at < edges.length; at++) {
    const from = graph.from[edges[at]] * columns;
    const to = graph.to[edges[at]] * columns;
    const norm = Math.sqrt(squaredDistance(data, from, data, to, columns));
    penalty +=
      graph.weights[edges[at]] * (Number.isFinite(norm) ? norm : carefulNorm(data, from, to, 1, columns));
  }
  return penalty;
}

async function rowPenalty(fitted: Matrix, graph: Graph, edges: Int32Array, pause: Pause): Promise<number> {
  let penalty = 0;
  const step = Math.ceil(CELLS_PER_PAUSE / fitted.columns);
  for (let first = 0; first < edges.length; first += step) {
    await pause();
    penalty = addRowNorms(fitted, graph, edges.subarray(first, first + step), penalty);
  }
  return penalty;
}

function addColumnSquares(
  data: Float64Array,
  columns: number,
  from: Int32Array,
  to: Int32Array,
  squares: Float64Array,
): void {
  for (let at = 0; at < from.length; at++) {
    const offset = to[at] - from[at];
    let sum = 0;
    for (let cell = from[at]; cell < data.length; cell += columns) {
      const gap = data[cell] - data[cell + offset];
      sum += gap * gap;
    }
    squares[at] += sum;
  }
}

async function columnPenalty(
  { data, rows, columns }: Matrix,
  graph: Graph,
  edges: Int32Array,
  pause: Pause,
): Promise<number> {
  const [from, to] = [graph.from, graph.to].map((ends) => edges.map((edge) => ends[edge]));
  const squares = new Float64Array(edges.length);
  // A few rows at a time, which stay in cache while every edge reads them.
  const step = columns * CACHED_ROWS;
  for (let first = 0; first < data.length; first += step) {
    if (first % CELLS_PER_PAUSE < step) await pause();
    addColumnSquares(data.subarray(first, first + step), columns, from, to, squares);
  }
  return squares.reduce((penalty, sum, at) => {
    const norm = Number.isFinite(sum) ? Math.sqrt(sum) : carefulNorm(data, from[at], to[at], columns, rows);
    return penalty + graph.weights[edges[at]] * norm;
  }, 0);
}

/** Edges within the `fused` groups, whose cells are level, add nothing and are skipped. */
export async function objective(
  x: Matrix,
  fitted: Matrix,
  graphs: Axes<Graph>,
  { lambda, tau }: { lambda: number; tau: number },
  fused: Axes<Partition> | null,
  pause: Pause,
): Promise<number> {
  const loss = huberSum(x.data, fitted.data, tau);
  if (lambda === 0) return loss;
  const rows = await rowPenalty(fitted, graphs.rows, openEdges(graphs.rows, fused?.rows), pause);
  const columns = await columnPenalty(
    fitted,
    graphs.columns,
    openEdges(graphs.columns, fused?.columns),
    pause,
  );
  return loss + lambda * (rows + columns);
}
