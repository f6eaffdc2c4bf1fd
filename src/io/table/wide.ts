import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import { spellPlaces } from '../choices';
import type { Annotation, Dataset } from '../dataset';
import { toAnnotation } from '../labels';
import { checkShape, invalidFile } from '../limits';
import { someQuoted } from '../phrases';
import type { ReadSettings } from '../read-options';
import { applyExport } from './apply-export';
import { doubtColumns, doubtRows } from './doubts';
import { speaksOfPeople } from './header-words';
import { assignRoles, type Roles, reasons } from './roles';
import type { Row } from './rows';
import { areWhole } from './sequences';
import { annotationOf, checkNumbers, headerAt, isEmptyColumn, nameColumn, type Table } from './table';
import { endsInTotalColumn, endsInTotalRow } from './totals';

/**
 * A table with one line for each row of the matrix. `labelRows` become column annotations. One that `isSuspect` was
 * warned of as long, and other advice would mislead.
 */
export function readWide(
  table: Table,
  { labelRows, isSuspect }: { labelRows: Row[]; isSuspect: boolean },
  settings: ReadSettings,
  account: ReadAccount,
): Dataset {
  const roles = assignRoles(table, settings);
  const isEmpty = roles.data.every((column) => isEmptyColumn(table, column));
  if (roles.data.length === 0 || (isEmpty && [...roles.aside.values()].includes('text')))
    throw noNumbers(table, roles, account);
  const warn = (warning: string | undefined) => warning && account.warnings.push(warning);
  if (!settings.include && !settings.keepColumns) {
    if (endsInTotalColumn(table, roles.data)) roles.aside.set(roles.data.pop() as number, 'total');
    if (!roles.known && !isSuspect && settings.rowNames !== false)
      warn(doubtColumns(table, roles, account.samples === 'rows'));
    warn(doubtDeclared(table, roles));
  }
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
  if (!settings.dropRows && !settings.keepRows && !isSuspect) warn(doubtRows(table, roles, rows));
  const dataset = toDataset({ table, roles, rows, labelRows }, settings, account);
  if (roles.known) applyExport(roles.known, dataset, settings, account);
  return dataset;
}

/** A column of text that holds only fractions may be a sample that was saved with the wrong type. */
function doubtDeclared(table: Table, { aside }: Roles): string | undefined {
  const columns = [...aside.keys()].filter((column) => {
    const isNumbers = aside.get(column) === 'declared' && table.grid.textsIn(column) === 0;
    return isNumbers && !areWhole(table.grid.columnValues(column).filter((value) => !Number.isNaN(value)));
  });
  if (columns.length === 0) return undefined;
  const names = someQuoted(columns.map((column) => headerAt(table, column)));
  return `Not read as data, since the file declares them text: ${names}. If they are data, give --include ${spellPlaces(columns, table.header)}.`;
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
    if (annotation)
      rowAnnotations.push(
        annotationOf(table, column, grid.labels(column, rows), ['id', 'class', 'quoted'].includes(reason)),
      );
  }

  // Where a gene has no symbol, its id is the next best name.
  const spare = [...aside.keys()].find((column) => aside.get(column) === 'id');
  const rowNames = Array.from({ length: rows }, (_, row) =>
    names === undefined ? '' : grid.label(row, names) || (spare === undefined ? '' : grid.label(row, spare)),
  );
  if (names !== undefined) account.rowNamesFrom = nameColumn(table, names);
  if (table.header?.some(speaksOfPeople)) account.samples ??= 'rows';

  const columnAnnotations = labelRows.map(({ line, cells }) =>
    toAnnotation(
      String(
        (names !== undefined && cells[names]) ||
          (table.framed && cells.find((cell) => cell !== '')) ||
          `Line ${line}`,
      ),
      data.map((column) => String(cells[column] ?? '')),
    ),
  );
  const columnNames = data.map((column) => headerAt(table, column));
  return { matrix: grid.intoMatrix(rows, data), rowNames, columnNames, rowAnnotations, columnAnnotations };
}

function noNumbers({ grid }: Table, { aside }: Roles, account: ReadAccount): Error {
  const texts = [...aside.keys()].filter((column) => aside.get(column) === 'text');
  const words = texts
    .slice(-100)
    .flatMap((column) => grid.labels(column, Math.min(grid.rows, 1000)).filter(Boolean));
  const categories = [...new Set(words)];
  // Under a wrong separator there would be one column, or texts that never repeat.
  if (
    texts.length > 1 &&
    (2 * categories.length <= words.length || 2 * words.length < grid.rows * Math.min(100, texts.length))
  )
    return invalidFile(
      `The table holds categories, such as ${someQuoted(categories, 3)}, and no numbers. Code them as numbers first, such as 1 for an alteration and 0 for none.`,
    );
  const example = grid.firstText.findLast((cell) => cell);
  return invalidFile(
    `No column holds data (read as ${account.storage.join(', ')}).` +
      (example ? ` Line ${example.line} has ${quote(example.text)}.` : '') +
      ' Check --separator and --skip, or name data columns with --include.',
  );
}
