// One line into cells. CSV libraries take neither runs of blanks nor R's \" beside the usual "",
// and they make a string of every number, which is most of the time that a large table takes.
import { checkLimit, limits } from '../limits';
import type { DecimalMark } from './numbers';
import type { Cell, Row } from './rows';

/** As a separator, a space stands for any run of spaces and tabs. */
export const blanks = ' ';

const tab = 0x09;
const space = 0x20;
const quote = 0x22;
const plus = 0x2b;
const minus = 0x2d;
const zero = 0x30;
const lowerE = 0x65;
const upperE = 0x45;
// No ASCII character has these codes.
const notAscii = 0x80;
const noMark = 0xfe;
const endOfLine = 0xff;

const encoder = new TextEncoder();
// Up to 15 digits and their power of ten are exact, so one division rounds correctly.
const exactDigits = 15;
const powersOfTen = Array.from({ length: exactDigits + 1 }, (_, power) => Number(`1e${power}`));

export class FieldSplitter {
  private readonly separator: string;
  private readonly separatorCode: number;
  private text = '';
  /** One byte for each character of `text`, then `endOfLine`. Bytes scan twice as fast as a string does. */
  private codes = new Uint8Array(0);
  private at = 0;
  /** The numbers since the last text. In a list that holds text too, each would be an object on the heap. */
  private run = new Float64Array(0);
  private runLength = 0;

  /** `separator` is one ASCII character. */
  constructor(separator: string) {
    this.separator = separator;
    this.separatorCode = separator.charCodeAt(0);
  }

  /** The cells of a line as text, or `undefined` if it ends inside quotes. */
  split(text: string): Cell[] | undefined {
    return this.splitRow(text, 0)?.cells;
  }

  /** Given `numbers`, plain numbers come as numbers, except in the first cell, where "1.10" is likely a name. */
  splitRow(text: string, line: number, numbers?: { mark: DecimalMark | undefined }): Row | undefined {
    this.load(text);
    const mark = numbers?.mark && numbers.mark !== this.separator ? numbers.mark.charCodeAt(0) : noMark;
    const cells: Cell[] = [];
    const quoted: number[] = [];
    while (this.at <= text.length) {
      this.at = this.afterPadding(this.at);
      if (this.at === text.length && this.separator === blanks) break;
      if (numbers && cells.length > 0 && this.readNumbers(mark)) continue;
      const isQuoted = this.codes[this.at] === quote;
      const cell = this.readText();
      if (cell === undefined) return undefined;
      for (let at = 0; at < this.runLength; at++) cells.push(this.run[at]);
      this.runLength = 0;
      if (isQuoted) quoted.push(cells.length);
      checkLimit(cells.push(cell), limits.axisLength, 'cells in one line');
      this.at++;
    }
    return {
      line,
      cells,
      quoted,
      tail: this.runLength > 0 ? this.run.subarray(0, this.runLength) : undefined,
    };
  }

  private load(text: string): void {
    if (this.codes.length <= text.length) {
      this.codes = new Uint8Array(2 * text.length + 1);
      this.run = new Float64Array(text.length);
    }
    const { codes } = this;
    // The encoder is faster on long lines, but only in ASCII are its bytes in step with the characters.
    const copied = text.length > 64 && encoder.encodeInto(text, codes).written === text.length;
    if (!copied) for (let at = 0; at < text.length; at++) codes[at] = Math.min(text.charCodeAt(at), notAscii);
    codes[text.length] = endOfLine;
    this.text = text;
    this.at = 0;
    this.runLength = 0;
  }

  /**
   * Takes a run of plain numbers, and returns whether there was one. It stops at anything else, and at what may
   * be an id, as 007 and 2E13 are.
   */
  private readNumbers(mark: number): boolean {
    const { codes, separatorCode } = this;
    const before = this.runLength;
    for (let code = separatorCode; code !== endOfLine; ) {
      const negative = codes[this.at] === minus;
      const start = negative ? this.at + 1 : this.at;
      let end = start;
      let digits = 0;
      for (code = codes[end]; code >= zero && code <= zero + 9; code = codes[++end])
        digits = digits * 10 + (code - zero);
      const markAt = end;
      if (end === start || (end > start + 1 && codes[start] === zero)) break;
      if (code === mark)
        for (code = codes[++end]; code >= zero && code <= zero + 9; code = codes[++end])
          digits = digits * 10 + (code - zero);

      const decimals = end > markAt ? end - markAt - 1 : 0;
      if (markAt - start + decimals <= exactDigits && (code === separatorCode || this.endsField(code))) {
        const size = decimals === 0 ? digits : digits / powersOfTen[decimals];
        this.run[this.runLength++] = negative ? -size : size;
        this.at = end + 1;
      } else if (end > markAt && this.readLongDecimal(markAt, end)) code = codes[this.at - 1];
      else break;
    }
    return this.runLength > before;
  }

  /** A decimal with an exponent, or with more digits than can be summed exactly. */
  private readLongDecimal(markAt: number, digitsEnd: number): boolean {
    const { codes } = this;
    let end = digitsEnd;
    if (codes[end] === lowerE || codes[end] === upperE) {
      end += codes[end + 1] === minus || codes[end + 1] === plus ? 2 : 1;
      while (codes[end] >= zero && codes[end] <= zero + 9) end++;
    }
    const spelled = this.text.slice(this.at, end);
    const value = Number(this.text[markAt] === ',' ? spelled.replace(',', '.') : spelled);
    if (!Number.isFinite(value) || !this.endsField(codes[end])) return false;
    this.run[this.runLength++] = value;
    this.at = end + 1;
    return true;
  }

  private readText(): string | undefined {
    if (this.codes[this.at] !== quote) return this.readBare(this.at);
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
    return close >= 0 && this.endsField(this.codes[this.afterQuote(close)]);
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
    while (!this.endsField(this.codes[this.at])) this.at++;
    return this.text.slice(start, this.at).trim();
  }

  private afterPadding(from: number): number {
    let at = from;
    while (this.codes[at] === space || (this.codes[at] === tab && this.separatorCode !== tab)) at++;
    return at;
  }

  private endsField(code: number): boolean {
    return (
      code === this.separatorCode || code === endOfLine || (code === tab && this.separatorCode === space)
    );
  }
}
