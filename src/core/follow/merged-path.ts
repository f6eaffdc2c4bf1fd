// Solutions by merging, on the host. Each is returned only with proof that it meets the tolerance.
//
// U is optimal exactly if it is the solution under squared loss for the data U + ψ(X − U), where ψ holds a residual to
// ±τ and is 0 in a missing cell. A duality gap g of that problem puts U within √(2g) of its solution.
import type { Pause } from '../backend/backend';
import { AXES, otherAxis, perAxis } from '../base/axes';
import type { Model } from '../graph/model';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import { Call, loadKernels } from '../math/kernels';
import type { Partition } from '../math/partition';
import type { Blocks } from '../solve/fitted';
import type { Levelled } from '../solve/solve';
import { type Effort, settle, sweepCost } from './settle';
import { type Groups, Table } from './table';

const K = (globalThis as any).K ?? {};
/** In sweeps of the whole matrix. Beyond this the backend's ADMM is likely to be quicker. */
const MOST_SWEEPS = K.most ?? 150;
/** As a multiple of the tolerance, for each cell of a line. */
const NEAR = K.near ?? 1;
/** The numbers that the whole table may hold. With the merged ones it then stays well within the kernels' memory. */
const MOST_NUMBERS = 2 ** 28;
/** While the data still moves, a solve need only be this much sharper than its last move. */
const SHARPER = K.sh ?? 0.2;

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
      data.set(scaled.cells.data.subarray(row * matrix.columns, (row + 1) * matrix.columns), row * this.pitch);
    this.table.refresh();
  }

  /** Undefined if no proof was found in good time. Unless the loss is plain, `start` must be given. */
  async solve(
    lambda: number,
    start: Blocks | undefined,
    { tolerance, maxIterations }: Settings,
    report: Report,
  ): Promise<Levelled | undefined> {
    const { table, model, isPlain } = this;
    const { matrix, scaled, tau } = model;
    const cells = matrix.data.length;
    const allowance = Math.min(MOST_SWEEPS, maxIterations) * sweepCost(table);
    const effort: Effort = {
      lambda: lambda / scaled.unit,
      near: perAxis((axis) => NEAR * tolerance * Math.sqrt(matrix[otherAxis(axis)])),
      allowance,
      pause: () => {
        report(1 - Math.max(0, effort.allowance / allowance) ** 4);
        return this.pause();
      },
    };
    let blocks = start;
    let expected = lambda >= this.lambda ? start?.partitions : undefined;
    this.lambda = Number.POSITIVE_INFINITY;
    let moved = blocks && !isPlain ? Math.min(0.1, this.recenter(blocks) + 0.1) : 0;
    while (effort.allowance > 0) {
      const sought = isPlain ? tolerance : Math.max(tolerance / 2, SHARPER * moved);
      const { groups, gap } = await settle(table, cells * sought ** 2, effort, expected);
      blocks = this.blocksOf(groups);
      expected = groups;
      moved = isPlain ? 0 : this.recenter(blocks);
      if (!(Math.sqrt(gap / cells) + moved <= tolerance)) {
        if (isPlain) break;
        continue;
      }
      this.lambda = lambda;
      const iterations = Math.ceil((allowance - effort.allowance) / sweepCost(table));
      return { blocks, partitions: groups, tau, iterations, converged: true, rootless: false };
    }
    return undefined;
  }

  private get pitch(): number {
    return 4 * this.table.sides.rows.quads;
  }

  private view(address: number): Float32Array {
    return this.call.reals(address, this.table.sides.rows.size);
  }

  private blocksOf(partitions: Groups): Blocks {
    const [levelled, pitch] = [this.view(this.table.levelled), this.pitch];
    const { rows, columns } = perAxis((axis) => firstMembers(partitions[axis]));
    const values = new Float32Array(rows.length * columns.length);
    for (let row = 0, at = 0; row < rows.length; row++)
      for (let column = 0; column < columns.length; column++)
        values[at++] = levelled[rows[row] * pitch + columns[column]];
    return { values, partitions };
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
    this.table.refresh();
    return Math.sqrt(squares / x.length);
  }
}

function firstMembers({ labels, count }: Partition): Int32Array {
  const firsts = new Int32Array(count);
  for (let item = labels.length - 1; item >= 0; item--) firsts[labels[item]] = item;
  return firsts;
}
