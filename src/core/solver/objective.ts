// F(U) in f64, from the entries as they were given.
import type { Pause } from '../backend/backend';
import { AXES, type Axes, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { Call } from '../math/call';
import { transpose } from '../math/dense';
import type { Graph } from '../math/graph';
import { SLAB_ENTRIES } from '../math/lazy';
import { groupSizes } from '../math/partition';
import type { Blocks } from './problem';

const ENTRIES_PER_PAUSE = 2 ** 20;

/** The entries of one sum in a kernel. Short sums keep rounding small. */
export const shortSum = ({ rows, columns }: Pick<Matrix, 'rows' | 'columns'>): number =>
  Math.min(SLAB_ENTRIES, rows + columns);

/**
 * The loss of residuals that are multiplied by `factor`. τ is in the units that this gives. `required` gets the net force that
 * each entry must have: 0 if it is missing, ±τ beyond τ, and NaN where any within τ will do.
 */
export function huberSum(
  matrix: Matrix,
  fitted: Float64Array,
  tau: number,
  factor = 1,
  required?: Float64Array,
): number {
  let loss = 0;
  for (let first = 0, step = shortSum(matrix); first < fitted.length; first += step) {
    const call = new Call();
    const length = Math.min(step, fitted.length - first);
    const [entries, fits] = [matrix.data, fitted].map((list) =>
      call.putDoubles(list.subarray(first, first + length)),
    );
    loss += call.kernels.misfits(entries, fits, length, factor, Math.min(tau, Number.MAX_VALUE));
    required?.set(call.doubles(fits, length), first);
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
