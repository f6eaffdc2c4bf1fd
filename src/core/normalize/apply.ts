// A normalisation's formula, forwards and backwards.
import { perAxis } from '../base/axes';
import type { AxisNormalization, Matrix, Normalization } from '../base/types';
import { clamp } from '../math/robust';

/** Dividing by a tiny scale can overflow, and the fit needs room to take differences. */
const LARGEST = 1e305;

const untouched = (): AxisNormalization => ({ depths: null, levels: null, scales: null });

export const noNormalization = (reason = ''): Normalization => ({
  transform: 'none',
  reason,
  offset: 0,
  ...perAxis(untouched),
});

/** Results made before there was normalising have no such field. */
export const isNormalized = (normalization: Normalization | undefined): boolean =>
  (normalization?.transform ?? 'none') !== 'none';

function mapCells(
  matrix: Matrix,
  { transform, rows, columns }: Normalization,
  change: (value: number, depth: number, level: number, scale: number) => number,
): Matrix {
  const isProduct = transform === 'sqrt' && rows.levels !== null && columns.levels !== null;
  const data = new Float64Array(matrix.data.length);
  const [depths, levels, scales] = [
    columns.depths ?? new Array<number>(matrix.columns).fill(1),
    columns.levels ?? new Array<number>(matrix.columns).fill(0),
    columns.scales ?? new Array<number>(matrix.columns).fill(1),
  ].map((list) => Float64Array.from(list));
  for (let row = 0, at = 0; row < matrix.rows; row++) {
    const [depth, level, scale] = [rows.depths?.[row] ?? 1, rows.levels?.[row] ?? 0, rows.scales?.[row] ?? 1];
    for (let column = 0; column < matrix.columns; column++, at++) {
      const value = change(
        matrix.data[at],
        depth * depths[column],
        isProduct ? level * levels[column] : level + levels[column],
        scale * scales[column],
      );
      data[at] = clamp(value, -LARGEST, LARGEST);
    }
  }
  return { ...matrix, data };
}

/** The cells as the fit saw them. */
export function normalized(matrix: Matrix, normalization: Normalization): Matrix {
  const { transform, offset } = normalization;
  if (transform === 'none') return matrix;
  return mapCells(matrix, normalization, (value, depth, level, scale) => {
    const amount = value / depth;
    const even =
      transform === 'log' ? Math.log2(amount + offset) : transform === 'sqrt' ? Math.sqrt(amount) : amount;
    return (even - level) / scale;
  });
}

/** Normalised values in the input's units. Counts and intensities stop at 0. */
export function restored(matrix: Matrix, normalization: Normalization): Matrix {
  const { transform, offset } = normalization;
  if (transform === 'none') return matrix;
  return mapCells(matrix, normalization, (value, depth, level, scale) => {
    const even = value * scale + level;
    if (transform === 'log') return depth * Math.max(0, 2 ** even - offset);
    return depth * (transform === 'sqrt' ? Math.max(0, even) ** 2 : even);
  });
}
