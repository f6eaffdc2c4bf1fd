import type { ReadAccount } from './account';
import { refuseForeignFormat } from './formats/foreign';
import { openSheetRows } from './formats/xlsx';
import { invalidFile } from './limits';
import { count, someQuoted } from './phrases';
import type { ReadSettings } from './read-options';
import { type Bytes, type Source, startsWith, withBytes } from './stream/bytes';
import { Lines } from './stream/lines';
import { decodeText } from './stream/text';
import { openZip } from './stream/zip';
import type { RowSource } from './table/rows';

/** What a file holds once it is unpacked and decoded. */
export type Input = { lines: Lines } | { sheet: RowSource } | { npy: Bytes };

/** Tells a file's kind from its content, never from its name, and runs `use` on it. */
export function withInput<Result>(
  source: Source,
  settings: ReadSettings,
  account: ReadAccount,
  use: (input: Input) => Promise<Result>,
): Promise<Result> {
  return withBytes(source, async (bytes) => {
    if (bytes.gzipped) account.storage.push('gzip');
    if (startsWith(bytes, '\x93NUMPY')) return use({ npy: bytes });
    if (!startsWith(bytes, 'PK\x03\x04')) {
      refuseForeignFormat(bytes);
      const lines = new Lines(
        decodeText(bytes, typeof source === 'string' ? 'utf-8' : settings.encoding, account.warnings),
      );
      await lines.skipWhile((text, line) => line <= (settings.skip ?? 0) || text.trim() === '');
      return use({ lines });
    }

    const archive = await openZip(bytes);
    const { names } = archive;
    // Excel keeps a workbook's parts in xl/, and some other writers at the top.
    const folder = ['xl/', ''].find((start) => names.includes(`${start}workbook.xml`));
    if (folder !== undefined) return use({ sheet: openSheetRows(archive, folder, settings, account) });
    if (account.storage.includes('zip'))
      throw invalidFile('This is a zip file inside a zip file. Unpack it first.');
    if (names.length !== 1)
      throw invalidFile(
        `This zip file is no xlsx workbook, and holds ${count(names.length, 'file')}: ${someQuoted(names)}. Unpack it and choose one.`,
      );
    account.storage.push('zip');
    return withInput(archive.extract(names[0]) ?? '', settings, account, use);
  });
}
