// A GEO series matrix: "!" lines that describe the series and its samples, around a table.
import type { ReadAccount } from '../account';
import type { Annotation } from '../dataset';
import { toAnnotation } from '../labels';
import { countingIdleLines, invalidFile } from '../limits';
import { someQuoted } from '../phrases';
import type { ReadSettings } from '../read-options';
import type { Stored } from '../sparse';
import type { Lines } from '../stream/lines';
import { FieldSplitter } from '../table/fields';
import { readTable } from '../table/read-table';
import type { Row } from '../table/rows';
import { openTextRows } from '../table/text-rows';

export const isGeoSeries = (firstLine: string): boolean => /^"?!(series|sample)_/i.test(firstLine);

export async function readGeoSeries(
  lines: Lines,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<Stored> {
  const described: string[] = [];
  await lines.skipWhile((text) => {
    if (/^"?!Sample_(title|source_name|characteristics)/.test(text)) described.push(text);
    return /^"?!|^[\s,;]*$/.test(text);
  });
  const source = await openTextRows(lines, settings.separator);
  const isEnd = (row: Row) => row.cells[0] === '!series_matrix_table_end';
  const head = source.head.filter((row) => !isEnd(row));
  if (head.length < 2)
    throw invalidFile(
      'This series matrix has no values. GEO keeps those of sequencing studies in supplementary files.',
    );

  let ended = false;
  const passOver = countingIdleLines();
  const forEach: typeof source.forEach = (visit, numbers) =>
    source.forEach((row) => {
      ended ||= isEnd(row);
      if (ended) passOver();
      else visit(row);
    }, numbers);
  const dataset = await readTable({ ...source, head, forEach }, { ...settings, long: false }, account);
  account.format = 'GEO series matrix';
  account.samples = 'columns';
  if (!ended)
    account.warnings.push('The line !series_matrix_table_end is missing, so the file may be cut short.');

  const splitter = new FieldSplitter(source.separator ?? '\t');
  const samples = head[0].cells.slice(1).map(String);
  const places = dataset.columnNames.map((name) => samples.indexOf(name));
  const annotations = sampleAnnotations(
    described.map((text) => (splitter.split(text) ?? ['']).map(String)),
    places,
  );
  if (annotations.length > 0)
    account.notes.push(`Column annotations: ${someQuoted(annotations.map(({ name }) => name))}.`);
  return { ...dataset, columnAnnotations: [...dataset.columnAnnotations, ...annotations] };
}

/** Characteristics are "key: value", and samples need not list their keys in the same order. */
function sampleAnnotations(rows: string[][], places: number[]): Annotation[] {
  const fields = new Map<string, string[]>();
  for (const [tag, ...cells] of rows)
    for (const [column, place] of places.entries()) {
      const text = cells[place] ?? '';
      if (text === '') continue;
      const colon = tag.includes('characteristics') ? text.indexOf(': ') : -1;
      const name =
        colon > 0 ? text.slice(0, colon) : tag.replace(/^!Sample_|_ch1$/g, '').replaceAll('_', ' ');
      const values = fields.get(name) ?? places.map(() => '');
      values[column] = colon > 0 ? text.slice(colon + 2).trim() : text;
      fields.set(name, values);
    }
  return [...fields]
    .filter(([, values]) => new Set(values).size > 1)
    .map(([name, values]) => toAnnotation(name, values));
}
