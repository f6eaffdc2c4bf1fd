import { max } from 'd3-array';
import { invalidFile } from '../limits';
import type { Lines } from '../stream/lines';
import { FieldSplitter } from './fields';
import type { NumberFormat } from './number-format';
import { type Row, type RowSource, rowsToSample, sampleSize } from './rows';
import { detectSeparator } from './separator';

const maxLinesInCell = 100;
const typicalCellLength = 6;

/** The rows of delimited text, past any comments, code fence or Excel `sep=` line at the top. */
export async function openTextRows(lines: Lines, givenSeparator?: string): Promise<RowSource> {
  let declared: string | undefined;
  let comment: { line: number; text: string } | undefined;
  await lines.skipWhile((text, line) => {
    const declaration = /^"?sep=([\t ,;|:])"?[,;\s]*$/i.exec(text);
    if (declaration) declared = declaration[1];
    else if (isComment(text)) comment = { line, text: text.replace(/^#+ */, '') };
    else return text.trim() === '' || text.startsWith('```');
    return true;
  });

  const longest = max(await lines.peek(sampleSize.least), (text) => text.length) ?? 0;
  const sample = await lines.peek(rowsToSample(longest / typicalCellLength));
  const separator = givenSeparator ?? declared ?? detectSeparator(sample);
  const splitter = new FieldSplitter(separator);

  const head: Row[] = [];
  const sampler = rowAssembler(splitter, (row) => head.push(row));
  for (const [offset, text] of sample.entries()) sampler.add(text, lines.number + offset);
  return {
    head,
    separator,
    comment: comment && { line: comment.line, cells: splitter.split(comment.text) ?? [] },
    async forEach(visit, numbers) {
      const assembler = rowAssembler(splitter, visit, numbers);
      await lines.forEach(assembler.add);
      assembler.finish();
    },
  };
}

/** "#N/A,1,2" and "#hashtag,1,2" are rows. */
const isComment = (text: string): boolean =>
  text.startsWith('#') &&
  !/^#N\/A/i.test(text) &&
  !(/^#[^\s#]/.test(text) && /[\t,;]-?[\d.]+$/.test(text.slice(-40)));

/** Turns lines into rows. A quoted cell can run over several lines. */
function rowAssembler(splitter: FieldSplitter, visit: (row: Row) => void, numbers?: NumberFormat) {
  let open: { line: number; text: string } | undefined;
  const finish = () => {
    if (open) throw invalidFile(`Line ${open.line} opens a quote that is not closed.`);
  };
  const add = (text: string, line: number) => {
    const whole = open ? { line: open.line, text: `${open.text}\n${text}` } : { line, text };
    const row = splitter.splitRow(whole.text, whole.line, numbers);
    open = row ? undefined : whole;
    if (row) visit(row);
    else if (line - whole.line >= maxLinesInCell) finish();
  };
  return { add, finish };
}
