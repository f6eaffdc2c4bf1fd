import { RcbcError, refuseOption } from '../../core/shared';
import type { ReadAccount } from '../account';
import { invalidFile } from '../limits';
import type { ReadSettings } from '../read-options';
import type { Stored } from '../sparse';
import { Body } from './body';
import { unframe } from './frame-rows';
import { Grid } from './grid';
import { findLayout, type Layout } from './layout';
import { noteLayout, noteNoHeader } from './layout-notes';
import { readLong } from './long';
import { findLongColumns } from './long-columns';
import { NumberFormat } from './number-format';
import { limitRows } from './row-limit';
import type { LabelRow, Row, RowSource } from './rows';
import { Sample } from './sample';
import { firstTable, Sections } from './sections';
import { nameSeparator } from './separator';
import { forHeader, type Table } from './table';
import { doubtPoints } from './thousands';
import { padTrimmed } from './trimmed';
import { readWide } from './wide';

/** Reads a table that does not declare its layout: find the header, take in every cell, then sort out the columns. */
export async function readTable(
  given: RowSource,
  asked: ReadSettings,
  account: ReadAccount,
): Promise<Stored> {
  const unframed = asked.header === undefined ? await unframe(given) : undefined;
  const padded = unframed ? undefined : padTrimmed(given);
  const source = unframed?.source ?? (padded ? { ...given, head: padded } : given);
  if (padded)
    account.warnings.push('Some lines end before the header does. What they lack is taken as missing.');
  // Under a schema, a comma in a text says nothing of the numbers.
  const decimal = asked.decimal ?? (source.texts?.length ? '.' : undefined);
  const numbers = new NumberFormat(source.head, source.separator, { ...asked, decimal });
  const head = source.header ? source.head : firstTable(source, numbers, asked.skip !== undefined);
  const sample = new Sample(head, numbers, !source.separator);
  if (sample.rows.length === 0) {
    // An unclosed quote leaves no rows either, and has its own message.
    await source.forEach(() => {});
    throw invalidFile('There is no table: the input is empty, or only comments.');
  }
  const layout = findLayout({ ...source, head }, sample, asked.header);
  const settings = forHeader(asked, layout.header?.names);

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
  const { labelRows, dataRows, include } = includeLines(layout.labelRows ?? [], settings.include);
  for (const row of dataRows) body.add(row);
  const table = {
    grid,
    header: layout.header?.names,
    quoted: source.texts ?? sample.quotedColumns(),
    isTyped: Boolean(source.texts),
    gaps: body.gaps,
    captions: [...layout.titles.filter((row) => sample.fits(row)), ...labelRows],
    firstColumn: layout.firstColumn,
    framed: unframed?.framed,
  };
  const sections = source.header ? undefined : new Sections(body, sample, layout.header?.names);
  const checkRows = limitRows(table, settings);
  await source.forEach((row) => {
    if (row.line >= layout.firstDataLine) (sections ?? body).add(row);
    checkRows();
  }, numbers);
  sections?.finish(account);
  if (grid.rows === 0)
    throw invalidFile(`There are no rows of data below the header on line ${layout.header?.line}.`);

  noteDialect(source, numbers, account);
  if (layout.header) account.columnNamesFrom = `line ${layout.header.line}`;
  noteLayout({ ...layout, labelRows }, sample, account);
  if (!decimal && source.separator) account.warnings.push(...doubtPoints(head, layout.firstDataLine));
  account.notes.push(...body.notes());
  const labelled = { ...layout, labelRows: [...labelRows, ...(sections?.labelRows ?? [])] };
  const dataset = readColumns(table, labelled, { ...settings, include }, account);
  if (!layout.header && settings.header === undefined && account.format === 'table')
    noteNoHeader(sample, layout, account);
  return dataset;
}

/** Takes from `include` the choices such as "line 2-4", which make data of rows that would be annotations. */
function includeLines(rows: LabelRow[], choices: ReadSettings['include']) {
  const spans = choices?.map((choice) => /^line (\d+)(?:-(\d+))?$/.exec(String(choice))) ?? [];
  const isIn = ({ line }: Row, span: RegExpExecArray | null) =>
    span !== null && line >= Number(span[1]) && line <= Number(span[2] ?? span[1]);
  const dataRows = rows.filter((row) => spans.some((span) => isIn(row, span)));
  const others = choices?.filter((_, at) => !dataRows.some((row) => isIn(row, spans[at])));
  const labelRows = rows.filter((row) => !dataRows.includes(row));
  return { labelRows, dataRows, include: others?.length === 0 && dataRows.length > 0 ? undefined : others };
}

function readColumns(
  table: Table,
  { header, labelRows = [] }: Layout,
  settings: ReadSettings,
  account: ReadAccount,
): Stored {
  const long = findLongColumns(table, settings);
  if (long && 'keys' in long) {
    // A first line with a bad value looks like a row of units, but has one of the table's keys. It is put back, to be refused.
    for (const row of labelRows.filter(({ line }) => line > (header?.line ?? 0)))
      if (
        long.keys.some(({ column, names }) => row.cells[column] && names.includes(String(row.cells[column])))
      )
        table.grid.add(row);
    return readLong(table, long, settings, account);
  }
  if (settings.repeats)
    refuseOption('Option repeats is for long tables. If this is one, name its columns with --long-columns.');
  if (long) account.warnings.push(long.suspicion);
  try {
    return readWide(table, { labelRows, isSuspect: Boolean(long) }, settings, account);
  } catch (error) {
    // A bad cell in a long table's other columns is beside the point.
    throw long && error instanceof RcbcError
      ? new RcbcError(error.code, `${error.message} ${long.suspicion}`)
      : error;
  }
}

export function noteDialect({ separator }: RowSource, numbers: NumberFormat, account: ReadAccount): void {
  if (separator) account.storage.push(nameSeparator(separator));
  if (numbers.mark === ',') account.storage.push('decimal commas');
  if (numbers.answers) account.storage.push(`${numbers.answers.join(' and ')} as 0 and 1`);
}
