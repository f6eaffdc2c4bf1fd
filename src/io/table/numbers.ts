import { quote } from '../../core/shared';
import { invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';

export type DecimalMark = '.' | ',';

const missingWords = new Set(['', 'na', 'n/a', 'nan', '-nan', 'null', 'none', '#n/a', '<na>', '?', '.']);
const plainNumber = /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/;
const groupedNumber = {
  '.': /^[-+]?[1-9]\d{0,2}([, '’])\d{3}(\1\d{3})*(\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}([. '’])\d{3}(\1\d{3})*(,\d*)?$/,
};
const logicalValues = new Map([
  ['true', 1],
  ['false', 0],
]);

export const isMissingWord = (text: string): boolean => missingWords.has(text.toLowerCase());

/** A finite number as people, spreadsheets and Fortran write it. Anything else is `undefined`. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  const spelled = mark === '.' && plainNumber.test(text) ? text : respell(text, mark);
  const value = spelled === undefined ? Number.NaN : Number(spelled);
  return Number.isFinite(value) ? value : undefined;
}

function respell(text: string, mark: DecimalMark): string | undefined {
  if (/^[A-Za-z]/.test(text)) return undefined;
  let plain = text
    .replace(/[\uff01-\uff5e\u00a0\u2009\u202f]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/[dD](?=[-+]\d+$)/, 'e');
  const thousands = groupedNumber[mark].exec(plain)?.[1];
  if (thousands) plain = plain.replaceAll(thousands, '');
  if (mark === ',' && plain.includes('.')) return undefined;
  if (mark === ',') plain = plain.replace(',', '.');
  return plainNumber.test(plain) ? plain : undefined;
}

export const isNumberInAnyStyle = (text: string): boolean =>
  (parseNumber(text, '.') ?? parseNumber(text, ',')) !== undefined;

export const isInfinite = (text: string): boolean =>
  /^[-+]?(inf|infinity|∞)$/i.test(text) || (plainNumber.test(text) && !Number.isFinite(Number(text)));

/** Text that was meant as a measurement, such as "<0.1", "5%" or "#DIV/0!", and so is no label. */
export const isSpoiledNumber = (text: string): boolean =>
  isInfinite(text) ||
  /^(#[A-Z/0]+[!?]|=[A-Z(].*\d.*)$/.test(text) ||
  isNumberInAnyStyle(text.replace(/^-?[<>≤≥~$€£(]=? ?/, '').replace(/ ?[%€)*-]$/, ''));

/** How one table writes its numbers and its missing cells. */
export class NumberFormat {
  /** Unset for as long as the table has shown only whole numbers. */
  mark: DecimalMark | undefined;
  private readonly moreMissing: Set<string>;
  private readonly logical: boolean;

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
    const below = values.slice(1).flatMap(({ cells }) => cells.map(String));
    this.logical = 2 * below.filter((text) => logicalValues.has(text.toLowerCase())).length > below.length;
  }

  /** The cell's number, NaN if it is missing, or `undefined` if it is text. */
  read(cell: string | number): number | undefined {
    if (typeof cell === 'number') return cell;
    if (cell === '') return Number.NaN;
    const value = this.mark ? parseNumber(cell, this.mark) : this.readAndSettleMark(cell);
    if (value !== undefined) return value;
    const word = cell.toLowerCase();
    if (missingWords.has(word) || this.moreMissing.has(word)) return Number.NaN;
    return this.logical ? logicalValues.get(word) : undefined;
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
