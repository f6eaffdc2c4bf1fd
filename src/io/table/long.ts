// Long tables have one line for each cell: row, column, value.
import { range } from 'd3-array';
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Annotation } from '../dataset';
import { toAnnotation } from '../labels';
import { checkShape, invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import type { Stored } from '../sparse';
import { namesAKey, namesATime, namesAValue } from './header-words';
import { checkNumbers, findColumns, headerAt, isEmptyColumn, nameColumn, type Table } from './table';

const maxDetectedWidth = 16;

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
  const rolesGiven =
    settings.rowNames !== undefined || settings.include || settings.exclude || settings.keepColumns;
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
        'A long table needs a row, a column and a value on each line. Name them: --long-columns ROW,COLUMN,VALUE.',
      );
    return undefined;
  }
  const measures = values.filter(
    (column) => !isTime(table, column) && 2 * grid.numbersIn(column) > grid.rows,
  );
  const named = values.find((column) => namesAValue(headerAt(table, column)));
  const leading = withKeys([first, second, named ?? measures.at(-1) ?? values[0]]);
  const isLeadingUnique = findRepeat(leading.keys) < 0;
  const completed = isLeadingUnique ? undefined : withOtherKey(table, leading, used);
  const found = completed ?? leading;
  const isUnique = isLeadingUnique || completed !== undefined;
  const rivals = measures.filter(
    (column) =>
      column !== found.value &&
      !found.keys.some((key) => key.column === column || follows(table, column, key)),
  );
  if (long)
    return named === undefined && found === leading ? { ...found, value: measures[0] ?? values[0] } : found;

  const repeats = (share: number) =>
    found.keys.every(({ names }) => names.length > 1 && names.length <= share * grid.rows);
  const labelled = found.keys.filter(
    ({ column }) => isText(column) || namesAKey(headerAt(table, column)),
  ).length;
  if (rivals.length === 0 && labelled === 2 && repeats(0.9) && (isUnique || used.length <= 4)) return found;
  if (rivals.length > (named === undefined ? 2 : 8) || !repeats(0.5) || !isUnique) return undefined;
  const isTimed = !table.header && values.some((column) => isTime(table, column));
  if (rivals.length === 0 && (labelled > 0 || named !== undefined || isTimed)) return found;
  const [row, column] = found.keys.map((key) => nameColumn(table, key.column));
  const flag =
    found === leading && rivals.length === 0
      ? '--long'
      : `--long-columns ${[...found.keys.map((key) => key.column + 1), found.value + 1]}`;
  account.warnings.push(
    `${row} and ${column} repeat as the keys of a long table do. If each line is one cell, give ${flag}.`,
  );
  return undefined;
}

/** By its header, or with none by being seconds since 1970. */
function isTime(table: Table, column: number): boolean {
  if (table.header) return namesATime(headerAt(table, column));
  return table.grid
    .columnValues(column)
    .every((value) => Number.isInteger(value) && value > 5e8 && value < 4e9);
}

/** The first key, with the first later column that completes it. */
function withOtherKey(
  table: Table,
  { keys: [row, tried], value }: LongColumns,
  used: number[],
): LongColumns | undefined {
  for (const column of used.filter((each) => each > tried.column && each !== value)) {
    const key = readKey(table, column);
    if (2 * key.names.length <= table.grid.rows && findRepeat([row, key]) < 0)
      return { keys: [row, key], value };
  }
  return undefined;
}

/** Whether a column has one value for each name of a key, and so is a fact about that. */
function follows({ grid }: Table, column: number, { indices }: Key): boolean {
  const seen: string[] = [];
  return indices.every((index, line) => {
    seen[index] ??= grid.label(line, column);
    return seen[index] === grid.label(line, column);
  });
}

export function readLong(
  table: Table,
  { keys, value }: LongColumns,
  settings: ReadSettings,
  account: ReadAccount,
): Stored {
  const { grid } = table;
  const [rowKey, columnKey] = keys;
  const [rows, columns] = [rowKey.names.length, columnKey.names.length];
  checkNumbers(table, [value]);
  const repeat = findRepeat(keys);
  if (repeat >= 0) {
    const pair = keys.map((key) => quote(grid.label(repeat, key.column))).join(' and ');
    throw invalidFile(
      `The long table has more than one value for ${pair}. Keep one, or give --no-long if it is not a long table.`,
    );
  }

  const entries = {
    rowIndices: rowKey.indices,
    columnIndices: columnKey.indices,
    values: grid.columnValues(value),
  };
  const matrix = { rows, columns, ...entries, absent: settings.absent === 'zero' ? 0 : Number.NaN };

  account.format = 'long table';
  account.rowNamesFrom = nameColumn(table, rowKey.column);
  account.columnNamesFrom = nameColumn(table, columnKey.column);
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
    annotations[at].push(toAnnotation(headerAt(table, column) || `Column ${column + 1}`, texts));
  }
  return {
    matrix,
    rowNames: rowKey.names,
    columnNames: columnKey.names,
    rowAnnotations: annotations[0],
    columnAnnotations: annotations[1],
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
