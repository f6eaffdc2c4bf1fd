import { max, mean, min, range, sum } from 'd3-array';
import type { Matrix } from '../../src/core';
import { transpose } from '../../src/core/math/dense';
import {
  centroids,
  groupSizes,
  oneGroup,
  type Partition,
  singletons,
  toPartition,
} from '../../src/core/math/partition';
import type { Clusters } from './rivals';

/** Positive values that reach beyond this are taken to be counts or intensities, and are scored as logarithms. */
const LARGEST_LOG = 40;

/** A class's markers are at most this many rows, and this share of them all. */
const MARKERS = { most: 50, share: 0.05 };

function logsByColumn(matrix: Matrix): Matrix {
  const isRaw = (min(matrix.data) ?? 0) >= 0 && (max(matrix.data) ?? 0) > LARGEST_LOG;
  return transpose(isRaw ? { ...matrix, data: matrix.data.map((value) => Math.log2(1 + value)) } : matrix);
}

/**
 * Whether the row clusters mean something, by the known classes: for each class's strongest markers, the F1 score of the
 * row cluster that matches them best. It is the mean over the classes.
 */
export function markersTogether(matrix: Matrix, classNames: string[], rowLabels: number[]): number {
  const [byColumn, rows] = [logsByColumn(matrix), toPartition(rowLabels)];
  const wanted = Math.min(MARKERS.most, Math.ceil(MARKERS.share * matrix.rows));
  const sizes = groupSizes(rows);
  const scores = Array.from(new Set(classNames), (name) => {
    const labels = Int32Array.from(classNames, (each) => +(each === name));
    const means = centroids(byColumn, { labels, count: 2 }).data;
    const rise = (row: number) => means[matrix.rows + row] - means[row];
    const held = new Float64Array(rows.count);
    for (const row of range(matrix.rows)
      .sort((a, b) => rise(b) - rise(a))
      .slice(0, wanted))
      held[rows.labels[row]]++;
    return max(held, (count, cluster) => (2 * count) / (wanted + sizes[cluster]));
  });
  return mean(scores) ?? 0;
}

/** Of how the rows differ between the column clusters, the share that lies between the row clusters. */
export function explainedByRows(matrix: Matrix, { rowLabels, columnLabels }: Clusters): number {
  const byColumn = logsByColumn(matrix);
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
