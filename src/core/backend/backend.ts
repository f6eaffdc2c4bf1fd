// The seam between the method and the hardware. It is coarse because every GPU read is a round trip.
import type { Axes, AxisName } from '../base/axes';
import type { Terms } from '../math/assembly/list-names';
import type { Formula } from '../math/formula';
import type { Graph } from '../math/graph';
import type { Partition } from '../math/partition';
import type { Reals } from '../math/robust';
import type { Lists } from '../math/stored';

/** The tightest tolerance that f32 can meet. */
export const F32_TOLERANCE = 1e-5;

/**
 * A row-major matrix in units of the robust scale. NaN is a missing cell, and every other cell is finite. It may be `Lazy`, so a
 * backend reads it by slabs.
 */
export interface Cells {
  data: Float32Array | Float64Array;
  rows: number;
  columns: number;
}

/** An edge's difference is U_from − ratio·U_to. That is all that a backend needs to know of merged items' masses. */
export interface SolverGraph extends Graph {
  /** All 1 if absent. */
  ratios?: Float64Array;
}

export interface SolverInput {
  /** The CPU backend computes in the precision of this array. The GPU always computes in f32. */
  cells: Cells;
  rowGraph: SolverGraph;
  columnGraph: SolverGraph;
  method: 'joint' | 'dykstra';
}

/** One ADMM state. `joint` has both axes active. Dykstra has two states, each with one axis and its own data. */
export type Stage = 'joint' | 'columns' | 'rows';

export interface Penalty {
  /** Each axis has its own λ, at most 1e30, because its weights are scaled to a largest of 1. */
  rowLambda: number;
  columnLambda: number;
  /** Always finite: squared loss is a τ that no residual reaches. */
  tau: number;
}

export interface Batch extends Penalty {
  steps: number;
  /** The ρ of a fused edge. Other edges and the cells get theirs from the state as the batch starts. */
  rowRho: number;
  columnRho: number;
  /** The least ρ of a cell or an edge. It keeps the linear system definite. */
  leastRho: number;
  /** A missing cell has no curvature, so its ρ only has to keep it from drifting. */
  missingRho: number;
  /** Conjugate gradients stop once r·D⁻¹r has fallen to this share of its start... */
  cgReduction: number;
  /** ...or after this many steps. */
  cgSteps: number;
}

/** Sums from the last step of a batch. */
export interface BatchSums {
  /** Σρ(U − W)² + Σρ‖EU − V‖², with the new U and the old W and V. It is zero only at a fixed point. */
  splitSquares: number;
  /** r·r where conjugate gradients stopped. */
  cgSquares: number;
  /** The conjugate-gradient steps taken. */
  cgSteps: number;
  /** Edges whose V is not zero. Zero for an axis that the stage leaves out. */
  openRowEdges: number;
  openColumnEdges: number;
}

/** Sums over the observed residuals X − U, for Equation 9. */
export interface ResidualSums {
  /** Σr² over the residuals with |r| ≤ τ. */
  squaresWithin: number;
  countBeyond: number;
}

export interface WarmStart {
  u: Cells;
  /** 1 for each edge whose ends are equal in `u`. */
  fused: Axes<Uint8Array>;
}

/** The dual variable of each edge of one axis: edge e's is `factors[e]` times the vector at `e * pitch`. */
export interface Forces {
  vectors: Reals;
  pitch: number;
  factors: Reals;
}

export interface Solver {
  /**
   * Without `from`, forgets all state and starts from the data, less the outliers that this penalty will not follow.
   * With it, a fused edge keeps its force, and any other pulls its ends together with all of λ·weight.
   */
  restart(penalty: Penalty, from?: WarmStart): Promise<void>;
  /** Replaces the data, and keeps the state. */
  reload(cells: Cells): void;
  run(stage: Stage, batch: Batch): Promise<BatchSums>;
  /**
   * Dykstra's correction, before `stage` runs again. A stage's data T is the other's solution plus P (columns)
   * or Q (rows), so T += U_other − U_own updates both. In a missing cell the column stage takes P = −Q. Returns Σ(U_other − U_own)².
   */
  handOver(stage: 'columns' | 'rows'): Promise<number>;
  residualSums(tau: number): Promise<ResidualSums>;
  /** 1 for each edge whose V is exactly zero. */
  fusedEdges(): Promise<{ rows: Uint8Array; columns: Uint8Array }>;
  /** U, row-major. For Dykstra it is the row stage's. */
  solution(): Promise<Reals>;
  /** ρY. It may be a view of the state, which holds until the backend's next call. */
  forces(axis: AxisName): Promise<Forces>;
  dispose(): void;
}

