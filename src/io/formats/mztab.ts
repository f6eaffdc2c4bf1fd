// mzTab 1.0 and mzTab-M: lines of metadata, then a table for each kind of molecule. Each line starts with its kind.
import { quote, refuseOption } from '../../core/shared';
import type { ReadAccount } from '../account';
import { typedAnnotation } from '../labels';
import { checkLimit, invalidFile, limits } from '../limits';
import type { ReadSettings } from '../read-options';
import type { Stored } from '../sparse';
import type { Lines } from '../stream/lines';
import { readTable } from '../table/read-table';
import { isBlank, type Row } from '../table/rows';
import { openTextRows } from '../table/text-rows';

/** By the mark of their header: the mark of their rows, and what those are. */
const SECTIONS = new Map([
  ['PRH', ['PRT', 'proteins']],
  ['PEH', ['PEP', 'peptides']],
  ['SMH', ['SML', 'molecules']],
  ['SFH', ['SMF', 'features']],
]);

/** Only a line that plainly belongs elsewhere is passed over. */
const MARKED = /^(MTD|COM|PR[HT]|PE[HP]|PS[HM]|SM[HLFE]|S[FE]H)\b/;

export const isMzTab = (lines: string[]): boolean =>
  /^MTD\t/.test(lines.find((line) => !/^(COM\b|\s*$)/.test(line)) ?? '');

export async function readMzTab(
  lines: Lines,
  { matrix, ...settings }: ReadSettings,
  account: ReadAccount,
): Promise<Stored> {
  const metadata = new Map<string, string>();
  const isWanted = (text: string) => {
    const section = SECTIONS.get(text.slice(0, 3));
    return section && text.includes('abundance_') && (matrix ?? section[1]) === section[1];
  };
  await lines.skipWhile((text) => {
    const [, key, value] = /^MTD\t([^\t]+)\t([^\t]*)/.exec(text) ?? [];
    if (key) metadata.set(key.trim(), value.trim());
    return !isWanted(text);
  });
  const [header] = await lines.peek(1);
  if (!header && matrix)
    refuseOption(
      `This mzTab file has no abundances of ${quote(matrix)}. Its tables may be of proteins, peptides, molecules or features.`,
    );
  if (!header) throw invalidFile('This mzTab file has identifications, but no abundances.');
  const [mark, kind] = SECTIONS.get(header.slice(0, 3)) as string[];
  const others: string[] = [];
  lines.rewrite((text) => {
    if (text === header) return text;
    const other = SECTIONS.get(text.slice(0, 3));
    if (other && text.includes('abundance_')) others.push(other[1]);
    return MARKED.test(text) && !text.startsWith(mark) ? '' : text.replace(/\tnull(?=\t|$)/g, '\t');
  });
  const { head, forEach } = await openTextRows(lines, '\t');
  const isRow = (row: Row) => row.line > head[0].line && !isBlank(row);
  const stored = await readTable(
    {
      head: [head[0], ...head.filter(isRow)],
      header: head[0],
      separator: '\t',
      forEach: (visit, numbers) =>
        forEach((row) => {
          // The file's other tables are passed over, and may be far longer than this one.
          checkLimit(row.line, limits.tableLines, 'lines');
          if (isRow(row)) visit(row);
        }, numbers),
    },
    { ...settings, long: false },
    account,
  );
  account.format = 'mzTab';
  account.notes.push(
    `The rows are ${kind}.${others.length > 0 ? ` Others, which --matrix reads: ${others.join(', ')}.` : ''}`,
  );
  return withMetadata(stored, metadata);
}

/** The metadata may name each assay, and put it under a study variable. */
function withMetadata(stored: Stored, metadata: Map<string, string>): Stored {
  const titleOf = (key: string) => metadata.get(key) || metadata.get(`${key}-description`);
  const keys = stored.columnNames.map(
    (name) => /abundance_((assay|study_variable)\[\d+\])$/.exec(name)?.[1] ?? '',
  );
  const variables = new Map<string, string>();
  for (const [key, assays] of metadata) {
    const [, variable] = /^(study_variable\[\d+\])-assay_refs$/.exec(key) ?? [];
    if (variable)
      for (const assay of assays.split(/ *[,|] */)) variables.set(assay, titleOf(variable) ?? variable);
  }
  if (keys.some((key) => variables.has(key)))
    stored.columnAnnotations.push(
      typedAnnotation(
        'Study variable',
        keys.map((key) => variables.get(key)),
      ),
    );
  const titles = keys.map(titleOf);
  const areNames = titles.every(Boolean) && new Set(titles).size === titles.length;
  return areNames ? { ...stored, columnNames: titles as string[] } : stored;
}
