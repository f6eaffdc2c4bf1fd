// Once there are blocks, the noise's own density says how much each cell should count.
import { type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { transpose } from '../math/dense';
import { entriesAt, rowReader } from '../math/lazy';
import { groupSizes, type Partition, toPartition } from '../math/partition';
import type { Reals } from '../math/robust';
import type { Cleaned } from '../pilot/clean';
import type { Pilot } from '../pilot/pilot';
import { CERTAIN, MOST_SHARPENED_CELLS } from './constants';
import { Density, hasDensity } from './density';

/** Each block's mean, from the shorter axis's sums. */
async function blockMeans({ sketch, cells }: Cleaned, partitions: Axes<Partition>): Promise<Matrix> {
  const axis = cells.rows < cells.columns ? 'rows' : 'columns';
  const across = partitions[otherAxis(axis)];
  const [, itemCounts, itemSums] = await sketch.tally({ axis, across, terms: 'values' });
  const shape = perAxis((each) => partitions[each].count);
  const [sums, counts] = [0, 0].map(() => new Float64Array(shape.rows * shape.columns));
  partitions[axis].labels.forEach((label, item) => {
    for (let group = 0; group < across.count; group++) {
      const block = axis === 'rows' ? label * shape.columns + group : group * shape.columns + label;
      sums[block] += itemSums[item * across.count + group];
      counts[block] += itemCounts[item * across.count + group];
    }
  });
  return { ...shape, data: sums.map((sum, block) => sum / counts[block] || 0) };
}

/** One axis's view of the blocks: a row for each of its clusters. */
interface View {
  axis: AxisName;
  own: Partition;
  across: Partition;
  centers: Float64Array;
}

/** −log of the chance of an item's cells in one cluster. A missing cell costs the same in every cluster. */
function costOf(cells: Reals, { across, centers }: View, group: number, density: Density): number {
  const { labels, count } = across;
  let cost = 0;
  for (let other = 0; other < labels.length; other++)
    cost += density.costs[density.stepOf(cells[other] - centers[group * count + labels[other]])];
  return cost;
}

/** Each item's cluster: the one under which its cells are likeliest, of those that its means leave in doubt. */
async function likeliest(
  { sketch, cells, noise }: Cleaned,
  view: View,
  density: Density,
): Promise<Int32Array> {
  const { axis, own, across, centers } = view;
  const [, counts, sums] = await sketch.tally({ axis, across, terms: 'values', slot: 'passing' });
  const width = across.count;
  const rarities = Float64Array.from(groupSizes(own), (size) => -Math.log(size));
  const misfits = new Float64Array(own.count);
  const moved = own.labels.slice();
  const places = new Int32Array(across.labels.length);
  const readRows = rowReader(cells);
  const cellsOf = (item: number) => {
    if (axis === 'rows') return readRows(item, item + 1);
    for (let row = 0; row < places.length; row++) places[row] = row * cells.columns + item;
    return entriesAt(cells, places);
  };
  for (let item = 0; item < moved.length; item++) {
    for (let group = 0, block = 0; group < own.count; group++) {
      let misfit = 0;
      for (let at = item * width; at < (item + 1) * width; at++, block++)
        misfit += centers[block] * (counts[at] * centers[block] - 2 * sums[at]);
      misfits[group] = misfit;
    }
    const label = moved[item];
    let least = Number.NaN;
    let line: Reals | undefined;
    for (let group = 0; group < own.count; group++) {
      if (group === label || misfits[group] > misfits[label] + 2 * CERTAIN * noise * noise) continue;
      line ??= cellsOf(item);
      if (Number.isNaN(least)) least = rarities[label] + costOf(line, view, label, density);
      const cost = rarities[group] + costOf(line, view, group, density);
      if (cost >= least) continue;
      least = cost;
      moved[item] = group;
    }
  }
  return moved;
}

export class Sharpener {
  readonly isPossible: boolean;

  /** It overwrites the cleaned cells. */
  constructor(
    private readonly cleaned: Cleaned,
    private readonly pilot: Pilot,
    /** The order in which the axes' items move. */
    private readonly turns: AxisName[],
  ) {
    this.isPossible = hasDensity(pilot.sample.values);
  }

  /**
   * Moves each item to its likeliest cluster. Each cell then becomes its block's value plus one step of Fisher's
   * scoring, so that plain means are as precise as any estimate.
   */
  async sharpen(partitions: Axes<Partition>): Promise<Axes<Partition>> {
    const { cleaned, pilot } = this;
    const { cells, sketch } = cleaned;
    const blocks = await blockMeans(cleaned, partitions);
    const { rows, columns, values } = pilot.sample;
    const residuals = new Float64Array(values.length);
    for (let slot = 0; slot < values.length; slot++) {
      const block =
        partitions.rows.labels[rows[slot]] * blocks.columns + partitions.columns.labels[columns[slot]];
      residuals[slot] = values[slot] - blocks.data[block];
    }
    // The density may not be narrower than the noise can be.
    const density = new Density(residuals, pilot.tau / 2);
    const moved = { ...partitions };
    for (const axis of this.turns.filter((each) => cells[otherAxis(each)] <= MOST_SHARPENED_CELLS)) {
      const centers = (axis === 'rows' ? blocks : transpose(blocks)).data;
      const view = { axis, own: moved[axis], across: moved[otherAxis(axis)], centers };
      moved[axis] = {
        ...moved[axis],
        labels: await likeliest(cleaned, view, density),
      };
    }
    await sketch.fillBlocks(new Float32Array(blocks.data), moved);
    await sketch.pullByTable(
      density.pulls.map((pull) => pull / density.information),
      density.stepsPerUnit,
    );
    cleaned.noise = density.information ** -0.5;
    cleaned.isEven = true;
    return perAxis((axis) => toPartition(moved[axis].labels));
  }
}
