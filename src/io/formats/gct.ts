// GCT declares its shape and its annotations on line 2, so nothing is guessed: numeric annotations stay annotations.
import { range } from 'd3-array';
import type { ReadAccount } from '../account';
import type { Dataset } from '../dataset';
import { checkShape, countingIdleLines, invalidFile } from '../limits';
import { count, someQuoted } from '../phrases';
import type { ReadSettings } from '../read-options';
import type { Lines } from '../stream/lines';
import { Body } from '../table/body';
import { Grid } from '../table/grid';
import { NumberFormat } from '../table/number-format';
import { noteDialect } from '../table/read-table';
import type { Reason } from '../table/reasons';
import type { Roles } from '../table/roles';
import { allCells, filledLength, isBlank, type Row } from '../table/rows';
import { findColumns, forHeader, type Table } from '../table/table';
import { openTextRows } from '../table/text-rows';
import { toDataset } from '../table/wide';

export const isGct = (firstLine: string): boolean => /^"?#1\.[23]"?[\s,;"]*$/.test(firstLine);

export async function readGct(lines: Lines, settings: ReadSettings, account: ReadAccount): Promise<Dataset> {
  const { rows, columns, rowFields, columnFields } = await readCounts(lines);
  checkShape(rows, columns, settings.maxCells);
  const width = 1 + rowFields + columns;

  const source = await openTextRows(lines, settings.separator);
  const header = source.head.find((row) => !isBlank(row));
  if (!header || filledLength(header) !== width)
    throw invalidFile(
      `The GCT counts call for a header of ${count(width, 'cell')}, but it has ${header ? filledLength(header) : 'none'}.`,
    );
  const values = source.head
    .slice(1 + columnFields)
    .map(({ line, cells }) => ({ line, cells: cells.slice(rowFields) }));
  const numbers = new NumberFormat(values, source.separator, settings);
  const grid = new Grid(width, numbers, (column) => column <= rowFields);
  const body = new Body(grid, numbers, { leastCells: width, maxCells: settings.maxCells });
  const miscounted = (found: string) =>
    invalidFile(`The GCT counts call for ${count(rows, 'row')}, but ${found}.`);
  const labelRows: Row[] = [];
  const passOver = countingIdleLines();
  await source.forEach((row) => {
    if (row.line <= header.line || isBlank(row)) passOver();
    else if (labelRows.length < columnFields) labelRows.push({ line: row.line, cells: allCells(row) });
    else body.add(row);
    if (grid.rows > rows) throw miscounted(`line ${row.line} is one more`);
  }, numbers);
  if (grid.rows < rows) throw miscounted(`the file has ${grid.rows}`);

  account.format = 'GCT';
  account.samples = 'columns';
  account.columnNamesFrom = `line ${header.line}`;
  account.notes.push(...body.notes());
  noteDialect(source, numbers, account);
  const table = { grid, header: header.cells.slice(0, width).map(String) };
  const named = labelRows.map(({ line, cells }) => ({
    line,
    cells: cells.map((cell, at) => (at <= rowFields ? cells[0] : cell)),
  }));
  const dataset = toDataset(
    {
      table,
      roles: declaredRoles(table, rowFields, forHeader(settings, table.header)),
      rows,
      labelRows: named,
    },
    settings,
    account,
  );
  if (columnFields > 0)
    account.notes.push(`Column annotations: ${someQuoted(labelRows.map(({ cells }) => String(cells[0])))}.`);

  // The Connectivity Map's tools write -666 for an unknown annotation.
  for (const annotation of [...dataset.rowAnnotations, ...dataset.columnAnnotations])
    annotation.values = annotation.values.map((value) => (String(value) === '-666' ? null : value));
  return dataset;
}

async function readCounts(lines: Lines) {
  const first = lines.number;
  let [version, counts] = ['', ''];
  await lines.skipWhile((text, line) => {
    if (counts !== '') return false;
    if (line === first) version = text;
    else counts = text.replace(/[\s,;"]+/g, ' ').trim();
    return true;
  });
  const annotated = version.includes('1.3');
  if (!(annotated ? /^\d+ \d+( \d+ \d+)?$/ : /^\d+ \d+$/).test(counts))
    throw invalidFile(
      `Line 2 of a GCT file must count its rows and columns${annotated ? ', then their annotations' : ''}.`,
    );
  const [rows, columns, rowFields = annotated ? 0 : 1, columnFields = 0] = counts.split(' ').map(Number);
  return { rows, columns, rowFields, columnFields };
}

function declaredRoles(
  table: Table,
  rowFields: number,
  { rowNames = 1, exclude = [], keepColumns }: ReadSettings,
): Roles {
  const aside = new Map<number, Reason>(range(1 + rowFields).map((column) => [column, 'declared']));
  for (const column of exclude.flatMap((choice) => findColumns(table, choice))) aside.set(column, 'asked');
  const kept = keepColumns && new Set(keepColumns.flatMap((choice) => findColumns(table, choice)));
  for (const column of range(table.grid.width))
    if (kept && !kept.has(column) && !aside.has(column)) aside.set(column, 'other');
  const names = rowNames === false ? undefined : findColumns(table, rowNames)[0];
  const data = range(table.grid.width).filter((column) => column !== names && !aside.has(column));
  if (names !== undefined) aside.delete(names);
  return { names, data, aside };
}
