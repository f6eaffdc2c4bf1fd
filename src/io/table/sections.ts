// Where the block of data ends. A file may go on with other tables, and a table may have rows of words among its numbers.
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import { count, some } from '../phrases';
import { type Body, quoteRow } from './body';
import { isBookkeepingRow, namesASummary } from './header-words';
import type { NumberFormat } from './number-format';
import { allCells, filledCells, isBlank, leadOf, type Row, type RowSource } from './rows';
import type { Sample } from './sample';
import { areDistinct, areRepeating, areWhole } from './sequences';

/** The most rows without numbers that wait for the next row to show what they are. */
const MOST_HELD = 200;
/** Fewer rows or numbers than this are settings, and no table. */
const LEAST = { rows: 3, numbers: 2 };

const numbersIn = (row: Row, numbers: NumberFormat): number =>
  row.cells.filter((cell) => Number.isFinite(numbers.read(cell))).length;

/** The first rows, without any later table. Unless `takesAny`, a narrow table over a wide one is its preamble. */
export function firstTable({ head, separator }: RowSource, numbers: NumberFormat, takesAny: boolean): Row[] {
  const places = head.flatMap((row, at) => (holdsNumbers(row, numbers, LEAST.numbers) ? at : []));
  for (let seen = LEAST.rows; seen < places.length; seen++) {
    const [last, next] = [places[seen - 1], places[seen]];
    const between = head.slice(last + 1, next);
    const hasGap = between.some(isBlank) || (!separator && head[next].line - head[last].line > next - last);
    const hasHeader =
      between.some((row) => filledCells(row).length > 1 && !areRepeating(filledCells(row))) ||
      head[next].cells.join() === head[places[0]].cells.join();
    // A corner block starts further in than its table.
    if (!hasGap || !hasHeader || leadOf(head[last]) > leadOf(head[next])) continue;
    const isPreamble = 2 * numbersIn(head[last], numbers) <= numbersIn(head[next], numbers);
    if (takesAny || !isPreamble) return head.slice(0, last + 1);
  }
  return head;
}

function holdsNumbers({ cells, tail }: Row, numbers: NumberFormat, least: number): boolean {
  let found = tail?.length ?? 0;
  for (let at = cells.length - 1; at >= 0 && found < least; at--)
    if (Number.isFinite(numbers.read(cells[at]))) found++;
  return found >= least;
}

/** Passes the rows of the first table on to a body, and keeps back the rest. */
export class Sections {
  /** Rows of classes among or under the data. */
  readonly labelRows: Row[] = [];
  /** For each later table, the last line before it and the row that opens it. */
  private readonly later: { after: number; opening: Row }[] = [];
  private readonly passedOver: Row[] = [];
  private held: Row[] = [];
  private firstName: unknown;
  /** Of the latest row of numbers. */
  private lastLine = 0;

  constructor(
    private readonly body: Body,
    private readonly sample: Sample,
    private readonly header: string[] | undefined,
  ) {}

  add(row: Row): void {
    const { sample } = this;
    const isAfterBreak = this.held.length > 0 || (sample.isSheet && row.line > this.lastLine + 1);
    // After a break, one number may be part of a title.
    if (!holdsNumbers(row, sample.numbers, isAfterBreak && sample.block.length > 1 ? LEAST.numbers : 1)) {
      if (this.held.push({ line: row.line, cells: allCells(row) }) > MOST_HELD) this.release(false);
      return;
    }
    if (isAfterBreak) {
      const opening = this.lastLine > 0 ? this.findOpening(row) : undefined;
      if (opening) this.later.push({ after: this.lastLine, opening });
      this.release(false);
    }
    this.firstName ??= row.cells[sample.lead];
    this.lastLine = row.line;
    if (this.later.length === 0) this.body.add(row);
    else this.body.passOver();
  }

