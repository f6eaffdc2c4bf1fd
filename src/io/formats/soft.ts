// A GEO DataSet in SOFT: lines that describe it and its subsets of samples, around a table.
import type { ReadAccount } from '../account';
import { toAnnotation } from '../labels';
import { invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import type { Stored } from '../sparse';
import type { Lines } from '../stream/lines';
import { readTable } from '../table/read-table';
import { openTextRows } from '../table/text-rows';

export const isSoft = (firstLine: string): boolean =>
  /^\^(DATABASE|DATASET|SERIES|PLATFORM|SAMPLE) *=/.test(firstLine);

export async function readSoft(lines: Lines, settings: ReadSettings, account: ReadAccount): Promise<Stored> {
  const subsets: Partial<Record<string, string>>[] = [];
  await lines.skipWhile((text) => {
    if (/^\^(SERIES|PLATFORM|SAMPLE)/.test(text))
      throw invalidFile(
        "This SOFT file has a table for each sample or platform. Take the series' matrix file from GEO instead.",
      );
    const [, key, value] = /^!subset_(description|type|sample_id) *= *(.*)/.exec(text) ?? [];
    if (text.startsWith('^SUBSET')) subsets.push({});
    else if (key) Object.assign(subsets.at(-1) ?? {}, { [key]: value.trim() });
    return /^([\^!#]|\s*$)/.test(text);
  });
  lines.rewrite((text) => (text.startsWith('!dataset_table_end') ? '' : text));
  const stored = await readTable(await openTextRows(lines, '\t'), { ...settings, long: false }, account);
  account.format = 'GEO DataSet';
  account.samples = 'columns';

  const fields = new Map<string, string[]>();
  for (const { type = 'subset', description = '', sample_id: ids } of subsets) {
    if (!ids) continue;
    const members = new Set(ids.split(/ *, */));
    const earlier = fields.get(type) ?? [];
    fields.set(
      type,
      stored.columnNames.map((name, at) => (members.has(name) ? description : (earlier[at] ?? ''))),
    );
  }
  stored.columnAnnotations.push(...Array.from(fields, ([name, values]) => toAnnotation(name, values)));
  return stored;
}
