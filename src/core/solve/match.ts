// The λ to return with the chosen clusters.
import { sum } from 'd3-array';
import { AXES, type Axes, perAxis } from '../base/axes';
import type { Model } from '../graph/model';
import { adjustedRandIndex } from '../math/agreement';
import { blockMedians, blockOf } from '../math/blocks';
import { type Partition, restrict } from '../math/partition';
import { sampleIndices, seededRandom } from '../math/random';
import type { Level } from '../path/path';

const SAMPLED_ITEMS = 300;
/** The share of what the chosen blocks explain that U may lose to shrinkage. */
const MOST_SHRINKAGE = 0.04;
const NEAR_EQUAL = 0.01;

/** `Level.misfit` for the blocks' medians, on the sampled rows and columns. */
function blockMisfit({ robust, tau }: Model, samples: Axes<Int32Array>, partitions: Axes<Partition>): number {
  const [rows, columns] = [samples.rows.length, samples.columns.length];
  const data = new Float64Array(rows * columns).map(
    (_, at) =>
      robust.cells.data[
        samples.rows[Math.floor(at / columns)] * robust.cells.columns + samples.columns[at % columns]
      ],
  );
  const values = blockMedians({ data, rows, columns }, partitions);
  let squares = 0;
  for (let at = 0; at < data.length; at++) {
    squares += Math.min(Math.abs(data[at] - values[blockOf(partitions, at)]), tau / robust.unit) ** 2 || 0;
  }
  return squares / data.length;
}

/**
 * The λ whose fused groups agree best with the chosen clusters, among those that keep the clusters' contrast. On
 * real data the last strays fuse only after U has shrunk most of the way to a constant.
 */
export function matchingLambda(model: Model, levels: Level[], chosen: Axes<Partition>, seed: number): number {
  const samples = perAxis((axis) =>
    sampleIndices(model.matrix[axis], SAMPLED_ITEMS, seededRandom(seed, 'match')),
  );
  const sampled = perAxis((axis) => restrict(chosen[axis], samples[axis]));
  const least = blockMisfit(model, samples, sampled);
  const explained = levels[levels.length - 1].misfit - least;
  const isOneBlock = chosen.rows.count * chosen.columns.count === 1;
  const kept = levels.filter(
    ({ misfit }, at) => at === 0 || isOneBlock || misfit <= least + MOST_SHRINKAGE * explained,
  );
  const agreements = kept.map(({ partitions }) =>
    sum(AXES, (axis) =>
      adjustedRandIndex(restrict(partitions[axis], samples[axis]).labels, sampled[axis].labels),
    ),
  );
  const best = kept.filter((_, at) => agreements[at] >= Math.max(...agreements) - NEAR_EQUAL);
  // At the first of equals, groups are on the point of fusing: the solve is slow and leaves some open.
  return (best[1] ?? best[0]).lambda;
}
