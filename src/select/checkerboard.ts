// Sharpens tight clusters on the cells themselves, one axis at a time against the other's clusters.
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../axes';
import type { Cells, Pause } from '../backend/backend';
import { pickRows, transpose } from '../math/dense';
import { type Partition, restrict, toPartition } from '../math/partition';
import { indices, type Random, sampleIndices } from '../math/random';
import { leastTightSize, MOST_CLUSTERS, MOST_POINTS } from './axis';
import { type BlockFit, BlockMixtures } from './block-mixture';
import { blockMedians } from './blocks';
import { climb, fitWhole, forceCount } from './climb';
import { Density } from './density';

const MOST_SWEEPS = 4;
const SAMPLED_CELLS = 50_000;
const CELLS_PER_PAUSE = 500_000;
const LEAST_SCALE = 1e-3;

/** With both axes longer than a sample, the scores alone are sharp enough. */
export const canSharpen = ({ rows, columns }: Cells): boolean => Math.min(rows, columns) <= MOST_POINTS;

function estimateDensity(cells: Cells, partitions: Axes<Partition>, random: Random): Density {
  const values = blockMedians(cells, partitions);
  const residuals = Float64Array.from(sampleIndices(cells.data.length, SAMPLED_CELLS, random), (at) => {
    const block =
      partitions.rows.labels[Math.floor(at / cells.columns)] * partitions.columns.count +
      partitions.columns.labels[at % cells.columns];
    return cells.data[at] - values[block];
  });
  return new Density(
    residuals.filter((residual) => !Number.isNaN(residual)),
    LEAST_SCALE,
  );
}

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

async function classifyAll(
  cells: Cells,
  axis: AxisName,
  family: BlockMixtures,
  fit: BlockFit,
  pause: Pause,
): Promise<Partition> {
  const labels = new Int32Array(cells[axis]);
  const all = indices(cells[axis]);
  const span = Math.ceil(CELLS_PER_PAUSE / cells[otherAxis(axis)]);
  for (let first = 0; first < labels.length; first += span) {
    await pause();
    labels.set(family.classify(fit, pickItems(cells, axis, all.subarray(first, first + span))), first);
  }
  return toPartition(labels);
}

const sameLabels = (a: Partition, b: Partition): boolean =>
  a.labels.every((label, item) => label === b.labels[item]);

/**
 * The search begins at `start` and runs on a sample of the long axis, whose other items are then classified. An axis
 * that it cannot improve, or cannot bring to its count, keeps `fallback`. `freeCounts` is what it found unforced.
 */
export async function sharpen(
  cells: Cells,
  start: Axes<Partition>,
  fallback: Axes<Partition>,
  counts: Axes<number | undefined>,
  random: Random,
  pause: Pause,
): Promise<{ partitions: Axes<Partition>; freeCounts: Axes<number> }> {
  const long: AxisName = cells.columns > cells.rows ? 'columns' : 'rows';
  const sample = sampleIndices(cells[long], MOST_POINTS, random);
  const sampled = sample.length < cells[long];
  const picked = pickItems(cells, long, sample);
  const views = perAxis((axis) => (axis === long ? picked : transpose(picked)));
  const partitions = { ...start, [long]: restrict(start[long], sample) };
  // The short axis's scores saw all of the long one, so a sample could only blur them.
  const open = sampled ? [long] : [...AXES];

  let last: { family: BlockMixtures; fit: BlockFit } | undefined;
  const sweep = async (
    search: (family: BlockMixtures, fit: BlockFit, axis: AxisName) => Promise<BlockFit>,
  ) => {
    const density = estimateDensity(views.rows, partitions, random);
    let changed = false;
    for (const axis of open) {
      const before = partitions[axis];
      const family = new BlockMixtures(
        views[axis],
        partitions[otherAxis(axis)],
        density,
        leastTightSize(views[axis].rows),
      );
      const first = fitWhole(family, before) ?? family.fit(before);
      last = { family, fit: await search(family, first, axis) };
      partitions[axis] = last.fit.partition;
      changed ||= !sameLabels(before, partitions[axis]);
    }
    return changed;
  };

  // The counts are left free at first: a wanted split is easier to find once the other axis is right.
  for (let done = 0; done < MOST_SWEEPS && (await sweep((family, fit) => climb(family, fit, pause))); done++);
  const freeCounts = perAxis((axis) => partitions[axis].count);
  if (open.some((axis) => (counts[axis] ?? partitions[axis].count) !== partitions[axis].count)) {
    await sweep((family, fit, axis) =>
      forceCount(family, fit, Math.min(MOST_CLUSTERS, counts[axis] ?? fit.partition.count), pause),
    );
  }
  if (sampled && last) partitions[long] = await classifyAll(cells, long, last.family, last.fit, pause);
  const isMet = (axis: AxisName) =>
    open.includes(axis) && (counts[axis] ?? partitions[axis].count) === partitions[axis].count;
  return { partitions: perAxis((axis) => (isMet(axis) ? partitions : fallback)[axis]), freeCounts };
}
