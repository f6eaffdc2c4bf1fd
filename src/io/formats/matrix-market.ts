import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import { checkShape, countingIdleLines, invalidFile } from '../limits';
import { count, withCommas } from '../phrases';
import type { Reading } from '../read-options';
import { labelled, type Sparse, SparseBuilder, type Stored } from '../sparse';
import type { Lines } from '../stream/lines';

import { blanks, FieldSplitter } from '../table/fields';
import { isMissingWord, parseNumber } from '../table/numbers';
import { type Cell, lengthOf } from '../table/rows';
import { readCompanion } from './companions';

const ZERO = 48;
const SPACE = 32;
const LINE_FEED = 10;

export const isMatrixMarket = (firstLine: string): boolean => /^%%?MatrixMarket/i.test(firstLine);

/** UCI's layout: a line each for the numbers of documents, words and entries, then the entries. */
export const isBagOfWords = (lines: string[]): boolean =>
  /^(\d+ *\n){3}\d+ \d+ \d+ *$/.test(lines.slice(0, 4).join('\n'));

async function readBagHeader(lines: Lines): Promise<Header> {
  const [rows, columns, entries] = (await lines.peek(3)).map(Number);
  const end = lines.number + 3;
  await lines.skipWhile((_, line) => line < end);
  return { sparse: true, pattern: false, mirror: 0, rows, columns, entries };
}

interface Header {
  /** Entries are `row column value`. Otherwise they are bare values, column by column. */
  sparse: boolean;
  /** Entries have no value, and stand for 1. */
  pattern: boolean;
  /** What an entry is multiplied by to give its mirror image, or 0 if it has none. */
  mirror: number;
  rows: number;
  columns: number;
  entries: number;
}

export async function readMatrixMarket(
  lines: Lines,
  options: Reading,
  account: ReadAccount,
): Promise<Stored> {
  const isBag = isBagOfWords(await lines.peek(4));
  const header = await (isBag ? readBagHeader(lines) : readHeader(lines));
  if (header.sparse)
    options.checkSparse(header.rows, header.columns, '. If it lists ratings, give --absent missing instead');
  else checkShape(header.rows, header.columns, options.maxCells);
  const matrix = await readEntries(lines, header, header.sparse && options.absent === 'missing');
  const rows = await readCompanion(options.companions?.rows, matrix.rows, 'row', account);
  const columns = await readCompanion(options.companions?.columns, matrix.columns, 'column', account);
  account.format = isBag ? 'bag of words' : 'Matrix Market';
  if (isBag) account.notes.push('Rows are documents, and columns are words.');
  // A file of names for the columns lists barcodes, and so cells.
  account.samples = isBag ? 'rows' : columns.names.length > 0 ? 'columns' : undefined;
  return labelled(matrix, rows, columns);
}

async function readHeader(lines: Lines): Promise<Header> {
  const [banner] = await lines.peek(1);
  const kind =
    /^\S+\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric|skew-symmetric)\s*$/.exec(
      banner.toLowerCase(),
    );
  if (!kind)
    throw invalidFile(
      `Only real, integer and pattern matrices can be read, not ${quote(banner.replace(/^\S+\s*/, ''))}.`,
    );
  const sparse = kind[1] === 'coordinate';
  const mirror = { general: 0, symmetric: 1 }[kind[3]] ?? -1;

  await lines.skipWhile((text) => /^\s*(%|$)/.test(text));
  const [size = ''] = await lines.peek(1);
  const sizeLine = lines.number;
  if (!(sparse ? /^\d+\s+\d+\s+\d+$/ : /^\d+\s+\d+$/).test(size.trim()))
    throw invalidFile(
      `Line ${sizeLine} should count the rows${sparse ? ', columns and entries' : ' and columns'}, but is ${quote(size)}.`,
    );
  await lines.skipWhile((_, line) => line === sizeLine);
  const [rows, columns, listed] = size.trim().split(/\s+/).map(Number);
  if (mirror !== 0 && rows !== columns)
    throw invalidFile(`Line ${sizeLine}: a symmetric matrix cannot be ${rows} × ${columns}.`);
  const entries = listed ?? (mirror === 0 ? rows * columns : (rows * (rows + mirror)) / 2);
  return { sparse, pattern: sparse && kind[2] === 'pattern', mirror, rows, columns, entries };
}

