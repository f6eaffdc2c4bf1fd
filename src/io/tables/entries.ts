// The listed entries of a sparse matrix: how many each item and each block of ratings has, and their long form.

import { asObserved, entriesOfItem, type Matrix, Stored, sizeOf } from '../../core/shared';
import type { LineWriter } from '../csv';
import type { Analysis } from '../dataset';
import { limits } from '../limits';
import { isOfRatings } from '../ratings';

export function itemEntries(matrix: Matrix): Record<'rows' | 'columns', number[]> {
  const { starts, others } = asObserved(matrix).along('rows');
  const columns = new Array<number>(matrix.columns).fill(0);
  for (const column of others) columns[column]++;
  return { rows: Array.from(starts.subarray(1), (end, row) => end - starts[row]), columns };
}

/** In row-major order. */
export function blockEntries({ dataset, result: { blocks, rowLabels, columnLabels } }: Analysis): Int32Array {
  const { starts, others } = asObserved(dataset.matrix).along('rows');
  const counts = new Int32Array(blocks.data.length);
  for (const [row, label] of rowLabels.entries())
    for (let at = starts[row]; at < starts[row + 1]; at++)
      counts[label * blocks.columns + columnLabels[others[at]]]++;
  return counts;
}

export const hasLongForm = (result: Analysis['result']): boolean =>
  isOfRatings(result) || sizeOf(result.fitted) > limits.cells;

/** One line for each listed entry, row after row. */
export function* entryLines({ dataset, result }: Analysis, line: LineWriter): Generator<string> {
  const { matrix } = dataset;
  const { starts, others, values } = (matrix instanceof Stored ? matrix : asObserved(matrix)).along('rows');
  const [rows, columns] = [dataset.rowNames, dataset.columnNames].map((names) =>
    names.map((name) => line([name]).slice(0, -1)),
  );
  yield 'row,column,value,row_cluster,column_cluster,fitted\n';
  for (const [row, label] of result.rowLabels.entries()) {
    const own = others.subarray(starts[row], starts[row + 1]);
    const data = entriesOfItem(result.fitted, 'rows', row, own);
    for (const [at, column] of own.entries()) {
      const [value, fitted] = [values[starts[row] + at], Number(data[at].toPrecision(6))];
      yield `${rows[row]},${columns[column]},${Number.isNaN(value) ? 'NA' : value},${label + 1},${result.columnLabels[column] + 1},${fitted}\n`;
    }
  }
}
