// Spreadsheets often end in a row or a column of sums. It must be named as one and add up, as "total" is a word too.
import { range, sum } from 'd3-array';
import { namesATotal } from './header-words';
import { headerAt, type Table } from './table';

/** Totals may have been summed before their parts were rounded. */
function addsUp(total: number, parts: ArrayLike<number> & Iterable<number>): boolean {
  return Math.abs((total || 0) - sum(parts)) <= 0.01 * sum(parts, Math.abs);
}

/** What the last row is called in one of the columns of `labels`, if it is a total. */
export function findTotalRow({ grid }: Table, labels: number[], data: number[]): string | undefined {
  const last = grid.rows - 1;
  const name = labels.map((column) => grid.label(last, column)).find(namesATotal);
  if (name === undefined || last < 2) return undefined;
  // A sum over a gap is often a gap itself.
  const summed = data.filter((column) => !Number.isNaN(grid.value(last, column)));
  const isSum = (column: number) =>
    addsUp(grid.value(last, column), grid.columnValues(column).subarray(0, last));
  return summed.length > 0 && summed.every(isSum) ? name : undefined;
}

export function endsInTotalColumn(table: Table, data: number[]): boolean {
  const [parts, last] = [data.slice(0, -1), data[data.length - 1]];
  if (parts.length < 2 || !namesATotal(headerAt(table, last))) return false;
  return range(table.grid.rows).every((row) => {
    const values = table.grid.rowValues(row);
    return addsUp(
      values[last],
      parts.map((column) => values[column]),
    );
  });
}
