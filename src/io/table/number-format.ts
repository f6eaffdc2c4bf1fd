import { quote } from '../../core/shared';
import { invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import { type DecimalMark, groupedNumber, isMissingWord, parseNumber } from './numbers';

/** The ways of writing 0 and 1 in words. */
const ANSWERS = [
  ['false', 'true'],
  ['no', 'yes'],
  ['n', 'y'],
  ['f', 't'],
];

/** The first columns, which show whether a table is written so. */
const MOST_COLUMNS = 2000;

/** How one table writes its numbers and its missing cells. */
export class NumberFormat {
  /** Unset for as long as the table has shown only whole numbers. */
  mark: DecimalMark | undefined;
  /** The words for 0 and 1, in a table that is mostly these. */
  readonly answers: string[] | undefined;
  private readonly moreMissing: Set<string>;

  /** `sample` holds the first rows. */
  constructor(
    sample: { line: number; cells: (string | number)[] }[],
    separator: string | undefined,
    settings: ReadSettings,
  ) {
    this.moreMissing = new Set(settings.missing?.map((word) => word.trim().toLowerCase()));
    // A first column often holds names, such as 1.10, that say nothing of the numbers.
    const values = sample.map(({ line, cells }) => ({
      line,
      cells: cells.length > 1 ? cells.slice(1) : cells,
    }));
    this.mark = settings.decimal ?? detectMark(values, separator);
    const below = values
      .slice(1)
      .flatMap(({ cells }) => cells.slice(0, MOST_COLUMNS).map((cell) => String(cell).toLowerCase()))
      .filter((word) => !isMissingWord(word));
    this.answers = ANSWERS.find(
      (pair) => 2 * below.filter((word) => pair.includes(word)).length > below.length,
    );
  }

  /** The cell's number, NaN if it is missing, or `undefined` if it is text. */
  read(cell: string | number): number | undefined {
    if (typeof cell === 'number') return cell;
    if (cell === '') return Number.NaN;
    const value = this.mark ? parseNumber(cell, this.mark) : this.readAndSettleMark(cell);
    if (value !== undefined) return value;
    const word = cell.toLowerCase();
    if (isMissingWord(word) || this.moreMissing.has(word)) return Number.NaN;
    return this.answers?.includes(word) ? this.answers.indexOf(word) : undefined;
  }

  private readAndSettleMark(text: string): number | undefined {
    const [point, comma] = [parseNumber(text, '.'), parseNumber(text, ',')];
    if (point === comma) return point;
    if (point !== undefined && comma !== undefined && text.includes(',')) return undefined;
    this.mark = point === undefined ? ',' : '.';
    return point ?? comma;
  }
}

function detectMark(
  rows: { line: number; cells: (string | number)[] }[],
  separator?: string,
): DecimalMark | undefined {
  const votes = { '.': 0, ',': 0 };
  let doubtful: { line: number; text: string } | undefined;
  for (const { line, cells } of rows)
    for (const text of cells) {
      if (typeof text === 'number' || !/[.,]/.test(text)) continue;
      const point = parseNumber(text, '.') !== undefined;
      const comma =
        (text.includes(',') && parseNumber(text, ',') !== undefined) || groupedNumber[','].test(text);
      if (point !== comma) votes[point ? '.' : ',']++;
      else if (point && (!doubtful || (text.includes(',') && !doubtful.text.includes(','))))
        doubtful = { line, text };
    }
  if (votes['.'] + votes[','] > 0) return votes[','] > votes['.'] ? ',' : '.';
  if (!doubtful) return undefined;
  if (separator === ',' || !doubtful.text.includes(',')) return '.';
  throw invalidFile(
    `Line ${doubtful.line}: the comma in ${quote(doubtful.text)} could mark decimals or thousands. ` +
      'Give --decimal comma or --decimal point.',
  );
}
