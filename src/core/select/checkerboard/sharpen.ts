// Sharpens clusters on the cells themselves, one axis at a time against the other's clusters.

import type { Cells, Pause } from '../../backend/backend';
import { type Axes, type AxisName, otherAxis, perAxis } from '../../base/axes';
import { blockMedians, blockOf } from '../../math/blocks';
import { pickRows, transpose } from '../../math/dense';
import { leastTightSize, type Partition, restrict, toPartition } from '../../math/partition';
import { indices, type Random, sampleIndices } from '../../math/random';
import { climb, fitWhole, forceCount, MOST_POINTS } from '../mixture/climb';
import { Density } from './density';
import { type BlockFit, Checkerboards, classify } from './family';
import { GradeBlocks, gradeLimits, tally } from './grades';
import { ShiftBlocks } from './shifts';

const MOST_SWEEPS = 4;
const SAMPLED_CELLS = 50_000;
/** Data with no more distinct values than a rating scale is discrete. */
const FEW_VALUES = 11;
const CELLS_PER_PAUSE = 500_000;

/** The picked items of an axis, as rows. */
function pickItems(cells: Cells, axis: AxisName, picked: Int32Array): Cells {
  if (axis === 'rows') return pickRows(cells, picked);
  const data = new Float32Array(picked.length * cells.rows);
  for (let row = 0; row < cells.rows; row++) {
    for (let at = 0; at < picked.length; at++)
      data[at * cells.rows + row] = cells.data[row * cells.columns + picked[at]];
  }
  return { data, rows: picked.length, columns: cells.rows };
}

const sameLabels = (a: Partition, b: Partition): boolean =>
  a.labels.every((label, item) => label === b.labels[item]);

/** The search runs on a sample of the long axis, whose other items are then classified. */
export class Sharpener {
  private readonly long: AxisName;
  /** The sampled matrix, with each axis's items as its rows. */
  private readonly views: Axes<Cells>;
  private readonly cellSample: Int32Array;
  /** The grades of discrete data. Empty for continuous data. */
  private readonly limits: number[];
  private readonly partitions: Axes<Partition>;
  private readonly last: Partial<Axes<{ family: Checkerboards; fit: BlockFit }>> = {};

  constructor(
    private readonly cells: Cells,
    private readonly noise: { tied: boolean; tau: number },
    start: Axes<Partition>,
    random: Random,
    private readonly pause: Pause,
  ) {
    const long = cells.columns > cells.rows ? 'columns' : 'rows';
    const sample = sampleIndices(cells[long], MOST_POINTS, random);
    const picked = pickItems(cells, long, sample);
    this.long = long;
    this.views = perAxis((axis) => (axis === long ? picked : transpose(picked)));
    this.cellSample = sampleIndices(picked.data.length, SAMPLED_CELLS, random).filter(
      (at) => !Number.isNaN(this.views.rows.data[at]),
    );
    const values = Float64Array.from(this.cellSample, (at) => this.views.rows.data[at]);
    this.limits =
      noise.tied || new Set(values.subarray(0, 1000)).size <= FEW_VALUES ? gradeLimits(values) : [];
    this.partitions = { ...start, [long]: restrict(start[long], sample) };
  }

  /** An axis's scores saw all of the other one, so a sample of that could only blur them. */
  static canSharpen(cells: Cells, axis: AxisName): boolean {
    return cells[otherAxis(axis)] <= MOST_POINTS;
  }

  /** Moves items, and splits and merges clusters, on each of `axes` in turn until nothing changes. */
  async search(axes: AxisName[]): Promise<void> {
    for (let sweep = 0, changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
      changed = false;
      const familyOf = this.families();
      for (const axis of axes) {
        const [family, before] = [familyOf(axis), this.partitions[axis]];
        const fit = await climb(family, fitWhole(family, before) ?? family.fit(before), this.pause);
        this.last[axis] = { family, fit };
        this.partitions[axis] = fit.partition;
        changed ||= axes.length > 1 && !sameLabels(before, fit.partition);
      }
    }
  }

  /** The clusters of all items of an axis that was searched, split or merged to `count` if that is given. */
  async clusters(axis: AxisName, count?: number): Promise<Partition | undefined> {
    const { cells, pause } = this;
    const last = this.last[axis];
    if (!last) return undefined;
    const fit = await forceCount(last.family, last.fit, count ?? last.fit.partition.count, pause);
    if (axis !== this.long || this.views[axis].rows === cells[axis]) return fit.partition;
    const labels = indices(cells[axis]);
    const span = Math.ceil(CELLS_PER_PAUSE / cells[otherAxis(axis)]);
    for (let first = 0; first < labels.length; first += span) {
      await pause();
      labels.set(classify(fit, pickItems(cells, axis, labels.subarray(first, first + span))), first);
    }
    return toPartition(labels);
  }

  private families(): (axis: AxisName) => Checkerboards {
    const { views, partitions, limits } = this;
    const density = limits.length > 0 ? undefined : new Density(this.residuals(), this.noise.tau / 2);
    return (axis) => {
      const [view, across] = [views[axis], partitions[otherAxis(axis)]];
      const least = leastTightSize(view.rows);
      if (density)
        return new Checkerboards(across, (start) => new ShiftBlocks(view, across, density, start), least);
      const tallies = tally(view, across, limits);
      return new Checkerboards(across, ({ count }) => new GradeBlocks(tallies, across, limits, count), least);
    };
  }

  private residuals(): Float64Array {
    const { views, partitions } = this;
    const values = blockMedians(views.rows, partitions);
    return Float64Array.from(this.cellSample, (at) => views.rows.data[at] - values[blockOf(partitions, at)]);
  }
}
