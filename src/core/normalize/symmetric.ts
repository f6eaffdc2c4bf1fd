// Matrices that compare items with each other: correlations, distances and similarities.

import type { CutOptions, Matrix } from '../base/types';
import { entryReader } from '../math/lazy';
import { sampleValues } from '../math/median';
import { indices } from '../math/random';
import { mean, quantile } from '../math/robust';
import { onHost } from './asking';
import { ASYMMETRY, EQUAL_VARIANCES, LEAST_SYMMETRIC, MOST_FILLED, ROUNDED_COVARIANCE } from './constants';
import { fitLevels } from './margins';
import type { Order } from './order';

/** One triangle may be missing, as programs write distances. */
export function isSymmetric(matrix: Matrix): boolean {
  const { rows, columns } = matrix;
  if (rows !== columns || rows < LEAST_SYMMETRIC) return false;
  const [some, entryAt] = [sampleValues(matrix, 1000), entryReader(matrix)];
  const slack = ASYMMETRY * (quantile(some, 0.9) - quantile(some, 0.1));
  let [above, below, both] = [0, 0, 0];
  for (let row = 1; row < rows; row++) {
    for (let column = 0; column < row; column++) {
      const [lower, upper] = [entryAt(row, column), entryAt(column, row)];
      if (Math.abs(lower - upper) > slack) return false;
      below += +!Number.isNaN(lower);
      above += +!Number.isNaN(upper);
      both += +!Number.isNaN(lower - upper);
    }
  }
  const [fewer, more] = [Math.min(above, below), Math.max(above, below)];
  return more >= rows && (fewer === 0 ? 4 * more > rows * (rows - 1) : 2 * both > more);
}

/** The square root of each entry of the diagonal. */
export const deviationsOf = ({ data, rows }: Matrix): Float64Array =>
  new Float64Array(rows).map((_, item) => Math.sqrt(data[item * (rows + 1)]));

/** Whether the diagonal holds unequal variances: no entry is greater than the two deviations allow. */
export function areCovariances(matrix: Matrix): boolean {
  const { data, columns } = matrix;
  const deviations = deviationsOf(matrix);
  const sorted = deviations.filter((each) => each > 0).sort();
  const limitAt = (at: number) => deviations[Math.floor(at / columns)] * deviations[at % columns];
  return (
    !deviations.some(Number.isNaN) &&
    sorted[sorted.length - 1] ** 2 > EQUAL_VARIANCES * sorted[0] ** 2 &&
    !data.some((value, at) => Math.abs(value) > ROUNDED_COVARIANCE * limitAt(at))
  );
}

/** Exactly symmetric, with the diagonal missing. */
export function offDiagonal(matrix: Matrix): Matrix {
  const { data, columns } = matrix;
  const mirrored = data.map((value, at) => {
    const [row, column] = [Math.floor(at / columns), at % columns];
    const mirror = data[column * columns + row];
    return row === column ? Number.NaN : Number.isNaN(value) || mirror > value ? mirror : value;
  });
  return { ...matrix, data: mirrored };
}

/** Gives each item, as its likeness to itself, its likeness to the item whose other entries are most like its own. */
function fillDiagonal({ data, rows }: Matrix): void {
  const twins = indices(rows).map((item) => {
    let [twin, least] = [item, Number.POSITIVE_INFINITY];
    for (let other = 0; other < rows; other++) {
      let [sum, count] = [0, 0];
      for (let at = 0; at < rows; at++) {
        const gap = Math.abs(data[item * rows + at] - data[other * rows + at]);
        sum += gap || 0;
        count += +(gap >= 0);
      }
      if (sum / count < least && !Number.isNaN(data[item * rows + other]))
        [twin, least] = [other, sum / count];
    }
    return twin;
  });
  twins.forEach((twin, item) => {
    data[item * rows + item] = data[item * rows + twin];
  });
}

/**
 * What the clusters are found in. An item that is far from all others, as a noisy sample is, belongs with the least far,
 * so each item's own level is taken out.
 */
export function likenesses(values: Matrix, order: Order): Matrix {
  const { rows = [], columns = [] } = onHost(fitLevels(values, ['rows', 'columns'], order));
  const levels = Float64Array.from(rows, (level, item) => (level + columns[item]) / 2);
  const [size, usual] = [levels.length, mean(levels)];
  const data = values.data.map(
    (value, at) => value - levels[Math.floor(at / size)] - levels[at % size] + 2 * usual,
  );
  if (size <= MOST_FILLED) fillDiagonal({ ...values, data });
  return { ...values, data };
}

/** A count that is given for one axis holds for both. */
export const withOneCount = <Options extends Omit<CutOptions, 'lambda'>>(options: Options): Options => ({
  ...options,
  rowClusters: options.rowClusters ?? options.columnClusters,
  columnClusters: options.columnClusters ?? options.rowClusters,
});
