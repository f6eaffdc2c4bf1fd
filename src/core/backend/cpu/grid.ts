// Where a matrix's cells lie in a workspace.
import { listingOf, sizeOf, slabsOf } from '../../math/lazy';
import type { Cells } from '../backend';
import type { Arena, Precision } from './arena';
import { STRIP } from './assembly/fields';
import { Plan, roundUp, taskCount, type Workspace } from './workspace';

/** As a share of the cells. */
const SHORT_LIST = 1 / 16;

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

  private readonly shape: Pick<Cells, 'rows' | 'columns'>;

  constructor(arena: Arena, { rows, columns }: Cells, precision: Precision, leastPitch = 0) {
    const block = STRIP / (precision === 'f32' ? 4 : 8);
    this.shape = { rows, columns };
    this.transposed = columns > rows;
    this.rows = roundUp(Math.max(rows, columns), block);
    // A narrow row costs more than its cells, since each of its edges has to be looked up.
    const work = this.rows * Math.max(block, Math.min(rows, columns));
    this.plan = new Plan(arena, precision, taskCount(work, this.rows / block));
    this.pitch = Math.max(leastPitch, roundUp(Math.min(rows, columns) * this.plan.realBytes, 16));
    this.columns = this.pitch / this.plan.realBytes;
    this.bytes = this.rows * this.pitch;
  }

  view(workspace: Workspace, address: number): Float32Array | Float64Array {
    return workspace.realsAt(address, this.rows * this.columns);
  }

  /** Copies the cells in, and by default marks the padding missing. */
  upload(workspace: Workspace, address: number, given: Cells, padding = Number.NaN): void {
    const stored = this.view(workspace, address);
    // A short list is turned in far less time than all the cells.
    const listing = this.transposed ? listingOf(given) : undefined;
    const cells = listing && listing.entries < SHORT_LIST * sizeOf(given) ? listing.turned() : given;
    const [{ columns }, turns] = [cells, this.transposed && cells === given];
    const isFlush = !turns && columns === this.columns;
    stored.fill(padding, isFlush ? sizeOf(cells) : 0);
    // Turned rows are written a strip at a time.
    for (const [slab, first, rows] of slabsOf(cells, turns ? STRIP / 4 : 1)) {
      if (isFlush) stored.set(slab, first * columns);
      else if (turns) {
        for (let column = 0; column < columns; column++)
          for (let at = column, to = first + column * this.columns; at < slab.length; at += columns)
            stored[to++] = slab[at];
      } else {
        for (let row = 0, at = 0; row < rows; row++)
          for (let to = (first + row) * this.columns, end = to + columns; to < end; to++)
            stored[to] = slab[at++];
      }
    }
  }

  download(workspace: Workspace, address: number): Float32Array | Float64Array {
    const { rows, columns } = this.shape;
    const stored = this.view(workspace, address);
    if (this.isAsGiven) return stored.slice(0, rows * columns);
    const data = new (this.plan.precision === 'f32' ? Float32Array : Float64Array)(rows * columns);
    const [rowStep, columnStep] = this.steps;
    for (let row = 0, at = 0; row < rows; row++) {
      for (let column = 0, from = row * rowStep; column < columns; column++, from += columnStep)
        data[at++] = stored[from];
    }
    return data;
  }

  /** Whether the stored cells lie as the matrix's do, with padding only after the last row. */
  private get isAsGiven(): boolean {
    return !this.transposed && this.shape.columns === this.columns;
  }

  /** From a stored cell to that of the matrix's next row, and next column. */
  private get steps(): [number, number] {
    return this.transposed ? [1, this.columns] : [this.columns, 1];
  }
}
