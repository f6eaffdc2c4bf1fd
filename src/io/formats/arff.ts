// Weka's ARFF: a line for each attribute, then the rows.
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import { countingIdleLines, invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import type { Stored } from '../sparse';
import type { Lines } from '../stream/lines';
import { readTable } from '../table/read-table';
import { isBlank, type Row, type RowSource } from '../table/rows';
import { openTextRows } from '../table/text-rows';

export const isArff = (lines: string[]): boolean =>
  /^\s*@relation\s/i.test(lines.find((line) => !/^\s*(%|$)/.test(line)) ?? '');

const doubleQuoted = (line: string): string =>
  line.replace(
    /(?<=^|,|\s)'((?:[^'\\]|\\.)*)'/g,
    (_, text: string) => `"${text.replace(/\\(.)/g, '$1').replaceAll('"', '""')}"`,
  );

/** `{1 5, 3 x}` lists only what is not 0, or not an attribute's first value. */
function expanded(line: string, defaults: string[]): string {
  const cells = [...defaults];
  for (const [, place, value] of line.matchAll(/(\d+)\s+("[^"]*"|[^,}]+)/g)) {
    if (Number(place) >= cells.length)
      throw invalidFile(`The row ${quote(line)} has more attributes than the file declares.`);
    cells[Number(place)] = value;
  }
  return cells.join();
}

export async function readArff(lines: Lines, settings: ReadSettings, account: ReadAccount): Promise<Stored> {
  const attributes: { name: string; type: string }[] = [];
  await lines.skipWhile((text) => {
    const [, name, type] = /^\s*@attribute\s+("[^"]*"|[^\s{]+)\s*(.*)/i.exec(doubleQuoted(text)) ?? [];
    if (name) attributes.push({ name, type });
    return !/^\s*@data\b/i.test(text);
  });
  const defaults = attributes.map(({ type }) => /^\{\s*([^,}]+)/.exec(type)?.[1] ?? '0');
  lines.rewrite((text) => {
    if (/^\s*@data\b/i.test(text)) return attributes.map(({ name }) => name).join();
    if (/^\s*%/.test(text)) return '';
    const line = doubleQuoted(text).trim();
    if (line.startsWith('{')) return expanded(line, defaults);
    // Blanks part values too.
    return line.replace(/("[^"]*")|\s*,\s*|\s+/g, (_, quoted?: string) => quoted ?? ',');
  });
  const labels = attributes.flatMap(({ type }, column) =>
    /^(numeric|real|integer)/i.test(type) ? [] : column,
  );
  // Attributes that are all codes, such as {0,1}, are the data.
  const texts = 2 * labels.length > attributes.length ? [] : labels;
  const { head, forEach, separator } = await openTextRows(lines, ',');
  const known = (row: Row): Row => ({ ...row, cells: row.cells.map((cell) => (cell === '?' ? '' : cell)) });
  const passOver = countingIdleLines();
  const source: RowSource = {
    head: head.filter((row) => !isBlank(row)),
    header: head[0],
    separator,
    texts,
    forEach: (visit, numbers) => forEach((row) => (isBlank(row) ? passOver() : visit(known(row))), numbers),
  };
  if (!settings.long) account.samples = 'rows';
  const stored = await readTable(source, { long: false, ...settings }, account);
  account.format = 'ARFF';
  account.columnNamesFrom = 'the attributes';
  return stored;
}
