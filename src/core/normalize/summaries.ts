// The robust level and spread of single rows or columns.
import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
import { entriesAt, slabSpans } from '../math/lazy';
import { clamp, MAD_TO_SD, median } from '../math/robust';
import { REACH, SUMMARY_ROUNDS } from './constants';

export interface Summaries {
  levels: Float64Array;
  /** 0 for an item that is constant or wholly missing. */
  spreads: Float64Array;
}

/**
 * The mean and standard deviation of values held within reach, from the median and MAD on. The median itself would
 * not do: between two clusters of equal size it lies anywhere.
 */
export function summarise(values: Float64Array, scratch: Float64Array): [level: number, spread: number] {
  let level = median(values) || 0;
  let unequal = 0;
  for (let at = 0; at < values.length; at++) {
    if (values[at] !== level) scratch[unequal++] = Math.min(Math.abs(values[at] - level), 1e300);
  }
  if (unequal === 0) return [level, 0];
  let spread = MAD_TO_SD * median(scratch.subarray(0, unequal));
  const least = Math.max(spread / REACH, Number.MIN_VALUE);
  for (let round = 0; round < SUMMARY_ROUNDS; round++) {
    const unit = Math.max(spread, least);
    let sum = 0;
    let squares = 0;
    for (let at = 0; at < values.length; at++) {
      const standard = clamp((values[at] - level) / unit, -REACH, REACH);
      sum += standard;
      squares += standard * standard;
    }
    level += (unit * sum) / values.length;
    spread = unit * Math.sqrt(Math.max(0, squares / values.length - (sum / values.length) ** 2));
  }
  return [level, spread];
}

/** Summarises each of an axis's `items` over its observed cells among `others`. */
export function summariseItems(
  matrix: Matrix,
  axis: AxisName,
  items: Int32Array,
  others: Int32Array,
): Summaries {
  const [itemStep, cellStep] = axis === 'rows' ? [matrix.columns, 1] : [1, matrix.columns];
  const { length } = others;
  const [levels, spreads] = [new Float64Array(items.length), new Float64Array(items.length)];
  const [values, scratch] = [new Float64Array(length), new Float64Array(length)];
  for (const [first, end] of slabSpans({ rows: items.length, columns: length })) {
    const places = new Int32Array((end - first) * length);
    for (let slot = first, to = 0; slot < end; slot++)
      for (let at = 0; at < length; at++) places[to++] = items[slot] * itemStep + others[at] * cellStep;
    const cells = entriesAt(matrix, places);
    for (let slot = first, at = 0; slot < end; slot++) {
      let count = 0;
      for (const last = at + length; at < last; at++)
        if (!Number.isNaN(cells[at])) values[count++] = cells[at];
      [levels[slot], spreads[slot]] = summarise(values.subarray(0, count), scratch);
    }
  }
  return { levels, spreads };
}

/** For each item of amounts: the sum of its entries and of their squares, and how many are above 0 and observed. */
export function totalsOf(
  { data, rows, columns }: Matrix,
  axis: AxisName,
): Record<'sums' | 'squares' | 'filled' | 'observed', Float64Array> {
  const isAlongRows = axis === 'rows';
  const [sums, squares, filled, observed] = [0, 0, 0, 0].map(
    () => new Float64Array(isAlongRows ? rows : columns),
  );
  const [step, itemStep] = isAlongRows ? [1, columns] : [columns, 1];
  // A few rows at a time, so that columns are read from the cache too.
  for (const [first, end] of slabSpans({ rows, columns }, 16)) {
    const length = isAlongRows ? columns : end - first;
    for (let item = isAlongRows ? first : 0; item < (isAlongRows ? end : columns); item++) {
      let [sum, square, above, seen] = [0, 0, 0, 0];
      for (
        let left = length, at = item * itemStep + (isAlongRows ? 0 : first * columns);
        left > 0;
        left--, at += step
      ) {
        const value = data[at];
        if (Number.isNaN(value)) continue;
        sum += value;
        square += value * value;
        above += +(value > 0);
        seen++;
      }
      sums[item] += sum;
      squares[item] += square;
      filled[item] += above;
      observed[item] += seen;
    }
  }
  return { sums, squares, filled, observed };
}
