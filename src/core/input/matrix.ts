// Checks the caller's matrix and gives it one form.

import { isObject, quote } from '../base/errors';
import type { Matrix, MatrixInput } from '../base/types';
import { extentOfMatrix } from '../math/entries';
import { Stored } from '../math/stored';
import { fromSparse, isList, refuse } from './sparse';

function toCell(value: unknown, row: number, column: number): number {
  if (value === null) return Number.NaN;
  if (typeof value === 'number' && Math.abs(value) !== Number.POSITIVE_INFINITY) return value;
  return refuse(
    `The entry at row ${row}, column ${column} (counting from 0) is ${quote(value)}. ` +
      'An entry must be a finite number, or null or NaN if it is missing.',
  );
}

function fromRows(list: readonly unknown[]): Matrix {
  if (list.length === 0) refuse('The matrix is empty: it has 0 rows.');
  const columns = isList(list[0]) ? list[0].length : 0;
  const data = new Float64Array(list.length * columns);
  for (let row = 0; row < list.length; row++) {
    const cells = list[row];
    if (!isList(cells)) refuse(`Row ${row} is ${quote(cells)}, but must be an array of entries.`);
    if (cells.length !== columns) {
      refuse(`The matrix is ragged: row ${row} has length ${cells.length}, but row 0 has length ${columns}.`);
    }
    for (let column = 0; column < columns; column++)
      data[row * columns + column] = toCell(cells[column], row, column);
  }
  if (columns === 0) refuse('The matrix is empty: it has 0 columns.');
  return { data, rows: list.length, columns };
}

function toLength(name: string, value: unknown): number {
  if (value === 0) refuse(`The matrix is empty: it has 0 ${name}.`);
  if (typeof value === 'number' && Number.isInteger(value) && value > 0) return value;
  return refuse(`The matrix's ${name} is ${quote(value)}, but must be a positive whole number.`);
}

function fromFlat(flat: { data: unknown; rows?: unknown; columns?: unknown }): Matrix {
  const rows = toLength('rows', flat.rows);
  const columns = toLength('columns', flat.columns);
  const cells = flat.data;
  if (!isList(cells)) refuse(`The matrix's data is ${quote(cells)}, but must be an array of entries.`);
  if (cells.length !== rows * columns) {
    refuse(
      `The matrix's data has ${cells.length} entries, but ${rows} rows × ${columns} columns is ${rows * columns}.`,
    );
  }
  // Nothing writes to this array, so the caller's own can serve.
  const own = cells instanceof Float64Array && { data: cells, rows, columns };
  if (own && extentOfMatrix(own).every(Number.isFinite)) return own;
  const data = new Float64Array(cells.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) data[at] = toCell(cells[at], row, column);
  }
  return { data, rows, columns };
}

/** Each bundle has its own copy of the class. */
const isForeign = (x: unknown): x is Stored => isObject(x) && 'along' in x && typeof x.along === 'function';

export function toCells(x: MatrixInput): Matrix {
  if (Array.isArray(x)) return fromRows(x);
  if (x instanceof Stored) return x;
  if (isForeign(x)) return new Stored(x, x.along('rows'), x.absent);
  if (isObject(x) && 'data' in x) return fromFlat(x);
  if (isObject(x) && 'rows' in x && 'values' in x)
    return fromSparse(x, { rows: toLength('rows', x.rows), columns: toLength('columns', x.columns) });
  return refuse(
    `The matrix is ${quote(x)}, but must be an array of rows or { data, rows, columns }, or be sparse, with values.`,
  );
}

/** A matrix that can be fitted. */
export function toMatrix(x: MatrixInput): Matrix {
  const matrix = toCells(x);
  if (extentOfMatrix(matrix)[0] === Number.POSITIVE_INFINITY) {
    refuse(
      `Every entry of the ${matrix.rows} × ${matrix.columns} matrix is missing, so there is nothing to fit.`,
    );
  }
  return matrix;
}
