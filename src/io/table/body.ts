import { quote } from '../../core/shared';
import { checkLimit, invalidFile, limits } from '../limits';
import { count, some, someQuoted } from '../phrases';
import type { Grid } from './grid';
import { isBookkeepingRow, namesASummary } from './header-words';
import type { NumberFormat } from './number-format';
import { filledCells, filledLength, isBlank, lengthOf, type Row } from './rows';

interface Rules {
  leastCells: number;
  maxCells?: number | undefined;
  /** Whether a schema says that every row is one of data, blank or not. */
  isDeclared?: boolean;
  /** Whether blank rows are not given, as in a sheet, and show only in the numbers of the others. */
  omitsBlanks?: boolean;
}

/** Takes the rows below a header into a grid. It passes over what is not data, and refuses ragged rows. */
export class Body {
  /** Lone texts under the last row, such as a source line. */
  readonly footer: Row[] = [];
  /** The rows of the grid that have a blank line above them. */
  readonly gaps: number[] = [];
  private readonly bookkeeping = new Set<string>();
  private readonly summaries = new Set<string>();
  private comments = 0;
  private marginNotes = 0;
  private seen = 0;
  private lastLine = 0;

  constructor(
    private readonly grid: Grid,
    private readonly numbers: NumberFormat,
    private readonly rules: Rules,
  ) {}

  add(given: Row): void {
    const { grid, rules } = this;
    this.passOver();
    const isGap = isBlank(given) && !rules.isDeclared;
    if (
      (isGap || (rules.omitsBlanks && given.line > this.lastLine + 1)) &&
      grid.rows > (this.gaps.at(-1) ?? 0)
    )
      this.gaps.push(grid.rows);
    this.lastLine = given.line;
    if (isGap) return;
    const row = this.withoutMargin(given);
    const first = String(row.cells[0]);
    const isShort = lengthOf(row) < rules.leastCells;
    const isRagged = isShort || filledLength(row) > grid.width;
    if (isBookkeepingRow(first)) this.bookkeeping.add(first);
    else if (!rules.isDeclared && this.isComment(first, isRagged)) this.comments++;
    else if (this.isSummary(row)) this.summaries.add(String(filledCells(row)[0]));
    else if (isRagged && this.isRemark(row)) this.footer.push(row);
    else if (isRagged || this.footer.length > 0) throw this.ragged(this.footer[0] ?? row);
    else {
      // A column of names is not held against the limit.
      checkLimit((grid.rows + 1) * (grid.width - 1), rules.maxCells ?? limits.cells, 'entries');
      grid.add(row);
    }
  }

  /** Counts a line, so that those which give no row are limited. */
  passOver(): void {
    checkLimit(++this.seen - this.grid.rows, limits.idleLines, 'lines that hold no data');
  }

  notes(): string[] {
    const footer = this.footer.map(quoteRow);
    return [
      this.bookkeeping.size > 0 && `Rows left out (bookkeeping): ${someQuoted([...this.bookkeeping])}.`,
      this.summaries.size > 0 &&
        `Rows left out (summaries below a gap): ${someQuoted([...this.summaries], 12)}.`,
      this.comments > 0 && `Passed over ${count(this.comments, 'comment')} among the rows.`,
      this.marginNotes > 0 && `Passed over ${count(this.marginNotes, 'note')} beside the table.`,
      footer.length > 0 && `Passed over below the table: ${some(footer, 3)}.`,
    ].filter((note) => note !== false);
  }

  /** Words to the right of the table, with a blank cell before them, are a note. */
  private withoutMargin(row: Row): Row {
    const { width } = this.grid;
    if (row.tail || filledLength(row) <= width) return row;
    const start = row.cells.findIndex((cell, at) => at >= width && cell !== '');
    const isApart = row.cells[start - 1] === '' && start > width;
    const areWords = row.cells.slice(start).every((cell) => !Number.isFinite(this.numbers.read(cell)));
    if (!areWords || !(isApart || this.rules.omitsBlanks)) return row;
    this.marginNotes++;
    return { ...row, cells: row.cells.slice(0, width) };
  }

  /** It has a summary's name, and only such rows part it from a gap. Text with a gap after every line has none. */
  private isSummary(row: Row): boolean {
    const { gaps, grid } = this;
    return (
      gaps.at(-1) === grid.rows && 2 * gaps.length <= grid.rows && namesASummary(String(filledCells(row)[0]))
    );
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
