// What the solver takes and gives. All of it is plain data.
import type { Cells } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import type { Graph } from '../math/graph';
import type { Partition } from '../math/partition';
import { type Reals, totalOf } from '../math/robust';
import type { Scaled } from '../normalize/scale';
import type { TableLoss } from './loops/table-loss';

/** F, in the data's units. So is every λ that is a plain number. */
export interface Problem {
  matrix: Matrix;
  graphs: Axes<Graph>;
  /** Under Equation 9 this is where τ starts. */
  tau: number;
  /** The entries as the inner loops take them. */
  scaled: Scaled;
  collapse?: Collapse;
}

/** From some λ on, the edges inside these groups can carry any pull of the data. F's minimum is then that of the table. */
export interface Collapse {
  from: number;
  partitions: Axes<Partition>;
  table: ScaledProblem<TableLoss>;
}

/** λ in the units of the scaled entries. */
export interface ScaledLambda {
  scaled: number;
}

export const scaleLambda = (lambda: number, { unit }: Scaled): ScaledLambda => ({ scaled: lambda / unit });

/** The Huber loss about one value for each entry, times the entry's mass. */
export interface EntryLoss {
  cells: Cells;
  tau: number;
}

export const isSquared = ({ cells, tau }: EntryLoss): boolean =>
  tau === Number.POSITIVE_INFINITY && !cells.data.includes(Number.NaN);

/**
 * F on scaled entries, where an item may stand for several that are held together. A whole matrix, a merged one and a
 * table of blocks are all of this kind.
 */
export interface ScaledProblem<Loss = EntryLoss | TableLoss> {
  /** How many of the whole matrix's items each stands for. */
  masses: Axes<Float64Array>;
  graphs: Axes<Graph>;
  loss: Loss;
}

export const wholeProblem = ({ graphs, tau, scaled }: Problem): ScaledProblem<EntryLoss> => ({
  masses: perAxis((axis) => new Float64Array(scaled.cells[axis]).fill(1)),
  graphs,
  loss: { cells: scaled.cells, tau: tau / scaled.unit },
});

export const hasEntries = (problem: ScaledProblem): problem is ScaledProblem<EntryLoss> =>
  'cells' in problem.loss;

/** The entries of the whole matrix. */
export const entryCount = ({ masses }: ScaledProblem): number =>
  totalOf(masses.rows) * totalOf(masses.columns);

/** A matrix that has one value in each block, row-major. */
export interface Blocks<Values extends Reals = Reals> {
  values: Values;
  partitions: Axes<Partition>;
}

/** In the data's units. */
export interface Solution {
  lambda: number;
  tau: number;
  fitted: Matrix;
  /** The groups that fused edges connect. */
  partitions: Axes<Partition>;
  objective: number;
  /** An upper bound on `objective` − min F. */
  gap: number;
  iterations: number;
  status: Status;
  /** Whether Equation 9 had no root at the end, so that τ kept its last value. */
  rootless: boolean;
}

/** Why a solve ended. It has stalled when more steps would not help. */
export type Status = 'converged' | 'stalled' | 'out-of-steps';
