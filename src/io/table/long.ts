// Long tables have one line for each cell: row, column, value.
import { range } from 'd3-array';
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Dataset } from '../dataset';
import { allocate, checkShape, invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import { namesAKey, namesATime, namesAValue } from './header-words';
import { checkNumbers, findColumns, headerAt, isEmptyColumn, nameColumn, type Table } from './table';

const maxDetectedWidth = 8;

/** One key column: its different names in order of appearance, and which of them each line has. */
interface Key {
  column: number;
  names: string[];
  indices: Uint32Array;
}

export interface LongColumns {
  keys: [row: Key, column: Key];
  value: number;
}

/** The columns of a long table, or `undefined` if it is not one. */
export function findLongColumns(
  table: Table,
  settings: ReadSettings,
  account: ReadAccount,
): LongColumns | undefined {
  const { long } = settings;
  const { grid } = table;
  const withKeys = ([row, column, value]: number[]): LongColumns => ({
    keys: [readKey(table, row), readKey(table, column)],
    value,
  });
  if (typeof long === 'object') return withKeys(long.map((choice) => findColumns(table, choice)[0]));
  const rolesGiven = settings.rowNames !== undefined || settings.include || settings.exclude;
  if (!(long ?? (grid.width <= maxDetectedWidth && !rolesGiven))) return undefined;

  const isText = (column: number) =>
    grid.textsIn(column) > grid.numbersIn(column) || table.quoted?.includes(column);
  const used = range(grid.width).filter((column) => !isEmptyColumn(table, column));
  if (used.length > 3 && table.header?.[used[0]] === '') used.shift();
  const [first, second] = used.filter((column) => !namesAValue(headerAt(table, column)));
  const values = used.filter((column) => column !== first && column !== second && !isText(column));
  if (second === undefined || values.length === 0) {
    if (long)
      throw invalidFile(
        'A long table needs a row, a column and a value on each line. Name them: --long=ROW,COLUMN,VALUE.',
      );
    return undefined;
  }
  const found = withKeys([
    first,
    second,
    values.find((column) => namesAValue(headerAt(table, column))) ?? values[0],
  ]);
  if (long) return found;

  const repeats = (share: number) =>
    found.keys.every(({ names }) => names.length > 1 && names.length <= share * grid.rows);
  const hasOneValue = values.every((column) => column === found.value || namesATime(headerAt(table, column)));
  const labelled = [first, second].filter(
    (column) => isText(column) || namesAKey(headerAt(table, column)),
  ).length;
  if (hasOneValue && labelled === 2 && repeats(0.9)) return found;
  if (values.length > 3 || !repeats(0.5) || findRepeat(found.keys) >= 0) return undefined;
  if (hasOneValue && (labelled > 0 || namesAValue(headerAt(table, found.value)))) return found;
  account.warnings.push(
    'The first two columns look like the keys of a long table. If each line is one cell, give --long.',
  );
  return undefined;
}

export function readLong(
  table: Table,
  { keys, value }: LongColumns,
  settings: ReadSettings,
  account: ReadAccount,
): Dataset {
  const { grid } = table;
  const [rowKey, columnKey] = keys;
  const [rows, columns] = [rowKey.names.length, columnKey.names.length];
  checkNumbers(table, [value]);
  checkShape(rows, columns, settings.maxCells);
  const repeat = findRepeat(keys);
  if (repeat >= 0) {
    const pair = keys.map((key) => quote(grid.label(repeat, key.column))).join(' and ');
    throw invalidFile(
      `The long table has more than one value for ${pair}. Keep one, or give --no-long if it is not a long table.`,
    );
  }

  const data = allocate(rows * columns);
  if (settings.absent !== 'zero') data.fill(Number.NaN);
  for (let line = 0; line < grid.rows; line++)
    data[rowKey.indices[line] * columns + columnKey.indices[line]] = grid.value(line, value);

  account.format = 'long table';
  account.rowNamesFrom = nameColumn(table, rowKey.column);
  account.columnNamesFrom = nameColumn(table, columnKey.column);
  const absent = settings.absent === 'zero' ? '0' : 'missing (--absent zero makes it 0)';
  account.notes.push(`Values: ${nameColumn(table, value)}. A pair with no line is ${absent}.`);
  for (let column = 0; column < grid.width; column++)
    if (![rowKey.column, columnKey.column, value].includes(column))
      account.leftOut.push({
        column: nameColumn(table, column),
        reason: 'neither key nor value',
        annotation: false,
      });
  return {
    matrix: { data, rows, columns },
    rowNames: rowKey.names,
    columnNames: columnKey.names,
    rowAnnotations: [],
    columnAnnotations: [],
  };
}

function readKey({ grid }: Table, column: number): Key {
  const known = new Map<string, number>();
  const indices = new Uint32Array(grid.rows);
  for (let line = 0; line < grid.rows; line++) {
    const name = grid.label(line, column);
    indices[line] = known.get(name) ?? known.size;
    if (indices[line] === known.size) known.set(name, checkedSize(known));
  }
  return { column, names: [...known.keys()], indices };
}

function checkedSize(known: Map<string, number>): number {
  checkShape(known.size + 1, 1);
  return known.size;
}

/** A line whose pair of keys another line has too, or −1. */
function findRepeat([rowKey, columnKey]: LongColumns['keys']): number {
  const cellOf = (line: number) => rowKey.indices[line] * columnKey.names.length + columnKey.indices[line];
  const cells = new Float64Array(rowKey.indices.length).map((_, line) => cellOf(line));
  const repeated = cells.toSorted().find((cell, at, sorted) => cell === sorted[at + 1]);
  return repeated === undefined ? -1 : cells.indexOf(repeated);
}
