// What is known of an export beyond which of its columns are data.
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Choice } from '../choices';
import type { Dataset } from '../dataset';
import { count } from '../phrases';
import type { ReadSettings } from '../read-options';
import { keepRows, type Stored } from '../sparse';
import { isHeaded, type KnownExport, marksDecoys } from './known-exports';
import { reasons } from './reasons';

export function blankZeros(
  { zeroIsMissing }: KnownExport,
  values: Float64Array,
  { absent }: ReadSettings,
  account: ReadAccount,
): void {
  if (!zeroIsMissing || absent === 'zero') return;
  for (let cell = 0; cell < values.length; cell++) if (values[cell] === 0) values[cell] = Number.NaN;
  account.notes.push('A 0 there means not measured, and is missing. --absent zero keeps it.');
}

export function applyExport(
  known: KnownExport,
  dataset: Dataset,
  settings: ReadSettings,
  account: ReadAccount,
): void {
  const { name, flags, samples } = known;
  const { columnNames, matrix } = dataset;
  const areMeasures = columnNames.every((column) =>
    known.measures.some((measure) => isHeaded(column, measure)),
  );
  if (areMeasures) account.samples = samples === 'rows' ? 'rows' : 'columns';
  if (!settings.keepColumns && known.mayBeSingle && matrix.columns === 1)
    account.warnings.push(
      `This table from ${name} is of one sample, so only ${quote(columnNames[0])} was read. To cluster samples, put that column of each into one table.`,
    );
  else if (!settings.keepColumns && !name)
    account.warnings.push(
      `Each sample has several measures, so only the columns like ${quote(columnNames[0])} are data. --keep-columns chooses others.`,
    );
  else if (!settings.keepColumns && account.leftOut.some(({ reason }) => reason !== reasons.text.words))
    account.notes.push(
      `A table from ${name}, so only the columns like ${quote(columnNames[0])} are data. --keep-columns chooses others.`,
    );
  if (areMeasures && !isHeaded(columnNames[0], / Count$/)) blankZeros(known, matrix.data, settings, account);
  if (!flags || settings.dropRows) return;
  const raised = dataset.rowAnnotations
    .filter((annotation) => isHeaded(annotation.name, flags.columns))
    .flatMap((flag) =>
      flags.values.filter((value) => flag.values.includes(value)).map((value) => `${flag.name}=${value}`),
    );
  if (raised.length > 0)
    account.warnings.push(
      `Rows that ${name} marks as ${flags.meaning} are kept. --drop-rows=${JSON.stringify(raised.join())} leaves them out.`,
    );
}

/** Decoys are left out unless rows were `chosen` by that mark. */
export function withoutDecoys(
  stored: Stored,
  chosen: readonly Choice[] | undefined,
  account: ReadAccount,
): Stored {
  const marks = stored.rowAnnotations.find(({ name }) => marksDecoys(name, stored.columnNames[0]));
  if (!marks || chosen?.some((choice) => String(choice).startsWith(`${marks.name}=`))) return stored;
  const real = marks.values.flatMap((mark, row) => (mark === '+' ? [] : row));
  const decoys = marks.values.length - real.length;
  if (decoys === 0 || real.length === 0) return stored;
  account.notes.push(
    `Left out ${count(decoys, 'row')} that ${quote(marks.name)} marks as decoys. --keep-rows="${marks.name}=*" keeps every row.`,
  );
  return keepRows(stored, real);
}
