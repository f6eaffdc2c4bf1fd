// A sketch on the GPU. The matrix stays there, and only factors and sums travel.
import { AXES, type Axes } from '../../base/axes';
import type { Partition } from '../../math/partition';
import {
  type Cells,
  type Influence,
  MOST_ENTRIES,
  SKETCH_WIDTH,
  type Sketch,
  type Tally,
  type Tallying,
  TERMS,
} from '../backend';
import { addRuns, NO_CAP, tallyMaker, toRuns } from '../tally';
import { Plan, type Slot } from './plan';
import { Shape } from './shape';
import { type Context, Workspace } from './workspace';

function planSketch(plan: Plan, cells: Cells, longAxis: number) {
  const { MOST_GROUPS, THREADS, TILE } = plan.geometry;
  const window = new Shape(plan, cells);
  const { nodes, bands, tiles } = window;
  const factors = nodes.map((count) => plan.storage("the pilot's factor", count * SKETCH_WIDTH * 4));
  const lists = nodes.map((count) => plan.storage('a list of items', 32 * Math.ceil(count / 4) + 16));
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
    rank: plan.uniform('Rank'),
    influence: plan.uniform('Influence'),
    steps: plan.uniform('Steps'),
    runs: plan.uniform('Runs'),
  };
  // A GPU does about four multiplications in the time that it moves a byte.
  const arithmetic = (cells.data.length * SKETCH_WIDTH) / 4;
  const products = factors.map(({ bytes }, axis) => {
    const jobs = (bands[axis] * SKETCH_WIDTH) / TILE;
    const count = Math.max(
      1,
      Math.floor(Math.min(MOST_GROUPS / jobs, bands[1 - axis], plan.mostBytes / bytes)),
    );
    const parts = plan.readable(plan.storage("the pilot's product", count * bytes));
    const bindings = { ...buffers, parts, product: plan.uniform('Product', { axis, parts: count }) };
    const of = (factor: Slot) => [
      plan.dispatch('multiply', { ...bindings, factor }, jobs * count, arithmetic),
      ...(count > 1 ? [plan.dispatch('add-parts', bindings, jobs)] : []),
    ];
    return { parts, factor: factors[1 - axis], dispatches: of(factors[1 - axis]), of };
  });
  const [long, short] = [products[longAxis], products[1 - longAxis]];
  return {
    window,
    buffers,
    lists,
    products,
    twice: { ...short, factor: long.factor, dispatches: [...long.dispatches, ...short.of(long.parts)] },
    fillProduct: plan.dispatch('fill-product', buffers, tiles, arithmetic),
    fillBlocks: plan.dispatch('fill-blocks', buffers, tiles),
    pull: plan.dispatch('pull-cells', buffers, tiles),
    pullByTable: plan.dispatch('pull-by-table', buffers, tiles),
    tallies: nodes.map((_, axis) =>
      plan.dispatch(
        'tally-runs',
        { ...buffers, list: lists[1 - axis] },
        Math.min(cells.data.length, tableBytes / 16) / THREADS,
      ),
    ),
  };
}

export class GpuSketch implements Sketch {
  private readonly newTally = tallyMaker();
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

  async fillProduct(left: Float32Array, right: Float32Array, rank: number, adds = false): Promise<void> {
    const { workspace, plan } = this;
    if (rank > 0) {
      workspace.write(plan.buffers.left, left);
      workspace.write(plan.buffers.right, right);
    }
    workspace.set(plan.buffers.rank, { value: rank, adds: Number(adds) });
    await workspace.run([plan.fillProduct]);
  }

  async fillBlocks(values: Float32Array, { rows, columns }: Axes<Partition>): Promise<void> {
    const { workspace, plan } = this;
    const padded = new Int32Array(4 * plan.window.quads[0]);
    padded.set(columns.labels);
    workspace.write(plan.buffers.table, values);
    workspace.write(
      plan.buffers.rowList,
      rows.labels.map((label) => label * columns.count),
    );
    workspace.write(plan.buffers.columnList, padded);
    await workspace.run([plan.fillBlocks]);
  }

  async pull({ limit, fade, gain, noise, weights }: Influence): Promise<void> {
    const { workspace, plan } = this;
    AXES.forEach((axis, at) => {
      const length = 4 * plan.window.quads[1 - at];
      const list = new Float32Array(2 * length).fill(1);
      list.set(noise?.[axis] ?? []);
      list.set(weights?.[axis] ?? [], length);
      workspace.write(plan.lists[at], list);
    });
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

  multiply(values: Float32Array, transposed: boolean, into?: Float32Array): Promise<Float32Array> {
    const { factor, parts, dispatches } = this.plan.products[Number(transposed)];
    this.workspace.write(factor, values);
    const length = this.plan.window.nodes[Number(transposed)] * SKETCH_WIDTH;
    return this.workspace.read(parts, dispatches, into ?? new Float32Array(length));
  }

  multiplyTwice(values: Float32Array): Promise<Float32Array> {
    const { factor, parts, dispatches } = this.plan.twice;
    this.workspace.write(factor, values);
    return this.workspace.read(parts, dispatches, new Float32Array(values.length));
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
  }
}
