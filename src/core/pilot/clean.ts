// The cells with gross errors and gaps replaced by the pilot's fit, so that selection can work with plain means.
import { type Cells, SKETCH_WIDTH } from '../backend/backend';
import { HUBER_K } from '../math/robust';
import { LEAST_NOISE, type Pilot } from './pilot';

/** In standard deviations: a residual's pull stops growing at `limit`, and from `fade` on it falls away to nothing. */
interface Bend {
  limit: number;
  fade: number;
}

/** In real data a large residual is often signal, so the bend is wide where it can be. */
const WIDE: Bend = { limit: 3, fade: 9 };
const NARROW: Bend = { limit: 1.5, fade: 3 };
/** The narrow bend is for noise so heavy that the wide one would leave this many times the variance in a mean. */
const MOST_LOSS = 1.7;
/** The mean size of a normal residual, and the most that one may add to its item's noise. */
const MEAN_SIZE = 0.8;
const MOST_SIZE = 6;

export interface Cleaned extends Cells {
  data: Float32Array;
  /** The cells as they were, which shows the missing ones. */
  original: Cells['data'];
  /** The standard deviation of a cell about the fit. */
  noise: number;
  /** Whether every cell is known to have that much. */
  isEven: boolean;
  /** Whether the noise's tails are so heavy that the narrow bend was taken. */
  isHeavy: boolean;
}

function lowRankFit({ rows, columns }: Cells, { factors: [left, right], rank }: Pilot): Float32Array {
  const fit = new Float32Array(rows * columns);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      let sum = 0;
      for (let k = 0; k < rank; k++) sum += left[row * SKETCH_WIDTH + k] * right[column * SKETCH_WIDTH + k];
      fit[at] = sum;
    }
  }
  return fit;
}

/** Each residual in standard deviations, which are greater than `sd` in a row or column that is noisier than most. */
function standardSizes({ data, rows, columns }: Cells, fit: Float32Array, sd: number): Float32Array {
  const sizes = new Float32Array(data.length);
  const [rowSums, rowCounts] = [new Float64Array(rows), new Float64Array(rows)];
  const [columnSums, columnCounts] = [new Float64Array(columns), new Float64Array(columns)];
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      sizes[at] = Math.abs(data[at] - fit[at]) / sd;
      if (Number.isNaN(sizes[at])) continue;
      const size = Math.min(sizes[at], MOST_SIZE);
      rowSums[row] += size;
      columnSums[column] += size;
      rowCounts[row]++;
      columnCounts[column]++;
    }
  }
  const usual = Math.max(MEAN_SIZE, rowSums.reduce((a, b) => a + b) / rowCounts.reduce((a, b) => a + b));
  const rowNoise = rowSums.map((sum, row) => Math.max(1, sum / rowCounts[row] / usual));
  const columnNoise = columnSums.map((sum, column) => Math.max(1, sum / columnCounts[column] / usual));
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) sizes[at] /= rowNoise[row] * columnNoise[column];
  }
  return sizes;
}

/** The share of a residual that is kept. */
function keptShare(size: number, { limit, fade }: Bend): number {
  if (size <= limit) return 1;
  const fading = Math.min(1, fade / size);
  return (limit / size) * fading * fading;
}

/** `gain` makes up for the residuals that no longer move a mean, and `variance` is then one cell's. */
function tryBend(sizes: Float32Array, bend: Bend): { bend: Bend; gain: number; variance: number } {
  let observed = 1;
  let within = 1;
  let squares = 0;
  for (let at = 0; at < sizes.length; at++) {
    if (Number.isNaN(sizes[at])) continue;
    const kept = sizes[at] * keptShare(sizes[at], bend);
    observed++;
    if (sizes[at] <= bend.limit) within++;
    squares += kept * kept;
  }
  return { bend, gain: observed / within, variance: (squares * observed) / (within * within) };
}

/** No residual within `leastLimit` is held back. */
export function clean(cells: Cells, pilot: Pilot, leastLimit: number): Cleaned {
  const { data: original, rows, columns } = cells;
  const sd = pilot.tau / HUBER_K;
  const data = lowRankFit(cells, pilot);
  const sizes = standardSizes(cells, data, sd);
  const [wide, narrow] = [WIDE, NARROW].map(({ limit, fade }) => {
    const stretch = Math.max(1, leastLimit / sd / limit);
    return tryBend(sizes, { limit: stretch * limit, fade: stretch * fade });
  });
  const isHeavy = wide.variance > MOST_LOSS * narrow.variance;
  const { bend, gain } = isHeavy ? narrow : wide;
  let observed = 0;
  let squares = 0;
  for (let at = 0; at < data.length; at++) {
    if (Number.isNaN(original[at])) continue;
    const pull = gain * (original[at] - data[at]) * keptShare(sizes[at], bend);
    data[at] += pull;
    observed++;
    squares += pull * pull;
  }
  const noise = Math.max(LEAST_NOISE, Math.sqrt(squares / observed));
  return { data, original, rows, columns, noise, isEven: false, isHeavy };
}
