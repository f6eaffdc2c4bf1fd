// The seam between the method and the hardware. It is coarse because every GPU read is a round trip.
import type { Graph } from './graph';

/** The tightest tolerance that f32 can meet. */
export const F32_TOLERANCE = 1e-5;

/** A row-major matrix in units of the robust scale. NaN is a missing cell, and every other cell is finite. */
export interface Cells {
  data: Float32Array | Float64Array;
  rows: number;
  columns: number;
}

export interface Problem {
  /** The CPU backend computes in the precision of this array. The GPU always computes in f32. */
  cells: Cells;
  rowGraph: Graph;
  columnGraph: Graph;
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

export interface Solver {
  /** Forgets all state and starts from the data, less the outliers that this penalty will not follow. */
  restart(penalty: Penalty): Promise<void>;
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
  solution(): Promise<Float32Array | Float64Array>;
  dispose(): void;
}

/** The columns of every factor that a `Sketch` takes or gives. Factors are row-major, and unused columns zero. */
export const SKETCH_WIDTH = 32;

/** Products with Y, a copy of the data whose outliers are pulled towards a low-rank fit. */
export interface Sketch {
  /** Y = F + clamp(X − F, ±τ), or F in a missing cell. F = left·rightᵀ, over the first `rank` columns. */
  clip(left: Float32Array, right: Float32Array, rank: number, tau: number): Promise<void>;
  /** Y·factor, or Yᵀ·factor if `transposed`. */
  multiply(factor: Float32Array, transposed: boolean): Promise<Float32Array>;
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
  /** Refuses with `too-large`, before allocating, a problem that cannot fit. */
  solver(problem: Problem): Promise<Solver>;
  sketch(cells: Cells): Promise<Sketch>;
  /** `count` row indices for each point, nearest first, then −1 where its group has no more. */
  nearest(search: NeighborSearch): Promise<Int32Array>;
  dispose(): void;
}

/** Awaited between pieces of work. It lets other tasks run, and throws if the fit was aborted. */
export type Pause = () => Promise<void>;
