import { least, range } from 'd3-array';
import { quote, RcbcError } from '../../core/shared';
import { type Choice, findChosen, isByAnnotation } from '../choices';
import type { Annotation } from '../dataset';
import { toAnnotation, typedAnnotation } from '../labels';
import { invalidFile } from '../limits';
import { count, someQuoted } from '../phrases';
import type { ReadSettings } from '../read-options';
import type { Grid } from './grid';
import type { Framed } from './known-exports';
import { isInfinite, isNumberInAnyStyle, isSpoiledNumber } from './numbers';
import type { Row } from './rows';

/** A table as read, before its columns are told apart. */
export interface Table {
  grid: Grid;
  /** One name for each column, where the file has a header. */
  header?: string[];
  /** The columns whose numbers the file marks as text, by quoting them and not others. */
  quoted?: number[];
  /** Whether it does so by their type instead. */
  isTyped?: boolean;
  /** The rows that have a blank line above them. */
  gaps?: number[];
  /** The rows of titles and labels around the header. */
  captions?: Row[];
  /** The first column that the rows of annotations stand over. */
  firstColumn?: number | undefined;
  framed?: Framed | undefined;
}

export const headerAt = ({ header }: Table, column: number): string => header?.[column] ?? '';

export const isEmptyColumn = ({ grid }: Table, column: number): boolean =>
  grid.numbersIn(column) + grid.textsIn(column) === 0;

export const knownValues = ({ grid }: Table, column: number): Float64Array =>
  grid.columnValues(column).filter((value) => !Number.isNaN(value));

/** It has neither a header nor a value. */
export const isUnusedColumn = (table: Table, column: number): boolean =>
  headerAt(table, column) === '' && isEmptyColumn(table, column);

export const isTextColumn = ({ grid, quoted }: Table, column: number): boolean =>
  grid.textsIn(column) > grid.numbersIn(column) || Boolean(quoted?.includes(column));

/** From a column's `texts`. Those that are `codes` stay texts, and those of a declared type stay just as they are. */
export function annotationOf(table: Table, column: number, texts: string[], codes = false): Annotation {
  const name = headerAt(table, column) || `Column ${column + 1}`;
  return table.isTyped && table.quoted?.includes(column)
    ? typedAnnotation(name, texts)
    : toAnnotation(name, texts, codes);
}

/** A column as messages name it. */
export const nameColumn = (table: Table, column: number): string =>
  headerAt(table, column) ? quote(headerAt(table, column)) : `column ${column + 1}`;

export function findColumns({ grid, header = [] }: Table, choice: Choice): number[] {
  const found = findChosen(
    range(grid.width).map((column) => header[column] ?? ''),
    choice,
  );
  if (found.length > 0) return found;
  const known = header.length > 0 ? `: ${someQuoted(header, 8)}` : ' and no header';
  throw new RcbcError(
    'invalid-option',
    `There is no column ${quote(choice)}. The table has ${count(grid.width, 'column')}${known}.`,
  );
}

/** Columns that are kept for an annotation's value can be chosen only once the whole table is read. */
export const forHeader = (settings: ReadSettings, header: string[] = []): ReadSettings =>
  settings.keepColumns?.some((choice) => isByAnnotation(header, choice))
    ? { ...settings, keepColumns: undefined }
    : settings;

/** Refuses the first cell of these columns that is not a number. */
export function checkNumbers(table: Table, columns: number[]): void {
  const { firstText } = table.grid;
  const column = least(
    columns.filter((candidate) => firstText[candidate]),
    (candidate) => firstText[candidate]?.line,
  );
  const cell = column === undefined ? undefined : firstText[column];
  if (column === undefined || !cell) return;
  const name = headerAt(table, column) && ` (${quote(headerAt(table, column))})`;
  throw invalidFile(
    `Line ${cell.line}, column ${column + 1}${name}: ${quote(cell.text)} ${adviseOn(table, column, cell.text)}`,
  );
}

/** It names no flag that would throw away a measurement or a sample. */
function adviseOn({ grid }: Table, column: number, text: string): string {
  const asMissing = `--missing=${quote(text)} reads it as missing`;
  if (isInfinite(text)) return `is infinite. ${asMissing}.`;
  if (isNumberInAnyStyle(text))
    return 'does not use the decimal mark of the other numbers. Correct it, so that all use one.';
  const texts = new Set(
    grid.labels(column).filter((label, row) => label && Number.isNaN(grid.value(row, column))),
  );
  // One word that repeats stands for a gap. Many different ones make a column of labels.
  if (texts.size > 3 && 3 * grid.textsIn(column) > grid.rows && !isSpoiledNumber(text))
    return `is not a number, nor is much of its column. If that holds labels, give --exclude ${column + 1}.`;
  return /\d/.test(text) && !text.startsWith('#')
    ? 'is not a number as it stands. Correct it in the file.'
    : `is not a number. ${asMissing}.`;
}
