// The convex problem on a backend, in the data's units.

import { type Backend, F32_TOLERANCE } from '../backend/backend';
import { type Axes, type AxisName, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { components } from '../graph/components';
import type { Model } from '../graph/model';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import type { Partition } from '../math/partition';
import { clamp } from '../math/robust';
import { type Scaled, scaleForLoss } from '../normalize/scale';
import { Admm, ENDLESS_TAU, type Goal, type Loss } from './admm';
import { objective, toFitted } from './fitted';
import { METHODS, type Status } from './methods';

export interface Solved extends Status {
  tau: number;
  /** The groups that fused edges connect. */
  partitions: Axes<Partition>;
}

export interface Solution extends Solved {
  lambda: number;
  fitted: Matrix;
  objective: number;
}

export class ConvexProblem {
  private readonly loss: Loss;
  private readonly tuningFreeCells?: number;

  private constructor(
    readonly model: Model,
    private readonly settings: Settings,
    private readonly scaled: Scaled,
    private readonly admm: Admm,
  ) {
    this.loss = { lambda: 0, tau: model.tau / scaled.unit };
    if (settings.tau === 'tuning-free') {
      this.tuningFreeCells = model.matrix.data.reduce(
        (count, cell) => count + (Number.isNaN(cell) ? 0 : 1),
        0,
      );
    }
  }

  /** Loads the problem for as long as `work` runs. */
  static async using<Result>(
    backend: Backend,
    model: Model,
    settings: Settings,
    work: (problem: ConvexProblem) => Promise<Result>,
  ): Promise<Result> {
    const precise = backend.name === 'cpu' && settings.tolerance < F32_TOLERANCE;
    const tau = settings.tau === 'tuning-free' ? settings.tau : model.tau;
    const scaled = scaleForLoss(model.matrix, model.robust, tau, precise);
    const admm = await Admm.load(backend, scaled.cells, model.graphs, settings.method);
    try {
      return await work(new ConvexProblem(model, settings, scaled, admm));
    } finally {
      admm.solver.dispose();
    }
  }

  get method(): Settings['method'] {
    return this.settings.method;
  }

  /** The λ at which a typical edge pulls on each of its cells with `force`. Infinite with no edges. */
  lambdaOfPull(axis: AxisName, force: number): number {
    return force * this.admm.unitLambda(axis);
  }

  /** A solve after this depends on λ alone, not on the solves before. */
  async restart(lambda: number): Promise<void> {
    this.loss.lambda = lambda / this.scaled.unit;
    this.loss.tau = this.model.tau / this.scaled.unit;
    await this.admm.restart(this.loss);
  }

  /** Goes on from the last state. */
  async solve(lambda: number, goal: Goal, onResidual?: (residual: number) => void): Promise<Solved> {
    const { admm, loss, tuningFreeCells, model } = this;
    loss.lambda = lambda / this.scaled.unit;
    const status = await METHODS[this.method]({ admm, loss, goal, tuningFreeCells, onResidual });
    const fused = await admm.solver.fusedEdges();
    return {
      ...status,
      tau: tuningFreeCells === undefined ? model.tau : loss.tau * this.scaled.unit,
      partitions: perAxis((axis) => components(model.graphs[axis], fused[axis])),
    };
  }

  /** The mean of min((X − U)², τ²) at the model's τ, in robust scales, with missing cells as 0. */
  async misfit(): Promise<number> {
    const { tau, robust, matrix } = this.model;
    const limit = Math.min(tau / this.scaled.unit, ENDLESS_TAU);
    const { squaresWithin, countBeyond } = await this.admm.solver.residualSums(limit);
    return (
      ((squaresWithin + countBeyond * limit ** 2) / matrix.data.length) *
      (this.scaled.unit / robust.unit) ** 2
    );
  }

  /** Solves to the caller's tolerance from a fresh start, so that the same λ always gives the same solution. */
  async solveAfresh(lambda: number, job: Job): Promise<Solution> {
    const { matrix, graphs } = this.model;
    const { tolerance, maxIterations } = this.settings;
    const report = job.begin('solve', 0.9);
    await this.restart(lambda);
    const solved = await this.solve(lambda, { tolerance, steps: maxIterations }, (residual) =>
      report(clamp(Math.log(residual) / Math.log(tolerance), 0, 1) || 0),
    );
    const fused = solved.converged ? solved.partitions : null;
    const fitted = toFitted(await this.admm.solver.solution(), matrix, this.scaled, solved.tau, fused);
    // With no penalty the data is the solution, to more digits than the solver has.
    for (let at = 0; lambda === 0 && at < fitted.data.length; at++) {
      if (!Number.isNaN(matrix.data[at])) fitted.data[at] = matrix.data[at];
    }
    const value = await objective(matrix, fitted, graphs, { lambda, tau: solved.tau }, fused, job.pause);
    return { ...solved, lambda, fitted, objective: value };
  }
}
