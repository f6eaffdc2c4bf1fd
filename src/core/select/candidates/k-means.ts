// Partitions of least squares, from a given start.
import { CholeskyDecomposition, Matrix as DenseMatrix } from 'ml-matrix';
import type { Matrix } from '../../base/types';
import { scatter, squaredDistance } from '../../math/dense';
import { type Cloud, nearestCenters, polish, project } from '../../math/kernels';
import { centroids, groupSizes, type Partition } from '../../math/partition';
import { fixedRandom } from '../../math/random';

/** The multiplications of one sweep, summed over the fresh starts of a search. Small problems get many starts. */
const SEARCH_WORK = 100_000;
const MOST_STARTS = 40;

export function sumOfSquares({ points, weights }: Cloud, partition: Partition): number {
  const { data, columns } = points;
  const centers = centroids(points, partition, weights).data;
  const { labels } = partition;
  let sum = 0;
  for (let item = 0; item < labels.length; item++)
    sum +=
      (weights ? weights[item] : 1) *
      squaredDistance(data, item * columns, centers, labels[item] * columns, columns);
  return sum;
}

/** Polishes `start`, then tries moving one centre, or all, to other points, and keeps the best. */
export function search(cloud: Cloud, start: Partition): Partition {
  const { points, least, weights } = cloud;
  const { data, rows, columns } = points;
  const { count } = start;
  const random = fixedRandom('k-means');
  let best = polish(cloud, start);
  const starts = count > 1 ? Math.min(MOST_STARTS, Math.floor(SEARCH_WORK / (data.length * count))) : 0;
  let lowest = starts > 0 ? sumOfSquares(cloud, best) : 0;
  for (let tried = 0; tried < starts; tried++) {
    const centers = centroids(points, best, weights);
    for (let group = 0; group < count; group++) {
      if (tried % 2 === 0 && group !== (tried / 2) % count) continue;
      const from = Math.floor(random() * rows) * columns;
      centers.data.set(data.subarray(from, from + columns), group * columns);
    }
    const fresh = { labels: nearestCenters(points, centers), count };
    if (groupSizes(fresh).includes(0)) continue;
    const found = polish(cloud, fresh);
    const squares = sumOfSquares(cloud, found);
    if (squares < (1 - 1e-9) * lowest && groupSizes(found).every((size) => size >= least))
      [best, lowest] = [found, squares];
  }
  return best;
}

/** The map under which some groups are round: a Gaussian mixture's shared covariance, with a ridge for few points. */
export type Rounding = (partition: Partition) => (others: Matrix) => Matrix;

export function roundingOf(points: Matrix): Rounding {
  const size = points.columns;
  const total = scatter(points.data, size);
  return (partition) => {
    const sizes = groupSizes(partition);
    const centers = centroids(points, partition).data;
    const between = scatter(
      centers.map((value, at) => value * Math.sqrt(sizes[Math.floor(at / size)])),
      size,
    );
    const within = new DenseMatrix(size, size);
    let ridge = 1e-9;
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) within.set(a, b, total[a * size + b] - between[a * size + b]);
      // The second term covers what the subtraction loses to rounding.
      ridge += (0.1 * within.get(a, a)) / size + 1e-12 * total[a * size + a];
    }
    for (let a = 0; a < size; a++) within.set(a, a, within.get(a, a) + ridge);
    const lower = new CholeskyDecomposition(within).lowerTriangularMatrix;
    const inverse = new Float64Array(size * size);
    for (let a = 0; a < size; a++) {
      inverse[a * size + a] = 1 / lower.get(a, a);
      for (let b = 0; b < a; b++) {
        const factor = lower.get(a, b) / lower.get(a, a);
        for (let k = 0; k <= b; k++) inverse[a * size + k] -= factor * inverse[b * size + k];
      }
    }
    return (others) => project(others, { data: inverse, rows: size, columns: size });
  };
}
