import { max, min, sum } from 'd3-array';
import type { BiclusterResult, Matrix } from '../../src/core';
import { transpose } from '../../src/core/math/dense';
import {
  centroids,
  groupSizes,
  oneGroup,
  type Partition,
  singletons,
  toPartition,
} from '../../src/core/math/partition';

/** Positive values that reach beyond this are taken to be counts or intensities, and are scored as logarithms. */
const LARGEST_LOG = 40;

/** Of how the rows differ between the column clusters, the share that lies between the row clusters. */
export function explainedByRows(matrix: Matrix, { rowLabels, columnLabels }: BiclusterResult): number {
  const isRaw = (min(matrix.data) ?? 0) >= 0 && (max(matrix.data) ?? 0) > LARGEST_LOG;
  const byColumn = transpose(
    isRaw ? { ...matrix, data: matrix.data.map((value) => Math.log2(1 + value)) } : matrix,
  );
  const columns = toPartition(columnLabels);
  const widths = groupSizes(columns);
  const levels = centroids(byColumn, oneGroup(matrix.columns)).data;
  const means = transpose(centroids(byColumn, columns));
  const profiles = {
    ...means,
    data: means.data.map((mean, at) => mean - levels[Math.floor(at / columns.count)]),
  };
  const squares = (groups: Partition) => {
    const heights = groupSizes(groups);
    return sum(
      centroids(profiles, groups).data,
      (mean, at) => heights[Math.floor(at / columns.count)] * widths[at % columns.count] * mean ** 2,
    );
  };
  const shared = squares(oneGroup(matrix.rows));
  return (squares(toPartition(rowLabels)) - shared) / (squares(singletons(matrix.rows)) - shared) || 0;
}
