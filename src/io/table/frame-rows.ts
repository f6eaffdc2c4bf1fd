// Some instruments put a table among dozens of rows that describe its columns, in words and in numbers alike.
import { range } from 'd3-array';
import { checkLimit, limits } from '../limits';
import { type Framed, framedExports, isHeaded } from './known-exports';
import { isBlank, leadOf, type Row, type RowSource, rowsToSample, textAt } from './rows';

function findFrame(head: Row[]) {
  const titles = head.map((row) => textAt(row, leadOf(row)));
  for (const known of framedExports) {
    const [header, marks] = [known.signature, known.frame.marks[0]].map(
      (pattern) => head[titles.findIndex((title) => isHeaded(title, pattern))],
    );
    if (!header || !marks) continue;
    const columns = range(leadOf(marks) + 1, marks.cells.length).filter((column) =>
      known.frame.marks[1].test(textAt(marks, column)),
    );
    if (columns.length > 0) return { ...known, header, columns };
  }
  return undefined;
}

/** The rows of a known export with its header and labels set apart, or undefined for any other table. */
export async function unframe(given: RowSource): Promise<{ source: RowSource; framed: Framed } | undefined> {
  const found = given.header ? undefined : findFrame(given.head);
  if (!found) return undefined;
  const { header, ...framed } = found;
  const { startsData, corner = [] } = framed.frame;
  const lead = leadOf(header);
  const cells = header.cells.map((cell, at) => corner[at - lead] ?? cell);

  const [body, labelRows]: Row[][] = [[], []];
  let held = 0;
  await given.forEach((row) => {
    held += cells.length;
    checkLimit(held, limits.sideTableCells, `cells in a table from ${framed.name}`);
    const isFirst =
      row.line > header.line && !isBlank(row) && startsData(textAt(row, lead), textAt(row, lead + 1));
    const labels = framed.columns.filter((column) => textAt(row, column) !== '').length;
    if (body.length > 0 || isFirst) body.push(row);
    else if (row.line !== header.line && 2 * labels > framed.columns.length) labelRows.push(row);
  });
  const padded = (row: Row): Row => ({ ...row, cells: cells.map((_, at) => row.cells[at] ?? '') });
  const source: RowSource = {
    head: [{ ...header, cells }, ...body.slice(0, rowsToSample(cells.length)).map(padded)],
    header: { line: header.line, cells, labelRows },
    separator: given.separator,
    async forEach(visit) {
      for (const row of body) visit(row);
    },
  };
  return { source, framed };
}
