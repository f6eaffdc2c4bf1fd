// Solutions by merging, on the host. Each is returned only if, on the whole matrix, it meets the tolerance.
//
// U is optimal exactly if it is the solution under squared loss for the data U + ψ(X − U), where ψ holds a residual to
// ±τ and is 0 in a missing cell.
import type { Pause } from '../backend/backend';
import { AXES, otherAxis, perAxis } from '../base/axes';
import type { Model } from '../graph/model';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import { Call, loadKernels } from '../math/kernels';
import { coarsened } from '../math/partition';
import type { Blocks } from '../solve/fitted';
import type { Levelled } from '../solve/solve';
import { type Effort, settle, sweepCost } from './settle';
import { type Groups, Table } from './table';

/** In sweeps of the whole matrix. Beyond this the backend's ADMM is likely to be quicker. */
const MOST_SWEEPS = 150;
/** The numbers that the whole table may hold. With the merged ones it then stays well within the kernels' memory. */
const MOST_NUMBERS = 2 ** 28;
/** While the data still moves, a solve need only be this much sharper than its last move. */
const SHARPER = 0.2;
const FIRST_MOVE = 0.1;
/** Renewing a cell costs about as much as sweeping this many coordinates. */
const RENEWAL_COST = 4;

export const fitsMerging = ({ graphs, matrix }: Model): boolean =>
  AXES.reduce(
    (sum, axis) => sum + (graphs[axis].from.length + 2 * matrix[axis]) * (matrix[otherAxis(axis)] + 16),
    0,
  ) <= MOST_NUMBERS;

export class MergedPath {
  private readonly call = new Call(loadKernels());
  private readonly table: Table;
  /** The forces are within their limits from this λ up. */
  private lambda = 0;

  /** `isPlain` says that the loss is squared and no cell is missing, so that ψ does nothing. */
  constructor(
    private readonly model: Model,
    private readonly isPlain: boolean,
    private readonly pause: Pause,
  ) {
    const { graphs, scaled, matrix } = model;
    this.table = new Table(
      this.call,
      graphs,
      perAxis((axis) => new Float64Array(matrix[axis]).fill(1)),
    );
    const data = this.view(this.table.data);
    for (let row = 0; isPlain && row < matrix.rows; row++)
      data.set(
        scaled.cells.data.subarray(row * matrix.columns, (row + 1) * matrix.columns),
        row * this.pitch,
      );
    this.table.refresh();
  }

  /** Undefined if the tolerance was not met in good time. Unless the loss is plain, `start` must be given. */
  async solve(
    lambda: number,
    start: Blocks | undefined,
    settings: Settings,
    report: Report,
  ): Promise<Levelled | undefined> {
    const { table, model, isPlain } = this;
    const { matrix, scaled, tau } = model;
    const cells = matrix.data.length;
    // No cell pulls harder than τ, so under a small τ a small force still matters.
    const tolerance = settings.tolerance * Math.min(1, tau / scaled.unit);
    const allowance = Math.min(MOST_SWEEPS, settings.maxIterations) * sweepCost(table);
    const effort: Effort = {
      lambda: lambda / scaled.unit,
      allowance,
      pause: () => {
        report(1 - Math.max(0, effort.allowance / allowance) ** 4);
        return this.pause();
      },
    };
    let expected = lambda >= this.lambda ? start?.partitions : undefined;
    this.lambda = Number.POSITIVE_INFINITY;
    if (start && !isPlain) expected = await this.approach(start, tolerance, effort);
    for (let moved = 0; effort.allowance > 0; table.refresh()) {
      const { groups, squares } = await settle(table, this.goalAfter(moved, tolerance), effort, expected);
      const blocks = { values: table.values(groups), partitions: groups };
      expected = groups;
      moved = isPlain ? 0 : this.recenter(blocks);
      if (Math.sqrt(squares / cells) + moved <= tolerance) {
        this.lambda = lambda;
        const iterations = Math.ceil((allowance - effort.allowance) / sweepCost(table));
        return { blocks, partitions: groups, tau, iterations, converged: true, rootless: false };
      }
    }
    return undefined;
  }

  private get pitch(): number {
    return 4 * this.table.sides.rows.quads;
  }

  private view(address: number): Float32Array {
    return this.call.reals(address, this.table.sides.rows.size);
  }

  /** Renews the data with the groups held together, where each round is cheap, until it stands still. */
  private async approach(start: Blocks, tolerance: number, effort: Effort): Promise<Groups> {
    const held = start.partitions;
    const within = (fused: Groups): Groups => perAxis((axis) => coarsened(held[axis], fused[axis]));
    this.recenter(start);
    const fused = await this.table.onMerged(held, async (merged, renew) => {
      for (let moved = FIRST_MOVE, groups: Groups | undefined; ; ) {
        ({ groups } = await settle(merged, this.goalAfter(moved, tolerance), effort, groups));
        moved = this.recenter({ values: merged.values(groups), partitions: within(groups) });
        effort.allowance -= RENEWAL_COST * this.model.matrix.data.length;
        if (!(moved > tolerance / 4 && effort.allowance > 0)) return groups;
        renew();
      }
    });
    return within(fused);
  }

  /** Half of the tolerance is kept for the data's next move. */
  private goalAfter(moved: number, tolerance: number): number {
    const sought = this.isPlain ? tolerance : Math.max(tolerance / 2, SHARPER * moved);
    return this.model.matrix.data.length * sought ** 2;
  }

  /** Sets the data to U + ψ(X − U), and returns the root mean square of its change. */
  private recenter({ values, partitions }: Blocks): number {
    const { cells, unit } = this.model.scaled;
    const { data: x, rows, columns } = cells;
    const [data, pitch, tau] = [this.view(this.table.data), this.pitch, this.model.tau / unit];
    const labels = partitions.columns.labels;
    let squares = 0;
    for (let row = 0, at = 0; row < rows; row++) {
      const first = partitions.rows.labels[row] * partitions.columns.count;
      for (let column = 0, place = row * pitch; column < columns; column++, at++, place++) {
        const u = values[first + labels[column]];
        const next = Number.isNaN(x[at]) ? u : Math.max(u - tau, Math.min(u + tau, x[at]));
        squares += (next - data[place]) ** 2;
        data[place] = next;
      }
    }
    return Math.sqrt(squares / x.length);
  }
}
