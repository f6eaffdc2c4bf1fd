// Why one column is not data, by its text, header and values.
import * as words from './header-words';
import { isSpoiledNumber } from './numbers';
import { areCounting, areDistinct, areRepeating, areRising, areWhole, areYears } from './sequences';
import { headerAt, isEmptyColumn, isTextColumn, knownValues, type Table } from './table';

/** The account's words, and whether the column is worth keeping as an annotation. */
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
  margin: { words: 'notes in the margin', annotation: false },
  empty: { words: 'empty', annotation: false },
};

export type Reason = keyof typeof reasons;

export interface Place {
  /** No column before it holds anything. */
  first: boolean;
  /** No data stands before it. */
  leading: boolean;
  /** No numbers stand after it. */
  last: boolean;
  afterChromosome: boolean;
}

/** Undefined for data. Unless it `mayName` the rows, a first column of numbers is data. */
export function reasonFor(table: Table, column: number, place: Place, mayName: boolean): Reason | undefined {
  if (holdsText(table, column, place)) {
    const named = byHeader(table, column, place);
    return named === 'position' || named === 'bookkeeping' ? named : 'text';
  }
  if (table.isTyped && table.quoted?.includes(column)) return byType(table, column, place);
  if (place.first && (place.last || !mayName)) return undefined;
  if (isUnfilledLabels(table, column, place)) return 'empty';
  return byHeader(table, column, place) ?? byValues(table, column, place) ?? byQuotes(table, column, place);
}

/** An empty column where labels stand: first, or before text. Any other is a sample that was not measured. */
function isUnfilledLabels(table: Table, column: number, { first, leading }: Place): boolean {
  if (!leading || !isEmptyColumn(table, column)) return false;
  const isLeftBlank = !table.isTyped && table.grid.labels(column).every((label) => label === '');
  return (first && isLeftBlank) || isBeforeText(table, column);
}

const isBeforeText = (table: Table, column: number): boolean =>
  column + 1 < table.grid.width && isTextColumn(table, column + 1);

/** A few words among numbers are bad cells, to be reported. They do not make a column of labels. */
function holdsText({ grid }: Table, column: number, { first }: Place): boolean {
  const example = grid.firstText[column];
  if (!example) return false;
  if (first) return grid.textsIn(column) >= grid.numbersIn(column);
  return grid.textsIn(column) > 4 * grid.numbersIn(column) && !isSpoiledNumber(example.text);
}

function byHeader(table: Table, column: number, place: Place): Reason | undefined {
  if (!table.header) return undefined;
  const header = table.header[column];
  // Most columns are settled by their header alone, so their values are fetched late.
  const values = () => knownValues(table, column);
  if (words.isTreeViewColumn(header)) return 'bookkeeping';
  if (place.leading && isPosition(table, column, place) && areWhole(values())) return 'position';
  if (holdsIds(table, column, place)) return areCounting(values()) ? 'counter' : 'id';
  if (!place.leading && !place.last) return undefined;
  if (words.namesAClass(header) && areWhole(values()) && new Set(values()).size <= 100) return 'class';
  return words.namesARemark(header) && isEmptyColumn(table, column) ? 'empty' : undefined;
}

function holdsIds(table: Table, column: number, { first, leading }: Place): boolean {
  const header = headerAt(table, column);
  const values = () => knownValues(table, column);
  if (header === '') return first || isIndex(values());
  if (words.namesAnId(header)) return first || (areWhole(values()) && (leading || !areRepeating(values())));
  if (!leading || !words.namesTheRows(header)) return false;
  return first ? couldBeNames(values()) : /year/i.test(header) && areYears(values());
}

const isIndex = (values: Float64Array): boolean =>
  values.length >= 10 ? areWhole(values) && areRising(values) : values.length > 2 && areCounting(values);

/** Times, serial numbers and years can. Counts of the word "year", or levels under "T cell", cannot. */
function couldBeNames(values: Float64Array): boolean {
  if (values.length > 2 && areRising(values)) return true;
  const areSorted = values.every((value, at) => value >= (values[at - 1] ?? 1));
  return areWhole(values) && (!areRepeating(values) || areSorted || values.every((value) => value >= 1000));
}

function isPosition(table: Table, column: number, { afterChromosome }: Place): boolean {
  const header = headerAt(table, column);
  if (afterChromosome) return words.namesAChromosome(header) || words.namesAPosition(header);
  return words.namesAGeneLength(header) && /gene|transcript/i.test(headerAt(table, 0));
}

/** What a schema declares to be labels is never data, however like numbers it looks. */
function byType({ grid }: Table, column: number, { first }: Place): Reason {
  if (!first || areRepeating(grid.labels(column))) return 'declared';
  return areCounting(grid.columnValues(column)) ? 'counter' : 'id';
}

/** A first column of numbers with no telling header. The least lengths keep chance from passing for a pattern. */
function byValues(table: Table, column: number, { first }: Place): Reason | undefined {
  if (!first || table.grid.rows < 5) return undefined;
  const [values, next] = [table.grid.columnValues(column), knownValues(table, column + 1)];
  const isNextRising = next.length > 0 && areRising(next);
  if (areCounting(values) && !(isNextRising && areWhole(next))) return 'counter';
  const areIds = (areRising(values) && !isNextRising) || (isBeforeText(table, column) && areDistinct(values));
  return values.length >= 10 && areWhole(values) && areIds ? 'id' : undefined;
}

/** Quoted fractions are more likely measurements that were stored as text. */
function byQuotes(table: Table, column: number, { first }: Place): Reason | undefined {
  if (!table.quoted?.includes(column)) return undefined;
  if (first) return areRepeating(table.grid.labels(column)) ? 'quoted' : 'id';
  return areWhole(knownValues(table, column)) ? 'quoted' : undefined;
}
