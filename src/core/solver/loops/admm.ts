// The ADMM on a backend. The choice of ρ lives here, for every backend.

import type {
  Backend,
  BatchSums,
  Cells,
  Forces,
  Penalty,
  Solver,
  SolverGraph,
  SolverInput,
  Stage,
} from '../../backend/backend';
import { type Axes, type AxisName, otherAxis, perAxis } from '../../base/axes';
import { components } from '../../math/components';
import { expand } from '../../math/expand';
import type { Graph } from '../../math/graph';
import type { Partition } from '../../math/partition';
import { clamp, mean, type Reals, totalOf } from '../../math/robust';
import { edgesInside } from '../contract';
import { type Blocks, type EntryLoss, entryCount, type ScaledLambda, type ScaledProblem } from '../problem';
import { ENDLESS_TAU, type TuningFree } from '../tuning-free';
import { afterFirstStep, FLOORS, type Loop, type Progress, type Request } from './loop';

const MOST_LAMBDA = 1e30;
const CG_REDUCTION = 0.15 ** 2;
const CG_STEPS = { least: 4, first: 8, most: 50 };
/** A residual that shrinks by less than this in a step comes from edges on the point of fusing. */
const SLOW_RATE = 0.85;
/** Lower limits of ρ, for forces of unit size. Under them an entry moves by its force over ρ in a step. */
const LEAST_RHO = { fused: 1e-4, missing: 1e-3, f32: 1e-6, f64: 1e-10 };
/** How far their ρ may rise. After `steps` the limit grows too: a τ far below the noise makes F nearly piecewise linear. */
const STIFFNESS = { most: 8, steps: 100, ever: 4096 };
/** Rounding in f32 can hold a residual up only below this. Above, a far outlier may just be creeping in. */
const ROUNDING = { residual: 1e-3, patience: 100 };

/**
 * The backend holds each entry times the root of its mass, which makes the loss and the norms plain ones. An edge then
 * runs from its lighter end, and the two ends' factors go into its weight and its ratio.
 */
function withoutMasses(graph: Graph, masses: Float64Array): SolverGraph {
  const { from, to } = graph;
  const light = from.map((end, edge) => (masses[end] <= masses[to[edge]] ? end : to[edge]));
  const heavy = from.map((end, edge) => end + to[edge] - light[edge]);
  return {
    nodes: graph.nodes,
    from: light,
    to: heavy,
    weights: graph.weights.map((weight, edge) => weight / Math.sqrt(masses[light[edge]])),
    ratios: graph.weights.map((_, edge) => Math.sqrt(masses[light[edge]] / masses[heavy[edge]])),
  };
}

/** Each entry times its mass to this power. */
function weighted(cells: Cells, masses: Axes<Float64Array>, power: number): Cells {
  const { rows, columns } = perAxis((axis) => masses[axis].map((mass) => mass ** power));
  const data = cells.data.slice();
  for (let row = 0, at = 0; row < rows.length; row++)
    for (let column = 0; column < columns.length; column++) data[at++] *= rows[row] * columns[column];
  return { ...cells, data };
}

export class AdmmLoop implements Loop {
  /** It is set by `open`, before anyone else has the loop. */
  solver!: Solver;
  readonly floor: number;
  private readonly precision: 'f32' | 'f64';
  readonly entries: number;
  private readonly isMerged: boolean;
  /** With each axis's weights divided by their largest, since f32 could not hold the paper's as they are. */
  private readonly graphs: Axes<SolverGraph>;
  private readonly scales: Axes<number>;
  /** A typical edge's weight for each entry that it acts on, after that division. */
  private readonly entryWeights: Axes<number>;
  private cgSteps = CG_STEPS.first;
  private stiffness = 1;
  private lastResidual = Number.POSITIVE_INFINITY;

  /** Masses other than 1 need squared loss. */
  private constructor(
    private readonly problem: ScaledProblem<EntryLoss>,
    backend: Backend,
    private readonly tuning?: TuningFree,
  ) {
    const { masses, loss } = problem;
    this.entries = entryCount(problem);
    this.isMerged = this.entries > loss.cells.data.length;
    this.precision = backend.name === 'cpu' && loss.cells.data instanceof Float64Array ? 'f64' : 'f32';
    this.floor = FLOORS[this.precision];
    const graphs = perAxis(
      (axis): SolverGraph =>
        this.isMerged ? withoutMasses(problem.graphs[axis], masses[axis]) : problem.graphs[axis],
    );
    this.scales = perAxis((axis) => graphs[axis].weights.reduce((most, weight) => Math.max(most, weight), 0));
    this.graphs = perAxis((axis) => ({
      ...graphs[axis],
      weights: graphs[axis].weights.map((weight) => weight / this.scales[axis]),
    }));
    this.entryWeights = perAxis(
      (axis) => mean(this.graphs[axis].weights) / Math.sqrt(totalOf(masses[otherAxis(axis)])),
    );
  }

