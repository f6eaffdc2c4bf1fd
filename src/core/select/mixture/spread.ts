import type { Matrix } from '../../base/types';
import { dot, pickRows, scatter, symmetricEigen } from '../../math/dense';
import { centroids, type Partition } from '../../math/partition';

/** A few wild items, such as an empty or a constant row, say nothing of the clusters. */
const KEPT_SHARE = 0.96;

/** The largest variance within clusters in any direction, as a multiple of what unit noise alone would give. */
export function spread(points: Matrix, partition: Partition): number {
  const { rows, columns } = points;
  const centers = centroids(points, partition).data;
  const data = points.data.map(
    (value, at) => value - centers[partition.labels[Math.floor(at / columns)] * columns + (at % columns)],
  );
  const sizes = Array.from(partition.labels, (_, item) => ({
    item,
    size: dot(data, item * columns, data, item * columns, columns),
  }));
  const kept = sizes.sort((a, b) => a.size - b.size).slice(0, Math.ceil(KEPT_SHARE * rows));
  const residuals = pickRows(
    { data, rows, columns },
    kept.map(({ item }) => item),
  );
  const [largest] = symmetricEigen(scatter(residuals.data, columns), columns).values;
  return largest / (Math.sqrt(Math.max(1, kept.length - partition.count)) + Math.sqrt(columns)) ** 2;
}
