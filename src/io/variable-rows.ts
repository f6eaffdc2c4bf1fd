// Which rows vary most.
import { range, sum, variance } from 'd3-array';
import { type Matrix, median, refuseOption } from '../core/shared';
import { countObserved } from './observed';
import { isSparse, type Run, rowOf, runsOf, type Sparse, toDense } from './sparse';

export type Measure = 'variance' | 'mad' | 'dispersion' | 'entries';

/** Rows are compared with this many groups of rows of about their level, of at least this size. */
const PEERS = { groups: 40, least: 25 };

export function medianAndMad(values: Float64Array): {
  centre: number;
  mad: number;
  deviations: Float64Array;
} {
  const observed = values.filter((value) => !Number.isNaN(value));
  const centre = median(observed);
  const deviations = observed.map((value) => Math.abs(value - centre));
  return { centre, mad: median(deviations) || 0, deviations };
}

function variances(matrix: Matrix | Sparse): number[] {
  if (!isSparse(matrix)) return range(matrix.rows).map((row) => variance(rowOf(matrix, row)) ?? -1);
  const [sums, squares] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
  const counts = new Float64Array(matrix.rows).fill(matrix.absent === 0 ? matrix.columns : 0);
  for (const { rowIndices, values } of runsOf(matrix))
    for (let at = 0; at < values.length; at++) {
      const row = rowIndices[at];
      const value = values[at];
      counts[row] += +(matrix.absent !== 0) - +Number.isNaN(value);
      sums[row] += value || 0;
      squares[row] += value * value || 0;
    }
  return Array.from(counts, (cells, row) =>
    cells > 1 ? (squares[row] - sums[row] ** 2 / cells) / (cells - 1) : -1,
  );
}

/** Whether the values are amounts, which vary more the larger they are: counts, or such as TPM. */
export function areAmounts(matrix: Matrix | Sparse): boolean {
  let [isWhole, least, most, total, entries] = [true, 0, 0, 0, 0];
  for (const { values } of runsOf(matrix))
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (Number.isNaN(value)) continue;
      isWhole &&= Number.isInteger(value);
      least = Math.min(least, value);
      most = Math.max(most, value);
      total += value;
      entries++;
    }
  const isFull = !isSparse(matrix) || matrix.absent === 0;
  // Ratings and grades are whole too, but stay near their mean.
  return isFull && least === 0 && most > (isWhole ? 4 : 20) * (total / entries);
}

/** Each row's total and its number of entries above 0, and each column's total. */
function marginsOf(matrix: Matrix | Sparse): Record<'levels' | 'filled' | 'depths', Float64Array> {
  const [levels, filled, depths] = [matrix.rows, matrix.rows, matrix.columns].map(
    (length) => new Float64Array(length),
  );
  for (const { rowIndices, columnIndices, values } of runsOf(matrix))
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value < 0)
        refuseOption(`Option topBy is "dispersion", which needs values from 0, but there is ${value}.`);
      if (!(value > 0)) continue;
      levels[rowIndices[at]] += value;
      filled[rowIndices[at]]++;
      depths[columnIndices[at]] += value;
    }
  return { levels, filled, depths };
}

function addSquares(
  { rowIndices, columnIndices, values }: Run,
  levels: Float64Array,
  shares: Float64Array,
  limits: Float64Array,
  squares: Float64Array,
): void {
  for (let at = 0; at < values.length; at++) {
    const row = rowIndices[at];
    const expected = levels[row] * shares[columnIndices[at]];
    const gap = values[at] - expected;
    const square = (gap * gap) / expected;
    squares[row] += (square < limits[row] ? square : square >= 0 ? limits[row] : 0) - expected;
  }
}

/**
 * The mean square of each row's Pearson residuals, which allow for each column's depth, over what is usual at the row's
 * level. One cell adds at most a quarter of that, so that it cannot make a row variable. It is taken two standard errors
 * low, since a row with few counts has a high one by chance.
 */
function dispersions(matrix: Matrix | Sparse): number[] {
  const { rows, columns } = matrix;
  const { levels, filled, depths } = marginsOf(matrix);
  const total = sum(depths);
  const shares = depths.map((depth) => depth / total);
  // A zero's squared residual is what was expected of it, so all of a row's add up to its total.
  const squaresWithin = (limits: Float64Array) => {
    const squares = levels.slice();
    for (const run of runsOf(matrix)) addSquares(run, levels, shares, limits, squares);
    return squares.map((each) => each / columns);
  };
  const byLevel = range(rows)
    .filter((row) => levels[row] > 0)
    .sort((a, b) => levels[a] - levels[b] || a - b);
  const reach = Math.ceil(Math.max(PEERS.least, byLevel.length / PEERS.groups));
  const usualOf = (squares: Float64Array) => {
    const usual = new Float64Array(rows).fill(1);
    for (let first = 0, step = Math.ceil(reach / 4); first < byLevel.length; first += step) {
      const peers = byLevel.slice(Math.max(0, first - reach), first + step + reach);
      const middle = median(Float64Array.from(peers, (row) => squares[row]));
      for (const row of byLevel.slice(first, first + step)) usual[row] = Math.max(1, middle);
    }
    return usual;
  };
  const rough = usualOf(squaresWithin(new Float64Array(rows).fill(Number.POSITIVE_INFINITY)));
  const squares = squaresWithin(rough.map((usual) => usual * Math.max(9, columns / 4)));
  const usual = usualOf(squares);
  return Array.from(squares, (each, row) => each / usual[row] / (1 + 2 / Math.sqrt(filled[row])));
}

export function mostVariableRows(matrix: Matrix | Sparse, wanted: number, measure: Measure): number[] {
  const rows = range(matrix.rows);
  const full = measure === 'mad' ? toDense(matrix) : undefined;
  const spreads = measure === 'dispersion' ? dispersions(matrix) : variances(full ?? matrix);
  const leading =
    measure === 'entries'
      ? countObserved(matrix).rows
      : rows.map((row) => (full ? medianAndMad(rowOf(full, row)).mad : 0));
  // The variance settles ties, as in sparse counts, where most MADs are 0.
  rows.sort((a, b) => leading[b] - leading[a] || spreads[b] - spreads[a] || a - b);
  return rows.slice(0, wanted).sort((a, b) => a - b);
}
