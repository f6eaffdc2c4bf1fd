// A sketch on the CPU. Its long axis is stored as rows, so "long" and "short" stand for the matrix's two axes.
import type { Axes } from '../../base/axes';
import type { Partition } from '../../math/partition';
import {
  type Cells,
  type Influence,
  MOST_ENTRIES,
  type Pause,
  SKETCH_WIDTH,
  type Sketch,
  type Tally,
  type Tallying,
  TERMS,
} from '../backend';
import { addRuns, NO_CAP, tallyMaker, toRuns } from '../tally';
import type { Arena } from './arena';
import { Kernel, STRIP } from './assembly/fields';
import { Grid } from './grid';
import { Workspace } from './workspace';

const FACTOR_PITCH = SKETCH_WIDTH * 4;
/** About the size of the solver, which follows a sketch. */
const SOLVER_MATRICES = 17;

function layOut(grid: Grid, longItems: number) {
  const { plan, rows, columns, pitch } = grid;
  const data = plan.reserve(grid.bytes);
  const y = plan.reserve(grid.bytes);
  // Between products it also holds a table, or a tally's sums.
  const longEntries = Math.max(rows * SKETCH_WIDTH, MOST_ENTRIES);
  const long = plan.reserve(longEntries * 4);
  const short = plan.reserve(columns * FACTOR_PITCH);
  const partials = plan.reserve(plan.tasks * columns * FACTOR_PITCH);
  const lists = {
    longFirst: plan.reserve(rows * 4 + 4),
    longSecond: plan.reserve(rows * 4 + 4),
    shortFirst: plan.reserve(pitch),
    shortSecond: plan.reserve(pitch),
  };
  const product = { pitch: FACTOR_PITCH, left: y };
  return {
    data,
    long,
    longEntries,
    short,
    partials,
    ...lists,
    cells: plan.context({
      ...lists,
      rows,
      items: longItems,
      pitch,
      data,
      out: y,
      table: long,
      tiles: plan.reserve(2 * plan.tasks * columns * STRIP),
      left: long,
      leftRowStep: FACTOR_PITCH,
      leftInnerStep: 4,
      right: short,
    }),
    toLong: plan.context({
      ...product,
      rows,
      inner: columns,
      leftRowStep: pitch,
      leftInnerStep: 4,
      right: short,
      out: long,
    }),
    toShort: plan.context({
      ...product,
      rows: columns,
      inner: longItems,
      leftRowStep: 4,
      leftInnerStep: pitch,
      right: long,
      out: partials,
      splitInner: 1,
    }),
  };
}

export class CpuSketch implements Sketch {
  private readonly newTally = tallyMaker();
  private readonly grid: Grid;
  private readonly at: ReturnType<typeof layOut>;
  private readonly workspace: Workspace;
  private readonly items: { long: number; short: number };

  constructor(
    arena: Arena,
    cells: Cells,
    private readonly pause: Pause,
  ) {
    this.items = { long: Math.max(cells.rows, cells.columns), short: Math.min(cells.rows, cells.columns) };
    this.grid = new Grid(arena, cells, 'f32', STRIP);
    this.at = layOut(this.grid, this.items.long);
    this.workspace = new Workspace(this.grid.plan);
    arena.warm(SOLVER_MATRICES * this.grid.bytes);
    this.grid.upload(this.workspace, this.at.data, cells);
  }

  async fillProduct(rows: Float32Array, columns: Float32Array, rank: number, adds = false): Promise<void> {
    await this.pause();
    const { workspace, at, grid } = this;
    const [long, short] = this.longFirst({ rows, columns });
    if (rank > 0) this.write(at.long, long);
    const turned = workspace.singlesAt(at.short, SKETCH_WIDTH * grid.columns).fill(0);
    for (let item = 0; item < this.items.short; item++) {
      for (let k = 0; k < rank; k++) turned[k * grid.columns + item] = short[item * SKETCH_WIDTH + k];
    }
    workspace.assign(at.cells, { inner: rank, adds: Number(adds) });
    workspace.run(Kernel.multiply, at.cells);
  }

