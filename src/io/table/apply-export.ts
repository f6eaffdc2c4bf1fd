// What is known of an export beyond which of its columns are data.
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Dataset } from '../dataset';
import type { ReadSettings } from '../read-options';
import { isHeaded, type KnownExport } from './known-exports';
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
  else if (!settings.keepColumns && account.leftOut.some(({ reason }) => reason !== reasons.text.words))
    account.notes.push(
      `A table from ${name}, so only the columns like ${quote(columnNames[0])} are data. --keep-columns chooses others.`,
    );
  if (areMeasures) blankZeros(known, matrix.data, settings, account);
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