/** The columns of a factor that a `Sketch` multiplies. Those that are unused are zero. */
export const SKETCH_WIDTH = 32;

/** A row for each item of an axis. The width is a multiple of 4, up to `SKETCH_WIDTH`. */
export interface Factor {
  data: Float32Array;
  width: number;
}

/** The most entries of a table of pulls, and of a table of blocks that is larger than a factor. */
export const MOST_ENTRIES = 2 ** 14;

/**
 * How far a residual r pulls a cell: by gain·r up to `limit`, no further up to `fade`, and from there less, as 1/r².
 * Both are multiplied by the noise of the cell's row and of its column.
 */
export interface Influence {
  limit: number;
  fade: number;
  gain: number;
  noise?: Axes<Float32Array>;
  /** The cell is then multiplied by its row's and its column's. */
  weights?: Axes<Float32Array>;
}

/** What a tally adds up, four terms at a time. */
export const TERMS = [
  /** Y over all cells. Then 1, Y and Y² over the observed cells. */
  'values',
  /** Y, Y², Y³ and Y⁴ over all cells. */
  'powers',
  /** Over the observed cells: 1, then |X − Y| held to the cap, then its square. The fourth is 0. */
  'misfits',
] as const;

export interface Tallying {
  /** Each item of this axis gets its sums over each group of the other axis's items. */
  axis: AxisName;
  across: Partition;
  terms: (typeof TERMS)[number];
  cap?: number;
  /** A tally overwrites the last one in the same slot, since fresh memory costs more than the sums do. */
  slot?: string;
}

/** For each term, an array with a row for each item and a column for each group. */
export type Tally = [Float64Array, Float64Array, Float64Array, Float64Array];

/**
 * Each item's sum of terms over its observed cells. A term is the cell less its row's and its column's number, held to ±`limit`.
 * If `isProduct` it is the cell, held under the greater of `limit` and the product of those numbers.
 */
export interface Margin {
  axis: AxisName;
  numbers: Axes<Float64Array>;
  isProduct: boolean;
  limit: number;
  /** For each item of the other axis: what its terms are multiplied by, and what it adds to the totals. */
  shares: Float64Array;
  weights: Float64Array;
}

/** After a formula: less `center`, over `unit`, and held to ±`cap`. */
export interface Units {
  center: number;
  unit: number;
  cap: number;
}

/** The part of a `Formula` that a backend can work out. */
export type PlainFormula = Pick<Formula, 'depths' | 'curve' | 'offset' | 'levels' | 'isProduct'>;

/**
 * A cell that lies d from its block's middle has the place (size − 1)/2 · (1 + d/(width + |d|)) among the block's `size` bins.
 * All bins together may be a quarter as many as the cells.
 */
export interface Binning {
  partitions: Axes<Partition>;
  /** Row-major. */
  middles: Float32Array;
  size: number;
  width: number;
}

/** For each column of a factor: an entry's size is held to its cap, and then loses its floor, down to 0. The sign stays. */
export interface Shrinkage {
  floors: Float32Array;
  caps: Float32Array;
}

/** For each column of a factor: its two largest sizes, and how many of its entries are not 0. */
export type Peaks = [first: Float32Array, second: Float32Array, counts: Float32Array];

