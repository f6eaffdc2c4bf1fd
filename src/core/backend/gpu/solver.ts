// The ADMM on the GPU. A batch is recorded whole, with every conjugate-gradient step that it may need, and the
// shaders skip those that it does not. So the host reads nothing until the batch ends.

import { AXES, type AxisName } from '../../base/axes';
import { RcbcError } from '../../base/errors';
import type {
  Batch,
  BatchSums,
  Cells,
  Forces,
  Penalty,
  ResidualSums,
  Solver,
  SolverInput,
  Stage,
  WarmStart,
} from '../backend';
import { graphTables } from './graph-tables';
import { type Dispatch, Plan } from './plan';
import { planSolver, type SolverPlan } from './solver-plan';
import { unpackColumn, unpackStruct, type Values } from './structs';
import { type Context, Workspace } from './workspace';

const IDLE: Values<'Batch'> = {
  lambda: [0, 0],
  rho: [0, 0],
  edges: [0, 0],
  tau: 0,
  leastRho: 0,
  missingRho: 0,
  cgReduction: 0,
  restarts: 0,
};

/** As in shaders/lib/batch.wgsl. */
const RESTARTS = { cold: 1, warm: 2 };

const repeat = (dispatches: Dispatch[], times: number): Dispatch[] => Array(times).fill(dispatches).flat();

export class GpuSolver implements Solver {
  private constructor(
    private readonly workspace: Workspace,
    private readonly plan: SolverPlan,
  ) {}

  static async load(context: Context, problem: SolverInput): Promise<Solver> {
    const plan = new Plan(context);
    const solverPlan = planSolver(plan, problem);
    const { slabs, buffers, stretches } = solverPlan;
    const workspace = await Workspace.open(context, plan, (opened) => {
      for (const { observations, window } of slabs) opened.writeCells(observations, window, problem.cells);
      const tables = graphTables([problem.rowGraph, problem.columnGraph], stretches, plan.geometry.TILE);
      for (const name of ['nodes', 'links', 'edges'] as const) opened.write(buffers[name], tables[name]);
    });
    return new GpuSolver(workspace, solverPlan);
  }

  reload(cells: Cells): void {
    for (const { observations, window } of this.plan.slabs)
      this.workspace.writeCells(observations, window, cells);
  }

  async restart({ rowLambda, columnLambda, tau }: Penalty, from?: WarmStart): Promise<void> {
    if (from) this.writeStart(from);
    for (const { edges, restart } of Object.values(this.plan.stages)) {
      this.setBatch({
        lambda: [rowLambda, columnLambda],
        tau,
        edges,
        restarts: RESTARTS[from ? 'warm' : 'cold'],
      });
      await this.workspace.run(restart);
    }
  }

  async run(stage: Stage, batch: Batch): Promise<BatchSums> {
    const { edges, startBatch, startGradient, gradientStep, updateSplits } = this.plan.stages[stage];
    const { rowLambda, columnLambda, rowRho, columnRho, tau, leastRho, missingRho, cgReduction } = batch;
    this.setBatch({
      lambda: [rowLambda, columnLambda],
      rho: [rowRho, columnRho],
      tau,
      edges,
      leastRho,
      missingRho,
      cgReduction,
    });
    const step = [...startGradient, ...repeat(gradientStep, batch.cgSteps), ...updateSplits];
    const report = await this.report([...startBatch, ...repeat(step, batch.steps)]);
    const { cellSquares, edgeSquares, cgSquares, cgSteps, openRowEdges, openColumnEdges } = report;
    // A stage without edges leaves the other stage's sum in place.
    const splitSquares = cellSquares + (edges[0] + edges[1] > 0 ? edgeSquares : 0);
    return { splitSquares, cgSquares, cgSteps, openRowEdges, openColumnEdges };
  }

  async handOver(stage: 'columns' | 'rows'): Promise<number> {
    return (await this.report(this.plan.stages[stage].handOver)).cellSquares;
  }

