// Where the block of data starts and ends among the columns. Numbers to its left describe the rows.
import { greatest, range } from 'd3-array';
import { beforeDigits, isDate } from './header-words';
import type { Reason } from './reasons';
import { headerAt, isEmptyColumn, isUnusedColumn, type Table } from './table';

/** The fewest columns that are plainly a block: by dates, by numbered names, by their count alone, and by bare numbers. */
const LEAST = { dates: 3, numbered: 3, plain: 8, numbers: 20 };

/** The runs of data that columns of text part. */
export function runsOf(data: number[], aside: Map<number, Reason>): number[][] {
  const runs: number[][] = [[]];
  for (const [at, column] of data.entries()) {
    const between = at > 0 ? range(data[at - 1] + 1, column) : [];
    if (between.some((other) => aside.get(other) === 'text')) runs.push([]);
    runs[runs.length - 1].push(column);
  }
  return runs;
}

/** Those of the `data` that stand before its block. */
export function leftOfBlock(table: Table, data: number[], aside: Map<number, Reason>): number[] {
  const start = table.firstColumn || startOfSeries(table, data) || startAfterText(table, data, aside) || 0;
  return data.some((column) => column >= start) ? data.filter((column) => column < start) : [];
}

/** Columns that are headed by dates or by many numbers are one measurement, and what precedes them is another. */
function startOfSeries(table: Table, data: number[]): number | undefined {
  const isPoint = (header: string) => isDate(header) || /^-?[\d.]+$/.test(header);
  const series = data.filter((column) => isPoint(headerAt(table, column)));
  const areDates = series.every((column) => isDate(headerAt(table, column)));
  const isBlock =
    series.length >= (areDates ? LEAST.dates : LEAST.numbers) && 2 * series.length > data.length;
  return isBlock ? series[0] : undefined;
}

/** Text parts the block from numbers that are named in another way, as a survey's questions are from its bookkeeping. */
function startAfterText(table: Table, data: number[], aside: Map<number, Reason>): number | undefined {
  const filled = data.filter((column) => !isEmptyColumn(table, column));
  const runs = runsOf(filled, aside);
  if (runs.length === 1) return undefined;
  const longest = greatest(runs, ({ length }) => length) as number[];
  const isNumbered = (column: number) => /\d/.test(headerAt(table, column));
  const numbered = runs.findIndex((run) => run.some(isNumbered));
  const questions = runs.slice(numbered).flat();
  const areNumbered =
    runs.slice(numbered).some(({ length }) => length >= LEAST.numbered) &&
    3 * questions.filter(isNumbered).length >= 2 * questions.length;
  if (numbered > 0 && areNumbered) return questions[0];

  const stemOf = (column: number) => beforeDigits(headerAt(table, column));
  const left = filled.filter((column) => column < longest[0]);
  const stems = new Set(left.map(stemOf));
  const isPlain = longest.length >= Math.max(LEAST.plain, 3 * left.length);
  return isPlain && !longest.some((column) => stems.has(stemOf(column))) ? longest[0] : undefined;
}

/** The first of the last `columns` that hold only a few remarks, after a blank column or under no header. */
export function marginStart(table: Table, columns: number[]): number {
  const { grid } = table;
  const isRemarks = (column: number) =>
    2 * (grid.numbersIn(column) + grid.textsIn(column)) < grid.rows &&
    (grid.numbersIn(column) === 0 || (Boolean(table.header) && headerAt(table, column) === ''));
  const last = columns.slice(columns.findLastIndex((column) => !isRemarks(column)) + 1);
  const hasText = last.some((column) => grid.textsIn(column) > 0);
  const start = last.find((column) =>
    isUnusedColumn(table, column)
      ? table.header || hasText
      : headerAt(table, column) === '' && grid.numbersIn(column) === 0,
  );
  return start === undefined || last.length === columns.length ? grid.width : start;
}
