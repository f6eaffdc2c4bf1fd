import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Annotation, Dataset } from '../dataset';
import { toAnnotation } from '../labels';
import { checkShape, invalidFile } from '../limits';
import { someQuoted } from '../phrases';
import type { ReadSettings } from '../read-options';
import { applyExport } from './apply-export';
import { noteSetAside } from './column-notes';
import { doubtColumns, doubtRows } from './doubts';
import { speaksOfPeople } from './header-words';
import { reasons } from './reasons';
import { assignRoles, type Roles } from './roles';
import { spellNames } from './row-names';
import type { LabelRow } from './rows';
import { annotationOf, checkNumbers, headerAt, isEmptyColumn, nameColumn, type Table } from './table';
import { findTotalRow } from './totals';

/**
 * A table with one line for each row of the matrix. `labelRows` become column annotations. One that `isSuspect` was
 * warned of as long, and other advice would mislead.
 */
export function readWide(
  table: Table,
  { labelRows, isSuspect }: { labelRows: LabelRow[]; isSuspect: boolean },
  settings: ReadSettings,
  account: ReadAccount,
): Dataset {
  const roles = assignRoles(table, settings);
  const isEmpty = roles.data.every((column) => isEmptyColumn(table, column));
  if (roles.data.length === 0 || (isEmpty && [...roles.aside.values()].includes('text')))
    throw noNumbers(table, roles, account);
  const isSettled = settings.include || settings.keepColumns || settings.rowNames === false || roles.known;
  const doubt = isSettled || isSuspect ? undefined : doubtColumns(table, roles, account.samples === 'rows');
  if (doubt) account.warnings.push(doubt);
  noteSetAside(table, roles, settings, isSuspect || Boolean(doubt?.includes('--keep-columns')), account);
  const total = findTotalRow(table, [roles.names ?? 0, ...roles.aside.keys()], roles.data);
  if (total) account.notes.push(`Row left out (totals): ${quote(total)}.`);
  const rows = table.grid.rows - (total ? 1 : 0);

  const rowDoubt =
    settings.dropRows || settings.keepRows || isSuspect ? undefined : doubtRows(table, roles, rows);
  if (rowDoubt) account.warnings.push(rowDoubt);
  const dataset = toDataset({ table, roles, rows, labelRows }, settings, account);
  if (roles.known) applyExport(roles.known, dataset, settings, account);
  return dataset;
}

/** Takes the first `rows` of a table apart by its columns' roles, and says so in the account. */
export function toDataset(
  { table, roles, rows, labelRows }: { table: Table; roles: Roles; rows: number; labelRows: LabelRow[] },
  settings: ReadSettings,
  account: ReadAccount,
): Dataset {
  const { grid } = table;
  const { names, qualifier, data, aside } = roles;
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

  const spare = [...aside.keys()].find((column) => aside.get(column) === 'id');
  const rowNames = spellNames(table, roles, rows, spare);
  if (names !== undefined)
    account.rowNamesFrom = [names, qualifier ?? []]
      .flat()
      .map((column) => nameColumn(table, column))
      .join(' with ');
  if (table.header?.some(speaksOfPeople)) account.samples ??= 'rows';

  const columnAnnotations = labelRows.map(({ line, cells, title }) => {
    const own = cells[names ?? -1] || cells.slice(0, data[0]).find((cell) => cell !== '');
    return toAnnotation(
      String((title ?? own) || `Line ${line}`),
      data.map((column) => String(cells[column] ?? '')),
    );
  });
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
