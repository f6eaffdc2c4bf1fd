// The inner loops of clustering points, in WebAssembly with SIMD and f32. They run on the host under either backend.
import { wasm } from '../../generated/wasm';
import type { Matrix } from '../base/types';
import { groupSizes, type Partition } from './partition';
import { indices } from './random';
import { fromHex, PAGE } from './wasm';

const PANEL = 8;
/** Many points are taken this many coordinates at a time, so that the memory stays small. */
const PIECE = 2 ** 16;

type Address = number;
type Count = number;
type Rows = [points: Address, rows: Count, width: Count];

/** The exports of math/assembly, which says what each does. */
interface Kernels {
  memory: WebAssembly.Memory;
  nearest(
    ...args: [
      ...Rows,
      centers: Address,
      count: Count,
      centerFactors: Address,
      pointFactors: Address,
      labels: Address,
      costs: Address,
    ]
  ): void;
  project(...args: [...Rows, axes: Address, count: Count, out: Address]): void;
  polish(
    ...args: [
      ...Rows,
      weights: Address,
      centers: Address,
      count: Count,
      masses: Address,
      spare: Address,
      labels: Address,
      costs: Address,
      sweeps: Count,
    ]
  ): void;
  ward(
    ...args: [
      ...Rows,
      masses: Address,
      nodes: Address,
      chain: Address,
      point: Address,
      costs: Address,
      left: Address,
      right: Address,
      heights: Address,
    ]
  ): void;
  tighten(
    points: Address,
    masses: Address,
    quads: Count,
    edges: Count,
    from: Address,
    to: Address,
    weights: Address,
    forces: Address,
    closed: Address,
    lambda: number,
    near: number,
  ): void;
}

let loaded: Kernels | undefined;

/** The arrays of one call. Each is given by its address, and has a panel's padding. */
export class Call {
  readonly kernels: Kernels;
  private end = 0;

  constructor() {
    loaded ??= new WebAssembly.Instance(new WebAssembly.Module(fromHex(wasm.points)))
      .exports as unknown as Kernels;
    this.kernels = loaded;
  }

  reserve(length: number): number {
    const { memory } = this.kernels;
    const address = this.end;
    this.end += 4 * PANEL * (Math.ceil(length / PANEL) + 1);
    if (this.end > memory.buffer.byteLength)
      memory.grow(Math.ceil((this.end - memory.buffer.byteLength) / PAGE));
    return address;
  }

  reals(address: number, length: number): Float32Array {
    return new Float32Array(this.kernels.memory.buffer, address, length);
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.kernels.memory.buffer, address, length);
  }

  /** Without values, the array is filled with `otherwise`. */
  put(length: number, values?: Float64Array | Int32Array, otherwise = 0): number {
    const address = this.reserve(length);
    const view =
      values instanceof Int32Array
        ? this.integers(address, length + PANEL)
        : this.reals(address, length + PANEL);
    view.fill(otherwise, values ? length : 0).set(values ?? []);
    return address;
  }

  /** As assembly/panels.ts reads them. */
  putPanels({ data, rows, columns }: Matrix): number {
    const length = PANEL * Math.ceil(rows / PANEL) * columns;
    const address = this.put(length);
    const panels = this.reals(address, length);
    for (let row = 0, at = 0; row < rows; row++) {
      const start = (row - (row % PANEL)) * columns + (row % PANEL);
      for (let k = 0; k < columns; k++) panels[start + k * PANEL] = data[at++];
    }
    return address;
  }
}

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
