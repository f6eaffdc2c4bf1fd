// Excel's workbooks from before 2007.
import type { ReadAccount } from '../account';
import { openChosenSheet } from '../formats/sheets';
import { invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import { isBlank, type RowSource } from '../table/rows';
import { toCell } from './frames/frame';
import { loadFrames } from './load';

export async function openXls(
  bytes: Uint8Array,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<RowSource> {
  const { readXls } = await loadFrames();
  let workbook: ReturnType<typeof readXls>;
  try {
    workbook = readXls(bytes);
  } catch (cause) {
    throw invalidFile(
      'This Excel file is damaged, from before 1997 or protected by a password. Save it as .xlsx with no password, or as CSV.',
      cause,
    );
  }
  const sheets = workbook.sheets.map(({ name, visibility, rows }) => ({
    name,
    hidden: visibility !== 'visible',
    rows: () =>
      rows
        .map((cells, at) => ({ line: at + 1, cells: Array.from(cells, toCell) }))
        .filter((row) => row.line > (settings.skip ?? 0) && !isBlank(row))
        .values(),
  }));
  return openChosenSheet(sheets, 'xls', settings, account);
}
