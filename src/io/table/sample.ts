import { max, min, range } from 'd3-array';
import { isBookkeepingRow } from './header-words';
import type { NumberFormat } from './number-format';
import { isSpoiledNumber } from './numbers';
import {
  type Cell,
  commonLength,
  filledCells,
  filledLength,
  isBlank,
  leadOf,
  lengthOf,
  type Row,
} from './rows';

/** A number with a comma needs its quotes, so they say nothing. */
const needlesslyQuoted = ({ cells, quoted = [] }: Row): Set<number> =>
  new Set(quoted.filter((at) => !String(cells[at]).includes(',')));

/** The most columns whose values are looked at for a pattern in a row. */
const MOST_PROBED = 2000;

/** What a table's first rows show of its columns. */
export class Sample {
  readonly rows: Row[];
  /** The cells in a row, and those up to the last column that holds anything. */
  readonly width: number;
  readonly filledWidth: number;
  /** The first column that holds anything. */
  readonly lead: number;
  /** The columns that hold mostly numbers. */
  readonly numeric: number[];
  /** Those but the first column, whose numbers may be names. */
  readonly block: number[];
  /** A few rows that are surely data, and whether their values are mostly fractions. */
  readonly lastRows: Row[];
  readonly isFractional: boolean;
  readonly numbers: NumberFormat;
  /** A sheet has no blank rows, and its gaps show in the numbers of the others. */
  readonly isSheet: boolean;
  private readonly textual: Set<number>;
  private readonly probed: number[];
  private readonly belowGaps: Set<Row>;
  /** The later rows, which are below any title or header. */
  private readonly body: Row[];

  constructor(head: Row[], numbers: NumberFormat, isSheet: boolean) {
    this.numbers = numbers;
    this.isSheet = isSheet;
    this.belowGaps = new Set(
      head.slice(1).filter((row, at) => isBlank(head[at]) || (isSheet && row.line > head[at].line + 1)),
    );
    this.rows = head.filter((row) => !isBlank(row) && !isBookkeepingRow(String(row.cells[0])));
    const withNumbers = this.rows.filter((row) =>
      row.cells.some((cell) => Number.isFinite(numbers.read(cell))),
    );
    const voters = withNumbers.length > 0 ? withNumbers : this.rows;
    // In a short table, a header outvotes one ragged row, so that the error falls on the right line.
    const above = this.rows[this.rows.indexOf(voters[0]) - 1];
    this.width = commonLength(
      [...(above && voters.length > 1 ? [above] : []), ...voters].map((row) => row.cells),
    );
    const whole = voters.filter((row) => row.cells.length === this.width);
    this.body = whole.slice(Math.floor(whole.length / 2));
    this.filledWidth = max(whole, filledLength) ?? this.width;
    this.lead = min(whole, leadOf) ?? 0;
    const counts = range(this.width).map((column) => this.countIn(this.body.map((row) => row.cells[column])));
    this.numeric = range(this.width).filter(
      (column) => counts[column].numbers >= Math.max(1, counts[column].words.length),
    );
    this.textual = new Set(
      range(this.width).filter((column) => counts[column].words.length > counts[column].numbers),
    );
    this.block = this.numeric.filter((column) => column !== this.lead);
    this.probed = this.block.filter((_, at, { length }) => at % Math.ceil(length / MOST_PROBED) === 0);
    this.lastRows = this.body.slice(-5);
    const values = this.lastRows.flatMap((row) => this.valuesOf(row));
    this.isFractional = 2 * values.filter(Number.isInteger).length < values.length;
  }

  isWord(cell: Cell): boolean {
    return this.numbers.read(cell) === undefined;
  }

  isTextual(column: number): boolean {
    return this.textual.has(column);
  }

