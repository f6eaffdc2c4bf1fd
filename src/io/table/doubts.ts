// What was read as data and may not be. Each warning ends in the flag that gives the matrix without it.
import { greatest, range } from 'd3-array';
import { quote } from '../../core/shared';
import { spellPlaces } from '../choices';
import { some } from '../phrases';
import { codedRows, toweringRows } from './edges';
import { beforeDigits, namesASummary } from './header-words';
import { doubtMixture, doubtQuantities, isSeries } from './quantities';
import type { Roles } from './roles';
import { areDistinct, areWhole } from './sequences';
import { runsOf } from './sides';
import { headerAt, nameColumn, type Table } from './table';

/** More rows than this below a gap are a group of rows, and no summary. */
const MOST_SUMMARIES = 30;

/** Text parts nothing where it stands among columns of one series, as an open question does. */
function partsOf(table: Table, { data, aside }: Roles): number[][] {
  const series = new Set(data.map((column) => beforeDigits(headerAt(table, column))));
  return table.header && series.size === 1 ? [data] : runsOf(data, aside);
}

/** A few columns beside a plain body of data, of which they are no part. Only such may the user be told to drop. */
function findStrays(table: Table, roles: Roles): { columns: number[]; cause: string } | undefined {
  const { grid } = table;
  const { names, data, offScale = [] } = roles;
  const runs = partsOf(table, roles);
  const body = greatest(runs, ({ length }) => length) as number[];
  if (runs.length > 1)
    return 2 * body.length > data.length
      ? { columns: runs.filter((run) => run !== body).flat(), cause: 'among columns of text' }
      : undefined;
  const looksLikeIds = (column: number) =>
    areWhole(grid.columnValues(column)) && areDistinct(grid.columnValues(column));
  const enoughRows = grid.rows >= (names === undefined ? 5 : 20);
  if (enoughRows && data.length > 2 && looksLikeIds(data[0]) && !data.slice(1, 6).some(looksLikeIds))
    return { columns: [data[0]], cause: 'whole numbers that never repeat, like ids' };
  const isFew = offScale.length > 0 && 2 * offScale.length < data.length;
  return isFew
    ? { columns: offScale.toSorted((a, b) => a - b), cause: 'on a wholly different scale' }
    : undefined;
}

/** One warning at most, since the next could advise the opposite. Columns that `areFeatures` may each have a scale. */
export function doubtColumns(table: Table, roles: Roles, areFeatures: boolean): string | undefined {
  const { data, aside } = roles;
  if (isSeries(table, data)) return undefined;
  const strays = findStrays(table, roles);
  const isStray = new Set(strays?.columns);
  const isMixed =
    !areFeatures &&
    doubtMixture(
      table,
      data.filter((column) => !isStray.has(column)),
    );
  const quantities = doubtQuantities(table, data) ?? (isMixed ? doubtMixture(table, data) : undefined);
  if (quantities) return quantities;
  const opening = (columns: number[], cause: string) =>
    `Read as data, though ${cause}: ${some(columns.map((column) => nameColumn(table, column)))}.`;
  if (strays)
    return `${opening(strays.columns, strays.cause)} If that is wrong, give --exclude ${spellPlaces(strays.columns, table.header)}.`;
  // Some exports put a call or a flag beside every sample.
  if (partsOf(table, roles).length === 1 || data.every((column) => aside.get(column + 1) === 'text'))
    return undefined;
  return `${opening(data, 'among columns of text')} If not all are data, name those that are with --keep-columns.`;
}

/** A few last rows that a gap sets apart, unless gaps part the table into groups of their size. */
function rowsBelowGap({ gaps = [] }: Table, rows: number): number[] {
  const starts = gaps.filter((gap) => gap < rows);
  const at = starts.findIndex((gap) => rows - gap <= MOST_SUMMARIES && 2 * (rows - gap) < rows);
  const isGroup =
    at > 0 && starts.slice(0, at).some((gap, place) => gap - (starts[place - 1] ?? 0) <= rows - starts[at]);
  return at < 0 || isGroup ? [] : range(starts[at], rows);
}

/** Of the first `rows` of the table. */
export function doubtRows(table: Table, { names, data }: Roles, rows: number): string | undefined {
  const { grid } = table;
  const labels = names === undefined ? [] : grid.labels(names, rows);
  const lastPlain = labels.findLastIndex((label) => !namesASummary(label));
  // One such name alone may be a word, or a letter.
  const areSummaries =
    lastPlain > 2 && (rows - lastPlain > 2 || /^(mean|average|median|totals?)$/i.test(labels[rows - 1]));
  const doubts = [
    { found: rowsBelowGap(table, rows), cause: 'below a gap, as summaries are' },
    { found: areSummaries ? range(lastPlain + 1, rows) : [], cause: 'named as summaries are' },
    { found: toweringRows(grid, rows, data), cause: 'far larger than every other row' },
    {
      found: codedRows(grid, rows, data),
      cause: 'a few whole numbers, like classes, above rows of fractions',
    },
  ].filter(({ found }) => found.length > 0);
  if (doubts.length === 0) return undefined;
  const found = [...new Set(doubts.flatMap((doubt) => doubt.found))].sort((a, b) => a - b);
  return (
    `Read as data, though ${doubts.map(({ cause }) => cause).join(', or ')}: ${some(found.map((row) => (labels[row] ? quote(labels[row]) : `row ${row + 1}`)))}. ` +
    `If that is wrong, give --drop-rows ${spellPlaces(found, labels)}.`
  );
}
