import { RcbcError, refuseOption } from '../../core/shared';
import type { ReadAccount } from '../account';
import { invalidFile } from '../limits';
import { some } from '../phrases';
import type { ReadSettings } from '../read-options';
import type { Stored } from '../sparse';
import { Body, quoteRow } from './body';
import { unframe } from './frame-rows';
import { Grid } from './grid';
import { findLayout, type Layout } from './layout';
import { readLong } from './long';
import { findLongColumns } from './long-columns';
import { NumberFormat } from './number-format';
import { limitRows } from './row-limit';
import type { RowSource } from './rows';
import { Sample } from './sample';
import { nameSeparator } from './separator';
import type { Table } from './table';
import { doubtPoints } from './thousands';
import { padTrimmed } from './trimmed';
import { readWide } from './wide';

/** Reads a table that does not declare its layout: find the header, take in every cell, then sort out the columns. */
export async function readTable(
  given: RowSource,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<Stored> {
  const unframed = settings.header === undefined ? await unframe(given) : undefined;
  const padded = unframed ? undefined : padTrimmed(given);
  const source = unframed?.source ?? (padded ? { ...given, head: padded } : given);
  if (padded)
    account.warnings.push('Some lines end before the header does. What they lack is taken as missing.');
  // Under a schema, a comma in a text says nothing of the numbers.
  const decimal = settings.decimal ?? (source.texts?.length ? '.' : undefined);
  const numbers = new NumberFormat(source.head, source.separator, { ...settings, decimal });
  const sample = new Sample(source.head, numbers);
  if (sample.rows.length === 0) {
    // An unclosed quote leaves no rows either, and has its own message.
    await source.forEach(() => {});
    throw invalidFile('There is no table: the input is empty, or only comments.');
  }
  const layout = findLayout(source, sample, settings.header);

  const texts = new Set(source.texts);
  const grid = new Grid(layout.width, numbers, (column) => column < sample.lead + 3 || texts.has(column));
  const namedWidth = (layout.header?.names.findLastIndex((name) => name !== '') ?? -1) + 1;
  const leastCells = padded ? 2 : source.separator ? Math.max(sample.filledWidth, namedWidth) : 0;
  const body = new Body(grid, numbers, {
    leastCells,
    maxCells: settings.maxCells,
    isDeclared: Boolean(source.texts),
    omitsBlanks: !source.separator,
  });
  const table = {
    grid,
    header: layout.header?.names,
    quoted: source.texts ?? sample.quotedColumns(),
    isTyped: Boolean(source.texts),
    gaps: body.gaps,
    captions: [...layout.titles, ...layout.labelRows],
    framed: unframed?.framed,
  };
  const checkRows = limitRows(table, settings);
  await source.forEach((row) => {
    if (row.line >= layout.firstDataLine) body.add(row);
    checkRows();
  }, numbers);
  if (grid.rows === 0)
    throw invalidFile(`There are no rows of data below the header on line ${layout.header?.line}.`);

  noteDialect(source, numbers, account);
  noteLayout(layout, account);
  if (!decimal && source.separator) account.warnings.push(...doubtPoints(source.head, layout.firstDataLine));
  account.notes.push(...body.notes());
  return readColumns(table, layout, settings, account);
}

function readColumns(table: Table, layout: Layout, settings: ReadSettings, account: ReadAccount): Stored {
  const long = findLongColumns(table, settings);
  if (long && 'keys' in long) {
    // A first line with a bad value looks like a row of units, but has one of the table's keys. It is put back, to be refused.
    for (const row of layout.labelRows.filter(({ line }) => line > (layout.header?.line ?? 0)))
      if (
        long.keys.some(({ column, names }) => row.cells[column] && names.includes(String(row.cells[column])))
      )
        table.grid.add(row);
    return readLong(table, long, settings, account);
  }
  if (settings.repeats)
    refuseOption('Option repeats is for long tables. If this is one, name its columns with --long-columns.');
  if (long) account.warnings.push(long.suspicion);
  let dataset: Stored;
  try {
    dataset = readWide(table, { labelRows: layout.labelRows, isSuspect: Boolean(long) }, settings, account);
  } catch (error) {
    // A bad cell in a long table's other columns is beside the point.
    throw long && error instanceof RcbcError
      ? new RcbcError(error.code, `${error.message} ${long.suspicion}`)
      : error;
  }
  if (!layout.header && settings.header === undefined) {
    // Whoever names the rows usually names the columns too.
    const said = account.rowNamesFrom === null ? account.notes : account.warnings;
    said.push('No header was found. If the first row names the columns, give --header.');
  }
  return dataset;
}

export function noteDialect({ separator }: RowSource, numbers: NumberFormat, account: ReadAccount): void {
  if (separator) account.storage.push(nameSeparator(separator));
  if (numbers.mark === ',') account.storage.push('decimal commas');
}

function noteLayout({ header, guessed, titles, labelRows }: Layout, account: ReadAccount): void {
  if (header) account.columnNamesFrom = `line ${header.line}`;
  if (titles.length > 0) account.notes.push(`Passed over above the table: ${some(titles.map(quoteRow), 3)}.`);
  if (labelRows.length > 0)
    account.notes.push(`Column annotations, not data: ${some(labelRows.map(quoteRow), 3)}.`);
  if (guessed)
    account.notes.push(
      `The numbers on line ${header?.line} were taken as column names. If they are data, give --no-header.`,
    );
}
