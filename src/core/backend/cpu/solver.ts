// The ADMM step on the CPU: the order of the kernels, and the scalars between them.
import { AXES, type AxisName } from '../../base/axes';
import type {
  Batch,
  BatchSums,
  Cells,
  Forces,
  Pause,
  Penalty,
  ResidualSums,
  Solver,
  SolverInput,
  Stage,
  WarmStart,
} from '../backend';
import { LEAST_SQUARES, OVER_RELAXATION } from '../constants';
import type { Arena, Precision } from './arena';
import { Field, Kernel, STRIP } from './assembly/fields';
import { Axis } from './axis';
import { Grid } from './grid';
import { Workspace } from './workspace';

interface Layout {
  grid: Grid;
  rows: Axis;
  columns: Axis;
  observations: number;
  /** The context of each stage. A method's stages alone have one. */
  stages: Record<string, number>;
}

export const precisionOf = ({ cells }: SolverInput): Precision =>
  cells.data instanceof Float64Array ? 'f64' : 'f32';

function layOut(arena: Arena, problem: SolverInput): Layout {
  const { cells, rowGraph, columnGraph, method } = problem;
  const grid = new Grid(arena, cells, precisionOf(problem));
  const { plan, transposed } = grid;
  const matrix = () => plan.reserve(grid.bytes);
  const rows = new Axis(grid, rowGraph, transposed ? 'columns' : 'rows');
  const columns = new Axis(grid, columnGraph, transposed ? 'rows' : 'columns');
  const observations = matrix();
  const common = {
    rows: grid.rows,
    pitch: grid.pitch,
    observations,
    cellRho: matrix(),
    residual: matrix(),
    direction: matrix(),
    product: matrix(),
    tiles: plan.reserve(2 * plan.tasks * grid.columns * STRIP),
  };
  const stage = (data: number, rowAxis: number, columnAxis: number) => {
    const axes = transposed ? { rowAxis: columnAxis, columnAxis: rowAxis } : { rowAxis, columnAxis };
    return plan.context({ ...common, ...axes, data, u: matrix(), w: matrix() });
  };
  const stages: Layout['stages'] =
    method === 'joint'
      ? { joint: stage(observations, rows.context, columns.context) }
      : {
          columns: stage(matrix(), rows.idleContext, columns.context),
          rows: stage(matrix(), rows.context, columns.idleContext),
        };
  return { grid, rows, columns, observations, stages };
}

export class CpuSolver implements Solver {
  /** The stage whose U is the solution. */
  private readonly last: number;

  private readonly workspace: Workspace;
  private readonly layout: Layout;

  constructor(
    arena: Arena,
    problem: SolverInput,
    private readonly pause: Pause,
  ) {
    const layout = layOut(arena, problem);
    this.layout = layout;
    this.workspace = new Workspace(layout.grid.plan);
    this.last = layout.stages.joint ?? layout.stages.rows;
    this.reload(problem.cells);
    layout.rows.upload(this.workspace);
    layout.columns.upload(this.workspace);
  }

  reload(cells: Cells): void {
    this.layout.grid.upload(this.workspace, this.layout.observations, cells);
  }

  async restart(penalty: Penalty, from?: WarmStart): Promise<void> {
    const { workspace, layout } = this;
    if (from) return this.startFrom(penalty, from);
    layout.rows.forget(workspace);
    layout.columns.forget(workspace);
    for (const [stage, context] of Object.entries(layout.stages)) {
      this.setPenalty(context, penalty);
      workspace.run(Kernel.startCells, context);
      if (stage !== 'joint') this.startDykstraData(context, stage === 'columns');
      // An update with no penalty and no relaxation leaves V = EU and Y = 0.
      this.setPenalty(context, { ...penalty, rowLambda: 0, columnLambda: 0 });
      this.startEdges(context);
      await this.pause();
    }
  }

  async run(stage: Stage, batch: Batch): Promise<BatchSums> {
    const { workspace } = this;
    const context = this.layout.stages[stage];
    const [rowSum, columnSum] = this.layout.grid.transposed ? [1, 0] : [0, 1];
    this.setPenalty(context, batch);
    this.layout.rows.set(workspace, Field.rho, batch.rowRho);
    this.layout.columns.set(workspace, Field.rho, batch.columnRho);
    const { leastRho, missingRho } = batch;
    workspace.assign(context, { relaxation: OVER_RELAXATION, leastRho, missingRho });
    workspace.run(Kernel.reweighCells, context);
    workspace.run(Kernel.reweighEdges, context);
    workspace.run(Kernel.sumDegrees, context);

    const sums = { splitSquares: 0, cgSquares: 0, cgSteps: 0, openRowEdges: 0, openColumnEdges: 0 };
    for (let step = 0; step < batch.steps; step++) {
      await this.solveSystem(context, batch, sums);
      workspace.run(Kernel.updateSplits, context);
      sums.splitSquares = workspace.sum(0) + workspace.sum(1) + workspace.sum(2);
      workspace.run(Kernel.shrinkEdges, context);
      sums.openRowEdges = workspace.sum(rowSum);
      sums.openColumnEdges = workspace.sum(columnSum);
    }
    return sums;
  }