  static async open(
    problem: ScaledProblem<EntryLoss>,
    backend: Backend,
    method: SolverInput['method'],
    tuning?: TuningFree,
  ): Promise<AdmmLoop> {
    const loop = new AdmmLoop(problem, backend, tuning);
    const { rows: rowGraph, columns: columnGraph } = loop.graphs;
    loop.solver = await backend.solver({
      cells: loop.stored(problem.loss.cells),
      rowGraph,
      columnGraph,
      method,
    });
    return loop;
  }

  patience(residual: number, steps: number): number {
    const mayBeRounding = this.precision === 'f32' && residual < ROUNDING.residual;
    return mayBeRounding ? ROUNDING.patience + 2 * steps : Number.POSITIVE_INFINITY;
  }

  async start(lambda: ScaledLambda, from?: Blocks): Promise<void> {
    this.cgSteps = CG_STEPS.first;
    const warm = from && {
      u: this.stored(this.precision === 'f32' ? expand(from, Float32Array) : expand(from, Float64Array)),
      fused: perAxis((axis) => edgesInside(this.graphs[axis], from.partitions[axis])),
    };
    await this.solver.restart(this.penalty(lambda), warm);
  }

  reload(): void {
    this.solver.reload(this.stored(this.problem.loss.cells));
  }

  async run(request: Request): Promise<Progress> {
    const progress = await this.runStage('joint', request, (sums) =>
      this.retune(Math.min(sums.openRowEdges, sums.openColumnEdges)),
    );
    return afterFirstStep(request, progress);
  }

  /** Moves τ to Equation 9's root, if it follows that, and returns its relative change. */
  async retune(openEdges: number): Promise<number> {
    return this.tuning ? this.tuning.update(this.solver, openEdges) : 0;
  }

  /** `afterBatch` may change τ, and returns by how much, so that a moving problem is not taken for a solved one. */
  async runStage(
    stage: Stage,
    { lambda, done, left, scales: { differences, forces }, cgSteps = CG_STEPS.most }: Request,
    afterBatch?: (sums: BatchSums) => Promise<number>,
  ): Promise<Progress & BatchSums> {
    if (done === 0) [this.stiffness, this.lastResidual] = [1, Number.POSITIVE_INFINITY];
    // Batches lengthen, so that ρ settles, as convergence needs, and reads back stay few.
    const steps = Math.min(left, clamp(done >> 3, 3, 50));
    const penalty = this.penalty(lambda);
    // A fused edge is stiffer the harder it can pull, against a loss whose own pull ends at τ.
    const rho = (pull: number) =>
      this.stiffness *
      clamp(
        2 * Math.sqrt((pull / differences) * Math.min(1, penalty.tau / differences)),
        forces * LEAST_RHO.fused,
        4,
      );
    const sums = await this.solver.run(stage, {
      ...penalty,
      steps,
      rowRho: rho(penalty.rowLambda * this.entryWeights.rows),
      columnRho: rho(penalty.columnLambda * this.entryWeights.columns),
      leastRho: forces * LEAST_RHO[this.precision],
      missingRho: forces * LEAST_RHO.missing,
      cgReduction: CG_REDUCTION,
      cgSteps: Math.min(this.cgSteps, cgSteps),
    });
    // The GPU records every step that it may need, so the limit follows the need.
    this.cgSteps = clamp(2 * sums.cgSteps, CG_STEPS.least, CG_STEPS.most);
    const residual = Math.max(
      Math.sqrt((sums.splitSquares + sums.cgSquares) / this.entries),
      (await afterBatch?.(sums)) ?? 0,
    );
    const most = clamp(STIFFNESS.most * (done / STIFFNESS.steps) ** 2, STIFFNESS.most, STIFFNESS.ever);
    if (residual > this.lastResidual * SLOW_RATE ** steps)
      this.stiffness = Math.min(most, 2 * this.stiffness);
    this.lastResidual = residual;
    return { ...sums, steps, residual };
  }

  async groups(): Promise<Axes<Partition>> {
    const fused = await this.solver.fusedEdges();
    return perAxis((axis) => components(this.graphs[axis], fused[axis]));
  }

  async values(): Promise<Reals> {
    const { loss, masses } = this.problem;
    const data = await this.solver.solution();
    return this.isMerged ? weighted({ ...loss.cells, data }, masses, -0.5).data : data;
  }

  /** Only a whole problem is ever proved, so masses play no part. */
  forces(axis: AxisName): Promise<Forces> {
    return this.solver.forces(axis);
  }

  dispose(): void {
    this.solver.dispose();
  }

  private stored(cells: Cells): Cells {
    return this.isMerged ? weighted(cells, this.problem.masses, 0.5) : cells;
  }

  private penalty(lambda: ScaledLambda): Penalty {
    const lambdas = perAxis((axis) => Math.min(MOST_LAMBDA, lambda.scaled * this.scales[axis]) || 0);
    return {
      rowLambda: lambdas.rows,
      columnLambda: lambdas.columns,
      tau: clamp(this.tuning?.tau ?? this.problem.loss.tau, 1 / ENDLESS_TAU, ENDLESS_TAU),
    };
  }
}
