// Ratings and their fit as result.json holds them: the observed entries alone, and one value for each block.
import { type Matrix, observedLists, Stored, tiled, tilesOf } from '../../core/shared';
import type { Analysis } from '../dataset';
import { limits } from '../limits';
import { damaged, isRecord } from './validate';

/** A long list is written as a matrix of one row is, and so is packed and read as it streams by. */
const asLine = (list: ArrayLike<number>): Matrix => ({
  rows: 1,
  columns: list.length,
  data: Float64Array.from(list),
});

/** Undefined for a matrix that holds every entry. */
export function toEntries(matrix: Matrix): object | undefined {
  const lists = observedLists(matrix);
  return (
    lists && {
      rows: matrix.rows,
      columns: matrix.columns,
      rowStarts: asLine(lists.starts),
      columnIndices: asLine(lists.others),
      values: asLine(lists.values),
    }
  );
}

/** The levels are left to `normalization`. */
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
  const [starts, others, values] = [matrix.rowStarts, matrix.columnIndices, matrix.values].map(listIn);
  const isRising = (row: number) => {
    for (let at = starts[row] + 1; at < starts[row + 1]; at++) if (others[at] <= others[at - 1]) return false;
    return !(starts[row + 1] < starts[row]);
  };
  const isSound =
    [rows, columns].every(isBelow(limits.axisLength + 1)) &&
    starts.length === rows + 1 &&
    starts[0] === 0 &&
    starts[rows] === values.length &&
    starts.every(isBelow(values.length + 1)) &&
    others.length === values.length &&
    others.every(isBelow(columns)) &&
    starts.every((_, row) => isRising(row)) &&
    values.length > 0 &&
    values.every(Number.isFinite);
  if (!isSound) throw damaged('dataset.matrix');
  const lists = { starts: Int32Array.from(starts), others: Int32Array.from(others), values };
  return new Stored({ rows, columns }, lists, Number.NaN);
}

/** Any other `fitted` is left as it is. The levels are checked afterwards, with the rest of the result. */
export function fromTable({ fitted, normalization }: Record<string, unknown>): unknown {
  if (!isRecord(fitted) || !('table' in fitted)) return fitted;
  const [table, labels] = [Object(fitted.table), Object(fitted.labels)];
  const isSound =
    listIn(table).length === table.rows * table.columns &&
    ['rows', 'columns'].every(
      (axis) => Array.isArray(labels[axis]) && labels[axis].every(isBelow(table[axis])),
    );
  if (!isSound) throw damaged('result.fitted');
  const { rows, columns } = Object(normalization);
  return tiled({ table, labels, levels: { rows: rows?.levels, columns: columns?.levels } });
}
