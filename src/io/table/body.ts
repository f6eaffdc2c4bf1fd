import { quote } from '../../core/shared';
import { checkLimit, invalidFile, limits } from '../limits';
import { count, some, someQuoted } from '../phrases';
import type { Grid } from './grid';
import { isBookkeepingRow } from './header-words';
import type { NumberFormat } from './number-format';
import { filledCells, filledLength, isBlank, lengthOf, type Row } from './rows';

/** Takes the rows below a header into a grid. It passes over what is not data, and refuses ragged rows. */
export class Body {
  /** Lone texts under the last row, such as a source line. */
  readonly footer: Row[] = [];
  private readonly bookkeeping = new Set<string>();
  private comments = 0;
  private seen = 0;
  private readonly grid: Grid;
  private readonly numbers: NumberFormat;
  private readonly leastCells: number;
  private readonly maxCells: number;

  constructor(grid: Grid, numbers: NumberFormat, leastCells: number, maxCells = limits.cells) {
    this.grid = grid;
    this.numbers = numbers;
    this.leastCells = leastCells;
    this.maxCells = maxCells;
  }

  add(row: Row): void {
    checkLimit(++this.seen - this.grid.rows, limits.idleLines, 'lines that hold no data');
    if (isBlank(row)) return;
    const first = String(row.cells[0]);
    const isShort = lengthOf(row) < this.leastCells;
    const isRagged = isShort || filledLength(row) > this.grid.width;
    if (isBookkeepingRow(first)) this.bookkeeping.add(first);
    else if (this.isComment(first, isRagged)) this.comments++;
    else if (isRagged && this.isRemark(row)) this.footer.push(row);
    else if (isRagged || this.footer.length > 0) throw this.ragged(this.footer[0] ?? row);
    else {
      // A column of names is not held against the limit.
      checkLimit((this.grid.rows + 1) * (this.grid.width - 1), this.maxCells, 'cells');
      this.grid.add(row);
    }
  }

  notes(): string[] {
    const footer = this.footer.map(quoteRow);
    return [
      this.bookkeeping.size > 0 && `Rows left out (bookkeeping): ${someQuoted([...this.bookkeeping])}.`,
      this.comments > 0 && `Passed over ${count(this.comments, 'comment')} among the rows.`,
      footer.length > 0 && `Passed over below the table: ${some(footer, 3)}.`,
    ].filter((note) => note !== false);
  }

  private isComment(first: string, isRagged: boolean): boolean {
    return (
      first.startsWith('#') && this.numbers.read(first) === undefined && (isRagged || /^#+( |$)/.test(first))
    );
  }

  private isRemark(row: Row): boolean {
    const mayFollow = this.grid.rows > 0 && this.footer.length < 100;
    return mayFollow && filledCells(row).every((cell) => this.numbers.read(cell) === undefined);
  }

  private ragged(row: Row): Error {
    const cells = lengthOf(row) < this.grid.width ? lengthOf(row) : filledLength(row);
    return invalidFile(
      `Line ${row.line} has ${count(cells, 'cell')}, but the table has ${count(this.grid.width, 'column')}. ` +
        `It starts with ${quote(String(row.cells[0]))}.`,
    );
  }
}

export const quoteRow = (row: Row): string =>
  `line ${row.line} (${quote(filledCells(row).slice(0, 20).join(' '))})`;
