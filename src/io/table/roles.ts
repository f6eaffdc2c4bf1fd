// Tells a table's data columns from its labels. Reading an id as a measurement spoils a fit without a sign,
// so every column that is set aside has a reason, and every doubt a warning.
import { range } from 'd3-array';
import type { ReadSettings } from '../read-options';
import { edgeColumns } from './edges';
import * as words from './header-words';
import { type Recognised, recogniseExport } from './known-exports';
import { isSpoiledNumber } from './numbers';
import { areCounting, areRising, areWhole } from './sequences';
import { findColumns, headerAt, isEmptyColumn, type Table } from './table';

/** Why a column is not data: the account's words, and whether it is worth keeping as an annotation. */
export const reasons = {
  text: { words: 'text', annotation: true },
  id: { words: 'ids', annotation: true },
  class: { words: 'class labels', annotation: true },
  declared: { words: 'as the file declares', annotation: true },
  quoted: { words: 'numbers in quotes, among numbers with none', annotation: true },
  asked: { words: 'as asked', annotation: true },
  fact: { words: 'facts about the rows', annotation: true },
  other: { words: 'other numbers', annotation: false },
  counter: { words: 'row numbers', annotation: false },
  position: { words: 'gene position or length', annotation: false },
  bookkeeping: { words: 'bookkeeping', annotation: false },
  total: { words: 'totals', annotation: false },
  empty: { words: 'empty', annotation: false },
};

export type Reason = keyof typeof reasons;

export interface Roles {
  /** The column of row names. */
  names?: number;
  data: number[];
  aside: Map<number, Reason>;
  /** The export that the table was recognised as. */
  known?: Recognised;
  /** Columns of data at its edges that are on a wholly different scale. */
  offScale?: number[];
}

interface Place {
  /** No column before it holds anything. */
  first: boolean;
  /** No data stands before it. */
  leading: boolean;
  /** No numbers stand after it. */
  last: boolean;
  afterChromosome: boolean;
}

export function assignRoles(table: Table, settings: ReadSettings): Roles {
  const { rowNames, include = [], exclude = [] } = settings;
  const recognised = recogniseExport(table);
  const known = recognised?.sampleColumn === undefined ? recognised : undefined;
  const wanted = settings.keepColumns?.flatMap((choice) => findColumns(table, choice)) ?? known?.columns;
  const kept = wanted && new Set(wanted);
  const included = new Set(include.flatMap((choice) => findColumns(table, choice)));
  const excluded = new Set(exclude.flatMap((choice) => findColumns(table, choice)));
  const chosenNames =
    rowNames === undefined || rowNames === false ? undefined : findColumns(table, rowNames)[0];

  const isUsed = (column: number) => headerAt(table, column) !== '' || !isEmptyColumn(table, column);
  const used = range(table.grid.width).filter(isUsed);
  const firstUsed = used[0] ?? 0;
  // Separators at either end of the lines make no columns.
  const columns = range(firstUsed, (used.at(-1) ?? 0) + 1);
  const lastNumeric = columns.findLast((column) => table.grid.numbersIn(column) > table.grid.textsIn(column));
  const chromosome = table.header?.findIndex(words.namesAChromosome) ?? -1;

  const data: number[] = [];
  const aside = new Map<number, Reason>();
  const reasonFor = (column: number): Reason | undefined => {
    if (included.has(column)) return undefined;
    if (excluded.has(column) || column === chosenNames) return 'asked';
    if (kept?.has(column) && column !== firstUsed) return undefined;
    if (!isUsed(column)) return table.header ? 'empty' : undefined;
    const place = {
      first: column === firstUsed,
      leading: data.length === 0,
      last: column >= (lastNumeric ?? 0),
      afterChromosome: chromosome >= 0 && column >= chromosome,
    };
    if (holdsText(table, column, place))
      return byHeader(table, column, place) === 'position' ? 'position' : textReason(table, column);
    if (table.isTyped && table.quoted?.includes(column)) return typedReason(table, column, place);
    if (place.first && (place.last || rowNames === false)) return undefined;
    return (
      byHeader(table, column, place) ??
      (place.first ? byValues(table, column) : undefined) ??
      byQuotes(table, column, place)
    );
  };
  for (const column of columns) {
    const isPassedOver = kept && !kept.has(column) && !included.has(column);
    const reason = reasonFor(column) ?? (isPassedOver ? passedOver(table, column) : undefined);
    if (reason) aside.set(column, reason);
    else data.push(column);
  }

  const { facts, doubtful } = kept
    ? { facts: [], doubtful: [] }
    : edgeColumns(
        table,
        data.filter((column) => !included.has(column)),
      );
  for (const column of facts) aside.set(column, 'fact');
  const names =
    rowNames === undefined ? (knownNames(table, known) ?? chooseNames(table, aside, data[0])) : chosenNames;
  if (names !== undefined) aside.delete(names);
  return { names, data: data.filter((column) => !aside.has(column)), aside, known, offScale: doubtful };
}

/** The first that is whole and tells the rows apart, or else the last that holds anything. */
function knownNames(table: Table, known?: Recognised): number | undefined {
  const filled = known?.names.filter((column) => !isEmptyColumn(table, column));
  const isTelling = (labels: string[]) => !labels.includes('') && isVaried(labels);
  return filled?.find((column) => isTelling(table.grid.labels(column))) ?? filled?.at(-1);
}

