// Partitions of least squares, from a given start.
import { CholeskyDecomposition, Matrix as DenseMatrix } from 'ml-matrix';
import type { Matrix } from '../../base/types';
import { scatter, squaredDistance } from '../../math/dense';
import { centroids, groupSizes, type Partition } from '../../math/partition';
import { fixedRandom } from '../../math/random';

const MOST_SWEEPS = 30;
/** The multiplications of one sweep, summed over the fresh starts of a search. Small problems get many starts. */
const SEARCH_WORK = 100_000;
const MOST_STARTS = 40;

/** Points, the fewest of them that a group may have, and their weights if these differ. */
export interface Cloud {
  points: Matrix;
  least: number;
  weights?: Float64Array;
}

/** Each point's nearest centre. */
export function nearestCenters({ data, rows, columns }: Matrix, centers: Matrix): Int32Array {
  const labels = new Int32Array(rows);
  for (let item = 0; item < rows; item++) {
    let least = Number.POSITIVE_INFINITY;
    for (let group = 0; group < centers.rows; group++) {
      const distance = squaredDistance(data, item * columns, centers.data, group * columns, columns);
      if (distance < least) {
        least = distance;
        labels[item] = group;
      }
    }
  }
  return labels;
}

export function sumOfSquares({ points, weights }: Cloud, partition: Partition): number {
  const { data, columns } = points;
  const centers = centroids(points, partition, weights).data;
  return partition.labels.reduce(
    (sum, label, item) =>
      sum + (weights?.[item] ?? 1) * squaredDistance(data, item * columns, centers, label * columns, columns),
    0,
  );
}

/** Hartigan's moves of single points, which escape the many stops of Lloyd's method in high dimensions. */
export function polish({ points, least, weights }: Cloud, start: Partition): Partition {
  const { data, rows, columns } = points;
  const { count } = start;
  const labels = start.labels.slice();
  const centers = centroids(points, start, weights).data;
  const sizes = groupSizes(start);
  const masses = new Float64Array(count);
  for (let item = 0; item < rows; item++) masses[labels[item]] += weights?.[item] ?? 1;
  const shift = (group: number, item: number, weight: number) => {
    masses[group] += weight;
    sizes[group] += Math.sign(weight);
    for (let k = 0, at = group * columns; k < columns; k++, at++)
      centers[at] += ((data[item * columns + k] - centers[at]) * weight) / masses[group];
  };
  // A point that has found no better group need only look again at those that have changed since.
  const changed = new Int32Array(count);
  for (let step = 0, quiet = 0; quiet < rows && step < MOST_SWEEPS * rows; step++, quiet++) {
    const item = step % rows;
    const own = labels[item];
    if (sizes[own] <= least) continue;
    const weight = weights ? weights[item] : 1;
    const since = changed[own] >= step - rows ? -1 : step - rows;
    let best = own;
    let lowest =
      ((1 - 1e-9) * squaredDistance(data, item * columns, centers, own * columns, columns) * masses[own]) /
      (masses[own] - weight);
    for (let group = 0; group < count; group++) {
      if (group === own || changed[group] < since) continue;
      const cost =
        (squaredDistance(data, item * columns, centers, group * columns, columns) * masses[group]) /
        (masses[group] + weight);
      if (cost < lowest) {
        lowest = cost;
        best = group;
      }
    }
    if (best === own) continue;
    shift(own, item, -weight);
    shift(best, item, weight);
    labels[item] = best;
    changed[own] = changed[best] = step;
    quiet = 0;
  }
  return { labels, count };
}

/** Polishes `start`, then tries moving one centre, or all, to other points, and keeps the best. */
export function search(cloud: Cloud, start: Partition): Partition {
  const { points, least, weights } = cloud;
  const { data, rows, columns } = points;
  const { count } = start;
  const random = fixedRandom('k-means');
  let best = polish(cloud, start);
  let lowest = sumOfSquares(cloud, best);
  const starts = count > 1 ? Math.min(MOST_STARTS, Math.floor(SEARCH_WORK / (data.length * count))) : 0;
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

/** The map under which the groups are round: a Gaussian mixture's shared covariance, with a ridge for few points. */
export function rounding(points: Matrix, partition: Partition): (others: Matrix) => Matrix {
  const size = points.columns;
  const centers = centroids(points, partition).data;
  const offsets = points.data.map(
    (value, at) => value - centers[partition.labels[Math.floor(at / size)] * size + (at % size)],
  );
  const within = DenseMatrix.from1DArray(size, size, scatter(offsets, size));
  const ridge = DenseMatrix.eye(size, size, (0.1 * within.trace()) / size + 1e-9);
  const lower = Float64Array.from(
    new CholeskyDecomposition(within.add(ridge)).lowerTriangularMatrix.to1DArray(),
  );
  return (others) => {
    const data = others.data.slice();
    for (let start = 0; start < data.length; start += size) {
      for (let a = 0; a < size; a++) {
        let value = data[start + a];
        for (let b = 0; b < a; b++) value -= lower[a * size + b] * data[start + b];
        data[start + a] = value / lower[a * size + a];
      }
    }
    return { ...others, data };
  };
}
