// The observed entries of ratings: how many each item and each block has, and their long form.
import { asObserved, entryReader, type Matrix } from '../../core/shared';
import type { LineWriter } from '../csv';
import type { Analysis } from '../dataset';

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

/** One line for each observed entry, row after row. */
export function* entryLines({ dataset, result }: Analysis, line: LineWriter): Generator<string> {
  const { starts, others, values } = asObserved(dataset.matrix).along('rows');
  const fittedAt = entryReader(result.fitted);
  const [rows, columns] = [dataset.rowNames, dataset.columnNames].map((names) =>
    names.map((name) => line([name]).slice(0, -1)),
  );
  yield 'row,column,value,row_cluster,column_cluster,fitted\n';
  for (const [row, label] of result.rowLabels.entries())
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const column = others[at];
      const fitted = Number(fittedAt(row, column).toPrecision(6));
      yield `${rows[row]},${columns[column]},${values[at]},${label + 1},${result.columnLabels[column] + 1},${fitted}\n`;
    }
}
