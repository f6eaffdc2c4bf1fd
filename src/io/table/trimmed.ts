// Editors and some exports cut the tabs off the ends of lines, so that rows whose last values are missing come up short.
import { max, range } from 'd3-array';
import type { Row, RowSource } from './rows';

/**
 * The first rows at the header's length, or undefined if they were not trimmed. One short row is more likely damage, and
 * short rows that all come last are remarks.
 */
export function padTrimmed({ head, separator }: RowSource): Row[] | undefined {
  const [header, ...rows] = head.filter(({ cells }) => cells.length > 1);
  if (separator !== '\t' || !header || head.some(({ cells }) => cells.length > 1 && cells.at(-1) === ''))
    return undefined;
  const width = header.cells.length;
  const short = rows.filter(({ cells }) => cells.length < width);
  const later = rows.slice(rows.indexOf(short[0]));
  if (short.length < 2 || max(later, ({ cells }) => cells.length) !== width) return undefined;
  return head.map((row) =>
    short.includes(row) ? { ...row, cells: range(width).map((at) => row.cells[at] ?? '') } : row,
  );
}
