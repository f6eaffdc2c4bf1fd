import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Annotation, Dataset } from '../dataset';
import { toAnnotation } from '../labels';
import { checkShape, invalidFile } from '../limits';
import { some } from '../phrases';
import type { ReadSettings } from '../read-options';
import { doubtfulRows } from './edges';
import { isHeaded, type KnownExport } from './known-exports';
import { assignRoles, doubtfulColumns, type Roles, reasons } from './roles';
import type { Row } from './rows';
import { checkNumbers, headerAt, nameColumn, type Table } from './table';
import { endsInTotalColumn, endsInTotalRow } from './totals';

/** A table with one line for each row of the matrix. `labelRows` become column annotations. */
export function readWide(
  table: Table,
  labelRows: Row[],
  settings: ReadSettings,
  account: ReadAccount,
): Dataset {
  const roles = assignRoles(table, settings);
  if (roles.data.length === 0) throw noNumbers(table, account);
  if (!settings.include && !settings.keepColumns && !roles.known && settings.rowNames !== false)
    for (const { columns, cause } of doubtfulColumns(table, roles)) {
      const names = some(columns.map((column) => nameColumn(table, column)));
      const numbers = columns.map((column) => column + 1).join(',');
      account.warnings.push(
        `Read as data, though ${cause}: ${names}. If that is wrong, give --exclude ${numbers}.`,
      );
    }

  if (!settings.include && !settings.keepColumns && endsInTotalColumn(table, roles.data))
    roles.aside.set(roles.data.pop() as number, 'total');
  let { rows } = table.grid;
  if (endsInTotalRow(table, roles.names, roles.data))
    account.notes.push(`Row left out (totals): ${quote(table.grid.label(--rows, roles.names ?? 0))}.`);

  const guessed = [...roles.aside].filter(([, reason]) =>
    ['id', 'class', 'quoted', 'counter', 'total', 'fact'].includes(reason),
  );
  const { names } = roles;
  if (
    names !== undefined &&
    settings.rowNames === undefined &&
    table.grid.textsIn(names) === 0 &&
    table.header?.[names] !== ''
  )
    account.notes.push(
      `The numbers in ${nameColumn(table, names)} were taken as names. If they are data, give --include ${names + 1}.`,
    );
  if (guessed.length > 0) account.notes.push('To read such a column as data, name it with --include.');
  if (!settings.dropRows && !settings.keepRows)
    for (const { rows: found, cause } of doubtfulRows(table.grid, rows, roles.data)) {
      const nameOf = (row: number) =>
        names === undefined ? `row ${row + 1}` : quote(table.grid.label(row, names));
      account.warnings.push(
        `Read as data, though ${cause}: ${some(found.map(nameOf))}. If that is wrong, give --drop-rows ${found.map((row) => row + 1)}.`,
      );
    }
  const dataset = toDataset({ table, roles, rows, labelRows }, settings, account);
  if (roles.known) applyExport(roles.known, dataset, settings, account);
  return dataset;
}

function applyExport(
  known: KnownExport,
  dataset: Dataset,
  settings: ReadSettings,
  account: ReadAccount,
): void {
  const { name, zeroIsMissing, flags } = known;
  const { data } = dataset.matrix;
  if (!settings.keepColumns && account.leftOut.some(({ reason }) => reason !== reasons.text.words))
    account.notes.push(
      `A table from ${name}, so only the columns like ${quote(dataset.columnNames[0])} are data. --keep-columns chooses others.`,
    );
  const areMeasures = dataset.columnNames.every((column) =>
    known.measures.some((measure) => isHeaded(column, measure)),
  );
  if (zeroIsMissing && areMeasures && settings.absent !== 'zero') {
    for (let cell = 0; cell < data.length; cell++) if (data[cell] === 0) data[cell] = Number.NaN;
    account.notes.push('A 0 there means not measured, and is missing. --absent zero keeps it.');
  }
  const raised = dataset.rowAnnotations.filter(
    ({ name, values }) => flags && isHeaded(name, flags) && values.includes('+'),
  );
  if (raised.length > 0 && !settings.dropRows) {
    const choices = JSON.stringify(raised.map((flag) => `${flag.name}=+`).join());
    account.warnings.push(
      `Rows that ${name} marks as decoys or contaminants are kept. --drop-rows=${choices} leaves them out.`,
    );
  }
}

/** Takes the first `rows` of a table apart by its columns' roles, and says so in the account. */
export function toDataset(
  { table, roles, rows, labelRows }: { table: Table; roles: Roles; rows: number; labelRows: Row[] },
  settings: ReadSettings,
  account: ReadAccount,
): Dataset {
  const { grid } = table;
  const { names, data, aside } = roles;
  checkNumbers(table, data);
  checkShape(rows, data.length, settings.maxCells);

  const rowAnnotations: Annotation[] = [];
  for (const [column, reason] of aside) {
    const { words, annotation } = reasons[reason];
    account.leftOut.push({ column: nameColumn(table, column), reason: words, annotation });
    const name = headerAt(table, column) || `Column ${column + 1}`;
    if (annotation)
      rowAnnotations.push(
        toAnnotation(name, grid.labels(column, rows), ['id', 'class', 'quoted'].includes(reason)),
      );
  }

  // Where a gene has no symbol, its id is the next best name.
  const spare = [...aside.keys()].find((column) => aside.get(column) === 'id');
  const rowNames = Array.from({ length: rows }, (_, row) =>
    names === undefined ? '' : grid.label(row, names) || (spare === undefined ? '' : grid.label(row, spare)),
  );
  if (names !== undefined) account.rowNamesFrom = nameColumn(table, names);

  const columnAnnotations = labelRows.map(({ line, cells }) =>
    toAnnotation(
      String((names !== undefined && cells[names]) || `Line ${line}`),
      data.map((column) => String(cells[column] ?? '')),
    ),
  );
  const columnNames = data.map((column) => headerAt(table, column));
  return { matrix: grid.intoMatrix(rows, data), rowNames, columnNames, rowAnnotations, columnAnnotations };
}

function noNumbers({ grid }: Table, account: ReadAccount): Error {
  const example = grid.firstText.findLast((cell) => cell);
  return invalidFile(
    `No column holds data (read as ${account.storage.join(', ')}).` +
      (example ? ` Line ${example.line} has ${quote(example.text)}.` : '') +
      ' Check --separator and --skip, or name data columns with --include.',
  );
}
