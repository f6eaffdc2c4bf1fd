// One line into cells. CSV libraries take neither runs of blanks nor R's \" beside the usual "",
// and they make a string of every number, which is most of the time that a large table takes.
import type { DecimalMark } from './numbers';
import type { Cell } from './rows';

/** As a separator, a space stands for any run of spaces and tabs. */
export const blanks = ' ';

const [tab, space, quote, plus, minus, zero, lowerE, upperE] = [...'\t "+-0eE'].map((c) => c.charCodeAt(0));
const endOfLine = -1;
// Up to 15 digits and their power of ten are exact, so one division rounds correctly.
const exactDigits = 15;
const powersOfTen = Array.from({ length: exactDigits + 1 }, (_, power) => Number(`1e${power}`));

export class FieldSplitter {
  private readonly separator: string;
  private readonly separatorCode: number;
  private text = '';
  private at = 0;

  constructor(separator: string) {
    this.separator = separator;
    this.separatorCode = separator.charCodeAt(0);
  }

  /**
   * The cells of a line, or `undefined` if it ends inside quotes. Given `numbers`, plain numbers come as
   * numbers, except in the first cell, where "1.10" is likely a name.
   */
  split(text: string, numbers?: { mark: DecimalMark | undefined }): Cell[] | undefined {
    this.text = text;
    this.at = 0;
    const mark = numbers?.mark && numbers.mark !== this.separator ? numbers.mark.charCodeAt(0) : Number.NaN;
    const cells: Cell[] = [];
    for (; this.at <= text.length; this.at++) {
      this.at = this.afterPadding(this.at);
      if (this.at === text.length && this.separator === blanks) break;
      const value = numbers && cells.length > 0 ? this.readNumber(mark) : Number.NaN;
      const cell = Number.isNaN(value) ? this.readText() : value;
      if (cell === undefined) return undefined;
      cells.push(cell);
    }
    return cells;
  }

  /** Moves past a plain number. Returns NaN and stays at anything else, or at what may be an id, as 007 and 2E13 are. */
  private readNumber(mark: number): number {
    const start = this.at;
    const negative = this.code(start) === minus;
    const firstDigit = negative ? start + 1 : start;
    let end = firstDigit;
    let markAt = -1;
    let digits = 0;
    let code = this.code(end);
    for (; ; code = this.code(++end)) {
      if (code >= zero && code <= zero + 9) digits = digits * 10 + (code - zero);
      else if (code === mark && markAt < 0) markAt = end;
      else break;
    }
    const wholeDigits = (markAt < 0 ? end : markAt) - firstDigit;
    if (wholeDigits === 0 || (wholeDigits > 1 && this.code(firstDigit) === zero)) return Number.NaN;
    const decimals = markAt < 0 ? 0 : end - markAt - 1;
    if (wholeDigits + decimals <= exactDigits && this.endsField(code)) {
      this.at = end;
      return (negative ? -digits : digits) / powersOfTen[decimals];
    }
    return markAt < 0 ? Number.NaN : this.readLongDecimal(markAt, end);
  }

  /** A decimal with an exponent, or with more digits than can be summed exactly. */
  private readLongDecimal(markAt: number, digitsEnd: number): number {
    let end = digitsEnd;
    if (this.code(end) === lowerE || this.code(end) === upperE) {
      end += this.code(end + 1) === minus || this.code(end + 1) === plus ? 2 : 1;
      while (this.code(end) >= zero && this.code(end) <= zero + 9) end++;
    }
    const spelled = this.text.slice(this.at, end);
    const value = Number(this.text[markAt] === ',' ? spelled.replace(',', '.') : spelled);
    if (!Number.isFinite(value) || !this.endsField(this.code(end))) return Number.NaN;
    this.at = end;
    return value;
  }

  private readText(): string | undefined {
    if (this.code(this.at) !== quote) return this.readBare(this.at);
    const { text, at } = this;
    const firstQuote = text.indexOf('"', at + 1);
    if (firstQuote < 0) return undefined;
    if (text[firstQuote - 1] === '\\') {
      const close = this.closingQuote('\\"');
      if (this.closesField(close)) return this.readQuoted(close, '\\"');
    }
    const close = this.closingQuote('""');
    if (close < 0) return undefined;
    return this.closesField(close) ? this.readQuoted(close, '""') : this.readBare(close);
  }

  private closingQuote(escaped: '""' | '\\"'): number {
    let at = this.text.indexOf('"', this.at + 1);
    while (at >= 0 && this.text.startsWith(escaped, escaped === '""' ? at : at - 1))
      at = this.text.indexOf('"', at + (escaped === '""' ? 2 : 1));
    return at;
  }

  private closesField(close: number): boolean {
    return close >= 0 && this.endsField(this.code(this.afterQuote(close)));
  }

  private afterQuote(close: number): number {
    return this.separator === blanks ? close + 1 : this.afterPadding(close + 1);
  }

  private readQuoted(close: number, escaped: string): string {
    const inside = this.text.slice(this.at + 1, close);
    this.at = this.afterQuote(close);
    return inside.replaceAll(escaped, '"').trim();
  }

  /** Takes the text as it stands, up to the first separator at or after `from`. */
  private readBare(from: number): string {
    const start = this.at;
    this.at = from;
    while (!this.endsField(this.code(this.at))) this.at++;
    return this.text.slice(start, this.at).trim();
  }

  private afterPadding(from: number): number {
    let at = from;
    while (this.code(at) === space || (this.code(at) === tab && this.separatorCode !== tab)) at++;
    return at;
  }

  private endsField(code: number): boolean {
    return (
      code === this.separatorCode || code === endOfLine || (code === tab && this.separatorCode === space)
    );
  }

  private code(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : endOfLine;
  }
}