  async fillBlocks(values: Float32Array, { rows, columns }: Axes<Partition>): Promise<void> {
    await this.pause();
    const { workspace, at } = this;
    const [long, short] = this.longFirst({
      rows: rows.labels.map((label) => 4 * label * columns.count),
      columns: columns.labels.map((label) => 4 * label),
    });
    this.write(at.long, values);
    workspace.words.set(long, at.longFirst / 4);
    workspace.words
      .fill(0, at.shortFirst / 4, at.shortFirst / 4 + this.grid.columns)
      .set(short, at.shortFirst / 4);
    workspace.run(Kernel.fillBlocks, at.cells);
  }

  async pull({ limit, fade, gain, noise, weights }: Influence): Promise<void> {
    await this.pause();
    const { workspace, at, grid } = this;
    for (const [factors, long, short] of [
      [noise, at.longFirst, at.shortFirst],
      [weights, at.longSecond, at.shortSecond],
    ] as const) {
      workspace
        .singlesAt(long, grid.rows)
        .fill(1)
        .set(factors ? this.longFirst(factors)[0] : []);
      workspace
        .singlesAt(short, grid.columns)
        .fill(1)
        .set(factors ? this.longFirst(factors)[1] : []);
    }
    workspace.assign(at.cells, { tau: limit, fade, gain });
    workspace.run(Kernel.pullCells, at.cells);
  }

  async pullByTable(pulls: Float32Array, stepsPerUnit: number): Promise<void> {
    await this.pause();
    this.write(this.at.long, pulls);
    this.workspace.assign(this.at.cells, { count: pulls.length, gain: stepsPerUnit });
    this.workspace.run(Kernel.pullByTable, this.at.cells);
  }

  async multiply(factor: Float32Array, transposed: boolean, into?: Float32Array): Promise<Float32Array> {
    await this.pause();
    if (transposed !== this.grid.transposed) {
      this.write(this.at.long, factor);
      return this.toShort(into);
    }
    this.toLong(factor);
    const product = this.workspace.singlesAt(this.at.long, this.items.long * SKETCH_WIDTH);
    into?.set(product);
    return into ?? product.slice();
  }

  async multiplyTwice(factor: Float32Array): Promise<Float32Array> {
    await this.pause();
    this.toLong(factor);
    return this.toShort();
  }

  async tally(tallying: Tallying): Promise<Tally> {
    const { workspace, at, grid } = this;
    const isLong = (tallying.axis === 'rows') !== grid.transposed;
    const [items, storedItems] = isLong ? [this.items.long, grid.rows] : [this.items.short, grid.columns];
    const { members, starts, groups } = toRuns(tallying.across);
    const tally = this.newTally(items, tallying);
    workspace.words.set(members, at.longFirst / 4);
    const span = Math.floor(at.longEntries / 4 / storedItems);
    for (let first = 0; first < groups.length; first += span) {
      await this.pause();
      const some = groups.slice(first, first + span);
      workspace.words.set(starts.subarray(first, first + span + 1), at.longSecond / 4);
      const terms = TERMS.indexOf(tallying.terms);
      workspace.assign(at.cells, { count: some.length, terms, cap: tallying.cap ?? NO_CAP });
      workspace.run(isLong ? Kernel.tallyRows : Kernel.tallyColumns, at.cells);
      addRuns(tally, workspace.singlesAt(at.long, 4 * items * some.length), some, tallying);
    }
    return tally;
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private longFirst<Value>({ rows, columns }: Axes<Value>): [long: Value, short: Value] {
    return this.grid.transposed ? [columns, rows] : [rows, columns];
  }

  private write(address: number, values: Float32Array): void {
    this.workspace.singlesAt(address, values.length).set(values);
  }

  private toLong(factor: Float32Array): void {
    this.workspace
      .singlesAt(this.at.short, this.grid.columns * SKETCH_WIDTH)
      .fill(0, factor.length)
      .set(factor);
    this.workspace.run(Kernel.multiply, this.at.toLong);
  }

  private toShort(sums: Float32Array = new Float32Array(this.items.short * SKETCH_WIDTH)): Float32Array {
    const { workspace, at } = this;
    workspace.run(Kernel.multiply, at.toShort);
    workspace.run(Kernel.addParts, at.toShort);
    sums.set(workspace.singlesAt(at.partials, sums.length));
    return sums;
  }
}
