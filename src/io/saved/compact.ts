// A sparse matrix and its fit as result.json holds them: the listed entries alone, and one value for each block.
import { type Lists, type Matrix, noNormalization, Stored, tiled, tilesOf } from '../../core/shared';
import type { Analysis } from '../dataset';
import { limits } from '../limits';
import { damaged, isRecord } from './validate';

/** A long list is written as a matrix of one row is, and so is packed and read as it streams by. */
const asLine = (data: Float64Array): Matrix => ({ rows: 1, columns: data.length, data });

/** How many columns each entry passes over, from the one before in its row. These pack far better than the columns. */
function skipsOf({ starts, others }: Lists): Float64Array {
  const skips = new Float64Array(others.length);
  for (let row = 0; row + 1 < starts.length; row++)
    for (let at = starts[row], next = 0; at < starts[row + 1]; next = others[at++] + 1)
      skips[at] = others[at] - next;
  return skips;
}

/** Undefined for a matrix that holds every entry. */
export function toEntries(matrix: Matrix): object | undefined {
  if (!(matrix instanceof Stored)) return undefined;
  const lists = matrix.along('rows');
  return {
    rows: matrix.rows,
    columns: matrix.columns,
    absent: matrix.absent === 0 ? 'zero' : 'missing',
    rowStarts: asLine(Float64Array.from(lists.starts)),
    skips: asLine(skipsOf(lists)),
    values: asLine(lists.values),
  };
}

/** The rest is left to `normalization`. */
export function toTable({ fitted }: Analysis['result']): object | undefined {
  const tiles = tilesOf(fitted);
  return tiles && { table: tiles.table, labels: tiles.labels };
}

const isBelow = (end: unknown) => (index: unknown) =>
  Number.isInteger(index) && (index as number) >= 0 && (index as number) < Number(end);

const listIn = (line: unknown): Float64Array =>
  isRecord(line) && line.data instanceof Float64Array ? line.data : new Float64Array(0);

/** Any other matrix is left as it is. */
export function fromEntries(matrix: unknown): unknown {
  if (!isRecord(matrix) || !('rowStarts' in matrix)) return matrix;
  const { rows, columns } = matrix as unknown as Matrix;
  const [starts, skips, values] = [matrix.rowStarts, matrix.skips, matrix.values].map(listIn);
  const isSound =
    [rows, columns].every(isBelow(limits.axisLength + 1)) &&
    starts.length === rows + 1 &&
    starts[0] === 0 &&
    starts[rows] === values.length &&
    starts.every((start, row) => Number.isInteger(start) && !(start < starts[row - 1])) &&
    skips.length === values.length &&
    (matrix.absent === 'zero' ||
      (matrix.absent === 'missing' && values.length > 0 && !values.includes(Number.NaN)));
  if (!isSound) throw damaged('dataset.matrix');
  const others = new Int32Array(skips.length);
  for (let row = 0; row < rows; row++)
    for (let at = starts[row], next = 0; at < starts[row + 1]; next = others[at++] + 1) {
      if (!(Number.isInteger(skips[at]) && skips[at] >= 0 && next + skips[at] < columns))
        throw damaged('dataset.matrix');
      others[at] = next + skips[at];
    }
  const lists = { starts: Int32Array.from(starts), others, values };
  return new Stored({ rows, columns }, lists, matrix.absent === 'zero' ? 0 : Number.NaN);
}

/** Any other `fitted` is left as it is. It is still normalised, since `normalization` is yet to be checked. */
export function fromTable({ fitted }: Record<string, unknown>): unknown {
  if (!isRecord(fitted) || !('table' in fitted)) return fitted;
  const [table, labels] = [Object(fitted.table), Object(fitted.labels)];
  const isSound =
    listIn(table).length === table.rows * table.columns &&
    ['rows', 'columns'].every(
      (axis) => Array.isArray(labels[axis]) && labels[axis].every(isBelow(table[axis])),
    );
  if (!isSound) throw damaged('result.fitted');
  return tiled({ table, labels, normalization: noNormalization() });
}