/** The data X and a matrix Y of its shape, which stay on the backend. Y is filled with a fit, then pulled towards X. */
export interface Sketch {
  /** Y, or if it `replaces` X itself, becomes X under a formula. A missing cell stays missing. */
  map(formula: PlainFormula, units: Units, replaces: boolean): Promise<void>;
  /** Of a Y that `map` has filled. */
  sumMargin(margin: Margin): Promise<[sums: Float64Array, totals: Float64Array]>;
  /** For each bin of X, block after block: its cells, and the sum of their places within it, in `BIN_STEPS`. It spoils Y. */
  bin(binning: Binning): Promise<[counts: Float64Array, steps: Float64Array]>;
  /** Y = rows·columnsᵀ, over the factors' first `rank` columns. If it `adds`, that is added to Y. */
  fillProduct(factors: Axes<Factor>, rank: number, adds?: boolean): Promise<void>;
  /** Y = each block's value. `values` is row-major. */
  fillBlocks(values: Float32Array, partitions: Axes<Partition>): Promise<void>;
  /** Moves each observed cell of Y by the pull of its residual X − Y. */
  pull(influence: Influence): Promise<void>;
  /** The same by the nearest entry of a table. Its middle entry is for a residual of 0. */
  pullByTable(pulls: Float32Array, stepsPerUnit: number): Promise<void>;
  /**
   * Makes Y·factor, or Yᵀ·factor if the matrix is wide, which stays on the backend. Returns each of its columns' sum of squares,
   * and the same under the `weights` of its rows.
   */
  project(
    factor: Float32Array,
    weights?: Float64Array,
  ): Promise<[squares: Float64Array, weighted: Float64Array]>;
  /** Fills a factor with the first columns of what `project` has just made. */
  leading(into: Factor): Promise<void>;
  /** YᵀY·factor, or YYᵀ·factor if the matrix is wide: both products, with only the short axis's factors travelling. */
  multiplyTwice(factor: Float32Array): Promise<Float32Array>;
  /** Shrinks what `project` has just made, in place, and describes what is left. */
  shrink(shrinkage: Shrinkage): Promise<Peaks>;
  /** The second of those products alone: of the long axis's factor that is given, or else of the one that has stayed. */
  multiplyBack(factor?: Float32Array): Promise<Float32Array>;
  tally(tallying: Tallying): Promise<Tally>;
  dispose(): void;
}

/** The widest pass over lists that every backend takes. */
export const MOST_LIST_WIDTH = 20;

/** A value at or past an end stands for any that lies beyond that end's `margin` inside it. */
export interface Scale {
  low: number;
  high: number;
  margin: number;
}

/**
 * Five sums over each item's entries, in each of `width` columns. An entry x meets its other item's a, b and c in that column.
 * - `products`: x·a, x·b, x·c, 0 and 0.
 * - `misfits`: the residual r is x less the item's level and a, its weight is b, and h is r held to ±`limit`. The sums are of twice
 *   Huber's loss, b·h², the pull b·h, b and c. At an end of the scale the loss is −2 log of the normal chance of lying beyond it,
 *   the square is its mean there, the pull and the weight are the loss's slope and curvature, halved, and the last term is 0.
 * - `pulls`: m is the product of the item's shares with a, r is x less the level, m and c, and the weight is `weight`. The sums are
 *   of b·m, the square, b times the pull, b, and 1 where r is within the limit.
 */
export interface ListPass {
  terms: Terms;
  /** A multiple of 4. */
  width: number;
  /** For each item of the other axis: a row of a, one of b and one of c. */
  across: Float32Array;
  levels?: Float32Array;
  /** A row for each item. */
  shares?: Float32Array;
  limit?: number;
  weight?: number;
  scale?: Scale;
}

/** One axis's lists of stored entries, which stay on the backend. */
export interface HeldLists {
  /** For each item, a row for each sum. It may be a view, which holds until the backend's next call. */
  sum(pass: ListPass): Promise<Float32Array>;
  dispose(): void;
}

export interface NeighborSearch {
  /** One point a row. Each run of `groupSize` rows is searched on its own, and the last run may be short. */
  points: Cells;
  groupSize: number;
  /** Neighbours wanted for each point. At least 1. */
  count: number;
  /**
   * The distance is the mean of min(difference², cap) over the coordinates that both points have. Points with
   * none in common are not neighbours. Of two at one distance, the first after the point, cyclically, wins.
   */
  cap: number;
}

export interface Backend {
  readonly name: 'cpu' | 'gpu';
  /** The backend for a problem so small that round trips would cost more than its work: always the CPU. */
  readonly small: Backend;
  /** Refuses with `too-large`, before allocating, a problem that cannot fit. */
  solver(problem: SolverInput): Promise<Solver>;
  sketch(cells: Cells): Promise<Sketch>;
  /** `others` counts the other axis's items. */
  lists(lists: Lists, others: number): Promise<HeldLists>;
  /** `count` row indices for each point, nearest first, then −1 where its group has no more. */
  nearest(search: NeighborSearch): Promise<Int32Array>;
  dispose(): void;
}

/** Awaited between pieces of work. It lets other tasks run, and throws if the fit was aborted. */
export type Pause = () => Promise<void>;
