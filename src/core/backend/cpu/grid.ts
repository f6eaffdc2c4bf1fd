// Where a matrix's cells lie in a workspace.
import type { Cells } from '../backend';
import { STRIP } from './assembly/fields';
import { Plan, type Precision, roundUp, taskCount, type Workspace } from './workspace';

/** A padded matrix whose long axis is its rows: tasks share out rows, and a block of them fits in cache. */
export class Grid {
  readonly plan: Plan;
  readonly transposed: boolean;
  /** The stored rows, padded to whole blocks. */
  readonly rows: number;
  /** The stored columns, padded to whole vectors. */
  readonly columns: number;
  readonly pitch: number;
  readonly bytes: number;

  constructor(
    private readonly cells: Cells,
    precision: Precision,
  ) {
    const block = STRIP / (precision === 'f32' ? 4 : 8);
    this.transposed = cells.columns > cells.rows;
    this.rows = roundUp(Math.max(cells.rows, cells.columns), block);
    this.plan = new Plan(precision, taskCount(cells.data.length, this.rows / block));
    this.pitch = this.plan.pitch(Math.min(cells.rows, cells.columns));
    this.columns = this.pitch / this.plan.realBytes;
    this.bytes = this.rows * this.pitch;
  }

  view(workspace: Workspace, address: number): Float32Array | Float64Array {
    return workspace.realsAt(address, this.rows * this.columns);
  }

  /** Copies the cells in, and marks the padding missing. */
  upload(workspace: Workspace, address: number): void {
    const { data, rows, columns } = this.cells;
    const stored = this.view(workspace, address).fill(Number.NaN);
    for (let row = 0; row < rows; row++) {
      if (!this.transposed) stored.set(data.subarray(row * columns, (row + 1) * columns), row * this.columns);
      else for (let at = 0; at < columns; at++) stored[at * this.columns + row] = data[row * columns + at];
    }
  }

  download(workspace: Workspace, address: number): Float32Array | Float64Array {
    const { rows, columns } = this.cells;
    const stored = this.view(workspace, address);
    const data = new (this.plan.precision === 'f32' ? Float32Array : Float64Array)(rows * columns);
    for (let row = 0; row < rows; row++) {
      if (!this.transposed)
        data.set(stored.subarray(row * this.columns, row * this.columns + columns), row * columns);
      else for (let at = 0; at < columns; at++) data[row * columns + at] = stored[at * this.columns + row];
    }
    return data;
  }
}
