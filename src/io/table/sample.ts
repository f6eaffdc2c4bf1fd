import { max, min, range } from 'd3-array';
import { isBookkeepingRow } from './header-words';
import type { NumberFormat } from './number-format';
import { type Cell, commonLength, filledLength, isBlank, type Row } from './rows';

/** A number with a comma needs its quotes, so they say nothing. */
const needlesslyQuoted = ({ cells, quoted = [] }: Row): Set<number> =>
  new Set(quoted.filter((at) => !String(cells[at]).includes(',')));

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
  readonly numbers: NumberFormat;
  /** The later rows, which are below any title or header. */
  private readonly body: Row[];

  constructor(head: Row[], numbers: NumberFormat) {
    this.numbers = numbers;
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
    this.lead = min(whole, (row) => row.cells.findIndex((cell) => cell !== '')) ?? 0;
    this.numeric = range(this.width).filter((column) => {
      const { numbers, words } = this.countIn(this.body.map((row) => row.cells[column]));
      return numbers > 0 && numbers >= words.length;
    });
  }

  isWord(cell: Cell): boolean {
    return this.numbers.read(cell) === undefined;
  }

  isTextual(column: number): boolean {
    const { numbers, words } = this.countIn(this.body.map((row) => row.cells[column]));
    return words.length > numbers;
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
