// Tables that may be long, but not so plainly that they are read so unasked.
import { greatest, range } from 'd3-array';
import {
  isAnAmount,
  namesAFeature,
  namesAKey,
  namesASample,
  namesATime,
  namesAValue,
  quantityIn,
} from './header-words';
import { Cells, follows, type Key, type Keys, readKey } from './keys';
import type { LongColumns } from './long';
import { headerAt, isTextColumn, nameColumn, type Table } from './table';

/** The most columns of a report, the most that are tried as keys, and the most measures beside unnamed keys. */
const MOST = { columns: 200, keys: 8, measures: 16 };
/** In a table this narrow, plain numbers such as doses may be a key. */
const NARROW = 6;

/** A warning, with the flags that read the table as long. */
export interface Suspicion {
  suspicion: string;
}

export function suspect(table: Table, { keys }: LongColumns, flags: string): Suspicion {
  const [row, column] = keys.map((key) => nameColumn(table, key.column));
  return {
    suspicion: `${row} and ${column} repeat as the keys of a long table do. If each line is one entry, give ${flags}.`,
  };
}

export const namingColumns = ({ keys, value }: LongColumns): string =>
  `--long-columns ${[...keys.map((key) => key.column + 1), value + 1]}`;

export const isMeasure = (table: Table, column: number): boolean =>
  !isTime(table, column) && 2 * table.grid.numbersIn(column) > table.grid.rows;

/** By its header, or with none by being seconds since 1970. */
export function isTime(table: Table, column: number): boolean {
  if (table.header) return namesATime(headerAt(table, column));
  return table.grid
    .columnValues(column)
    .every((value) => Number.isInteger(value) && value > 5e8 && value < 4e9);
}

const isNamedAsValue = (table: Table, column: number): boolean =>
  namesAValue(headerAt(table, column)) || isAnAmount(quantityIn(headerAt(table, column)));

/** One that is called an amount and no more, or else the most varied that is called one. With none, the first. */
export function bestValue(table: Table, columns: number[]): number {
  const amounts = columns.filter((column) => isAnAmount(quantityIn(headerAt(table, column))));
  const isPlain = (column: number) => namesAValue(headerAt(table, column));
  return (
    amounts.find(isPlain) ??
    greatest(amounts, (column) => new Set(table.grid.columnValues(column)).size) ??
    columns.find(isPlain) ??
    columns[0]
  );
}

const isSample = (table: Table, column: number): boolean => namesASample(headerAt(table, column));

/** The columns that repeat as keys do, those of samples first and those of features next. */
function candidateKeys(table: Table, labels: number[]): Key[] {
  const { grid } = table;
  const isRepeating = ({ names }: Key) => names.length > 1 && 2 * names.length <= grid.rows;
  const rankOf = (column: number) => (isSample(table, column) ? 2 : +namesAFeature(headerAt(table, column)));
  const keys = labels
    .toSorted((a, b) => rankOf(b) - rankOf(a))
    .slice(0, MOST.keys)
    .map((column) => readKey(table, column));
  const named = keys.filter((key) => rankOf(key.column) > 0 && isRepeating(key));
  if (new Set(named.map(({ column }) => rankOf(column))).size === 2) return named;
  // Rows that have names of their own are rows.
  const areNames = ({ column, names }: Key) =>
    2 * names.length > grid.rows &&
    (isSample(table, column) || (column === labels[0] && grid.textsIn(column) > 0));
  if (keys.some(areNames)) return [];
  const numbers = range(grid.width <= NARROW ? grid.width : 0)
    .filter((column) => !labels.includes(column))
    .map((column) => readKey(table, column))
    .filter(({ names }) => 4 * names.length <= grid.rows);
  return [...keys, ...numbers].filter(isRepeating);
}

/** A report may have its keys anywhere among dozens of columns, and many lines for each cell. */
export function suspectAnyKeys(table: Table): Suspicion | undefined {
  const { grid } = table;
  if (grid.width > MOST.columns) return undefined;
  const labels = range(grid.width).filter(
    (column) => isTextColumn(table, column) || isSample(table, column) || namesAKey(headerAt(table, column)),
  );
  const keys = labels.length > (grid.width <= NARROW ? 0 : 1) ? candidateKeys(table, labels) : [];
  const measures = range(grid.width).filter(
    (column) => !labels.includes(column) && (isMeasure(table, column) || isNamedAsValue(table, column)),
  );
  const hasSamples = keys.some(({ column }) => isSample(table, column));
  const trials = keys.flatMap((first, at) =>
    keys.slice(at + 1).flatMap((second) => {
      const isPair = hasSamples
        ? isSample(table, first.column) !== isSample(table, second.column)
        : labels.includes(first.column);
      if (!isPair) return [];
      const pair: Keys = hasSamples ? [second, first] : [first, second];
      const cells = new Cells(pair);
      const varying = measures.filter((column) => !pair.some((key) => follows(table, column, key)));
      // Keys cross. Labels that only group each other give hardly more cells than names.
      const isCrossing = pair.every(({ names }) => cells.length >= 1.5 * names.length);
      return isCrossing && varying.length > 0 ? { pair, cells, varying } : [];
    }),
  );
  for (const { pair, cells, varying } of trials) {
    const agrees = (column: number) =>
      isNamedAsValue(table, column) && cells.findConflict(grid.columnValues(column)) < 0;
    const agreeing = cells.areUnique ? varying : varying.filter(agrees);
    // Samples that are the rows of a crossed design have a few factors too, before many measurements.
    const isPlausible =
      hasSamples ||
      varying.length <= MOST.measures ||
      agreeing.some((column) => namesAValue(headerAt(table, column)));
    const found = { keys: pair, value: bestValue(table, agreeing) };
    if (agreeing.length > 0 && isPlausible) return suspect(table, found, namingColumns(found));
  }
  const finest = greatest(trials, ({ cells }) => cells.length);
  const found = finest && { keys: finest.pair, value: bestValue(table, finest.varying) };
  if (!found || !(isNamedAsValue(table, found.value) || (hasSamples && finest.varying.length <= 3)))
    return undefined;
  return suspect(table, found, `${namingColumns(found)} --repeats mean`);
}
