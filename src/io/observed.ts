// Keeps the rows and columns that have enough observed entries.
import { range } from 'd3-array';
import { type Matrix, refuseOption } from '../core/shared';
import { isSparse, runsOf, type Sparse } from './sparse';

type Axes<Value> = Record<'rows' | 'columns', Value>;

/** Each item's number of entries that are not missing, among the items of the other axis that are not `dropped`. */
export function countObserved(matrix: Matrix | Sparse, dropped?: Axes<Uint8Array>): Axes<Float64Array> {
  const areListed = isSparse(matrix) && Number.isNaN(matrix.absent);
  const left = (axis: 'rows' | 'columns') =>
    matrix[axis] - (dropped?.[axis].reduce((sum, flag) => sum + flag, 0) ?? 0);
  const rows = new Float64Array(matrix.rows).fill(areListed ? 0 : left('columns'));
  const columns = new Float64Array(matrix.columns).fill(areListed ? 0 : left('rows'));
  for (const { rowIndices, columnIndices, values } of runsOf(matrix))
    for (let at = 0; at < values.length; at++) {
      const row = rowIndices[at];
      const column = columnIndices[at];
      const value = values[at];
      if (dropped?.rows[row] || dropped?.columns[column]) continue;
      const change = +areListed - +Number.isNaN(value);
      rows[row] += change;
      columns[column] += change;
    }
  return { rows, columns };
}

/** To drop an item takes entries from others, so it goes on until all that are left have enough. */
export function wellObserved(matrix: Matrix | Sparse, least: Axes<number>): Axes<number[]> {
  const dropped = { rows: new Uint8Array(matrix.rows), columns: new Uint8Array(matrix.columns) };
  for (let isSettled = false; !isSettled; ) {
    const counts = countObserved(matrix, dropped);
    isSettled = true;
    for (const axis of ['rows', 'columns'] as const)
      counts[axis].forEach((entries, item) => {
        if (entries >= least[axis] || dropped[axis][item]) return;
        dropped[axis][item] = 1;
        isSettled = false;
      });
  }
  const [rows, columns] = [dropped.rows, dropped.columns].map((flags) =>
    range(flags.length).filter((item) => !flags[item]),
  );
  if (rows.length === 0 || columns.length === 0)
    refuseOption(
      'No part of the table has that many observed entries. Lower --min-row-entries or --min-column-entries.',
    );
  return { rows, columns };
}
