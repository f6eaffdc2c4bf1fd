import { spellNonFinite } from '../io/saved/format';
import type { Printing } from './flags/output';

/** Sentences go to standard output unless JSON does. Warnings go to standard error, and into the JSON. */
export class Printer {
  private readonly warnings: string[] = [];
  private readonly mode: Printing;

  constructor(
    mode: Printing,
    private readonly stream: NodeJS.WritableStream = process.stdout,
  ) {
    this.mode = mode;
  }

  say(lines: string[]): void {
    if (!this.mode.quiet && !this.mode.json) for (const line of lines) this.stream.write(`${line}\n`);
  }

  warn(warnings: string[]): void {
    this.warnings.push(...warnings);
    if (!this.mode.quiet) for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  }

  finish(summary: object): void {
    if (!this.mode.json) return;
    process.stdout.write(`${JSON.stringify({ ...summary, warnings: this.warnings }, spellNonFinite, 2)}\n`);
  }
}
