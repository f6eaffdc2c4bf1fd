// A cell that is merged down a group of rows is stored in the first, and holds for them all.
import { group } from 'd3-array';
import { isNumberInAnyStyle } from '../table/numbers';
import type { Cell, Row } from '../table/rows';

/** The first column of a merged cell, from 0, and its first and last lines. */
export interface Merge {
  column: number;
  top: number;
  bottom: number;
}

/** A title or a header is left as it is, for the search for the table. It has no numbers, or has cells merged across. */
export function* fillMerged(rows: Iterable<Row>, merges: Merge[]): Generator<Row> {
  const byTop = group(merges, ({ top }) => top);
  let open: (Merge & { cell: Cell })[] = [];
  for (const row of rows) {
    const { line, cells } = row;
    open = open.filter(({ bottom }) => bottom >= line);
    for (const { column, cell } of open) {
      while (cells.length <= column) cells.push('');
      cells[column] = cell;
    }
    const starting = (byTop.get(line) ?? []).filter(({ column }) => (cells[column] ?? '') !== '');
    const areGroups = starting.length > 0 && starting.every(({ bottom }) => bottom > line);
    if (areGroups && cells.some((cell) => isNumberInAnyStyle(String(cell))))
      open.push(...starting.map((merge) => ({ ...merge, cell: cells[merge.column] })));
    yield row;
  }
}
