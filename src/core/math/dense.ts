// Small dense linear algebra on row-major arrays.
import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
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

export function transpose<Data extends Reals>(matrix: {
  data: Data;
  rows: number;
  columns: number;
}): typeof matrix {
  const { data, rows, columns } = matrix;
  const turned = data.slice() as Data;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      turned[column * rows + row] = data[row * columns + column];
  }
  return { data: turned, rows: columns, columns: rows };
}

export function pickRows<Data extends Reals>(
  matrix: { data: Data; rows: number; columns: number },
  picked: ArrayLike<number>,
  copy = new (matrix.data.constructor as new (length: number) => Data)(picked.length * matrix.columns),
): typeof matrix {
  const { data, columns } = matrix;
  for (let row = 0; row < picked.length; row++) {
    for (let column = 0; column < columns; column++)
      copy[row * columns + column] = data[picked[row] * columns + column];
  }
  return { data: copy, rows: picked.length, columns };
}

export function pickColumns<Data extends Reals>(
  matrix: { data: Data; rows: number; columns: number },
  picked: ArrayLike<number>,
): typeof matrix {
  const { data, rows, columns } = matrix;
  const some = data.slice(0, rows * picked.length) as Data;
  for (let row = 0, at = 0; row < rows; row++)
    for (let slot = 0; slot < picked.length; slot++) some[at++] = data[row * columns + picked[slot]];
  return { data: some, rows, columns: picked.length };
}

export const pickItems = (matrix: Matrix, axis: AxisName, picked: ArrayLike<number>): Matrix =>
  axis === 'rows' ? pickRows(matrix, picked) : pickColumns(matrix, picked);