  async residualSums(tau: number): Promise<ResidualSums> {
    this.setBatch({ tau });
    const { cellSquares, cellCount } = await this.report(this.plan.residualSums);
    return { squaresWithin: cellSquares, countBeyond: cellCount };
  }

  async fusedEdges(): Promise<{ rows: Uint8Array; columns: Uint8Array }> {
    const { buffers, markFused, edgeCounts } = this.plan;
    const words = await this.workspace.read(
      buffers.fused,
      [markFused],
      new Uint32Array(buffers.fused.bytes / 4),
    );
    const fused = new Uint8Array(edgeCounts[0] + edgeCounts[1]);
    for (let edge = 0; edge < fused.length; edge++) fused[edge] = (words[edge >>> 5] >>> (edge & 31)) & 1;
    return { rows: fused.subarray(0, edgeCounts[0]), columns: fused.subarray(edgeCounts[0]) };
  }

  async solution(): Promise<Float32Array> {
    const { slabs } = this.plan;
    const [rows, columns] = slabs[0].window.nodes;
    const scratch = new Float32Array(slabs[0].window.bytes / 4);
    const whole = slabs.length === 1 ? scratch : new Float32Array(rows * columns);
    for (const { u, window } of slabs)
      window.unpack(await this.workspace.read(u, [], scratch.subarray(0, window.bytes / 4)), whole);
    return whole.subarray(0, rows * columns);
  }

  async forces(name: AxisName): Promise<Forces> {
    const { workspace, plan } = this;
    const axis = AXES.indexOf(name);
    const [first, count] = [axis * plan.edgeCounts[0], plan.edgeCounts[axis]];
    const pitch = 4 * Math.ceil(plan.slabs[0].window.nodes[1 - axis] / 4);
    const vectors = new Float32Array(count * pitch);
    if (count === 0) return { vectors, pitch, factors: vectors };
    for (const { values, offset, differences } of plan.chunks.filter((chunk) => chunk.values.axis === axis)) {
      const { firstEdge, endEdge } = values;
      const width = differences.bytes / 4 / (endEdge - firstEdge);
      const target = vectors.subarray(firstEdge * pitch, endEdge * pitch);
      const part = await workspace.read(
        differences,
        [],
        width === pitch ? target : new Float32Array(differences.bytes / 4),
      );
      for (let edge = 0; part !== target && edge < endEdge - firstEdge; edge++)
        target.set(part.subarray(edge * width, (edge + 1) * width), edge * pitch + offset);
    }
    const { buffer } = await workspace.read(plan.buffers.edges, [], new Uint8Array(plan.buffers.edges.bytes));
    const [duals, rhos] = [unpackColumn('Edge', buffer, 'dual'), unpackColumn('Edge', buffer, 'rho')];
    return {
      vectors,
      pitch,
      factors: duals.map((dual, edge) => dual * rhos[edge]).subarray(first, first + count),
    };
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private writeStart({ u: cells, fused }: WarmStart): void {
    const { slabs, buffers } = this.plan;
    for (const { u, window } of slabs) this.workspace.writeCells(u, window, cells);
    const words = new Int32Array(buffers.fused.bytes / 4);
    let edge = 0;
    for (const axis of AXES) for (const isFused of fused[axis]) words[edge >>> 5] |= isFused << (edge++ & 31);
    this.workspace.write(buffers.fused, words);
  }

  private setBatch(values: Partial<Values<'Batch'>>): void {
    this.workspace.set(this.plan.buffers.batch, { ...IDLE, ...values });
  }

  private async report(dispatches: Dispatch[]): Promise<Values<'Report'>> {
    const { buffers, reportSums } = this.plan;
    const bytes = new Uint8Array(buffers.report.bytes);
    await this.workspace.read(buffers.report, [...dispatches, reportSums], bytes);
    const report = unpackStruct('Report', bytes.buffer);
    for (const [name, sum] of Object.entries(report)) {
      if (Number.isFinite(sum)) continue;
      throw new RcbcError('gpu-failed', `The GPU failed while solving: the sum ${name} came out as ${sum}.`);
    }
    return report;
  }
}