  finish(account: ReadAccount): void {
    this.release(true);
    const { later, passedOver, labelRows } = this;
    if (passedOver.length > 0)
      account.notes.push(`Passed over among the rows: ${some(passedOver.map(quoteRow), 3)}.`);
    if (labelRows.length > 0)
      account.warnings.push(
        `Read as annotations of the columns, since they hold only words: ${some(labelRows.map(quoteRow), 3)}.`,
      );
    const flags = later.map(
      ({ after, opening }) => `--skip ${after} for ${quote(filledCells(opening).slice(0, 8).join(' '))}`,
    );
    if (later.length > 0)
      account.warnings.push(
        `Only the first table was read. The file has ${count(later.length, 'more table')}: give ${some(flags, 10)}.`,
      );
  }

  /** The first row of another table, if the held rows and this row of numbers start one. */
  private findOpening(given: Row): Row | undefined {
    const { sample, held } = this;
    const row = { line: given.line, cells: allCells(given) };
    const hasGap = held.some(isBlank) || (sample.isSheet && row.line - this.lastLine > held.length + 1);
    const filled = held.filter((each) => !isBlank(each) && !isAside(each));
    const heading = filled.findLast((each) => sample.isHeading(each));
    const hasTitle = filled.some((each) => each !== heading && this.isTitle(each));
    const opens = heading
      ? hasGap || (this.isHeader(heading) ? hasTitle : this.isOtherHeader(heading))
      : hasGap && (this.isHeader(row) || (hasTitle && this.startsOver(row)));
    return opens ? (held.find((each) => !isBlank(each)) ?? row) : undefined;
  }

  private isTitle(row: Row): boolean {
    const cells = filledCells(row);
    return (
      cells.length <= 2 && leadOf(row) <= this.sample.lead && cells.every((cell) => this.sample.isWord(cell))
    );
  }

  /** Whether a row under a title has another width, the header's corner over other numbers, or the first row's name. */
  private startsOver(row: Row): boolean {
    const { sample, header } = this;
    const name = row.cells[sample.lead];
    if (!sample.isAsWide(row)) return true;
    if (name === header?.[sample.lead])
      return areWhole(sample.valuesOf(row)) && areDistinct(sample.valuesOf(row));
    return name === this.firstName && sample.isWord(name);
  }

  private isHeader(row: Row): boolean {
    const names = this.header?.filter((name) => name !== '') ?? [];
    return filledCells(row).join() === names.join();
  }

  private isOtherHeader(row: Row): boolean {
    const { sample } = this;
    return sample.isClasses(row) && areDistinct(sample.tally(row).words);
  }

  /** Settles the held rows. Those that are `last` have no numbers below them. */
  private release(areLast: boolean): void {
    const { sample, body } = this;
    let [line, isBelowGap] = [this.lastLine, false];
    // A bare name over blanks is a row with no values.
    const isFooter = areLast && this.held.some(({ cells }) => cells.some((cell) => /\s/.test(String(cell))));
    const footer: Row[] = [];
    for (const row of this.held.splice(0)) {
      isBelowGap ||= isBlank(row) || (sample.isSheet && row.line > line + 1);
      line = row.line;
      const isRemark = isBelowGap && filledCells(row).every((cell) => sample.isWord(cell));
      if (this.later.length > 0) body.passOver();
      else if (isBlank(row) || isAside(row) || (areLast && this.lastLine === 0)) body.add(row);
      else if (this.isHeader(row)) this.passOver(row);
      else if (sample.isClasses(row)) {
        this.labelRows.push(row);
        body.passOver();
      } else if (isRemark && isFooter) footer.push(row);
      else if (isRemark && !areLast && !sample.isSheet && row.cells.length === 1) this.passOver(row);
      else body.add(row);
    }
    body.footer.push(...footer);
  }

  private passOver(row: Row): void {
    this.passedOver.push(row);
    this.body.passOver();
  }
}

/** Comments, bookkeeping and summaries, which a body knows. */
function isAside(row: Row): boolean {
  const name = String(filledCells(row)[0]);
  return name.startsWith('#') || isBookkeepingRow(name) || namesASummary(name);
}
