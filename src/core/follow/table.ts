// The problem under squared loss on a table of blocks, held as its dual: U is the data, moved by the edges' forces.
// The whole matrix is the table whose groups are single items, and merging a table's groups gives a smaller one.
import type { Graph } from '../backend/graph';
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Call } from '../math/kernels';
import type { Partition } from '../math/partition';
import { type Quotient, quotient } from './quotient';
import { quadsOf, Side } from './side';

export type Groups = Axes<Partition>;

/** A sweep moves U along with the forces. After this many, rounding could have set the two apart. */
const SWEEPS_PER_REFRESH = 30;

function massesOf(masses: Float64Array, { labels, count }: Partition): Float64Array {
  const sums = new Float64Array(count);
  for (let item = 0; item < labels.length; item++) sums[labels[item]] += masses[item];
  return sums;
}

export class Table {
  readonly sides: Axes<Side>;
  /** Both are laid out as the rows' points, which hold U between calls. */
  readonly data: number;
  /** U with each block of the last `level` at its mean. */
  readonly levelled: number;
  private sweeps = 0;

  constructor(
    private readonly call: Call,
    graphs: Axes<Graph>,
    masses: Axes<Float64Array>,
  ) {
    this.sides = perAxis((axis) => new Side(call, graphs[axis], masses[axis], graphs[otherAxis(axis)].nodes));
    this.data = call.put(this.sides.rows.size);
    this.levelled = call.put(this.sides.rows.size);
  }

  setLambda(lambda: number): void {
    for (const axis of AXES) this.sides[axis].setLambda(lambda);
  }

  /** Sets U from the data and the forces. */
  refresh(): void {
    const { call, sides } = this;
    call.reals(sides.rows.at.points, sides.rows.size).set(call.reals(this.data, sides.rows.size));
    this.onEachSide((side) => side.push());
    this.sweeps = 0;
  }

  sweep(insideOnly: boolean): void {
    this.onEachSide((side) => side.tighten(insideOnly));
    if (++this.sweeps >= SWEEPS_PER_REFRESH) this.refresh();
  }

  /** Makes these the groups that edges are inside or between. */
  enclose(groups: Groups): Axes<number> {
    return perAxis((axis) => this.sides[axis].enclose(groups[axis]));
  }

  /** Sets `levelled`, and returns the squared residual of the edges between the groups. */
  level(groups: Groups): number {
    const { call, sides, levelled } = this;
    const { rows, columns } = sides;
    const mark = call.end;
    const means = call.put(4 * groups.rows.count * quadsOf(groups.columns.count));
    const across = this.across('rows', groups);
    const [labels, shares] = this.shares(groups.rows);
    const { nodes } = rows.graph;
    call.kernels.pool(rows.at.points, means, nodes, labels, shares, ...across, call.reserve(4 * rows.quads));
    call.kernels.unpool(levelled, means, nodes, labels, call.put(nodes, undefined, 1), ...across, 0);
    call.end = mark;
    if (columns.edges > 0) this.turn('rows', levelled, columns.at.points);
    return rows.misfit(levelled) + columns.misfit(columns.at.points);
  }

  /** ‖U − levelled‖²: the force that the edges inside the groups have not carried. */
  imbalance(): number {
    const { at, graph, quads } = this.sides.rows;
    return this.call.kernels.scatter(at.points, this.levelled, at.masses, graph.nodes, quads);
  }

  /** The value of each block of `levelled`, row-major. */
  values(groups: Groups): Float32Array {
    const { call, sides } = this;
    const levelled = call.reals(this.levelled, sides.rows.size);
    const roots = call.reals(sides.columns.at.roots, sides.columns.graph.nodes);
    const { rows, columns } = perAxis((axis) => firstMembers(groups[axis]));
    const values = new Float32Array(rows.length * columns.length);
    for (let row = 0, at = 0; row < rows.length; row++) {
      const first = 4 * sides.rows.quads * rows[row];
      for (let k = 0; k < columns.length; k++)
        values[at++] = levelled[first + columns[k]] / roots[columns[k]];
    }
    return values;
  }

