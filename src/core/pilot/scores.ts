// The pilot's singular vectors as coordinates for rows and for columns.

import { type Factor, SKETCH_WIDTH } from '../backend/backend';
import { type AxisName, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { EXTRA_DIRECTIONS, WEAK_DIRECTION } from './constants';
import { type Spectrum, unitNoiseFactor } from './spectrum';
import type { Subspace } from './subspace';

function firstSkew({ data, width }: Factor): number {
  let sum = 0;
  for (let at = 0; at < data.length; at += width) sum += data[at] * data[at] * data[at];
  return sum;
}

/** Where directions crowd just above the noise, about twice as many lie just under it. */
export function deepCount({ values, rank }: Spectrum): number {
  const weak = values.slice(0, rank).filter((value) => value < WEAK_DIRECTION * values[rank]).length;
  return rank + EXTRA_DIRECTIONS + 2 * weak;
}

export function toScores(
  subspaces: Subspace[],
  { values, levels }: Spectrum,
  axis: AxisName,
  most: number,
): Matrix {
  const [rows, others] = [axis, otherAxis(axis)].map((each) => {
    const { data, width } = subspaces[0].factors[each];
    return data.length / width;
  });
  const columns = Math.min(values.length, most);
  const data = new Float64Array(rows * columns);
  for (const [at, { factors, long }] of subspaces.entries()) {
    const [factor, first] = [factors[axis], at * SKETCH_WIDTH];
    const stretches = values.slice(first, Math.min(columns, first + SKETCH_WIDTH)).map((value, k) => {
      // A row's score sums its cells over the columns where the direction lies.
      const size = value / levels[otherAxis(axis)][first + k];
      // With less noise than the least believed, a direction holds rounding error that must not be stretched.
      const length = Math.min(size, unitNoiseFactor(size, rows, others));
      // A singular vector's sign is arbitrary, and the drawn order, which follows the first, must not be.
      const sign = first + k === 0 && firstSkew(factor) < 0 ? -1 : 1;
      return (sign * length) / (factor === long ? value : 1) || 0;
    });
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < stretches.length; k++)
        data[row * columns + first + k] = factor.data[row * factor.width + k] * stretches[k];
    }
  }
  return { data, rows, columns };
}
