// JSON.parse needs one string, and engines cap strings near 512 MB. Only the matrices can be that long, so their
// "data" lists are parsed as they stream by, and JSON.parse gets the outline that is left.

import { sum } from 'd3-array';
import { isObject } from '../../core/shared';
import { allocate, checkLimit, limits } from '../limits';
import { LONGEST_RUN, type Run, unpackRun } from './runs';

// Inside a JSON string every quote is escaped, so this can only match a member's name.
const listStart = /"data"\s{0,64}:\s{0,64}\[/;
const longestListStart = 140;
const maxOutlineLength = 2 ** 28;

export class OutlineParser {
  private outline = '';
  private pending = '';
  private readonly lists: Float64Array[] = [];
  /** The numbers so far, while inside a list. */
  private parts: Run[] | undefined;
  private cells = 0;

  /** Throws a SyntaxError at anything in a list that is not a finite number or null. */
  write(text: string): void {
    this.pending += text;
    while (this.parts ? this.readList(this.parts) : this.readOutline());
    checkLimit(
      this.outline.length + this.pending.length,
      maxOutlineLength,
      'characters outside its matrices',
    );
  }

  /** The document, with each "data" list as a Float64Array. */
  finish(): unknown {
    if (this.parts) throw new SyntaxError('The text ends inside a matrix');
    const document: unknown = JSON.parse(this.outline + this.pending);
    this.attachLists(document, 0);
    return document;
  }

  private attachLists(value: unknown, depth: number): void {
    if (!isObject(value)) return;
    if (depth > 16) throw new SyntaxError('The members are nested too deeply');
    if ('data' in value && Array.isArray(value.data)) value.data = this.lists[value.data[0]];
    for (const member of Array.isArray(value) ? value : Object.values(value))
      if (!ArrayBuffer.isView(member)) this.attachLists(member, depth + 1);
  }

  /** Returns whether it came to a list. */
  private readOutline(): boolean {
    const match = listStart.exec(this.pending);
    const end = match ? match.index + match[0].length : Math.max(0, this.pending.length - longestListStart);
    this.outline += this.pending.slice(0, end) + (match ? this.lists.length : '');
    this.pending = this.pending.slice(end);
    if (match) this.parts = [];
    return match !== null;
  }

  /** Returns whether the list ended. */
  private readList(parts: Run[]): boolean {
    const close = this.pending.indexOf(']');
    const end = close >= 0 ? close : this.pending.lastIndexOf(',');
    if (end < 0) {
      if (this.pending.length > LONGEST_RUN) throw new SyntaxError('A cell of a matrix is too long');
      return false;
    }
    const cells: unknown[] = JSON.parse(`[${this.pending.slice(0, end)}]`);
    for (const values of typeof cells[0] === 'string' ? cells : [cells]) {
      const part = typeof values === 'string' ? unpackRun(values) : toNumbers(values as unknown[]);
      parts.push(part);
      this.cells += part.length;
      checkLimit(this.cells, 3 * limits.cells, 'entries in its matrices');
    }
    this.pending = this.pending.slice(close >= 0 ? end : end + 1);
    if (close >= 0) this.closeList(parts);
    return close >= 0;
  }

  private closeList(parts: Run[]): void {
    const list = allocate(sum(parts, (part) => part.length));
    parts.reduce((at, part) => {
      list.set(part, at);
      return at + part.length;
    }, 0);
    this.lists.push(list);
    this.parts = undefined;
  }
}

function toNumbers(cells: unknown[]): Float64Array {
  if (!Array.isArray(cells)) throw new SyntaxError('A matrix mixes runs with numbers');
  const values = new Float64Array(cells.length);
  for (let at = 0; at < cells.length; at++) {
    if (cells[at] !== null && !Number.isFinite(cells[at]))
      throw new SyntaxError('A cell of a matrix is not a number');
    values[at] = (cells[at] as number | null) ?? Number.NaN;
  }
  return values;
}
