// Text that is a plain table once each line is respelled, and long preambles above one.
import { greatest } from 'd3-array';
import type { ReadAccount } from '../account';
import { count } from '../phrases';
import type { Lines } from '../stream/lines';
import { isNumberInAnyStyle } from '../table/numbers';

interface Dialect {
  /** Of the first line. */
  signature: RegExp;
  respell(line: string): string;
  note: string;
}

const DIALECTS: Dialect[] = [
  {
    signature: /^[^\t,;:]+(::[^\t,;:]+){2,}$/,
    respell: (line) => line.replaceAll('::', '\t'),
    note: 'The cells are parted by "::".',
  },
  {
    signature: /^[\w,]+\\(TIME_PERIOD|time|geo) *\t/i,
    respell: (line) => line.replace(/\t(?::|(-?[\d.]+)) ?[a-z@CN]*(?=\t|$)/g, '\t$1'),
    note: 'A table from Eurostat: ":" is missing, and a letter after a value is a flag, which is passed over.',
  },
];

export async function respellDialect(lines: Lines, account: ReadAccount): Promise<void> {
  const [first = ''] = await lines.peek(1);
  const dialect = DIALECTS.find(({ signature }) => signature.test(first.slice(0, 1000)));
  if (!dialect) return;
  lines.rewrite(dialect.respell);
  account.notes.push(dialect.note);
}

const MOST_PREAMBLE = 5000;
/** The lines above the first row of numbers that the search for a header is left with. */
const HEADROOM = 6;
/** This many rows of numbers in a row, all of one length, are a table. */
const RUN = 3;

const cellsOf = (line: string): string[] =>
  greatest(
    ['\t', ',', ';'].map((separator) => line.split(separator)),
    (cells) => cells.length,
  ) as string[];

/** The number of cells, if there are more than a setting and its value, and at least a third are numbers. */
function numericWidth(line: string): number {
  const cells = cellsOf(line.slice(0, 2000));
  const numbers = cells.filter((cell) => isNumberInAnyStyle(cell.replaceAll('"', '').trim())).length;
  return cells.length > 2 && numbers >= 2 && 3 * numbers >= cells.length ? cells.length : 0;
}

/** Instruments write hundreds of lines of settings first, which would fill the sample that the layout is judged on. */
export async function skipPreamble(lines: Lines, account: ReadAccount): Promise<void> {
  const opening = await lines.peek(2 * HEADROOM);
  if (
    opening.some((line) => line.length > 2000) ||
    opening.slice(HEADROOM).filter(numericWidth).length >= RUN
  )
    return;
  const ahead = await lines.peek(MOST_PREAMBLE);
  const widths = ahead.map(numericWidth);
  const start = widths.findIndex(
    (width, at) => width > 0 && widths.slice(at, at + RUN).filter((each) => each === width).length === RUN,
  );
  if (start < 0) return;
  const least = cellsOf(ahead[start]).length - 1;
  // Lines as wide as the table's are its own rows, however few numbers they hold. A header may lack its corner.
  const skipped = ahead.findIndex(
    (line, at) => cellsOf(line).length >= (at > start - HEADROOM ? least : Math.max(3, least)),
  );
  if (skipped < HEADROOM) return;
  const end = lines.number + skipped;
  await lines.skipWhile((_, line) => line < end);
  account.notes.push(`Passed over ${count(skipped, 'line')} above the table.`);
}
