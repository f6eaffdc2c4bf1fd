// How well each partition on the λ path describes an axis.
import type { Matrix } from '../base/types';
import { pickRows } from '../math/dense';
import { nearestCenters } from '../math/kernels';
import {
  centroids,
  groupSizes,
  leastSize,
  type Partition,
  sumOfSquares,
  toPartition,
} from '../math/partition';
import { indices } from '../math/random';

/** The BIC of round normal clusters in the scores, with strays joined to the nearest core. Null with no core. */
export function pathScore(points: Matrix, fused: Partition): number | null {
  const { rows, columns } = points;
  const least = leastSize(rows);
  const sizes = groupSizes(fused);
  const cores = indices(fused.count).filter((group) => sizes[group] >= least);
  if (cores.length === 0 || (fused.count > 1 && fused.count === rows)) return null;
  const centers = centroids(points, fused);
  const hosts = nearestCenters(centers, pickRows(centers, cores));
  const joined = toPartition(fused.labels.map((group) => hosts[group]));
  const squares = sumOfSquares(points, joined);
  // The scores are in units of the noise, and no cluster is tighter than that.
  const variance = Math.max(1, squares / (rows * columns));
  const entropy = groupSizes(joined).reduce((sum, size) => sum - size * Math.log(size / rows), 0);
  const deviance = squares / variance + rows * columns * Math.log(variance) + 2 * entropy;
  return deviance + joined.count * (columns + 1) * Math.log(rows);
}
