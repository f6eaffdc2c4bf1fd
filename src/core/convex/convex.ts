// The convex problem on a backend, in the data's units.

import { type Backend, type Cells, F32_TOLERANCE } from '../backend/backend';
import { emptyGraph, type Graph } from '../backend/graph';
import { type Axes, type AxisName, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { components } from '../graph/components';
import type { Model } from '../graph/model';
import type { Settings } from '../input/options';
import type { Partition } from '../math/partition';
import type { Reals } from '../math/robust';
import { type Scaled, scaleForLoss } from '../normalize/scale';
import { Admm, type Goal, type Loss } from './admm';
import { METHODS, type Status } from './methods';

export interface Solved extends Status {
  tau: number;
  /** The groups that fused edges connect. */
  partitions: Axes<Partition>;
}

type Terms = Pick<Model, 'tau' | 'graphs'>;

export class ConvexProblem {
  private readonly loss: Loss;

  private constructor(
    readonly model: Terms,
    readonly scaled: Scaled,
    private readonly admm: Admm,
    private readonly method: Settings['method'],
    /** The count of observed cells, if τ follows Equation 9. */
    private readonly tuningFreeCells?: number,
  ) {
    this.loss = { lambda: 0, tau: model.tau / scaled.unit };
  }

  /** Loads a problem for as long as `work` runs. */
  static async load<Result>(
    backend: Backend,
    [model, scaled]: [Terms, Scaled],
    { method, tau }: Pick<Settings, 'method' | 'tau'>,
    work: (problem: ConvexProblem) => Promise<Result>,
  ): Promise<Result> {
    const { cells } = scaled;
    const observed = tau === 'tuning-free' ? countObserved(cells) : undefined;
    const admm = await Admm.load(backend, cells, model.graphs, method);
    try {
      return await work(new ConvexProblem(model, scaled, admm, method, observed));
    } finally {
      admm.solver.dispose();
    }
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

  /** U, in the units of `scaled`. */
  solution(): Promise<Reals> {
    return this.admm.solver.solution();
  }
}

function countObserved({ data }: Cells): number {
  let count = 0;
  for (let at = 0; at < data.length; at++) if (!Number.isNaN(data[at])) count++;
  return count;
}

/** The cells as the solver takes them. */
export function solverCells(backend: Backend, { matrix, robust, tau }: Model, settings: Settings): Scaled {
  const precise = backend.name === 'cpu' && settings.tolerance < F32_TOLERANCE;
  return scaleForLoss(matrix, robust, settings.tau === 'tuning-free' ? settings.tau : tau, precise);
}

export const usingModel = <Result>(
  backend: Backend,
  model: Model,
  settings: Settings,
  work: (problem: ConvexProblem) => Promise<Result>,
): Promise<Result> =>
  ConvexProblem.load(backend, [model, solverCells(backend, model, settings)], settings, work);

/** Plain convex clustering of some points whose noise is about 1: squared loss, and edges on the rows alone. */
export function usingPoints<Result>(
  backend: Backend,
  points: Matrix,
  graph: Graph,
  work: (problem: ConvexProblem) => Promise<Result>,
): Promise<Result> {
  const tau = Number.POSITIVE_INFINITY;
  const model = { tau, graphs: { rows: graph, columns: emptyGraph(points.columns) } };
  const scaled = { cells: { ...points, data: new Float32Array(points.data) }, center: 0, unit: 1, cap: tau };
  return ConvexProblem.load(backend, [model, scaled], { method: 'joint', tau }, work);
}
