import type { ReadAccount } from './account';
import { readJsonBiom } from './containers/biom';
import { openArrow } from './containers/frames/arrow';
import { openParquet } from './containers/frames/parquet';
import { readHdf5 } from './containers/hdf5/layouts';
import { readMatlab } from './containers/matlab';
import { readNpz } from './containers/npz';
import { openXls } from './containers/xls';
import { refuseForeignFormat, refuseZarr } from './formats/foreign';
import { readNpy } from './formats/npy';
import { openXlsx } from './formats/xlsx';
import { invalidFile, limits } from './limits';
import { count, someQuoted } from './phrases';
import type { Reading, ReadSettings } from './read-options';
import type { Stored } from './sparse';
import { type Bytes, readWhole, type Source, startsWith, withBytes } from './stream/bytes';
import { Lines } from './stream/lines';
import { decodeText } from './stream/text';
import { openZip } from './stream/zip';
import type { RowSource } from './table/rows';

/** What a file holds once it is unpacked and decoded: text, rows of cells, or a matrix that declares its layout. */
export type Input =
  | { lines: Lines }
  | { rows: RowSource; isSheet: boolean }
  | { readMatrix(options: Reading): Promise<Stored> };

/** A writer may keep a block of its own before the signature, of 512 bytes or twice as many, and so on. */
function isHdf5({ opening }: Bytes): boolean {
  for (let at = 0; at < opening.length; at = 2 * at || 512)
    if (String.fromCharCode(...opening.subarray(at, at + 8)) === '\x89HDF\r\n\x1a\n') return true;
  return false;
}

/** Undefined for text, and for a zip. */
async function openBinary(
  bytes: Bytes,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<Input | undefined> {
  const start = String.fromCharCode(...bytes.start);
  const whole = () => readWhole(bytes, limits.containerBytes, 'a file that is read whole');
  const matrix = (read: typeof readMatlab): Input => ({
    readMatrix: async (options) => read(await whole(), options, account),
  });
  if (start.startsWith('\x93NUMPY')) return { readMatrix: (options) => readNpy(bytes, options, account) };
  if (/^MATLAB 7\.\d MAT-file/.test(start)) return matrix((...given) => readHdf5(...given, true));
  if (start.startsWith('MATLAB 5.0 MAT-file')) return matrix(readMatlab);
  if (/^\s*\{\s*"/.test(start))
    return {
      readMatrix: async (options) =>
        readJsonBiom(await readWhole(bytes, limits.jsonBytes, 'JSON'), options, account),
    };
  if (/^PAR1\p{Cc}/u.test(start))
    return { rows: await openParquet(await whole(), settings, account), isSheet: false };
  if (start.startsWith('ARROW1') || start.startsWith('\xff\xff\xff\xff'))
    return { rows: await openArrow(await whole(), settings, account), isSheet: false };
  if (start.startsWith('\xd0\xcf\x11\xe0'))
    return { rows: await openXls(await whole(), settings, account), isSheet: true };
  return isHdf5(bytes) ? matrix(readHdf5) : undefined;
}

/** Tells a file's kind from its content, never from its name, and runs `use` on it. */
export function withInput<Result>(
  source: Source,
  settings: ReadSettings,
  account: ReadAccount,
  use: (input: Input) => Promise<Result>,
): Promise<Result> {
  return withBytes(source, async (bytes) => {
    if (bytes.gzipped) account.storage.push('gzip');
    refuseForeignFormat(bytes);
    const binary = await openBinary(bytes, settings, account);
    if (binary) return use(binary);
    if (!startsWith(bytes, 'PK\x03\x04')) {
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
    if (folder !== undefined)
      return use({ rows: openXlsx(archive, folder, settings, account), isSheet: true });
    if (names.length > 0 && names.every((name) => name.endsWith('.npy')))
      return use({ readMatrix: (options) => readNpz(archive, options, account) });
    refuseZarr(names);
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
