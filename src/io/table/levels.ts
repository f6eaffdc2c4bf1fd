// Headers of several rows that are not all words: pandas' MultiIndex, merged cells, and a row of numbered classes.
import { greatest } from 'd3-array';
import { namesAClass } from './header-words';
import { filledCells, type Row } from './rows';
import type { Sample } from './sample';
import { areDistinct, areWhole } from './sequences';

const MOST_LEVELS = 8;

export interface Levels {
  /** The levels that are not simply the names. */
  rows: Row[];
  /** One for each column, and the line that they are mostly from. */
  names: string[];
  line: number;
  lastLine: number;
}

/** A merged cell is written once, and stands for the blanks after it. */
function spreadMerged(row: Row, [first, ...rest]: number[]): Row {
  const cells = [...row.cells];
  const blanks = rest.filter((column) => cells[column] === '').length;
  if (cells[first] === '' || 2 * blanks < rest.length) return row;
  for (const column of rest) if (cells[column] === '') cells[column] = cells[column - 1];
  return { ...row, cells };
}

/** Undefined where the plain rules will do. `head` has the blank rows too. */
export function findLevels(head: Row[], sample: Sample): Levels | undefined {
  const { lead, width } = sample;
  const columns = sample.numeric.filter((column) => column !== lead);
  const top = head.findIndex(
    (row) => row.cells.length === width && columns.some((column) => row.cells[column] !== ''),
  );
  if (top < 0 || columns.length < 3) return undefined;
  const rows = head
    .slice(top, top + MOST_LEVELS + 1)
    .filter((row, at) => row.cells.length === width && row.line === head[top].line + at);
  const numbersOf = (row: Row) =>
    columns
      .map((column) => sample.numbers.read(row.cells[column]))
      .filter((value): value is number => Number.isFinite(value));
  const later = sample.rows.slice(-5).filter((row) => row.cells.length === width);

  const isDataWhole = later.every((row) => areWhole(numbersOf(row)));
  const isEmpty = (row?: Row) => row !== undefined && columns.every((column) => row.cells[column] === '');
  const isWords = (row: Row) =>
    numbersOf(row).length === 0 && columns.some((column) => sample.isWord(row.cells[column]));
  const isCodes = (row: Row) => numbersOf(row).length > 1 && areWhole(numbersOf(row));
  const isLabelled = (row: Row) => {
    const codes = numbersOf(row);
    const runs = codes.filter((code, at) => code !== codes[at - 1]).length;
    const corner = String(row.cells[lead]);
    const isNameless = corner === '' && sample.isTextual(lead);
    const isGrouped = runs > 1 && runs === new Set(codes).size && 2 * runs <= codes.length;
    return (
      isCodes(row) &&
      (isNameless || (namesAClass(corner) && !areDistinct(codes) && (!isDataWhole || isGrouped)))
    );
  };
  const open = rows.findIndex((row) => !(isWords(row) || isCodes(row)));
  // pandas ends the levels with a row that holds only the index's name.
  const isClosed =
    open > 1 &&
    isEmpty(rows[open]) &&
    rows.slice(0, open).every((row) => isWords(row) || !areDistinct(numbersOf(row))) &&
    (!isDataWhole || rows[open].cells[lead] === '' || rows.slice(0, open).every(isWords));
  const end = isClosed ? open : rows.findIndex((row) => !(isWords(row) || isLabelled(row)));
  if (end < 2 || sample.rows.at(-1) === rows[end - (isClosed ? 0 : 1)]) return undefined;
  const given = rows.slice(0, end).filter((row) => filledCells(row).length > 1);
  const levels = given.map((row, at) => (at < given.length - 1 ? spreadMerged(row, columns) : row));
  if (levels.length < 2 || (!isClosed && levels.every((row, at) => row === given[at] && isWords(row))))
    return undefined;

  const variety = (row: Row) =>
    new Set(columns.map((column) => row.cells[column])).size + 0.5 * +isWords(row);
  const best = greatest(levels, variety) as Row;
  const joined = best.cells.map((_, column) =>
    levels
      .map(({ cells }) => cells[column])
      .filter((cell) => cell !== '')
      .join(' '),
  );
  const isJoined =
    variety(best) < columns.length &&
    new Set(columns.map((column) => joined[column])).size === columns.length;
  const names = best.cells.map((cell, column) => {
    if (columns.includes(column)) return isJoined ? joined[column] : String(cell);
    return String(
      isClosed
        ? rows[open].cells[column]
        : cell || (levels.find(({ cells }) => cells[column] !== '')?.cells[column] ?? ''),
    );
  });
  // Where one cell heads the names down all the levels, it is no level's own name.
  const isCornerMerged = !isClosed && levels.some(({ cells }) => cells[lead] === '');
  return {
    rows: levels
      .filter((row) => isJoined || row !== best)
      .map((row) =>
        isCornerMerged && row.cells[lead] === names[lead] ? { ...row, cells: row.cells.with(lead, '') } : row,
      ),
    names,
    line: best.line,
    lastLine: rows[isClosed ? open : end - 1].line,
  };
}
