// Long tables have one line for each cell: row, column, value.
import { max, mean, median, range, sum } from 'd3-array';
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Annotation } from '../dataset';
import { invalidFile } from '../limits';
import { count } from '../phrases';
import type { ReadSettings } from '../read-options';
import type { Sparse, Stored } from '../sparse';
import { blankZeros } from './apply-export';
import { namesASample } from './header-words';
import { Cells, follows, type Keys } from './keys';
import type { KnownExport } from './known-exports';
import { annotationOf, checkNumbers, headerAt, isEmptyColumn, nameColumn, type Table } from './table';
import { findTotalRow } from './totals';

export interface LongColumns {
  keys: Keys;
  value: number;
  known?: KnownExport | undefined;
}

type Entries = Pick<Sparse, 'rowIndices' | 'columnIndices' | 'values'>;

const SUMMARIES = { mean, median, sum };

/** One entry for each cell, however many lines give it. */
function toEntries(
  { grid }: Table,
  keys: Keys,
  values: Float64Array,
  { repeats }: ReadSettings,
  account: ReadAccount,
): Entries {
  const cells = new Cells(keys);
  if (cells.areUnique) return { rowIndices: keys[0].indices, columnIndices: keys[1].indices, values };
  const conflict = repeats ? -1 : cells.findConflict(values);
  if (conflict >= 0) {
    const pair = keys.map((key) => quote(grid.label(conflict, key.column))).join(' and ');
    throw invalidFile(
      `The long table has more than one value for ${pair}. Give --no-long if it is not a long table, or --repeats mean to average them.`,
    );
  }
  const [rowIndices, columnIndices] = keys.map(() => new Uint32Array(cells.length));
  const given = Array.from({ length: cells.length }, (): number[] => []);
  for (const [line, place] of cells.places.entries()) {
    rowIndices[place] = keys[0].indices[line];
    columnIndices[place] = keys[1].indices[line];
    if (!Number.isNaN(values[line])) given[place].push(values[line]);
  }
  const summary: (values: number[]) => number | undefined = repeats ? SUMMARIES[repeats] : max;
  account.notes.push(
    `${count(values.length, 'line')} give ${count(cells.length, 'entry')}. ${repeats ? `Each is the ${repeats} of its lines.` : 'The lines of each agree.'}`,
  );
  return {
    rowIndices,
    columnIndices,
    values: Float64Array.from(given, (each) => (each.length > 0 ? Number(summary(each)) : Number.NaN)),
  };
}

export function readLong(
  table: Table,
  { keys, value, known }: LongColumns,
  settings: ReadSettings,
  account: ReadAccount,
): Stored {
  const { grid } = table;
  const [rowKey, columnKey] = keys;
  checkNumbers(table, [value]);
  const values = grid.columnValues(value);
  if (known) account.notes.push(`A table from ${known.name}. --long-columns chooses other columns.`);
  if (known) blankZeros(known, values, settings, account);
  const matrix = {
    rows: rowKey.names.length,
    columns: columnKey.names.length,
    ...toEntries(table, keys, values, settings, account),
    absent: settings.absent === 'zero' ? 0 : Number.NaN,
  };

  account.format = 'long table';
  account.rowNamesFrom = nameColumn(table, rowKey.column);
  account.columnNamesFrom = nameColumn(table, columnKey.column);
  const nameless = keys.find(({ names }) => names.includes(''));
  if (nameless)
    account.warnings.push(
      `Some lines have nothing in ${nameColumn(table, nameless.column)}. They were read as one more ${nameless === rowKey ? 'row' : 'column'}.`,
    );
  else if (findTotalRow(table, [rowKey.column, columnKey.column], [value]))
    account.warnings.push(
      'The last line is a total, but was read as one more entry. Delete it from the file.',
    );
  const [inRows, inColumns] = keys.map(({ column }) => namesASample(headerAt(table, column)));
  if (known || inRows !== inColumns) account.samples = inRows ? 'rows' : 'columns';
  const absent = settings.absent === 'zero' ? '0' : 'missing (--absent zero makes it 0)';
  account.notes.push(`Values: ${nameColumn(table, value)}. A pair with no line is ${absent}.`);
  const annotations = keys.map((): Annotation[] => []);
  for (const column of range(grid.width).filter(
    (each) => ![rowKey.column, columnKey.column, value].includes(each),
  )) {
    const at = isEmptyColumn(table, column) ? -1 : keys.findIndex((key) => follows(table, column, key));
    account.leftOut.push({
      column: nameColumn(table, column),
      reason: 'neither key nor value',
      annotation: at >= 0,
    });
    if (at < 0) continue;
    const texts: string[] = [];
    for (const [line, index] of keys[at].indices.entries()) texts[index] ??= grid.label(line, column);
    annotations[at].push(annotationOf(table, column, texts));
  }
  return {
    matrix,
    rowNames: rowKey.names,
    columnNames: columnKey.names,
    rowAnnotations: annotations[0],
    columnAnnotations: annotations[1],
  };
}
