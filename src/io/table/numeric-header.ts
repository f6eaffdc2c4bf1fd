import { mode, range, sum } from 'd3-array';
import { isTreeViewColumn, namesTheRows } from './header-words';
import type { Row } from './rows';
import type { Sample } from './sample';
import { areCounting, areDistinct, areRising, areSorted, areWhole, areYears } from './sequences';

/** Clues that a row is unlike those below it add up, and this many points make it a header. */
const ENOUGH = 3;

/** Whether a first row of numbers names the columns, as years, doses and pandas' 0, 1, 2 do. */
export function isNumericHeader(first: Row, sample: Sample): boolean {
  const { lead } = sample;
  const below = sample.rows.filter((row) => row.line > first.line && row.cells.length === sample.width);
  if (below.length === 0) return false;
  if (sample.isQuotedAsNames(first) || first.cells.some((cell) => isTreeViewColumn(String(cell))))
    return true;
  const read = (row: Row, columns: number[]) =>
    sample.overNumbers(row, columns).flatMap((cell) => sample.numbers.read(cell) ?? []);
  const leadValues = below.flatMap((row) => read(row, [lead]));
  const namedRows = sample.isTextual(lead);
  if (sample.lacksCorner(first)) return namedRows || areCounting(leadValues);

  const columns = sample.block;
  const names = read(first, columns);
  if (names.some(Number.isNaN)) return false;
  const corner = String(first.cells[lead]);
  if (corner === '')
    return (
      namedRows ||
      (areWhole(leadValues) ? areDistinct(leadValues) : leadValues.length >= 5 && areRising(leadValues))
    );
  if (sample.isWord(corner) && !namedRows) return namesTheRows(corner) || areWhole(names);
  if (names.length < columns.length) return areWhole(names) && areDistinct(names);

  const series = read(first, sample.numeric);
  const others = below.map((row) => read(row, sample.numeric).filter((value) => !Number.isNaN(value)));
  const isRare = (pattern: (values: number[]) => boolean) =>
    pattern(series) && others.filter(pattern).length <= Math.floor(others.length / 20);
  const isLong = series.length >= 3;
  const isAlien = (column: number) =>
    isUnlike(
      String(first.cells[column]),
      below.map((row) => String(row.cells[column])),
    );
  const texts = range(sample.width).filter((column) => sample.isTextual(column));
  const clues: [points: number, holds: boolean][] = [
    [3, namedRows && namesTheRows(corner) && !below.some((row) => namesTheRows(String(row.cells[lead])))],
    [3, isLong && areCounting(series) && series[0] === 0 && isRare(areWhole)],
    [3, isLong && areRising(series) && isRare(areYears)],
    [2, series.length >= 5 && isRare(areSorted)],
    [1, (series.length >= 8 || areCounting(series)) && isRare(areRising) && isLong],
    [2, isLong && namedRows && others.length >= 3 && isRare(areWhole)],
    [1, isLong && namedRows && areDistinct(series) && isRare(areWhole)],
    // Names in a column have a look, which its heading lacks.
    [Math.min(3, 1 + texts.filter(isAlien).length), below.length >= 3 && texts.some(isAlien)],
  ];
  return sum(clues, ([points, holds]) => points * +holds) >= ENOUGH;
}

const lookOf = (text: string): number =>
  sum([/\d/, /^\p{Lu}/u, /\p{Ll}/u], (pattern, bit) => +pattern.test(text) << bit);

/** Whether a text differs in its digits or its case from nearly all of some others, which agree. */
function isUnlike(text: string, others: string[]): boolean {
  const looks = others.map(lookOf);
  const usual = mode(looks);
  return (
    lookOf(text) !== usual &&
    !/\d/.test(text) &&
    looks.filter((look) => look === usual).length >= 0.9 * looks.length
  );
}
