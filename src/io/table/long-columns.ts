// Whether a table is long, and which of its columns are the keys and the values.
import { range } from 'd3-array';
import { invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import { namesAKey, namesAValue } from './header-words';
import { Cells, follows, type Keys, readKey } from './keys';
import { recogniseExport } from './known-exports';
import type { LongColumns } from './long';
import {
  bestValue,
  isMeasure,
  isTime,
  namingColumns,
  type Suspicion,
  suspect,
  suspectAnyKeys,
} from './long-suspects';
import { findColumns, headerAt, isEmptyColumn, isTextColumn, type Table } from './table';

/** The most columns of a table that is read as long unasked. */
const MOST_COLUMNS = 16;

/** The columns of a long table, a suspicion that it is one, or `undefined` if it is not. */
export function findLongColumns(table: Table, settings: ReadSettings): LongColumns | Suspicion | undefined {
  const { long } = settings;
  if (typeof long === 'object') {
    const [row, column, value] = long.map((choice) => findColumns(table, choice)[0]);
    return { keys: [readKey(table, row), readKey(table, column)], value };
  }
  const rolesGiven =
    settings.rowNames !== undefined || settings.include || settings.exclude || settings.keepColumns;
  if (!(long ?? !rolesGiven)) return undefined;
  const { width } = table.grid;
  const known = recogniseExport(table);
  if (known?.sampleColumn !== undefined) {
    const [samples, [value]] = [readKey(table, known.sampleColumn), known.columns];
    const choices = known.names.map((column): Keys => [readKey(table, column), samples]);
    // Two assays may share a name, and then their ids tell them apart.
    const last = choices[choices.length - 1][0];
    const keys = choices.find(([key]) => key.names.length >= last.names.length) ?? choices[0];
    return { keys, value, known };
  }
  const found = long || width <= MOST_COLUMNS ? fromLeadingKeys(table, Boolean(long)) : undefined;
  return found ?? (known ? undefined : suspectAnyKeys(table));
}

/** The usual long table starts with its keys, and has little else. */
function fromLeadingKeys(table: Table, isAsked: boolean): LongColumns | Suspicion | undefined {
  const { grid } = table;
  const used = range(grid.width).filter((column) => !isEmptyColumn(table, column));
  if (used.length > 3 && table.header?.[used[0]] === '') used.shift();
  const [first, second] = used.filter((column) => !namesAValue(headerAt(table, column)));
  const values = used.filter(
    (column) => column !== first && column !== second && !isTextColumn(table, column),
  );
  if (second === undefined || values.length === 0) {
    if (isAsked)
      throw invalidFile(
        'A long table needs a row, a column and a value on each line. Name them: --long-columns ROW,COLUMN,VALUE.',
      );
    return undefined;
  }
  const measures = values.filter((column) => isMeasure(table, column));
  const named = values.find((column) => namesAValue(headerAt(table, column)));
  const leading: LongColumns = {
    keys: [readKey(table, first), readKey(table, second)],
    value: named ?? measures.at(-1) ?? values[0],
  };
  const cells = new Cells(leading.keys);
  const completed = cells.areUnique ? undefined : withOtherKey(table, leading, used);
  const found = completed ?? leading;
  const isUnique = cells.areUnique || completed !== undefined;
  const rivals = measures.filter(
    (column) =>
      column !== found.value &&
      !found.keys.some((key) => key.column === column || follows(table, column, key)),
  );
  if (isAsked)
    return named === undefined && found === leading ? { ...found, value: measures[0] ?? values[0] } : found;

  const repeats = (share: number) =>
    found.keys.every(({ names }) => names.length > 1 && names.length <= share * grid.rows);
  const labelled = found.keys.filter(
    ({ column }) => isTextColumn(table, column) || namesAKey(headerAt(table, column)),
  ).length;
  const agrees = () => isUnique || used.length <= 4 || cells.findConflict(grid.columnValues(found.value)) < 0;
  if (rivals.length === 0 && labelled === 2 && repeats(0.9) && agrees()) return found;
  if (rivals.length > (named === undefined ? 2 : 8) || !repeats(0.5) || !isUnique) return undefined;
  const isTimed = !table.header && values.some((column) => isTime(table, column));
  if (rivals.length === 0 && (labelled > 0 || named !== undefined || isTimed)) return found;
  if (found === leading && rivals.length === 0) return suspect(table, found, '--long');
  const value = named ?? bestValue(table, [found.value, ...rivals]);
  return suspect(table, found, namingColumns({ ...found, value }));
}

/** The first key, with the first later column that completes it. */
function withOtherKey(
  table: Table,
  { keys: [row, tried], value }: LongColumns,
  used: number[],
): LongColumns | undefined {
  for (const column of used.filter((each) => each > tried.column && each !== value)) {
    const key = readKey(table, column);
    if (2 * key.names.length <= table.grid.rows && new Cells([row, key]).areUnique)
      return { keys: [row, key], value };
  }
  return undefined;
}