  async handOver(stage: 'columns' | 'rows'): Promise<number> {
    const { workspace } = this;
    const { [stage]: context, [stage === 'rows' ? 'columns' : 'rows']: other } = this.layout.stages;
    workspace.set(context, Field.otherU, workspace.get(other, Field.u));
    workspace.set(context, Field.otherData, workspace.get(other, Field.data));
    workspace.set(context, Field.mirrorsMissing, Number(stage === 'columns'));
    workspace.run(Kernel.handOver, context);
    return workspace.sum(0);
  }

  async residualSums(tau: number): Promise<ResidualSums> {
    this.workspace.set(this.last, Field.tau, tau);
    this.workspace.run(Kernel.residualSums, this.last);
    return { squaresWithin: this.workspace.sum(0), countBeyond: this.workspace.sum(1) };
  }

  async fusedEdges(): Promise<{ rows: Uint8Array; columns: Uint8Array }> {
    return {
      rows: this.layout.rows.fused(this.workspace),
      columns: this.layout.columns.fused(this.workspace),
    };
  }

  async solution(): Promise<Float32Array | Float64Array> {
    return this.layout.grid.download(this.workspace, this.workspace.get(this.last, Field.u));
  }

  async forces(axis: AxisName): Promise<Forces> {
    return this.layout[axis].forces(this.workspace);
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private startFrom(penalty: Penalty, { u, fused }: WarmStart): void {
    const { workspace, layout, last } = this;
    for (const field of [Field.u, Field.w]) layout.grid.upload(workspace, workspace.get(last, field), u, 0);
    for (const axis of AXES) layout[axis].forget(workspace, fused[axis]);
    this.setPenalty(last, penalty);
    this.startEdges(last);
    layout.rows.saturate(workspace, fused.rows, penalty.rowLambda);
    layout.columns.saturate(workspace, fused.columns, penalty.columnLambda);
  }

  private startEdges(context: number): void {
    this.workspace.set(context, Field.relaxation, 1);
    this.workspace.run(Kernel.startEdges, context);
    this.workspace.run(Kernel.shrinkEdges, context);
  }

  private setPenalty(context: number, { rowLambda, columnLambda, tau }: Penalty): void {
    this.layout.rows.set(this.workspace, Field.lambda, rowLambda);
    this.layout.columns.set(this.workspace, Field.lambda, columnLambda);
    this.workspace.set(context, Field.tau, tau);
  }

  /** The column stage starts on X with missing cells at zero. The row stage starts on its own U, so Q = 0. */
  private startDykstraData(context: number, first: boolean): void {
    const { workspace, layout } = this;
    const source = layout.grid.view(workspace, first ? layout.observations : workspace.get(context, Field.u));
    const data = layout.grid.view(workspace, workspace.get(context, Field.data));
    for (let at = 0; at < data.length; at++) data[at] = source[at] || 0;
  }

  private async solveSystem(context: number, batch: Batch, sums: BatchSums): Promise<void> {
    const { workspace } = this;
    await this.pause();
    workspace.run(Kernel.startGradient, context);
    let scaledSquares = workspace.sum(0);
    const goal = Math.max(LEAST_SQUARES, batch.cgReduction * scaledSquares);
    sums.cgSquares = workspace.sum(1);
    for (sums.cgSteps = 0; sums.cgSteps < batch.cgSteps && scaledSquares > goal; sums.cgSteps++) {
      workspace.run(Kernel.applySystem, context);
      const curvature = workspace.sum(0);
      if (!(curvature > 0)) return;
      const stepSize = scaledSquares / curvature;
      // Predicting the next r·D⁻¹r lets one pass both move and turn.
      const momentum = Math.max(0, (stepSize * workspace.sum(1)) / curvature - 1);
      workspace.set(context, Field.stepSize, stepSize);
      workspace.set(context, Field.momentum, momentum);
      workspace.run(Kernel.advanceGradient, context);
      scaledSquares = workspace.sum(0);
      sums.cgSquares = workspace.sum(1);

      await this.pause();
    }
  }
}