function passedOver(table: Table, column: number): Reason {
  if (table.grid.textsIn(column) > 0) return 'text';
  return words.namesAStatistic(headerAt(table, column)) ? 'fact' : 'other';
}

/** A few words among numbers are bad cells, to be reported. They do not make a column of labels. */
function holdsText({ grid }: Table, column: number, { first }: Place): boolean {
  const example = grid.firstText[column];
  if (!example) return false;
  if (first) return grid.textsIn(column) >= grid.numbersIn(column);
  return grid.textsIn(column) > 4 * grid.numbersIn(column) && !isSpoiledNumber(example.text);
}

const textReason = (table: Table, column: number): Reason =>
  words.isTreeViewColumn(headerAt(table, column)) ? 'bookkeeping' : 'text';

function byHeader(table: Table, column: number, place: Place): Reason | undefined {
  if (!table.header) return undefined;
  const header = table.header[column];
  const values = () => table.grid.columnValues(column).filter((value) => !Number.isNaN(value));
  if (words.isTreeViewColumn(header)) return 'bookkeeping';
  if (place.leading && isPosition(table, column, place) && areWhole(values())) return 'position';
  const ids = () => (areCounting(values()) ? 'counter' : 'id');
  if (header === '' && (place.first || (table.grid.rows > 2 && areCounting(values())))) return ids();
  if (place.first && (words.namesAnId(header) || (words.namesTheRows(header) && couldBeNames(values()))))
    return ids();
  if (words.namesAnId(header) && areWhole(values()) && (place.leading || isVaried(values()))) return ids();
  if (!place.leading && !place.last) return undefined;
  if (words.namesAClass(header) && areWhole(values()) && new Set(values()).size <= 100) return 'class';
  return words.namesARemark(header) && isEmptyColumn(table, column) ? 'empty' : undefined;
}

/** Times, serial numbers and years can. Counts of the word "year", or levels under "T cell", cannot. */
function couldBeNames(values: Float64Array): boolean {
  if (values.length > 2 && areRising(values)) return true;
  const areSorted = values.every((value, at) => value >= (values[at - 1] ?? 1));
  return areWhole(values) && (isVaried(values) || areSorted || values.every((value) => value >= 1000));
}

function isPosition(table: Table, column: number, { afterChromosome }: Place): boolean {
  const header = headerAt(table, column);
  if (afterChromosome) return words.namesAChromosome(header) || words.namesAPosition(header);
  return words.namesAGeneLength(header) && /gene|transcript/i.test(headerAt(table, 0));
}

/** What a schema declares to be labels is never data, however like numbers it looks. */
function typedReason(table: Table, column: number, { first }: Place): Reason {
  if (!first || !isVaried(table.grid.labels(column))) return 'declared';
  return areCounting(table.grid.columnValues(column)) ? 'counter' : 'id';
}

/** Quoted fractions are more likely measurements that were stored as text. */
function byQuotes({ grid, quoted }: Table, column: number, { first }: Place): Reason | undefined {
  if (!quoted?.includes(column)) return undefined;
  if (first) return isVaried(grid.labels(column)) ? 'id' : 'quoted';
  return areWhole(grid.columnValues(column).filter((value) => !Number.isNaN(value))) ? 'quoted' : undefined;
}

/** A first column of numbers with no telling header. The least lengths keep chance from passing for a pattern. */
function byValues({ grid }: Table, column: number): Reason | undefined {
  const values = grid.columnValues(column);
  if (grid.rows < 5 || !areWhole(values)) return undefined;
  const next = grid.columnValues(column + 1).filter((value) => !Number.isNaN(value));
  if (areCounting(values) && !(areWhole(next) && areRising(next) && next.length > 0)) return 'counter';
  if (grid.rows >= 10 && areRising(values) && !(areRising(next) && next.length > 0)) return 'id';
  return undefined;
}

const isVaried = (values: Float64Array | string[]): boolean =>
  2 * new Set<unknown>(values).size > values.length;

/** One text among blanks, such as the + of a decoy, names nothing. */
function isMark(labels: string[]): boolean {
  const mark = labels.find((label) => label !== '');
  return labels.includes('') && labels.every((label) => label === '' || label === mark);
}

/** The first labels that tell the rows apart. Failing that, the first that stand before the data, or an index. */
function chooseNames(table: Table, aside: Map<number, Reason>, firstData: number): number | undefined {
  const candidates = [...aside].filter(
    ([column, reason]) => ['text', 'id', 'counter'].includes(reason) && !isMark(table.grid.labels(column)),
  );
  const leading = candidates.filter(([column]) => column < firstData);
  const texts = candidates.filter(([, reason]) => reason === 'text');
  const telling = (leading.length > 0 ? leading : [...texts, ...candidates]).find(([column, reason]) => {
    const labels = table.grid.labels(column).filter((label) => label !== '');
    return reason !== 'counter' && labels.length > 0 && isVaried(labels);
  });
  return (telling ?? leading[0] ?? candidates.find(([, reason]) => reason === 'counter'))?.[0];
}
