import { emptyAccount } from './account';
import { checkLimit, countingIdleLines, invalidFile, limits } from './limits';
import { withInput } from './open-input';
import type { ReadSettings } from './read-options';
import type { Source } from './stream/bytes';
import { commonLength, isBlank, type Row } from './table/rows';
import { openTextRows } from './table/text-rows';

export interface PlainRows {
  /** The rows that hold anything. */
  rows: Row[];
  /** The cells in a full row. */
  width: number;
  /** The last comment above them. */
  comment?: Row;
  warnings: string[];
}

/** A side table, such as annotations or edges, read whole from text or xlsx with no guess at its layout. */
export function readPlainRows(
  source: Source,
  settings: Pick<ReadSettings, 'encoding' | 'sheet' | 'separator'> = {},
): Promise<PlainRows> {
  const account = emptyAccount();
  return withInput(source, { ...settings, sheet: settings.sheet ?? 1 }, account, async (input) => {
    if ('readMatrix' in input)
      throw invalidFile('This must be a table, not a NumPy array or another container of matrices.');
    const table = 'rows' in input ? input.rows : await openTextRows(input.lines, settings.separator);
    const rows: Row[] = [];
    let cells = 0;
    const passOver = countingIdleLines();
    await table.forEach((row) => {
      if (isBlank(row)) passOver();
      else {
        cells += row.cells.length;
        rows.push(row);
      }
      checkLimit(cells, limits.sideTableCells, 'cells in a table of annotations or edges');
    });
    const full = ('rows' in input ? table.head : rows)
      .map((row) => row.cells)
      .filter(({ length }) => length > 1);
    return { rows, width: commonLength(full), comment: table.comment, warnings: account.warnings };
  });
}
