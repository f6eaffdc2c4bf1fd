// Runs an ADMM state in batches until its residual is small. ρ and the stopping rule live here, for every backend.

import type { Backend, BatchSums, Cells, Penalty, Problem, Solver, Stage } from '../backend/backend';
import type { Graph } from '../backend/graph';
import { type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import { clamp, mean } from '../math/robust';

/** The τ of squared loss: f32 holds it, and no scaled residual reaches it. */
export const ENDLESS_TAU = 1e18;
const MOST_LAMBDA = 1e30;
const CG_REDUCTION = 0.15 ** 2;
const CG_STEPS = { least: 4, first: 8, most: 50 };
/** A residual that shrinks by less than this in a step comes from edges on the point of fusing. */
const SLOW_RATE = 0.85;
const MOST_STIFFNESS = 8;

/** λ and τ in the cells' units. */
export interface Loss {
  lambda: number;
  tau: number;
}

export interface Goal {
  tolerance: number;
  steps: number;
  /** A limit on conjugate-gradient steps, for a solve that need only be rough. */
  cgSteps?: number;
}

export interface Outcome extends BatchSums {
  steps: number;
  /** The root-mean-square distance from a fixed point. */
  residual: number;
}

export class Admm {
  private cgSteps = CG_STEPS.first;

  private constructor(
    readonly solver: Solver,
    readonly cellCount: number,
    /** Each axis's largest weight, by which the solver's weights were divided. */
    private readonly scales: Axes<number>,
    /** A typical edge's weight for each cell that it acts on, after that division. */
    private readonly cellWeights: Axes<number>,
  ) {}

  static async load(
    backend: Backend,
    cells: Cells,
    graphs: Axes<Graph>,
    method: Problem['method'],
  ): Promise<Admm> {
    // f32 could not hold the paper's weights as they are.
    const scales = perAxis((axis) =>
      graphs[axis].weights.reduce((most, weight) => Math.max(most, weight), 0),
    );
    const scaled = perAxis((axis) => ({
      ...graphs[axis],
      weights: graphs[axis].weights.map((weight) => weight / scales[axis]),
    }));
    const cellWeights = perAxis((axis) => mean(scaled[axis].weights) / Math.sqrt(cells[otherAxis(axis)]));
    const solver = await backend.solver({
      cells,
      rowGraph: scaled.rows,
      columnGraph: scaled.columns,
      method,
    });
    return new Admm(solver, cells.data.length, scales, cellWeights);
  }

  /** The λ at which a typical edge pulls on each of its cells with a force of 1. Infinite with no edges. */
  unitLambda(axis: AxisName): number {
    return 1 / (this.scales[axis] * this.cellWeights[axis]);
  }

  async restart(loss: Loss): Promise<void> {
    this.cgSteps = CG_STEPS.first;
    await this.solver.restart(this.penalty(loss));
  }

  /**
   * `afterBatch` may change τ or the cells, and returns by how much, so that a moving problem is not taken for a solved
   * one. NaN gives up.
   */
  async converge(
    stage: Stage,
    loss: Loss,
    goal: Goal,
    afterBatch?: (outcome: Outcome) => Promise<number>,
  ): Promise<Outcome> {
    let stiffness = 1;
    let steps = 0;
    let last = Number.POSITIVE_INFINITY;
    while (true) {
      // Batches lengthen, so that ρ settles, as convergence needs, and reads back stay few.
      const length = Math.min(goal.steps - steps, clamp(steps >> 3, 3, 50));
      const sums = await this.runBatch(stage, loss, length, stiffness, goal.cgSteps);
      steps += length;
      const outcome = {
        ...sums,
        steps,
        residual: Math.sqrt((sums.splitSquares + sums.cgSquares) / this.cellCount),
      };
      outcome.residual = Math.max(outcome.residual, (await afterBatch?.(outcome)) ?? 0);
      if (!(outcome.residual > goal.tolerance) || steps >= goal.steps) return outcome;
      if (outcome.residual > last * SLOW_RATE ** length) stiffness = Math.min(MOST_STIFFNESS, 2 * stiffness);
      last = outcome.residual;
    }
  }

  private async runBatch(
    stage: Stage,
    loss: Loss,
    steps: number,
    stiffness: number,
    mostCgSteps = CG_STEPS.most,
  ): Promise<BatchSums> {
    const penalty = this.penalty(loss);
    // A fused edge is stiffer the harder it can pull, against a loss whose own pull ends at τ.
    const rho = (pull: number) => stiffness * clamp(2 * Math.sqrt(pull * Math.min(1, loss.tau)), 1e-4, 4);
    const sums = await this.solver.run(stage, {
      ...penalty,
      steps,
      rowRho: rho(penalty.rowLambda * this.cellWeights.rows),
      columnRho: rho(penalty.columnLambda * this.cellWeights.columns),
      cgReduction: CG_REDUCTION,
      cgSteps: Math.min(this.cgSteps, mostCgSteps),
    });
    // The GPU records every step that it may need, so the limit follows the need.
    this.cgSteps = clamp(2 * sums.cgSteps, CG_STEPS.least, CG_STEPS.most);
    return sums;
  }

  private penalty({ lambda, tau }: Loss): Penalty {
    const lambdas = perAxis((axis) => Math.min(MOST_LAMBDA, lambda * this.scales[axis]) || 0);
    return {
      rowLambda: lambdas.rows,
      columnLambda: lambdas.columns,
      tau: clamp(tau, 1 / ENDLESS_TAU, ENDLESS_TAU),
    };
  }
}
