import { isObject, oneOf, type Rule, wholeFrom, yesOrNo } from '../core/shared';
import type { Choice } from './choices';
import { limits } from './limits';
import type { PrepareSettings } from './prepare';
import type { Source } from './stream/bytes';

/** Settles what a file leaves open. Everything is detected when unset. */
export interface ReadSettings {
  /** One character. A space stands for any run of spaces and tabs. */
  separator?: string | undefined;
  decimal?: '.' | ',' | undefined;
  /** A label that `TextDecoder` knows, such as `'shift_jis'`. */
  encoding?: string | undefined;
  /** Lines, or rows of a sheet, to pass over first. */
  skip?: number | undefined;
  /** Whether the table starts with column names. */
  header?: boolean | undefined;
  /** The column that names the rows, or false for none. */
  rowNames?: Choice | false | undefined;
  /** Columns that are not data. They become row annotations. */
  exclude?: readonly Choice[] | undefined;
  /** Columns that are data, whatever they look like, or rows above the data, as `'line 2-4'`. */
  include?: readonly Choice[] | undefined;
  /** The only columns, or rows, to keep. */
  keepColumns?: readonly Choice[] | undefined;
  keepRows?: readonly Choice[] | undefined;
  /** Rows to leave out. Their places are counted among the rows of data. */
  dropRows?: readonly Choice[] | undefined;
  /** In a file with several matrices, the one to read: a layer, a variable or a path. */
  matrix?: string | undefined;
  /** More spellings of a missing cell, such as `'-'` or `'-999'`. */
  missing?: readonly string[] | undefined;
  /** The sheet of a workbook, by name or counted from 1. Default: the first visible one with a table of numbers. */
  sheet?: string | number | undefined;
  /** Whether each line is one cell, or which columns hold its row, column and value. */
  long?: boolean | readonly Choice[] | undefined;
  /** How a long table's unequal values for one cell are combined. Default: they are an error. */
  repeats?: 'mean' | 'median' | 'sum' | undefined;
  /** What a cell is that a long table or Matrix Market file does not list. Default: missing and zero respectively. */
  absent?: 'missing' | 'zero' | undefined;
  /** A lower limit on the matrix's cells than the built-in 2²⁹. */
  maxCells?: number | undefined;
}

export interface ReadOptions extends ReadSettings {
  /** What `prepare` would do, done while a sparse matrix is still sparse. The account's notes say what was. */
  prepare?: PrepareSettings | undefined;
  /** The files that name a Matrix Market file's rows and columns: 10x's features and barcodes. */
  companions?: { rows?: Source | undefined; columns?: Source | undefined } | undefined;
}

/** The options as a format's reader gets them. */
export interface Reading extends ReadOptions {
  /** Refuses, before its entries are read, a sparse matrix that will not be cut down to what can be held. A `proviso` ends the advice. */
  checkSparse(rows: number, columns: number, proviso?: string): void;
}

const isChoice = (value: unknown) => typeof value === 'string' || wholeFrom(1)[0](value);
const isChoices = (value: unknown): value is unknown[] => Array.isArray(value) && value.every(isChoice);
const columnList: Rule = [isChoices, 'a list of column names or numbers from 1'];
const rowList: Rule = [isChoices, 'a list of row names or numbers from 1'];

function isEncoding(label: unknown): boolean {
  try {
    return typeof label === 'string' && Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

export const readRules: Record<keyof ReadOptions, Rule> = {
  separator: [
    (value) => typeof value === 'string' && /^[^\P{ASCII}"\r\n\d.+-]$/u.test(value),
    'one character of ASCII that is no part of a number',
  ],
  decimal: oneOf('.', ','),
  encoding: [isEncoding, 'an encoding such as "windows-1252", "gbk" or "shift_jis"'],
  skip: wholeFrom(0),
  header: yesOrNo,
  rowNames: [(value) => value === false || isChoice(value), 'a column name, a number from 1 or false'],
  exclude: columnList,
  include: columnList,
  keepColumns: columnList,
  keepRows: rowList,
  dropRows: rowList,
  matrix: [(value) => typeof value === 'string', 'a name'],
  prepare: [isObject, '{ transpose, log, top, topBy, scale }'],
  missing: [
    (value) => Array.isArray(value) && value.every((word) => typeof word === 'string'),
    'a list of texts',
  ],
  sheet: [isChoice, 'a name or a number from 1'],
  long: [
    (value) => typeof value === 'boolean' || (isChoices(value) && value.length === 3),
    'true, false or three columns: row, column and value',
  ],
  repeats: oneOf('mean', 'median', 'sum'),
  absent: oneOf('missing', 'zero'),
  maxCells: [
    (value) => wholeFrom(1)[0](value) && Number(value) <= limits.cells,
    `a whole number from 1 to ${limits.cells}`,
  ],
  companions: [(value) => isObject(value), '{ rows, columns }'],
};
