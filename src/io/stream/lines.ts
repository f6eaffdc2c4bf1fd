import { sum } from 'd3-array';
import { checkLimit, limits } from '../limits';

/** A stream of lines, whatever ends them, that can be looked into before it is read. */
export class Lines {
  /** The number of the next line, from 1. */
  number = 1;
  private passedLength = 0;
  private waiting: string[] = [];
  private source: AsyncIterator<string[]>;

  constructor(text: AsyncIterable<string>) {
    this.source = splitLines(text);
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
    const { source } = this;
    this.waiting = this.waiting.map((text) => change(text));
    this.source = {
      async next() {
        const next = await source.next();
        return next.done ? next : { value: next.value.map((text) => change(text)) };
      },
    };
  }

  /** Consumes the rest. */
  async forEach(visit: (text: string, number: number) => void): Promise<void> {
    do {
      for (const text of this.waiting.splice(0)) visit(text, this.number++);
    } while (await this.fill());
  }

  private async fill(): Promise<boolean> {
    const next = await this.source.next();
    if (!next.done) this.waiting = this.waiting.concat(next.value);
    return !next.done;
  }
}

async function* splitLines(pieces: AsyncIterable<string>): AsyncGenerator<string[]> {
  let unfinished = '';
  let afterReturn = false;
  for await (const piece of pieces) {
    if (piece === '') continue;
    const text: string = afterReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    afterReturn = text.endsWith('\r');
    const lines = (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text).split('\n');
    lines[0] = unfinished + lines[0];
    checkLimit(lines[0].length, limits.lineLength, 'characters in one line');
    unfinished = lines.pop() ?? '';
    yield lines;
  }
  if (unfinished !== '') yield [unfinished];
}
