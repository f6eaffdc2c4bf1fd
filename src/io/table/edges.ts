// Facts and summaries stand at a table's edges, and are seldom on the scale of its data.
import { range } from 'd3-array';
import { MAD_TO_SD, median } from '../../core/shared';
import type { Grid } from './grid';
import { namesACoordinate, namesAFact, namesAStatistic } from './header-words';
import { areWhole } from './sequences';
import { headerAt, type Table } from './table';

const SAMPLED = 200;
/** The fewest columns or rows that show what the data's scale is. */
const LEAST_BODY = 4;
/** A scale is wholly different from this many powers of ten, and this many of the body's standard deviations. */
const APART = { decades: 0.9, deviations: 6 };
/** What speaks for a column being a fact. Two points settle it, and one that is not from its header raises a doubt. */
const POINTS = { statistic: 2, factWord: 1, besideFact: 1, scale: 1, enough: 2 };

/** A sample of places, evenly spaced. */
export const spread = (length: number): number[] => range(0, length, Math.ceil(length / SAMPLED));

/** Such as 999 stand for no measurement. The fit warns of them. */
const isCode = (value: number): boolean =>
  Math.abs(value) >= 99 && Number.isInteger(Math.log10(Math.abs(value) + 1));

/** The power of ten of a typical value that is neither 0 nor a code. */
const magnitude = (values: number[]): number =>
  Math.log10(
    median(
      Float64Array.from(
        values.filter((value) => value && !isCode(value)),
        Math.abs,
      ),
    ),
  );

export const columnMagnitude = (grid: Grid, column: number): number =>
  magnitude(spread(grid.rows).map((row) => grid.value(row, column)));

/** Undefined where the columns have no common scale, as measurements in different units have not. */
function scaleTest(grid: Grid, data: number[]): ((column: number) => boolean) | undefined {
  const magnitudeOf = (column: number) => columnMagnitude(grid, column);
  const body = Float64Array.from(spread(data.length), (at) => magnitudeOf(data[at])).filter(Number.isFinite);
  const middle = median(body);
  const deviation = MAD_TO_SD * median(body.map((each) => Math.abs(each - middle)));
  if (body.length <= LEAST_BODY || grid.rows < LEAST_BODY) return undefined;
  return (column) =>
    Math.abs(magnitudeOf(column) - middle) > Math.max(APART.decades, APART.deviations * deviation);
}

/** The columns at either end of the data that are facts about its rows, and those that may be. */
export function edgeColumns(table: Table, data: number[]): { facts: number[]; doubtful: number[] } {
  const isApart = scaleTest(table.grid, data);
  const [facts, doubtful] = [new Set<number>(), new Set<number>()];
  const isStatistic = (column?: number) => column !== undefined && namesAStatistic(headerAt(table, column));
  const isCoordinate = (column?: number) => column !== undefined && namesACoordinate(headerAt(table, column));
  for (const side of [data, data.toReversed()]) {
    for (const [at, column] of side.entries()) {
      // Alone, "LAT" is a gene and "long" a word.
      const isPlace = isCoordinate(column) && (isCoordinate(side[at - 1]) || isCoordinate(side[at + 1]));
      const [isFactWord, isOffScale] = [namesAFact(headerAt(table, column)), Boolean(isApart?.(column))];
      const isBeside = isFactWord && (facts.has(side[at - 1]) || isStatistic(side[at + 1]));
      const points =
        POINTS.statistic * +(isStatistic(column) || isPlace) +
        POINTS.factWord * +isFactWord +
        POINTS.besideFact * +isBeside +
        POINTS.scale * +isOffScale;
      if (points >= POINTS.enough) facts.add(column);
      else if (isOffScale) doubtful.add(column);
      else break;
    }
  }
  // A table of nothing but statistics is about them.
  return data.length - facts.size < 2
    ? { facts: [], doubtful: [] }
    : { facts: [...facts], doubtful: [...doubtful] };
}

/** The first and last rows that dwarf every row between them, as sums and counts of reads do. */
export function toweringRows(grid: Grid, rows: number, data: number[]): number[] {
  const columns = spread(data.length).map((at) => data[at]);
  const reach = Math.min(5, Math.floor((rows - LEAST_BODY) / 2));
  const magnitudeOf = (row: number) => magnitude(columns.map((column) => grid.value(row, column)));
  if (reach < 1 || data.length < 3) return [];
  let highest = Number.NEGATIVE_INFINITY;
  for (let row = reach; row < rows - reach; row++) {
    // Few rows can raise it, and a maximum shows which far sooner than a median.
    const limit = 10 ** highest;
    if (columns.some((column) => Math.abs(grid.value(row, column)) > limit))
      highest = Math.max(highest, magnitudeOf(row) || highest);
  }
  return [range(reach), range(rows - 1, rows - 1 - reach, -1)].flatMap((side) => {
    const end = side.findIndex((row) => !(magnitudeOf(row) > highest + APART.decades));
    return Number.isFinite(highest) ? side.slice(0, end < 0 ? reach : end) : [];
  });
}

/** The first rows, if they repeat a few whole numbers as classes do, and every other row has fractions or one value. */
export function codedRows(grid: Grid, rows: number, data: number[]): number[] {
  const columns = spread(data.length).map((at) => data[at]);
  const codesIn = (row: number) => {
    const values = columns.map((column) => grid.value(row, column)).filter((value) => !Number.isNaN(value));
    return areWhole(values) ? new Set(values).size : 0;
  };
  const end =
    range(rows - LEAST_BODY).find((row) => codesIn(row) < 2 || 2 * codesIn(row) > columns.length) ?? 0;
  return end > 0 && spread(rows - end).every((row) => codesIn(end + row) < 2) ? range(end) : [];
}
