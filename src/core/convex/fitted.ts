// The solver's U as the user gets it, and its objective.

import type { Pause } from '../backend/backend';
import type { Graph } from '../backend/graph';
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { groupSizes, type Partition } from '../math/partition';
import { huberLoss, type Reals } from '../math/robust';
import type { Scaled } from '../normalize/scale';

/** Fused cells agree only to the tolerance, and a large λ would magnify what is left. */
function levelBlocks({ data, rows, columns }: Matrix, partitions: Axes<Partition>): void {
  const { labels: rowLabels, count } = partitions.rows;
  const { labels: columnLabels, count: width } = partitions.columns;
  if (count === rows && width === columns) return;
  const [heights, widths] = [groupSizes(partitions.rows), groupSizes(partitions.columns)];
  const sums = new Float64Array(count * width);
  for (let row = 0; row < rows; row++) {
    const first = rowLabels[row] * width;
    for (let column = 0; column < columns; column++)
      sums[first + columnLabels[column]] += data[row * columns + column];
  }
  const means = sums.map((sum, block) => sum / (heights[Math.floor(block / width)] * widths[block % width]));
  for (let row = 0; row < rows; row++) {
    const first = rowLabels[row] * width;
    for (let column = 0; column < columns; column++)
      data[row * columns + column] = means[first + columnLabels[column]];
  }
}

export function toFitted(
  u: Reals,
  x: Matrix,
  { center, unit, cap }: Scaled,
  tau: number,
  fused: Axes<Partition> | null,
): Matrix {
  const fitted = { ...x, data: Float64Array.from(u) };
  if (fused) levelBlocks(fitted, fused);
  const { data } = fitted;
  for (let at = 0; at < data.length; at++) {
    // A small λ lets U follow a cell that was capped. It then keeps its distance from the true value.
    const short = Math.sign(data[at]) * cap - data[at];
    const followed =
      Math.abs(short) < cap / 2 && Math.abs(short) * unit < tau && Math.abs(x.data[at] - center) > cap * unit;
    data[at] = followed ? x.data[at] - short * unit : center + data[at] * unit;
  }
  return fitted;
}

/** ‖U_i − U_j‖ where squares would overflow. */
function carefulNorm(data: Float64Array, from: number, to: number, step: number, length: number): number {
  let norm = 0;
  for (let at = 0; at < length * step; at += step) norm = Math.hypot(norm, data[from + at] - data[to + at]);
  return norm;
}

/** Σ w‖U_i − U_j‖ over one axis. Its items begin `itemStep` apart, and an item's cells lie `cellStep` apart. */
async function fusionPenalty(
  data: Float64Array,
  graph: Graph,
  itemStep: number,
  cellStep: number,
  level: Int32Array | undefined,
  pause: Pause,
): Promise<number> {
  const length = data.length / graph.nodes;
  let penalty = 0;
  for (let edge = 0; edge < graph.from.length; edge++) {
    if (edge % 256 === 0) await pause();
    if (level && level[graph.from[edge]] === level[graph.to[edge]]) continue;
    const [from, to] = [graph.from[edge] * itemStep, graph.to[edge] * itemStep];
    let squares = 0;
    for (let at = 0; at < length * cellStep; at += cellStep)
      squares += (data[from + at] - data[to + at]) ** 2;
    const norm = Number.isFinite(squares)
      ? Math.sqrt(squares)
      : carefulNorm(data, from, to, cellStep, length);
    penalty += graph.weights[edge] * norm;
  }
  return penalty;
}

/** F(U). Edges within the `fused` groups, which `toFitted` has levelled, add nothing and are skipped. */
export async function objective(
  x: Matrix,
  fitted: Matrix,
  graphs: Axes<Graph>,
  { lambda, tau }: { lambda: number; tau: number },
  fused: Axes<Partition> | null,
  pause: Pause,
): Promise<number> {
  let loss = 0;
  for (let at = 0; at < x.data.length; at++) loss += huberLoss(x.data[at] - fitted.data[at], tau) || 0;
  if (lambda === 0) return loss;
  const rows = await fusionPenalty(fitted.data, graphs.rows, x.columns, 1, fused?.rows.labels, pause);
  const columns = await fusionPenalty(
    fitted.data,
    graphs.columns,
    1,
    x.columns,
    fused?.columns.labels,
    pause,
  );
  return loss + lambda * (rows + columns);
}
