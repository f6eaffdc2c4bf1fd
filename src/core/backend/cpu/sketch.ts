// A sketch on the CPU. Its long axis is stored as rows, so "long" and "short" stand for the matrix's two axes.
import { type Axes, perAxis } from '../../base/axes';
import { Curve } from '../../math/assembly/curve-names';
import type { Partition } from '../../math/partition';
import { clamp } from '../../math/robust';
import {
  type Binning,
  type Cells,
  type Factor,
  type Influence,
  type Margin,
  MOST_ENTRIES,
  type Pause,
  type Peaks,
  type PlainFormula,
  type Shrinkage,
  SKETCH_WIDTH,
  type Sketch,
  type Tally,
  type Tallying,
  TERMS,
  type Units,
} from '../backend';
import { joinPeaks, PEAK_ROWS } from '../peaks';
import { addParts, addRuns, NO_CAP, tallyMaker, toRuns } from '../tally';
import type { Arena } from './arena';
import { Kernel, STRIP } from './assembly/fields';
import { Grid } from './grid';
import { Workspace } from './workspace';

const FACTOR_PITCH = SKETCH_WIDTH * 4;
/** About the size of the solver, which follows a sketch. */
const SOLVER_MATRICES = 17;
/** Each task fills bins of its own, which the host adds up. */
const MOST_SHARED_BINS = 2 ** 19;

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
    longThird: plan.reserve(rows * 4),
    shortFirst: plan.reserve(pitch),
    shortSecond: plan.reserve(pitch),
    shortThird: plan.reserve(pitch),
  };
  const product = { pitch: FACTOR_PITCH, left: y };
  const sketch = { ...lists, rows, items: longItems, pitch, data, out: y, table: long };
  return {
    data,
    y,
    /** For kernels that set their own table or tasks. */
    passing: plan.context(sketch),
    long,
    longEntries,
    short,
    partials,
    ...lists,
    cells: plan.context({
      ...sketch,
      tiles: plan.reserve(2 * plan.tasks * columns * STRIP),
      left: long,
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
  private newTally = tallyMaker();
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

  async map(formula: PlainFormula, { center, unit, cap }: Units, replaces: boolean): Promise<void> {
    await this.pause();
    const { workspace, at } = this;
    const { depths, levels, curve = Curve.none, offset = 0, isProduct = false } = formula;
    this.writeLists([depths, levels], [1, 0]);
    const table = replaces ? at.data : at.y;
    const tasks = this.grid.plan.tasks;
    workspace.assign(at.passing, {
      tasks,
      table,
      terms: curve,
      isProduct: +isProduct,
      offset,
      center,
      gain: 1 / unit,
      cap,
    });
    workspace.run(Kernel.mapCells, at.passing);
  }

  async sumMargin({
    axis,
    numbers,
    shares,
    weights,
    isProduct,
    limit,
  }: Margin): Promise<[Float64Array, Float64Array]> {
    await this.pause();
    const { workspace, at, grid } = this;
    const { tasks } = grid.plan;
    const isLong = (axis === 'rows') !== grid.transposed;
    this.writeLists(
      [numbers, ...[shares, weights].map((list) => perAxis((each) => (each === axis ? [] : list)))],
      [0, 0, 0],
    );
    const table = isLong ? at.long : at.partials;
    workspace.assign(at.passing, { tasks, table, isProduct: +isProduct, tau: limit, splitInner: +!isLong });
    workspace.run(Kernel.sumMargin, at.passing);
    return isLong
      ? addParts(workspace.singlesAt(table, 2 * this.items.long), this.items.long)
      : addParts(workspace.singlesAt(table, 2 * tasks * grid.columns), this.items.short, grid.columns);
  }

  async bin({ partitions, middles, size, width }: Binning): Promise<[Float64Array, Float64Array]> {
    await this.pause();
    const { workspace, at, grid } = this;
    const bins = middles.length * size;
    const tasks = clamp(Math.floor(Math.min(grid.bytes / 16, MOST_SHARED_BINS) / bins), 1, grid.plan.tasks);
    this.writeBlocks(middles, partitions);
    workspace.assign(at.passing, { tasks, table: at.long, count: size, inner: bins, tau: width });
    workspace.run(Kernel.binBlocks, at.passing);
    const [counts, steps] = [new Float64Array(bins), new Float64Array(bins)];
    const { words } = workspace;
    for (let task = 0, word = at.y / 4; task < tasks; task++) {
      for (let bin = 0; bin < bins; bin++, word += 4) {
        counts[bin] += words[word];
        steps[bin] += words[word + 2] + words[word + 3] * 2 ** 32;
      }
    }
    return [counts, steps];
  }

  async fillProduct(factors: Axes<Factor>, rank: number, adds = false): Promise<void> {
    await this.pause();
    const { workspace, at, grid } = this;
    const [long, short] = this.longFirst(factors);
    if (rank > 0)
      workspace
        .singlesAt(at.long, grid.rows * long.width)
        .fill(0, long.data.length)
        .set(long.data);
    const turned = workspace.singlesAt(at.short, SKETCH_WIDTH * grid.columns).fill(0);
    for (let item = 0; item < this.items.short; item++) {
      for (let k = 0; k < rank; k++) turned[k * grid.columns + item] = short.data[item * short.width + k];
    }
    workspace.assign(at.cells, { inner: rank, adds: Number(adds), leftRowStep: 4 * long.width });
    workspace.run(Kernel.multiply, at.cells);
  }

  async fillBlocks(values: Float32Array, partitions: Axes<Partition>): Promise<void> {
    await this.pause();
    this.writeBlocks(values, partitions);
    this.workspace.run(Kernel.fillBlocks, this.at.cells);
  }

  async pull({ limit, fade, gain, noise, weights }: Influence): Promise<void> {
    await this.pause();
    this.writeLists([noise, weights], [1, 1]);
    this.workspace.assign(this.at.cells, { tau: limit, fade, gain });
    this.workspace.run(Kernel.pullCells, this.at.cells);
  }

  async pullByTable(pulls: Float32Array, stepsPerUnit: number): Promise<void> {
    await this.pause();
    this.write(this.at.long, pulls);
    this.workspace.assign(this.at.cells, { count: pulls.length, gain: stepsPerUnit });
    this.workspace.run(Kernel.pullByTable, this.at.cells);
  }

  async project(factor: Float32Array, weights?: Float64Array): Promise<[Float64Array, Float64Array]> {
    await this.pause();
    const { workspace, at, grid } = this;
    const { tasks } = grid.plan;
    this.toLong(factor);
    if (weights) workspace.singlesAt(at.longFirst, weights.length).set(weights);
    workspace.assign(at.passing, { tasks, left: at.long, table: at.partials });
    workspace.run(Kernel.sumSquares, at.passing);
    return addParts(workspace.singlesAt(at.partials, 2 * tasks * SKETCH_WIDTH), SKETCH_WIDTH, SKETCH_WIDTH);
  }

  async leading({ data, width }: Factor): Promise<void> {
    const all = this.workspace.singlesAt(this.at.long, this.items.long * SKETCH_WIDTH);
    if (width === SKETCH_WIDTH) return data.set(all);
    for (let from = 0, to = 0; to < data.length; from += SKETCH_WIDTH)
      for (let k = 0; k < width; k++) data[to++] = all[from + k];
  }

  async multiplyTwice(factor: Float32Array): Promise<Float32Array> {
    await this.pause();
    this.toLong(factor);
    return this.multiplyBack();
  }

  async shrink({ floors, caps }: Shrinkage): Promise<Peaks> {
    const { workspace, at } = this;
    const { tasks } = this.grid.plan;
    this.write(at.short, Float32Array.of(...floors, ...caps));
    workspace.assign(at.passing, { tasks, left: at.long, right: at.short, table: at.partials });
    workspace.run(Kernel.shrinkFactor, at.passing);
    return joinPeaks(workspace.singlesAt(at.partials, PEAK_ROWS * tasks * SKETCH_WIDTH));
  }

  async multiplyBack(factor?: Float32Array): Promise<Float32Array> {
    await this.pause();
    const { workspace, at } = this;
    if (factor) this.write(at.long, factor);
    workspace.run(Kernel.multiply, at.toShort);
    workspace.run(Kernel.addParts, at.toShort);
    return workspace.singlesAt(at.partials, this.items.short * SKETCH_WIDTH).slice();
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
    this.newTally = tallyMaker();
  }

  private longFirst<Value>({ rows, columns }: Axes<Value>): [long: Value, short: Value] {
    return this.grid.transposed ? [columns, rows] : [rows, columns];
  }

  private write(address: number, values: Float32Array): void {
    this.workspace.singlesAt(address, values.length).set(values);
  }

  /** Each axis's first, second and third list. Where they end or are absent they hold their `otherwise`. */
  private writeLists(lists: (Axes<ArrayLike<number>> | undefined)[], otherwise: number[]): void {
    const { workspace, at, grid } = this;
    lists.forEach((list, place) => {
      const [long, short] = list ? this.longFirst(list) : [[], []];
      const rest = otherwise[place];
      workspace
        .singlesAt([at.longFirst, at.longSecond, at.longThird][place], grid.rows)
        .fill(rest, long.length)
        .set(long);
      workspace
        .singlesAt([at.shortFirst, at.shortSecond, at.shortThird][place], grid.columns)
        .fill(rest, short.length)
        .set(short);
    });
  }

  /** A value for each block in the table, and each item's offset there in its axis's first list. */
  private writeBlocks(values: Float32Array, { rows, columns }: Axes<Partition>): void {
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
  }

  private toLong(factor: Float32Array): void {
    this.workspace
      .singlesAt(this.at.short, this.grid.columns * SKETCH_WIDTH)
      .fill(0, factor.length)
      .set(factor);
    this.workspace.run(Kernel.multiply, this.at.toLong);
  }
}
