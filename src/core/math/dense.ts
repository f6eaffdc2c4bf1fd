// Small dense linear algebra on row-major arrays.

import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
import { listingOf, recipeOf, rowReader } from './lazy';
import type { Reals } from './robust';

export function dot(a: Reals, aStart: number, b: Reals, bStart: number, length: number): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += a[aStart + at] * b[bStart + at];
  return sum;
}

export function squaredDistance(a: Reals, aStart: number, b: Reals, bStart: number, length: number): number {
  let sum = 0;
  for (let at = 0; at < length; at++) {
    const gap = a[aStart + at] - b[bStart + at];
    sum += gap * gap;
  }
  return sum;
}

/** As a plain array. `Array.from` goes through an iterator, which is many times slower. */
export function toList(values: ArrayLike<number>): number[] {
  const list = new Array<number>(values.length);
  for (let at = 0; at < values.length; at++) list[at] = values[at];
  return list;
}

/** Rows are turned this many at a time, so that both arrays are read and written along their lines. */
const TURNED_ROWS = 16;

export function transpose<Data extends Reals>(matrix: {
  data: Data;
  rows: number;
  columns: number;
}): typeof matrix {
  const listing = listingOf(matrix);
  if (listing) return listing.turned();
  const { data, rows, columns } = matrix;
  const turned = new (data.constructor as new (length: number) => Data)(data.length);
  for (let first = 0; first < rows; first += TURNED_ROWS) {
    const end = Math.min(rows, first + TURNED_ROWS);
    for (let column = 0; column < columns; column++)
      for (let row = first; row < end; row++) turned[column * rows + row] = data[row * columns + column];
  }
  return { data: turned, rows: columns, columns: rows };
}

export function pickRows<Data extends Reals>(
  matrix: { data: Data; rows: number; columns: number },
  items: ArrayLike<number>,
  copy = new (matrix.data.constructor as new (length: number) => Data)(items.length * matrix.columns),
): typeof matrix {
  const { data, columns } = matrix;
  for (let row = 0; row < items.length; row++) {
    for (let column = 0; column < columns; column++)
      copy[row * columns + column] = data[items[row] * columns + column];
  }
  return { data: copy, rows: items.length, columns };
}

export function pickColumns<Data extends Reals>(
  matrix: { data: Data; rows: number; columns: number },
  items: ArrayLike<number>,
): typeof matrix {
  const { data, rows, columns } = matrix;
  const some = data.slice(0, rows * items.length) as Data;
  for (let row = 0, at = 0; row < rows; row++)
    for (let slot = 0; slot < items.length; slot++) some[at++] = data[row * columns + items[slot]];
  return { data: some, rows, columns: items.length };
}

export const pickItems = (matrix: Matrix, axis: AxisName, items: ArrayLike<number>): Matrix =>
  listingOf(matrix)?.part({ [axis]: new Int32Array(items) }) ??
  (axis === 'rows' ? pickRows(matrix, items) : pickColumns(matrix, items));

/** Entry k of an item is `data[start + k * step]`. It holds until its reader is next called. */
export interface Line {
  data: Float64Array;
  start: number;
  step: number;
}

export function lineReader(matrix: Matrix, axis: AxisName): (item: number) => Line {
  if (recipeOf(matrix) && (axis === 'rows' || listingOf(matrix))) {
    const read = rowReader(axis === 'rows' ? matrix : transpose(matrix));
    return (item) => ({ data: read(item, item + 1), start: 0, step: 1 });
  }
  const [itemStep, step] = axis === 'rows' ? [matrix.columns, 1] : [1, matrix.columns];
  const { data } = matrix;
  return (item) => ({ data, start: item * itemStep, step });
}

export function timesColumns({ data, rows, columns }: Matrix, factors: Float64Array): Matrix {
  const scaled = new Float64Array(data.length);
  for (let at = 0; at < data.length; )
    for (let k = 0; k < columns; k++, at++) scaled[at] = data[at] * factors[k];
  return { data: scaled, rows, columns };
}

/** The values at some places. A typed array's `map` calls back for each, which is many times slower. */
export function picked<List extends Reals | Int32Array>(values: List, places: Int32Array): List {
  const some = new (values.constructor as new (length: number) => List)(places.length);
  for (let at = 0; at < places.length; at++) some[at] = values[places[at]];
  return some;
}
