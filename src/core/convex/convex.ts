// The convex problem on a backend, in the data's units.

import { type Backend, type Cells, F32_TOLERANCE } from '../backend/backend';
import { type Axes, type AxisName, perAxis } from '../base/axes';
import { components } from '../graph/components';
import type { Model } from '../graph/model';
import type { Settings } from '../input/options';
import type { Partition } from '../math/partition';
import type { Reals } from '../math/robust';
import { type Scaled, scaleForLoss } from '../normalize/scale';
import type { Subject } from '../pilot/subject';
import { Admm, type Goal, type Loss } from './admm';
import { METHODS, type Status } from './methods';

export interface Solved extends Status {
  tau: number;
  /** The groups that fused edges connect. */
  partitions: Axes<Partition>;
}

export class ConvexProblem {
  private readonly loss: Loss;

  constructor(
    readonly model: Model,
    private readonly admm: Admm,
    private readonly method: Settings['method'],
    /** The count of observed cells, if τ follows Equation 9. */
    private readonly tuningFreeCells?: number,
  ) {
    this.loss = { lambda: 0, tau: model.tau / model.scaled.unit };
  }

  /** The λ at which a typical edge pulls on each of its cells with `force`. Infinite with no edges. */
  lambdaOfPull(axis: AxisName, force: number): number {
    return force * this.admm.unitLambda(axis);
  }

  /** A solve after this depends on λ alone, not on the solves before. */
  async restart(lambda: number): Promise<void> {
    this.loss.lambda = lambda / this.model.scaled.unit;
    this.loss.tau = this.model.tau / this.model.scaled.unit;
    await this.admm.restart(this.loss);
  }

  /** Goes on from the last state. */
  async solve(lambda: number, goal: Goal, onResidual?: (residual: number) => void): Promise<Solved> {
    const { admm, loss, tuningFreeCells, model } = this;
    loss.lambda = lambda / this.model.scaled.unit;
    const status = await METHODS[this.method]({ admm, loss, goal, tuningFreeCells, onResidual });
    const fused = await admm.solver.fusedEdges();
    return {
      ...status,
      tau: tuningFreeCells === undefined ? model.tau : loss.tau * this.model.scaled.unit,
      partitions: perAxis((axis) => components(model.graphs[axis], fused[axis])),
    };
  }

  /** U, in the units of the scaled cells. */
  solution(): Promise<Reals> {
    return this.admm.solver.solution();
  }

  dispose(): void {
    this.admm.solver.dispose();
  }
}

function countObserved({ data }: Cells): number {
  let count = 0;
  for (let at = 0; at < data.length; at++) if (!Number.isNaN(data[at])) count++;
  return count;
}

/** The cells as the solver takes them. */
export function solverCells(
  backend: Backend,
  { matrix, robust }: Subject,
  reach: number,
  { tolerance }: Settings,
): Scaled {
  return scaleForLoss(matrix, robust, reach, backend.name === 'cpu' && tolerance < F32_TOLERANCE);
}

export async function loadModel(
  backend: Backend,
  model: Model,
  { method, tau }: Settings,
): Promise<ConvexProblem> {
  const { cells } = model.scaled;
  const observed = tau === 'tuning-free' ? countObserved(cells) : undefined;
  return new ConvexProblem(model, await Admm.load(backend, cells, model.graphs, method), method, observed);
}

/** Loads a problem for as long as `work` runs. */
export async function usingModel<Result>(
  backend: Backend,
  model: Model,
  settings: Settings,
  work: (problem: ConvexProblem) => Promise<Result>,
): Promise<Result> {
  const problem = await loadModel(backend, model, settings);
  try {
    return await work(problem);
  } finally {
    problem.dispose();
  }
}
