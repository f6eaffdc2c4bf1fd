import { sum } from 'd3-array';
import { checkLimit, limits } from '../limits';

/** A stream of lines, whatever ends them, that can be looked into before it is read. */
export class Lines {
  /** The number of the next line, from 1. */
  number = 1;
  private passedLength = 0;
  private waiting: string[] = [];
  private readonly source: AsyncIterator<string>;
  private change: ((text: string) => string) | undefined;

  constructor(text: AsyncIterable<string>) {
    this.source = wholeLines(text);
  }

  /** The next `wanted` lines, or all that are left, without consuming them. */
  async peek(wanted: number): Promise<string[]> {
    while (this.waiting.length < wanted && (await this.fill()));
    return this.waiting.slice(0, wanted);
  }

  /** Consumes lines for as long as `passOver` accepts them. */
  async skipWhile(passOver: (text: string, number: number) => boolean): Promise<void> {
    do {
      const kept = this.waiting.findIndex((text, at) => !passOver(text, this.number + at));
      const passed = this.waiting.splice(0, kept < 0 ? this.waiting.length : kept);
      this.number += passed.length;
      this.passedLength += sum(passed, (text) => text.length);
      checkLimit(this.number, limits.idleLines, 'lines before its table');
      checkLimit(this.passedLength, limits.preambleLength, 'characters before its table');
    } while (this.waiting.length === 0 && (await this.fill()));
  }

  /** Has all lines from here on read as `change` writes them. */
  rewrite(change: (text: string) => string): void {
    const earlier = this.change;
    this.waiting = this.waiting.map((text) => change(text));
    this.change = earlier ? (text) => change(earlier(text)) : change;
  }

  /**
   * Consumes the rest. To make a string of each line is most of a large file's cost, so `skim` may take a line where it stands.
   * It then returns where the next one begins, and else 0.
   */
  async forEach(
    visit: (text: string, number: number) => void,
    skim?: (block: string, start: number) => number,
  ): Promise<void> {
    do {
      for (const text of this.waiting.splice(0)) visit(text, this.number++);
    } while (await this.fill(skim && !this.change ? (block) => this.skimAll(block, skim, visit) : undefined));
  }

  private skimAll(
    block: string,
    skim: (block: string, start: number) => number,
    visit: (text: string, number: number) => void,
  ): void {
    for (let start = 0; start < block.length; this.number++) {
      let next = skim(block, start);
      if (next === 0) {
        next = block.indexOf('\n', start) + 1;
        visit(block.slice(start, next - 1), this.number);
      }
      start = next;
    }
  }

  private async fill(take = (block: string) => this.queue(block)): Promise<boolean> {
    const next = await this.source.next();
    if (!next.done) take(next.value);
    return !next.done;
  }

  private queue(block: string): void {
    const { change } = this;
    const lines = block.split('\n').slice(0, -1);
    this.waiting = this.waiting.concat(change ? lines.map((text) => change(text)) : lines);
  }
}

/** Blocks of lines that each end in a line feed. */
async function* wholeLines(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let unfinished = '';
  let afterReturn = false;
  for await (const piece of pieces) {
    if (piece === '') continue;
    const rest: string = afterReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    afterReturn = rest.endsWith('\r');
    const text = rest.includes('\r') ? rest.replace(/\r\n?/g, '\n') : rest;
    const [first, end] = [text.indexOf('\n') + 1, text.lastIndexOf('\n') + 1];
    checkLimit(
      unfinished.length + (end > 0 ? first - 1 : text.length),
      limits.lineLength,
      'characters in one line',
    );
    // The line that was begun goes apart, or the whole piece would be copied onto it.
    if (end > 0) yield unfinished + text.slice(0, first);
    if (end > first) yield text.slice(first, end);
    unfinished = (end > 0 ? '' : unfinished) + text.slice(end);
  }
  if (unfinished !== '') yield `${unfinished}\n`;
}