  /** The numeric columns that stand in quotes beside others that do not, which is how R writes names and factors. */
  quotedColumns(): number[] {
    const quoted = this.body.map(needlesslyQuoted);
    const columns = this.numeric.filter((column) =>
      this.body.every(
        (row, at) => quoted[at].has(column) || Number.isNaN(this.numbers.read(row.cells[column])),
      ),
    );
    return columns.length < this.numeric.length ? columns : [];
  }

  /** Whether every cell of a row stands in quotes, above numbers that do not. */
  isQuotedAsNames(row: Row): boolean {
    if (needlesslyQuoted(row).size < row.cells.length) return false;
    return this.body.some(({ cells, quoted }) => {
      const inQuotes = new Set(quoted);
      return cells.some((cell, at) => !inQuotes.has(at) && Number.isFinite(this.numbers.read(cell)));
    });
  }

  /** R's write.table leaves out the header's first cell. */
  lacksCorner(row: Row): boolean {
    return row.cells.length < this.width && filledLength(row) === this.filledWidth - 1;
  }

  withCorner(row: Row): Row {
    return this.lacksCorner(row) ? { ...row, cells: ['', ...row.cells] } : row;
  }

  /** Whether a row has a cell for each column, give or take a corner and separators at the end. */
  fits(row: Row): boolean {
    return this.lacksCorner(row) || this.isAsWide(row);
  }

  isAsWide(row: Row): boolean {
    return (this.isSheet || lengthOf(row) >= this.filledWidth) && filledLength(row) <= this.width;
  }

  followsGap(row: Row): boolean {
    return this.belowGaps.has(row);
  }

  /** Whether a row is whole, and mostly numbers where the data is. */
  isSolid(row: Row): boolean {
    return row.cells.length === this.width && 2 * this.tally(row).numbers > this.numeric.length;
  }

  isWordy(row: Row): boolean {
    const { numbers, words } = this.tally(row);
    return words.length > numbers && 2 * words.length >= this.numeric.length;
  }

  /** Whether a row could head this table or a narrower one. */
  isHeading(row: Row): boolean {
    const cells = this.isAsWide(row) ? this.tally(row).words : filledCells(row);
    return new Set(cells.filter((cell) => this.isWord(cell) && !isSpoiledNumber(String(cell)))).size > 1;
  }

  /** Whether a row has several different words where the data is, and no number. One word would stand for a gap. */
  isClasses(row: Row): boolean {
    const isPatterned = this.block.length > 2 && this.isAsWide(row);
    return isPatterned && this.valuesOf(row).length === 0 && this.isWordy(row) && this.isHeading(row);
  }

  /** What a row has in the columns of text. */
  labelsOf(row: Row): string[] {
    return this.overNumbers(row, [...this.textual]).map(String);
  }

  /** Whether it lacks a label that all the later rows have. */
  lacksLabel({ cells }: Row): boolean {
    return [...this.textual].some(
      (column) => cells[column] === '' && this.body.every((row) => row.cells[column] !== ''),
    );
  }

  /** A row's numbers in the block, or evenly spaced ones if it is very wide. */
  valuesOf(row: Row): number[] {
    return this.overNumbers(row, this.probed)
      .map((cell) => this.numbers.read(cell) ?? Number.NaN)
      .filter(Number.isFinite);
  }

  /** What a row has in the numeric columns. */
  tally(row: Row): { numbers: number; words: Cell[] } {
    return this.countIn(this.overNumbers(row));
  }

  overNumbers(row: Row, columns = this.numeric): Cell[] {
    const shift = this.lacksCorner(row) ? 1 : 0;
    return columns.map((column) => row.cells[column - shift] ?? '');
  }

  private countIn(cells: Cell[]): { numbers: number; words: Cell[] } {
    const words: Cell[] = [];
    let numbers = 0;
    for (const cell of cells) {
      const value = this.numbers.read(cell);
      if (value === undefined) words.push(cell);
      else if (!Number.isNaN(value)) numbers++;
    }
    return { numbers, words };
  }
}
