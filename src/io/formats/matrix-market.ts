import type { Matrix } from '../../core/shared';
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Dataset } from '../dataset';
import { allocate, checkShape, invalidFile } from '../limits';
import { count, withCommas } from '../phrases';
import type { ReadOptions } from '../read-options';
import type { Lines } from '../stream/lines';

import { blanks, FieldSplitter } from '../table/fields';
import { isMissingWord, parseNumber } from '../table/numbers';
import { type Cell, lengthOf } from '../table/rows';
import { readCompanion } from './companions';

export const isMatrixMarket = (firstLine: string): boolean => /^%%?MatrixMarket/i.test(firstLine);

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
  options: ReadOptions,
  account: ReadAccount,
): Promise<Dataset> {
  const header = await readHeader(lines);
  checkShape(header.rows, header.columns, options.maxCells);
  const matrix = await readEntries(lines, header, header.sparse && options.absent === 'missing');
  const rows = await readCompanion(options.companions?.rows, matrix.rows, 'row', account);
  const columns = await readCompanion(options.companions?.columns, matrix.columns, 'column', account);
  account.format = 'Matrix Market';
  return {
    matrix,
    rowNames: rows.names,
    columnNames: columns.names,
    rowAnnotations: rows.annotations,
    columnAnnotations: columns.annotations,
  };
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

async function readEntries(lines: Lines, header: Header, absentIsMissing: boolean): Promise<Matrix> {
  const { sparse, pattern, mirror, rows, columns, entries } = header;
  const data = allocate(rows * columns);
  if (absentIsMissing) data.fill(Number.NaN);
  // Repeated entries add up, as in SciPy and R.
  const add = (cell: number, value: number, line: number) => {
    data[cell] = (data[cell] || 0) + value;
    if (Math.abs(data[cell]) > Number.MAX_VALUE)
      throw invalidFile(`Line ${line}: the entries of this cell add up to infinity.`);
  };

  const splitter = new FieldSplitter(blanks);
  const pointed = { mark: '.' } as const;
  const expected = sparse ? (pattern ? 2 : 3) : 1;
  const firstRowOf = (column: number) => (mirror === 0 ? 0 : column + (mirror < 0 ? 1 : 0));
  let [row, column, seen] = [firstRowOf(0), 0, 0];
  await lines.forEach((text, line) => {
    const entry = splitter.splitRow(text, line, pointed) ?? { line, cells: [text] };
    const cellAt = (at: number) => entry.cells[at] ?? entry.tail?.[at - entry.cells.length];
    if (lengthOf(entry) === 0 || text[0] === '%') return;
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
    add(row * columns + column, value, line);
    if (mirror !== 0 && row !== column) add(column * columns + row, mirror * value, line);
    if (!sparse && ++row === rows) row = firstRowOf(++column);
  });
  if (seen < entries)
    throw invalidFile(
      `The file is cut short: it has ${withCommas(seen)} of the ${withCommas(entries)} entries that its header counts.`,
    );
  return { data, rows, columns };
}

const isIndex = (index: number, length: number): boolean =>
  Number.isInteger(index) && index >= 0 && index < length;

const readValue = (cell: Cell = 'absent'): number | undefined =>
  typeof cell === 'number'
    ? cell
    : (parseNumber(cell, '.') ?? (isMissingWord(cell) ? Number.NaN : undefined));
