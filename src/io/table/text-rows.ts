import { max } from 'd3-array';
import { invalidFile, limits } from '../limits';
import type { Lines } from '../stream/lines';
import { FieldSplitter } from './fields';
import type { NumberFormat } from './number-format';
import { isNumberInAnyStyle } from './numbers';
import { type Cell, filledLength, type Row, type RowSource, rowsToSample, sampleSize } from './rows';
import { detectSeparator } from './separator';

const typicalCellLength = 6;
/** The last comments, among which a header is looked for. */
const MOST_COMMENTS = 4;
/** A quote that takes in this many lines of numbers is a stray one. */
const MOST_ROWS_IN_CELL = 100;
/** The characters that are looked through for the end of a sampled record. */
const MOST_SAMPLED = 2 ** 23;

interface Text {
  line: number;
  text: string;
}

/** The rows of delimited text, past any comments, code fence or Excel `sep=` line at the top. */
export async function openTextRows(lines: Lines, givenSeparator?: string): Promise<RowSource> {
  let declared: string | undefined;
  let comments: Text[] = [];
  await lines.skipWhile((text, line) => {
    const declaration = /^"?sep=([\t ,;|:])"?[,;\s]*$/i.exec(text);
    if (declaration) declared = declaration[1];
    else if (isComment(text)) comments = [...comments, { line, text }].slice(-MOST_COMMENTS);
    else return text.trim() === '' || text.startsWith('```');
    return true;
  });

  const longest = max(await lines.peek(sampleSize.least), (text) => text.length) ?? 0;
  const sample = await peekRecords(lines, rowsToSample(longest / typicalCellLength));
  const separator = givenSeparator ?? declared ?? detectSeparator(sample.map((record) => record.join(' ')));
  const splitter = new FieldSplitter(separator);

  const head: Row[] = [];
  const sampler = rowAssembler(splitter, (row) => head.push(row));
  for (const [offset, text] of sample.flat().entries()) sampler.add(text, lines.number + offset);
  return {
    head,
    separator,
    comment: likeliestHeader(comments, splitter, max(head, filledLength) ?? 0),
    async forEach(visit, numbers) {
      const assembler = rowAssembler(splitter, visit, numbers);
      await lines.forEach(assembler.add);
      assembler.finish();
    },
  };
}

/** "#N/A,1,2" and "#hashtag,1,NA" are rows. */
const isComment = (text: string): boolean =>
  text.startsWith('#') &&
  !/^#N\/A/i.test(text) &&
  !(/^#[^\s#]/.test(text) && /[\t,;]-?[\d.]+([\t,;](NA|NaN)?)*$/.test(text.slice(-40)));

/** The last comment with a cell for each column, or else the last. Its `#` may be a cell of its own. */
function likeliestHeader(comments: Text[], splitter: FieldSplitter, width: number): Row | undefined {
  const rows = comments.map(({ line, text }) => {
    const cells = splitter.split(text.replace(/^#+ */, '')) ?? [];
    return { line, cells: cells[0] === '' && filledLength({ line, cells }) > width ? cells.slice(1) : cells };
  });
  const isRule = ({ cells }: Row) => cells.every((cell) => /^[-=]*$/.test(String(cell)));
  return rows.findLast((row) => filledLength(row) === width && !isRule(row)) ?? rows.at(-1);
}

/** The lines of each of the next records, as far as their quotes show before the separator is known. */
async function peekRecords(lines: Lines, wanted: number): Promise<string[][]> {
  const records: string[][] = [];
  let [isOpen, length, ahead] = [false, 0, await lines.peek(wanted)];
  for (let at = 0; (isOpen || records.length < wanted) && !(isOpen && length > MOST_SAMPLED); at++) {
    if (at === ahead.length) ahead = await lines.peek(at + wanted);
    const text = ahead[at];
    if (text === undefined) break;
    if (isOpen) records[records.length - 1].push(text);
    else records.push([text]);
    length = (isOpen ? length : 0) + text.length + typicalCellLength;
    if (text.split('"').length % 2 === 0) isOpen = !isOpen && /(^|[\t,;|])"/.test(text);
  }
  return isOpen ? ahead.slice(0, wanted).map((text) => [text]) : records;
}

/** As a row of data does, and a line of prose does not. */
const endsInNumber = (cells: Cell[]): boolean =>
  isNumberInAnyStyle(String(cells.slice(1).findLast((cell) => cell !== '') ?? ''));

/** Turns lines into rows. A quoted cell can run over several lines. */
function rowAssembler(splitter: FieldSplitter, visit: (row: Row) => void, numbers?: NumberFormat) {
  let open: Text | undefined;
  let rowsInCell = 0;
  const finish = () => {
    if (open) throw invalidFile(`Line ${open.line} opens a quote that is not closed.`);
  };
  const add = (text: string, line: number) => {
    const whole = open ? { line: open.line, text: `${open.text}\n${text}` } : { line, text };
    // To split the whole record again at each of its lines would take quadratic time.
    const staysOpen = open && !splitter.split(`"${text}`);
    const row = staysOpen ? undefined : splitter.splitRow(whole.text, whole.line, numbers);
    open = row ? undefined : whole;
    rowsInCell = row ? 0 : rowsInCell + Number(endsInNumber(splitter.split(text) ?? []));
    if (row) visit(row);
    else if (rowsInCell > MOST_ROWS_IN_CELL || whole.text.length > limits.lineLength) finish();
  };
  return { add, finish };
}
