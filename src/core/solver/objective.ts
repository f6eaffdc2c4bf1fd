// F(U) in f64, from the entries as they were given.
import type { Pause } from '../backend/backend';
import { AXES, type Axes, otherAxis } from '../base/axes';
import { transpose } from '../math/dense';
import type { Graph } from '../math/graph';
import { groupSizes } from '../math/partition';
import { huberPsi } from '../math/robust';
import type { Blocks } from './problem';

const ENTRIES_PER_PAUSE = 2 ** 20;

/** The loss of residuals that are multiplied by `factor`. τ is in the units that this gives. */
export function huberSum(x: Float64Array, fitted: Float64Array, tau: number, factor = 1): number {
  const reach = Math.min(tau, Number.MAX_VALUE);
  let loss = 0;
  // Short sums keep rounding small.
  for (let first = 0; first < x.length; first += 1024) {
    let part = 0;
    for (let at = first, end = Math.min(x.length, first + 1024); at < end; at++) {
      const size = Math.abs(x[at] - fitted[at]) * factor;
      const within = huberPsi(size, reach);
      if (!Number.isNaN(size)) part += within * (size - 0.5 * within);
    }
    loss += part;
  }
  return Number.isNaN(loss) ? Number.POSITIVE_INFINITY : loss;
}

/** The distance between two rows, each of whose values stands for `sizes` entries. */
function distance(values: Float64Array, from: number, to: number, sizes: Float64Array): number {
  let squares = 0;
  for (let k = 0; k < sizes.length; k++) {
    const difference = values[from + k] - values[to + k];
    squares += sizes[k] * difference * difference;
  }
  if (squares > 1e-290 && squares < Number.POSITIVE_INFINITY) return Math.sqrt(squares);
  let norm = 0;
  for (let k = 0; k < sizes.length; k++)
    if (values[from + k] !== values[to + k])
      norm = Math.hypot(norm, Math.sqrt(sizes[k]) * (values[from + k] - values[to + k]));
  return norm;
}

/** Σ w‖U_i − U_j‖ over the edges of both axes. */
export async function penalty(
  { values, partitions }: Blocks<Float64Array>,
  graphs: Axes<Graph>,
  pause: Pause,
): Promise<number> {
  const table = { data: values, rows: partitions.rows.count, columns: partitions.columns.count };
  let sum = 0;
  for (const axis of AXES) {
    const { from, to, weights } = graphs[axis];
    if (from.length === 0) continue;
    const { labels } = partitions[axis];
    const { data, columns } = axis === 'rows' ? table : transpose(table);
    const sizes = new Float64Array(groupSizes(partitions[otherAxis(axis)]));
    const add = (first: number, end: number): number => {
      let part = 0;
      for (let edge = first; edge < end; edge++) {
        const [tail, head] = [labels[from[edge]], labels[to[edge]]];
        if (tail !== head) part += weights[edge] * distance(data, tail * columns, head * columns, sizes);
      }
      return part;
    };
    for (let first = 0, step = Math.ceil(ENTRIES_PER_PAUSE / columns); first < from.length; first += step) {
      await pause();
      sum += add(first, Math.min(from.length, first + step));
    }
  }
  return sum;
}
