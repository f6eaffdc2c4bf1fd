// A problem with one column for each fused group of the shorter axis, and a row for each item of the longer.
//
// The items' edges stay with the ADMM, under squared loss. The Huber loss and the edges between groups are smooth, so
// a gradient step on those gives the ADMM its cells anew after each batch.
import { type AxisName, otherAxis } from '../../base/axes';
import type { Model } from '../../graph/model';
import { transpose } from '../../math/dense';
import { groupSizes, type Partition, singletons } from '../../math/partition';
import type { Blocks } from '../fitted';
import { bondsOf } from './bonds';

/** About the share of observed residuals within τ. Any value over ½ converges. */
const CURVATURE = 0.8;
/** As a share of the curvature. Stiffer bonds are on the point of fusing, and the steps could diverge. */
const MOST_STIFFNESS = 0.3;

interface Table {
  data: Float32Array;
  rows: number;
  columns: number;
}

export class Narrow {
  /** The solution so far. */
  readonly values: Table;
  /** The ADMM's cells. Each group is stretched by its size, so that distances between items are the whole matrix's. */
  readonly cells: Table;
  private readonly long: AxisName;
  private readonly sizes: Int32Array;
  private readonly stretches: Float64Array;
  private curvature = CURVATURE;

  /** λ is in the cells' units. */
  constructor(
    private readonly model: Model,
    private readonly short: AxisName,
    private readonly groups: Partition,
    private readonly lambda: number,
  ) {
    this.long = otherAxis(short);
    this.sizes = groupSizes(groups);
    this.stretches = Float64Array.from(this.sizes, (size) =>
      Math.sqrt((size * groups.count) / groups.labels.length),
    );
    const [rows, columns] = [model.matrix[this.long], groups.count];
    this.values = { rows, columns, data: new Float32Array(rows * columns) };
    this.cells = { rows, columns, data: new Float32Array(rows * columns) };
  }

  /** Sets the cells from the pilot's cleaned cells, and returns the ADMM's λ. */
  async start(): Promise<number> {
    const { groups, sizes, stretches } = this;
    const { sketch } = await this.model.cleaned();
    const [sums, counts] = await sketch.tally({
      axis: this.long,
      across: groups,
      terms: 'values',
      slot: 'passing',
    });
    const { data, columns } = this.cells;
    let mostObserved = 0;
    for (let start = 0; start < data.length; start += columns) {
      for (let group = 0, at = start; group < columns; group++, at++) {
        data[at] = (sums[at] / sizes[group]) * stretches[group];
        if (counts[at] > mostObserved * sizes[group]) mostObserved = counts[at] / sizes[group];
      }
    }
    this.curvature = CURVATURE * mostObserved;
    return (this.lambda / this.curvature) * Math.sqrt(groups.count / groups.labels.length);
  }

  /**
   * Takes the ADMM's solution, and sets the cells a gradient step from it. Returns by how much they moved, or NaN if
   * the bonds are too stiff. The sketch's Y is left as the solution plus its residuals' pulls.
   */
  async step(solution: ArrayLike<number>): Promise<number> {
    const { model, groups, sizes, stretches, values, cells, curvature } = this;
    const { data, columns } = values;
    for (let start = 0; start < data.length; start += columns)
      for (let group = 0; group < columns; group++)
        data[start + group] = solution[start + group] / stretches[group];
    const { pulls, stiffness } = bondsOf(values, model.graphs[this.short], groups, this.lambda);
    if (!(stiffness <= MOST_STIFFNESS * curvature)) return Number.NaN;

    const sketch = await model.sketch();
    const blocks = this.toBlocks(data, singletons(values.rows));
    await sketch.fillBlocks(blocks.values, blocks.partitions);
    await sketch.pull({ limit: model.tau / model.robust.unit, fade: Number.POSITIVE_INFINITY, gain: 1 });
    const [sums] = await sketch.tally({ axis: this.long, across: groups, terms: 'values', slot: 'passing' });
    let squares = 0;
    for (let start = 0; start < data.length; start += columns) {
      for (let group = 0, at = start; group < columns; group++, at++) {
        let force = sums[at] - sizes[group] * data[at];
        for (let other = 0; other < columns; other++)
          force -= pulls[group * columns + other] * (data[at] - data[start + other]);
        const cell = (data[at] + force / (curvature * sizes[group])) * stretches[group];
        squares += (cell - cells.data[at]) ** 2;
        cells.data[at] = cell;
      }
    }
    return Math.sqrt(squares / data.length);
  }

  /** The matrix's blocks, from values with a row for each group of `items`. */
  toBlocks<Values extends Blocks['values']>(values: Values, items: Partition): Blocks & { values: Values } {
    const { groups } = this;
    if (this.long === 'rows') return { values, partitions: { rows: items, columns: groups } };
    const turned = transpose({ data: values, rows: items.count, columns: groups.count });
    return { values: turned.data, partitions: { rows: groups, columns: items } };
  }
}
