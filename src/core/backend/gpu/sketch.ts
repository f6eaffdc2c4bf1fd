// A sketch on the GPU. The matrix stays there, and only factors and sums travel.
import { AXES, type Axes, perAxis } from '../../base/axes';
import { Curve } from '../../math/assembly/curve-names';
import { sizeOf } from '../../math/lazy';
import type { Partition } from '../../math/partition';
import { clamp } from '../../math/robust';
import {
  type Binning,
  type Cells,
  type Factor,
  type Influence,
  type Margin,
  MOST_ENTRIES,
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
import { Plan, type Slot } from './plan';
import { Shape } from './shape';
import { type Context, Workspace } from './workspace';

function planSketch(plan: Plan, cells: Cells, longAxis: number) {
  const { MOST_GROUPS, THREADS, TILE } = plan.geometry;
  const window = new Shape(plan, cells);
  const { nodes, bands, tiles } = window;
  const factors = nodes.map((count) => plan.storage("the pilot's factor", count * SKETCH_WIDTH * 4));
  const lists = nodes.map((count) => plan.storage('a list of items', 48 * Math.ceil(count / 4) + 16));
  const tableBytes = Math.max(
    Math.min(4 * MOST_ENTRIES, plan.mostBytes),
    ...factors.map(({ bytes }) => bytes),
  );
  const buffers = {
    shape: window.uniform,
    data: plan.storage('the matrix', window.bytes),
    y: plan.storage('the cleaned matrix', window.bytes),
    left: factors[0],
    right: factors[1],
    rowList: lists[0],
    columnList: lists[1],
    table: plan.readable(plan.storage('a table', tableBytes)),
    bounds: plan.storage('the bounds of a factor', 8 * SKETCH_WIDTH),
    rank: plan.uniform('Rank'),
    influence: plan.uniform('Influence'),
    steps: plan.uniform('Steps'),
    runs: plan.uniform('Runs'),
    mapping: plan.uniform('Mapping'),
    margin: plan.uniform('Margin'),
    binning: plan.uniform('Binning'),
  };
  // A GPU does about four multiplications in the time that it moves a byte.
  const arithmetic = (sizeOf(cells) * SKETCH_WIDTH) / 4;
  const [long, short] = [longAxis, 1 - longAxis];
  const productAlong = (axis: number, factor: Slot) => {
    const { bytes } = factors[axis];
    const jobs = (bands[axis] * SKETCH_WIDTH) / TILE;
    const count = Math.max(
      1,
      Math.floor(Math.min(MOST_GROUPS / jobs, bands[1 - axis], plan.mostBytes / bytes)),
    );
    const parts = plan.readable(plan.storage("the pilot's product", count * bytes));
    const bindings = { ...buffers, factor, parts, product: plan.uniform('Product', { axis, parts: count }) };
    const dispatches = [
      plan.dispatch('multiply', bindings, jobs * count, arithmetic),
      ...(count > 1 ? [plan.dispatch('add-parts', bindings, jobs)] : []),
    ];
    return { bindings, dispatches };
  };
  const toLong = productAlong(long, factors[short]);
  const factorJobs = Math.min((nodes[long] * SKETCH_WIDTH) / 4 / THREADS, tableBytes / 8 / SKETCH_WIDTH);
  return {
    window,
    buffers,
    lists,
    long,
    toLong,
    toShort: productAlong(short, toLong.bindings.parts),
    sumSquares: plan.dispatch(
      'sum-squares',
      { ...toLong.bindings, list: lists[long] },
      Math.floor(factorJobs),
    ),
    shrinkFactor: plan.dispatch('shrink-factor', toLong.bindings, Math.floor((2 * factorJobs) / PEAK_ROWS)),
    packFactor: plan.dispatch('pack-factor', toLong.bindings, factorJobs),
    map: plan.dispatch('map-cells', buffers, tiles),
    margins: nodes.map((items, axis) => {
      const parts = clamp(
        Math.floor(Math.min(MOST_GROUPS / bands[axis], tableBytes / 8 / items)),
        1,
        bands[1 - axis],
      );
      return { parts, dispatch: plan.dispatch('sum-margin', buffers, parts * bands[axis]) };
    }),
    bin: plan.dispatch('bin-blocks', buffers, tiles),
    fillProduct: plan.dispatch('fill-product', buffers, tiles, arithmetic),
    fillBlocks: plan.dispatch('fill-blocks', buffers, tiles),
    pull: plan.dispatch('pull-cells', buffers, tiles),
    pullByTable: plan.dispatch('pull-by-table', buffers, tiles),
    tallies: nodes.map((_, axis) =>
      plan.dispatch(
        'tally-runs',
        { ...buffers, list: lists[1 - axis] },
        Math.min(sizeOf(cells), tableBytes / 16) / THREADS,
      ),
    ),
  };
}

export class GpuSketch implements Sketch {
  private newTally = tallyMaker();
  private sums = new Float32Array(0);

  private constructor(
    private readonly workspace: Workspace,
    private readonly plan: ReturnType<typeof planSketch>,
  ) {}

  /** `isWide` is said of the whole matrix, of which the cells may be a band. */
  static async load(context: Context, cells: Cells, isWide: boolean): Promise<Sketch> {
    const plan = new Plan(context);
    const planned = planSketch(plan, cells, Number(isWide));
    const upload = (opened: Workspace) => opened.writeCells(planned.buffers.data, planned.window, cells);
    return new GpuSketch(await Workspace.open(context, plan, upload), planned);
  }

  async map(formula: PlainFormula, { center, unit, cap }: Units, replaces: boolean): Promise<void> {
    const { workspace, plan } = this;
    const { depths, levels, curve = Curve.none, offset = 0, isProduct = false } = formula;
    this.writeLists([depths, levels], [1, 0]);
    workspace.set(plan.buffers.mapping, {
      curve,
      offset,
      isProduct: +isProduct,
      replaces: +replaces,
      center,
      unit,
      cap,
    });
    await workspace.run([plan.map]);
  }

  async sumMargin({
    axis,
    numbers,
    shares,
    weights,
    isProduct,
    limit,
  }: Margin): Promise<[Float64Array, Float64Array]> {
    const { workspace, plan } = this;
    const at = AXES.indexOf(axis);
    const [{ parts, dispatch }, items] = [plan.margins[at], plan.window.nodes[at]];
    this.writeLists(
      [numbers, ...[shares, weights].map((list) => perAxis((each) => (each === axis ? [] : list)))],
      [0, 0, 0],
    );
    workspace.set(plan.buffers.margin, { axis: at, parts, isProduct: +isProduct, limit });
    return addParts(
      await workspace.read(plan.buffers.table, [dispatch], new Float32Array(2 * parts * items)),
      items,
    );
  }

  async bin({ partitions, middles, size, width }: Binning): Promise<[Float64Array, Float64Array]> {
    const { workspace, plan } = this;
    const bins = middles.length * size;
    const [counts, steps] = [new Float64Array(bins), new Float64Array(bins)];
    this.writeBlocks(middles, partitions);
    // A band of a matrix may have too little room for them all at once.
    const room = Math.floor(plan.buffers.y.bytes / 12);
    for (let first = 0; first < bins; first += room) {
      const count = Math.min(room, bins - first);
      workspace.set(plan.buffers.rank, { quads: [0, 0], value: 0, adds: 0 });
      workspace.set(plan.buffers.binning, { size, first, count, width });
      const words = await workspace.read(
        plan.buffers.y,
        [plan.fillProduct, plan.bin],
        new Uint32Array(3 * count),
      );
      for (let bin = 0; bin < count; bin++) {
        counts[first + bin] = words[3 * bin];
        steps[first + bin] = words[3 * bin + 1] + words[3 * bin + 2] * 2 ** 32;
      }
    }
    return [counts, steps];
  }

  async fillProduct({ rows, columns }: Axes<Factor>, rank: number, adds = false): Promise<void> {
    const { workspace, plan } = this;
    if (rank > 0) {
      workspace.write(plan.buffers.left, rows.data);
      workspace.write(plan.buffers.right, columns.data);
    }
    workspace.set(plan.buffers.rank, {
      quads: [rows.width / 4, columns.width / 4],
      value: rank,
      adds: Number(adds),
    });
    await workspace.run([plan.fillProduct]);
  }

  async fillBlocks(values: Float32Array, partitions: Axes<Partition>): Promise<void> {
    this.writeBlocks(values, partitions);
    await this.workspace.run([this.plan.fillBlocks]);
  }

  async pull({ limit, fade, gain, noise, weights }: Influence): Promise<void> {
    const { workspace, plan } = this;
    this.writeLists([noise, weights], [1, 1]);
    workspace.set(plan.buffers.influence, {
      limit: Math.min(limit, NO_CAP),
      fade: Math.min(fade, NO_CAP),
      gain,
    });
    await workspace.run([plan.pull]);
  }

  async pullByTable(pulls: Float32Array, stepsPerUnit: number): Promise<void> {
    const { workspace, plan } = this;
    workspace.write(plan.buffers.table, pulls);
    workspace.set(plan.buffers.steps, { perUnit: stepsPerUnit, middle: (pulls.length - 1) / 2 });
    await workspace.run([plan.pullByTable]);
  }

  async project(factor: Float32Array, weights?: Float64Array): Promise<[Float64Array, Float64Array]> {
    const { workspace, plan } = this;
    const { toLong, sumSquares } = plan;
    workspace.write(toLong.bindings.factor, factor);
    if (weights) workspace.write(plan.lists[plan.long], new Float32Array(weights));
    const parts = new Float32Array(2 * sumSquares.groups * SKETCH_WIDTH);
    await workspace.read(plan.buffers.table, [...toLong.dispatches, sumSquares], parts);
    return addParts(parts, SKETCH_WIDTH, SKETCH_WIDTH);
  }

  async leading({ data, width }: Factor): Promise<void> {
    const { workspace, plan } = this;
    workspace.set(plan.buffers.rank, { quads: [width / 4, width / 4], value: width, adds: 0 });
    await workspace.read(plan.buffers.table, [plan.packFactor], data);
  }

  multiplyTwice(factor: Float32Array): Promise<Float32Array> {
    const { toLong, toShort } = this.plan;
    this.workspace.write(toLong.bindings.factor, factor);
    return this.workspace.read(
      toShort.bindings.parts,
      [...toLong.dispatches, ...toShort.dispatches],
      new Float32Array(factor.length),
    );
  }

  async shrink({ floors, caps }: Shrinkage): Promise<Peaks> {
    const { workspace, plan } = this;
    workspace.write(plan.buffers.bounds, Float32Array.of(...floors, ...caps));
    const parts = new Float32Array(PEAK_ROWS * plan.shrinkFactor.groups * SKETCH_WIDTH);
    return joinPeaks(await workspace.read(plan.buffers.table, [plan.shrinkFactor], parts));
  }

  multiplyBack(factor?: Float32Array): Promise<Float32Array> {
    const { toShort, window, long } = this.plan;
    if (factor) this.workspace.write(toShort.bindings.factor, factor);
    const product = new Float32Array(window.nodes[1 - long] * SKETCH_WIDTH);
    return this.workspace.read(toShort.bindings.parts, toShort.dispatches, product);
  }

  async tally(tallying: Tallying): Promise<Tally> {
    const { workspace, plan } = this;
    const axis = AXES.indexOf(tallying.axis);
    const items = plan.window.nodes[axis];
    const { members, starts, groups } = toRuns(tallying.across);
    const tally = this.newTally(items, tallying);
    workspace.write(plan.lists[1 - axis], members);
    workspace.write(plan.lists[1 - axis], starts, members.byteLength);
    const span = Math.floor(plan.buffers.table.bytes / 16 / items);
    for (let first = 0; first < groups.length; first += span) {
      const some = groups.slice(first, first + span);
      const terms = TERMS.indexOf(tallying.terms);
      workspace.set(plan.buffers.runs, {
        axis,
        terms,
        cap: tallying.cap ?? NO_CAP,
        first,
        count: some.length,
      });
      const length = 4 * items * some.length;
      if (this.sums.length < length) this.sums = new Float32Array(length);
      const sums = this.sums.subarray(0, length);
      addRuns(tally, await workspace.read(plan.buffers.table, [plan.tallies[axis]], sums), some, tallying);
    }
    return tally;
  }

  dispose(): void {
    this.workspace.dispose();
    this.newTally = tallyMaker();
  }

  /** As shaders/lib/lists.wgsl reads them. Where they end or are absent they hold their `otherwise`. */
  private writeLists(lists: (Axes<ArrayLike<number>> | undefined)[], otherwise: number[]): void {
    const { workspace, plan } = this;
    AXES.forEach((axis, at) => {
      const length = 4 * plan.window.quads[1 - at];
      const all = new Float32Array(lists.length * length);
      for (const [place, list] of lists.entries())
        all.fill(otherwise[place], place * length).set(list?.[axis] ?? [], place * length);
      workspace.write(plan.lists[at], all);
    });
  }

  /** A value for each block in the table, and each item's offset there in its axis's list. */
  private writeBlocks(values: Float32Array, { rows, columns }: Axes<Partition>): void {
    const { workspace, plan } = this;
    const padded = new Int32Array(4 * plan.window.quads[0]);
    padded.set(columns.labels);
    workspace.write(plan.buffers.table, values);
    workspace.write(
      plan.buffers.rowList,
      rows.labels.map((label) => label * columns.count),
    );
    workspace.write(plan.buffers.columnList, padded);
  }
}