async function readEntries(lines: Lines, header: Header, absentIsMissing: boolean): Promise<Sparse> {
  const { sparse, pattern, mirror, rows, columns, entries } = header;
  const builder = new SparseBuilder(
    rows,
    columns,
    mirror === 0 ? entries : 2 * entries,
    absentIsMissing ? Number.NaN : 0,
  );
  const splitter = new FieldSplitter(blanks);
  const pointed = { mark: '.' } as const;
  const expected = sparse ? (pattern ? 2 : 3) : 1;
  const firstRowOf = (column: number) => (mirror === 0 ? 0 : column + (mirror < 0 ? 1 : 0));
  const passOver = countingIdleLines();
  const triple = new Int32Array(3);
  let [row, column, seen] = [firstRowOf(0), 0, 0];
  /** Nearly every line of a large file is three whole numbers, which need no more than this. */
  const skim = (block: string, start: number): number => {
    const next = seen < entries ? readWholeNumbers(block, start, triple) : 0;
    if (next === 0 || triple[0] < 1 || triple[0] > rows || triple[1] < 1 || triple[1] > columns) return 0;
    seen++;
    builder.add(triple[0] - 1, triple[1] - 1, triple[2]);
    return next;
  };
  const visit = (text: string, line: number): void => {
    const entry = splitter.splitRow(text, line, pointed) ?? { line, cells: [text] };
    const cellAt = (at: number) => entry.cells[at] ?? entry.tail?.[at - entry.cells.length];
    if (lengthOf(entry) === 0 || text[0] === '%') {
      passOver();
      return;
    }
    if (++seen > entries)
      throw invalidFile(`Line ${line} is past the ${withCommas(entries)} entries that the header counts.`);
    const value = pattern ? 1 : readValue(cellAt(expected - 1));
    if (lengthOf(entry) !== expected || value === undefined)
      throw invalidFile(`Line ${line} should be ${count(expected, 'finite number')}, but is ${quote(text)}.`);
    if (sparse) {
      row = Number(cellAt(0)) - 1;
      column = Number(cellAt(1)) - 1;
      if (!(isIndex(row, rows) && isIndex(column, columns)))
        throw invalidFile(
          `Line ${line}: ${quote(text)} is outside the ${rows} × ${columns} matrix, which is counted from 1.`,
        );
    }
    builder.add(row, column, value);
    if (mirror !== 0 && row !== column) builder.add(column, row, mirror * value);
    if (!sparse && ++row === rows) row = firstRowOf(++column);
  };
  await lines.forEach(visit, expected === 3 && mirror === 0 ? skim : undefined);
  if (seen < entries)
    throw invalidFile(
      `The file is cut short: it has ${withCommas(seen)} of the ${withCommas(entries)} entries that its header counts.`,
    );
  return builder.finish();
}

/** Fills `into` from a line of three short whole numbers with single spaces between. Returns where the next begins, or else 0. */
function readWholeNumbers(block: string, start: number, into: Int32Array): number {
  let at = start;
  for (let field = 0; field < 3; field++) {
    const first = at;
    let value = 0;
    let code = block.charCodeAt(at);
    for (; code >= ZERO && code <= ZERO + 9; code = block.charCodeAt(++at))
      value = (10 * value + code - ZERO) | 0;
    if (at === first || at - first > 9 || code !== (field < 2 ? SPACE : LINE_FEED)) return 0;
    into[field] = value;
    at++;
  }
  return at;
}

const isIndex = (index: number, length: number): boolean =>
  Number.isInteger(index) && index >= 0 && index < length;

const readValue = (cell: Cell = 'absent'): number | undefined =>
  typeof cell === 'number'
    ? cell
    : (parseNumber(cell, '.') ?? (isMissingWord(cell) ? Number.NaN : undefined));