  /**
   * Gives `solve` the table of these groups, and takes over the forces that it leaves there. It returns how the groups
   * have fused further. `renew` brings a change of this table's data to the merged one.
   */
  async onMerged(
    groups: Groups,
    solve: (merged: Table, renew: () => void) => Promise<Groups>,
  ): Promise<Groups> {
    const { call, sides } = this;
    const mark = call.end;
    try {
      const quotients = perAxis((axis) => quotient(sides[axis].graph, groups[axis]));
      const merged = new Table(
        call,
        perAxis((axis) => quotients[axis].graph),
        perAxis((axis) => massesOf(sides[axis].masses, groups[axis])),
      );
      const across = perAxis((axis) => this.across(axis, groups));
      const spare = call.reserve(4 * Math.max(sides.rows.quads, sides.columns.quads));
      const lines = [sides.rows.graph.nodes, ...this.shares(groups.rows)];
      const renew = (): void => {
        call.reals(merged.data, merged.sides.rows.size).fill(0);
        call.kernels.pool(this.data, merged.data, ...lines, ...across.rows, spare);
        merged.refresh();
      };
      const edges = (axis: AxisName, targets: Int32Array, factors: Float64Array): number[] => [
        sides[axis].at.forces,
        merged.sides[axis].at.forces,
        targets.length,
        call.put(targets.length, targets),
        call.put(targets.length, factors),
        ...across[axis],
      ];
      for (const axis of AXES)
        call.kernels.pool(...edges(axis, quotients[axis].targets, quotients[axis].signs), spare);
      renew();

      const fused = await solve(merged, renew);
      for (const axis of AXES) {
        const { targets } = quotients[axis];
        const { closing, undoing, shares, kept } = handingBack(
          quotients[axis],
          sides[axis].graph,
          fused[axis],
        );
        call.kernels.pool(...edges(axis, closing, undoing), spare);
        call.kernels.unpool(...edges(axis, targets, shares), call.put(kept.length, kept));
      }
      this.refresh();
      return fused;
    } finally {
      call.end = mark;
    }
  }

  private onEachSide(work: (side: Side) => void): void {
    const { rows, columns } = this.sides;
    work(rows);
    if (columns.edges === 0) return;
    this.turn('rows', rows.at.points, columns.at.points);
    work(columns);
    this.turn('columns', columns.at.points, rows.at.points);
  }

  private turn(axis: AxisName, table: number, turned: number): void {
    const [own, other] = [this.sides[axis], this.sides[otherAxis(axis)]];
    this.call.kernels.turn(table, own.quads, other.at.roots, turned, other.quads, own.at.roots);
  }

  /** Each row's group, and its share of the group's mass. */
  private shares(groups: Partition): number[] {
    const { labels } = groups;
    const shares = sharesOf(this.sides.rows.masses, groups);
    return [this.call.put(labels.length, labels), this.call.put(labels.length, shares)];
  }

  /** How the coordinates of an axis's lines go into the other axis's groups, as `pool` and `unpool` take it. */
  private across(axis: AxisName, groups: Groups): number[] {
    const { call, sides } = this;
    const other = groups[otherAxis(axis)];
    const { labels, count } = other;
    const widths = [sides[axis].quads, quadsOf(count)];
    if (count === labels.length) return [...widths, 0, 0];
    const scales = sharesOf(sides[otherAxis(axis)].masses, other).map(Math.sqrt);
    return [...widths, call.put(labels.length, labels), call.put(labels.length, scales)];
  }
}

function firstMembers({ labels, count }: Partition): Int32Array {
  const firsts = new Int32Array(count);
  for (let item = labels.length - 1; item >= 0; item--) firsts[labels[item]] = item;
  return firsts;
}

function sharesOf(masses: Float64Array, groups: Partition): Float64Array {
  const [totals, shares] = [massesOf(masses, groups), masses.slice()];
  for (let item = 0; item < shares.length; item++) shares[item] /= totals[groups.labels[item]];
  return shares;
}

/**
 * An edge between groups takes its share of their force, by weight. One whose groups have fused keeps its own force,
 * which knows where it is needed, and takes only its share of the change.
 */
function handingBack(
  { graph, targets, signs }: Quotient,
  { weights }: Graph,
  { labels }: Partition,
): { closing: Int32Array; undoing: Float64Array; shares: Float64Array; kept: Int32Array } {
  const [closing, kept] = [targets.slice(), new Int32Array(targets.length)];
  const [undoing, shares] = [new Float64Array(targets.length), new Float64Array(targets.length)];
  for (let edge = 0; edge < targets.length; edge++) {
    const target = targets[edge];
    if (target < 0) continue;
    kept[edge] = +(labels[graph.from[target]] === labels[graph.to[target]]);
    if (!kept[edge]) closing[edge] = -1;
    undoing[edge] = -signs[edge];
    shares[edge] = (signs[edge] * weights[edge]) / graph.weights[target];
  }
  return { closing, undoing, shares, kept };
}
