// The inner loops of clustering points, in WebAssembly with SIMD and f32. They run on the host under either backend.
import type { Matrix } from '../base/types';
import { Call, PANEL } from './call';
import { groupSizes, type Partition } from './partition';
import { indices } from './random';

/** Many points are taken this many coordinates at a time, so that the memory stays small. */
const PIECE = 2 ** 16;

function inPieces(
  { data, rows, columns }: Matrix,
  work: (call: Call, points: number, first: number, count: number) => void,
): void {
  const step = Math.ceil(PIECE / columns);
  for (let first = 0; first < rows; first += step) {
    const call = new Call();
    const piece = data.subarray(first * columns, (first + step) * columns);
    work(call, call.put(piece.length, piece), first, Math.min(step, rows - first));
  }
}

/** Each point's nearest centre. With a `penalty`, its own factor times the centre's is added to the squared distance. */
export function nearestCenters(
  points: Matrix,
  centers: Matrix,
  penalty?: { points: Float64Array; centers: Float64Array },
): Int32Array {
  const labels = new Int32Array(points.rows);
  inPieces(points, (call, piece, first, count) => {
    const factors = [
      call.put(centers.rows, penalty?.centers),
      call.put(count, penalty?.points.subarray(first, first + count)),
    ] as const;
    const [panels, found, costs] = [call.putPanels(centers), call.reserve(count), call.reserve(centers.rows)];
    call.kernels.nearest(piece, count, points.columns, panels, centers.rows, ...factors, found, costs);
    labels.set(call.integers(found, count), first);
  });
  return labels;
}

/** Each point's products with the rows of `axes`. */
export function project(points: Matrix, axes: Matrix): Matrix {
  const data = new Float64Array(points.rows * axes.rows);
  inPieces(points, (call, piece, first, count) => {
    const [panels, out] = [call.putPanels(axes), call.reserve(count * axes.rows)];
    call.kernels.project(piece, count, points.columns, panels, axes.rows, out);
    data.set(call.reals(out, count * axes.rows), first * axes.rows);
  });
  return { data, rows: points.rows, columns: axes.rows };
}

/** Points, the fewest of them that a group may have, and their weights if these differ. */
export interface Cloud {
  points: Matrix;
  least: number;
  weights?: Float64Array;
}

const MOST_SWEEPS = 30;

/** Hartigan's moves of single points, which escape the many stops of Lloyd's method in high dimensions. */
export function polish({ points, least, weights }: Cloud, start: Partition): Partition {
  const { data, rows, columns } = points;
  const { count } = start;
  const call = new Call();
  const labels = call.put(rows, start.labels);
  call.kernels.polish(
    call.put(data.length, data),
    rows,
    columns,
    call.put(rows, weights, 1),
    call.put(PANEL * Math.ceil(count / PANEL) * columns),
    count,
    call.put(count),
    call.put(
      count,
      groupSizes(start).map((size) => size - least),
    ),
    labels,
    call.reserve(count),
    MOST_SWEEPS,
  );
  return { labels: call.integers(labels, rows).slice(), count };
}

/** The n points are nodes 0 to n − 1, and merge m makes node n + m. Each merge comes after its children. */
export interface Merges {
  left: Int32Array;
  right: Int32Array;
  /** The sum of squares that each adds. */
  costs: Float32Array;
}

/** Ward's merges, in quadratic time. */
export function wardMerges(points: Matrix, weights?: Float64Array): Merges {
  const { rows, columns } = points;
  const call = new Call();
  const [left, right, costs] = [call.reserve(rows), call.reserve(rows), call.reserve(rows)];
  const scratch = [
    call.put(rows, indices(rows)),
    call.reserve(rows),
    call.reserve(columns),
    call.reserve(rows),
  ] as const;
  call.kernels.ward(
    call.putPanels(points),
    rows,
    columns,
    call.put(rows, weights, 1),
    ...scratch,
    left,
    right,
    costs,
  );
  return {
    left: call.integers(left, rows - 1).slice(),
    right: call.integers(right, rows - 1).slice(),
    costs: call.reals(costs, rows - 1).slice(),
  };
}
