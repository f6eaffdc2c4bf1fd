// Planted ratings, and the plain predictor that a fit of them must beat.
import { mean } from 'd3-array';
import { randomNormal } from 'd3-random';
import { seededRandom } from '../../src/core/math/random';

export interface Ratings {
  rows: number;
  columns: number;
  rowIndices: Int32Array;
  columnIndices: Int32Array;
  values: Float64Array;
  absent: 'missing';
}

export interface Design {
  rows: number;
  columns: number;
  entries: number;
  groups: [number, number];
  /** The standard deviation of the blocks' values, in stars. The noise's is 0.6. */
  taste: number;
  seed: number;
}

/** Stars from 1 to 5. Item i is in group i modulo the count, and early items have most of the entries. */
export function plantRatings({ rows, columns, entries, groups, taste, seed }: Design): Ratings {
  const random = seededRandom(seed, 'ratings');
  const normal = randomNormal.source(random)();
  const [down, across] = [rows, columns].map((length) => Float64Array.from({ length }, () => 0.4 * normal()));
  // Each group of rows likes another group of columns best, so that all groups differ about as much.
  const blocks = Float64Array.from({ length: groups[0] * groups[1] }, (_, block) => {
    const turns = Math.floor(block / groups[1]) / groups[0] + (block % groups[1]) / groups[1];
    return Math.SQRT2 * taste * Math.cos(2 * Math.PI * turns + 0.3);
  });
  // More are drawn than are wanted, since some fall in one place.
  const drawn = Float64Array.from(
    { length: 2 * entries },
    () => Math.floor(rows * random() ** 2) * columns + Math.floor(columns * random() ** 2.5),
  ).sort();
  const distinct = drawn.filter((place, at) => place !== drawn[at - 1]);
  const places = distinct.filter(() => random() < entries / distinct.length);
  const rowIndices = new Int32Array(places.map((place) => place / columns));
  const columnIndices = new Int32Array(places.map((place) => place % columns));
  const values = places.map((_, at) => {
    const [row, column] = [rowIndices[at], columnIndices[at]];
    const liking =
      3.2 + down[row] + across[column] + blocks[(row % groups[0]) * groups[1] + (column % groups[1])];
    return Math.max(1, Math.min(5, Math.round(liking + 0.6 * normal())));
  });
  return { rows, columns, rowIndices, columnIndices, values, absent: 'missing' };
}

/** Nine tenths to fit, and one to judge by. */
export function split(table: Ratings): [given: Ratings, hidden: Ratings] {
  const random = seededRandom(0, 'split');
  const isHidden = Uint8Array.from(table.values, () => Number(random() < 0.1));
  const [given, hidden] = [0, 1].map((side): Ratings => {
    const keeps = (_: number, at: number) => isHidden[at] === side;
    const { rowIndices, columnIndices, values } = table;
    return {
      ...table,
      rowIndices: rowIndices.filter(keeps),
      columnIndices: columnIndices.filter(keeps),
      values: values.filter(keeps),
    };
  });
  return [given, hidden];
}

/** The mean, plus a level for the row and one for the column, each shrunk as if by five more entries. */
export function byShrunkLevels(given: Ratings, asked: Ratings): Float64Array {
  const center = mean(given.values) ?? 0;
  const [levels, items] = [
    [given.rows, given.columns].map((length) => new Float64Array(length)),
    [given.rowIndices, given.columnIndices],
  ];
  for (let turn = 0; turn < 20; turn++) {
    const [own, other] = [turn % 2, 1 - (turn % 2)];
    const [sums, counts] = [0, 5].map((start) => levels[own].map(() => start));
    given.values.forEach((value, at) => {
      sums[items[own][at]] += value - center - levels[other][items[other][at]];
      counts[items[own][at]]++;
    });
    levels[own] = sums.map((sum, item) => sum / counts[item]);
  }
  return asked.values.map(
    (_, at) => center + levels[0][asked.rowIndices[at]] + levels[1][asked.columnIndices[at]],
  );
}

export const errorOf = ({ values }: Ratings, predicted: Float64Array): number =>
  Math.sqrt(mean(values, (value, at) => (value - predicted[at]) ** 2) ?? Number.NaN);

export function entryCounts(items: Int32Array, length: number): Int32Array {
  const counts = new Int32Array(length);
  for (const item of items) counts[item]++;
  return counts;
}
