// Once there are blocks, the noise's own density says how much each cell should count.
import { max, rollup } from 'd3-array';
import { AXES, type Axes, type AxisName, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { blockOf } from '../math/blocks';
import { groupSizes, type Partition, toPartition } from '../math/partition';
import { type Order, spreadSample } from '../normalize/order';
import type { Cleaned } from '../pilot/clean';
import { Density } from './density';

const SAMPLED_CELLS = 40_000;
/** Where one value has more than this share of the cells, as in counts and ratings, the noise has no density. */
const MOST_SHARED = 0.02;
/** With more cells than this, an item's means are as good as normal, and its cells would say nothing more. */
const MOST_CELLS = 1000;

/** Some observed cells, spread over the matrix. */
function sampleCells({ original, rows, columns }: Cleaned, order: Order): number[] {
  let observed = 0;
  for (let at = 0; at < original.length; at++) if (!Number.isNaN(original[at])) observed++;
  const wanted = (SAMPLED_CELLS * original.length) / observed;
  const someColumns = spreadSample(order.columns, Math.ceil(Math.max(Math.sqrt(wanted), wanted / rows)));
  const cells: number[] = [];
  for (const row of spreadSample(order.rows, Math.ceil(wanted / someColumns.length))) {
    for (const column of someColumns)
      if (!Number.isNaN(original[row * columns + column])) cells.push(row * columns + column);
  }
  return cells;
}

function blockMeans({ data, original, rows, columns }: Cleaned, partitions: Axes<Partition>): Matrix {
  const shape = perAxis((axis) => partitions[axis].count);
  const [sums, counts] = [0, 0].map(() => new Float64Array(shape.rows * shape.columns));
  for (let row = 0, at = 0; row < rows; row++) {
    const first = partitions.rows.labels[row] * shape.columns;
    for (let column = 0; column < columns; column++, at++) {
      if (Number.isNaN(original[at])) continue;
      sums[first + partitions.columns.labels[column]] += data[at];
      counts[first + partitions.columns.labels[column]]++;
    }
  }
  return { ...shape, data: sums.map((sum, block) => sum / counts[block] || 0) };
}

/** The cluster under which each item's cells are likeliest. */
function likeliest(
  cleaned: Cleaned,
  axis: AxisName,
  partitions: Axes<Partition>,
  blocks: Matrix,
  density: Density,
): Int32Array {
  const { original, columns } = cleaned;
  const byRow = axis === 'rows';
  const across = partitions[byRow ? 'columns' : 'rows'].labels;
  const [itemStep, cellStep] = byRow ? [columns, 1] : [1, columns];
  const [groupStep, blockStep] = byRow ? [blocks.columns, 1] : [1, blocks.columns];
  const { count, labels } = partitions[axis];
  if (across.length > MOST_CELLS) return labels;
  const rarities = Float64Array.from(groupSizes(partitions[axis]), (size) => -Math.log(size));
  const moved = new Int32Array(labels.length);
  for (let item = 0; item < labels.length; item++) {
    let least = Number.POSITIVE_INFINITY;
    for (let group = 0; group < count; group++) {
      let cost = rarities[group];
      // A missing cell costs the same in every cluster.
      for (let at = 0; at < across.length; at++) {
        const block = blocks.data[group * groupStep + across[at] * blockStep];
        cost += density.costs[density.stepOf(original[item * itemStep + at * cellStep] - block)];
      }
      if (cost >= least) continue;
      least = cost;
      moved[item] = group;
    }
  }
  return moved;
}

export class Sharpener {
  private readonly sample: number[];
  readonly isPossible: boolean;

  /** It overwrites `cleaned.data`. `leastScale` keeps the density from being narrower than the noise can be. */
  constructor(
    private readonly cleaned: Cleaned,
    order: Order,
    private readonly leastScale: number,
  ) {
    this.sample = sampleCells(cleaned, order);
    const some = this.sample.filter((_, at) => at % Math.ceil(this.sample.length / 2000) === 0);
    const shared = rollup(
      some,
      (cells) => cells.length,
      (at) => cleaned.original[at],
    );
    this.isPossible = (max(shared.values()) ?? 0) <= 3 + MOST_SHARED * some.length;
  }

  /**
   * Moves each item to its likeliest cluster. Each cell then becomes its block's value plus one step of Fisher's
   * scoring, so that plain means are as precise as any estimate.
   */
  sharpen(partitions: Axes<Partition>): Axes<Partition> {
    const { cleaned } = this;
    const { data, original, rows, columns } = cleaned;
    const blocks = blockMeans(cleaned, partitions);
    const residuals = Float64Array.from(
      this.sample,
      (at) => original[at] - blocks.data[blockOf(partitions, at)],
    );
    const density = new Density(residuals, this.leastScale);
    const moved = { ...partitions };
    for (const axis of AXES)
      moved[axis] = { ...moved[axis], labels: likeliest(cleaned, axis, moved, blocks, density) };
    for (let row = 0, at = 0; row < rows; row++) {
      const first = moved.rows.labels[row] * blocks.columns;
      for (let column = 0; column < columns; column++, at++) {
        const block = blocks.data[first + moved.columns.labels[column]];
        data[at] = block + density.pulls[density.stepOf(original[at] - block)] / density.information;
      }
    }
    cleaned.noise = density.information ** -0.5;
    cleaned.isEven = true;
    return perAxis((axis) => toPartition(moved[axis].labels));
  }
}
