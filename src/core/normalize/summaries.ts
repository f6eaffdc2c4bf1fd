// The robust level and spread of single rows or columns.
import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
import { entriesAt, slabSpans } from '../math/lazy';
import { MAD_TO_SD, median } from '../math/robust';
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
      const away = (values[at] - level) / unit;
      const standard = Math.abs(away) > REACH ? Math.sign(away) * REACH : away;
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
