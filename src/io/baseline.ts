// What a whole table says of its columns' depths or levels, for when only some of its rows are fitted.
import { type Baseline, baselineOf, type Matrix } from '../core/shared';
import { isSparse, looksLikeRatings, rowOf, runsOf, type Sparse } from './sparse';
import { areAmounts } from './variable-rows';

/** A larger table is brought down to about this many cells, though to no fewer rows than that. */
const MOST_CELLS = 2 ** 22;
const LEAST_ROWS = 64;
/** Fewer rows than this are measurements, whose common level in a sample is signal. */
const FEW_ROWS = 20;

/** Amounts can be added up, so none is lost. */
function pooled(matrix: Matrix | Sparse, rows: number): Matrix {
  const data = new Float64Array(rows * matrix.columns);
  for (const { rowIndices, columnIndices, values } of runsOf(matrix))
    for (let at = 0; at < values.length; at++) {
      const row = rowIndices[at];
      const column = columnIndices[at];
      const value = values[at];
      data[(row % rows) * matrix.columns + column] += value || 0;
    }
  return { data, rows, columns: matrix.columns };
}

function thinned(matrix: Matrix, rows: number): Matrix {
  const data = new Float64Array(rows * matrix.columns);
  for (let row = 0; row < rows; row++)
    data.set(rowOf(matrix, Math.floor((row * matrix.rows) / rows)), row * matrix.columns);
  return { data, rows, columns: matrix.columns };
}

/** Undefined where the table shows no more than its rows do by themselves, and for ratings, whose levels their fit finds. */
export function tableBaseline(matrix: Matrix | Sparse): Baseline | undefined {
  if (matrix.rows < FEW_ROWS || looksLikeRatings(matrix)) return undefined;
  const rows = Math.min(matrix.rows, Math.max(LEAST_ROWS, Math.floor(MOST_CELLS / matrix.columns)));
  const whole = !isSparse(matrix) && rows === matrix.rows ? matrix : undefined;
  const found = areAmounts(matrix)
    ? baselineOf(whole ?? pooled(matrix, rows), 'depths')
    : isSparse(matrix)
      ? undefined
      : baselineOf(whole ?? thinned(matrix, rows), 'levels');
  return found?.values.every(Number.isFinite) ? { ...found, features: matrix.rows } : undefined;
}

/** Under logarithms a depth is a level. */
export const afterLog = (baseline?: Baseline): Baseline | undefined =>
  baseline?.kind === 'depths'
    ? { ...baseline, kind: 'levels', values: baseline.values.map((depth) => Math.log2(1 + depth)) }
    : undefined;
