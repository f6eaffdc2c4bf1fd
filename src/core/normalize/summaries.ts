// The robust level and spread of single rows or columns.
import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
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
  { data, columns }: Matrix,
  axis: AxisName,
  items: Int32Array,
  others: Int32Array,
): Summaries {
  const [itemStep, cellStep] = axis === 'rows' ? [columns, 1] : [1, columns];
  const [levels, spreads] = [new Float64Array(items.length), new Float64Array(items.length)];
  const [values, scratch] = [new Float64Array(others.length), new Float64Array(others.length)];
  items.forEach((item, slot) => {
    let count = 0;
    for (let at = 0; at < others.length; at++) {
      const value = data[item * itemStep + others[at] * cellStep];
      if (!Number.isNaN(value)) values[count++] = value;
    }
    [levels[slot], spreads[slot]] = summarise(values.subarray(0, count), scratch);
  });
  return { levels, spreads };
}
