// The ADMM on a table of blocks, where each block's loss is a function of its own. It runs on the host in f64.
import type { Forces, Pause } from '../../backend/backend';
import { OVER_RELAXATION } from '../../backend/constants';
import { type Axes, type AxisName, perAxis } from '../../base/axes';
import { dot } from '../../math/dense';
import { strengths } from '../../math/graph';
import type { Partition } from '../../math/partition';
import type { ScaledProblem } from '../problem';
import { afterFirstStep, FLOORS, type Loop, type Progress, type Request } from './loop';
import { TableEdges } from './table-edges';
import type { TableLoss } from './table-loss';

const BATCH = 5;
/** Below this residual, what is left to gain is less than the error of rounded and binned entries. */
const BINNED_FLOOR = 1e-9;
/** With this, a small block is as exact as a large one. */
const SHARPNESS = 0.02;
const CG = { reduction: 0.1 ** 2, steps: 30 };
/** For each cell, or each unit of its edges' pull if that is less. A block with no cells has no curvature, so its ρ only has to keep it from drifting. */
const LEAST_RHO = 1e-3;

export class TableAdmmLoop implements Loop {
  readonly floor: number;
  readonly sharpness = SHARPNESS;
  private readonly u: Float64Array;
  private readonly edges: Axes<TableEdges>;
  /** W, and its dual Z unscaled. */
  private readonly splits: Float64Array;
  private readonly duals: Float64Array;
  private readonly rho: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly strengths: Axes<Float64Array>;
  private readonly scratch: Float64Array[];
  /** Groups this close count as fused, since some draw together so slowly that rounding would decide when they meet. */
  private near = 0;

  constructor(
    private readonly problem: ScaledProblem<TableLoss>,
    private readonly pause: Pause,
  ) {
    const { masses, graphs, loss } = problem;
    const { locations } = loss;
    const blank = () => new Float64Array(locations.length);
    this.floor = loss.isExact ? FLOORS.f64 : BINNED_FLOOR;
    this.u = locations.slice();
    this.splits = locations.slice();
    [this.duals, this.rho, this.diagonal, ...this.scratch] = Array.from({ length: 6 }, blank);
    this.strengths = perAxis((axis) => strengths(graphs[axis]));
    const width = masses.columns.length;
    this.edges = {
      rows: new TableEdges(graphs.rows, { step: width, stride: 1, sizes: masses.columns }, locations),
      columns: new TableEdges(graphs.columns, { step: 1, stride: width, sizes: masses.rows }, locations),
    };
  }

  patience(): number {
    return Number.POSITIVE_INFINITY;
  }

  /** Its first state, the blocks' own locations, is as good a start as any. */
  async start(): Promise<void> {}

  async run(request: Request): Promise<Progress> {
    const { lambda, done, left, target } = request;
    await this.pause();
    const total = this.reweigh(lambda.scaled);
    // Batches lengthen, so that ρ settles, as convergence needs.
    const most = Math.min(left, BATCH << Math.min(8, done >> 6));
    this.near = target / SHARPNESS;
    for (let steps = 1; ; steps++) {
      const squares = this.solveSystem() + this.updateSplits(lambda.scaled);
      const progress = afterFirstStep(request, { steps, residual: Math.sqrt(squares / total) });
      if (steps >= most || progress.residual <= target) return progress;
    }
  }

  async groups(): Promise<Axes<Partition>> {
    return perAxis((axis) => this.edges[axis].fusedGroups(this.near));
  }

  async values(): Promise<Float64Array> {
    return this.u.slice();
  }

  async forces(axis: AxisName): Promise<Forces> {
    return this.edges[axis].forces();
  }

  dispose(): void {}

  /** Returns the total of the blocks' ρ. */
  private reweigh(lambda: number): number {
    const { rho, diagonal, splits } = this;
    const { loss, masses: sizes } = this.problem;
    const width = sizes.columns.length;
    let total = 0;
    for (let block = 0; block < rho.length; block++) {
      const [row, column] = [Math.floor(block / width), block % width];
      const cells = sizes.rows[row] * sizes.columns[column];
      const pull = lambda * (this.strengths.rows[row] + this.strengths.columns[column]);
      const curvature = loss.curvature(block, splits[block]);
      rho[block] = diagonal[block] = curvature > 0 ? curvature : LEAST_RHO * (Math.min(cells, pull) || cells);
      total += rho[block];
    }
    this.edges.rows.reweigh(lambda, rho, diagonal);
    this.edges.columns.reweigh(lambda, rho, diagonal);
    return total;
  }

  /** Conjugate gradients for U, from the last one. Returns r·D⁻¹r where they stopped. */
  private solveSystem(): number {
    const { u: values, splits, duals, rho, diagonal, edges } = this;
    const [residual, direction, product] = this.scratch;
    const { length } = values;
    for (let at = 0; at < length; at++) residual[at] = rho[at] * (splits[at] - values[at]) - duals[at];
    edges.rows.apply(values, residual, true);
    edges.columns.apply(values, residual, true);
    for (let step = 0, first = 0, last = 0; ; step++) {
      let squares = 0;
      for (let at = 0; at < length; at++) squares += (residual[at] * residual[at]) / diagonal[at];
      first ||= squares;
      if (!(squares > CG.reduction * first) || step === CG.steps) return squares;
      const carried = step === 0 ? 0 : squares / last;
      for (let at = 0; at < length; at++) {
        direction[at] = residual[at] / diagonal[at] + carried * direction[at];
        product[at] = rho[at] * direction[at];
      }
      edges.rows.apply(direction, product, false);
      edges.columns.apply(direction, product, false);
      const reach = squares / dot(direction, 0, product, 0, length);
      if (!Number.isFinite(reach)) return squares;
      for (let at = 0; at < length; at++) {
        values[at] += reach * direction[at];
        residual[at] -= reach * product[at];
      }
      last = squares;
    }
  }

  /** Returns Σρ(U − W)² + Σρ‖EU − V‖², with the old W and V. It is zero only at a fixed point. */
  private updateSplits(lambda: number): number {
    const { u: values, splits, duals, rho, edges } = this;
    let squares = 0;
    for (let block = 0; block < values.length; block++) {
      const change = values[block] - splits[block];
      squares += rho[block] * change * change;
      const anchor = splits[block] + OVER_RELAXATION * change + duals[block] / rho[block];
      splits[block] = this.problem.loss.prox(block, anchor, rho[block]);
      duals[block] = rho[block] * (anchor - splits[block]);
    }
    return (
      squares +
      edges.rows.shrink(values, lambda, OVER_RELAXATION) +
      edges.columns.shrink(values, lambda, OVER_RELAXATION)
    );
  }
}
