// The pilot's singular vectors as coordinates for rows and for columns.

import { SKETCH_WIDTH } from '../backend/backend';
import { type Axes, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { unitNoiseFactor } from './spectrum';
import type { Subspace } from './subspace';

/** Directions just under the noise edge still hold part of the weakest contrasts. */
const EXTRA_DIRECTIONS = 3;

function skew(factor: Float32Array, k: number): number {
  let sum = 0;
  for (let at = k; at < factor.length; at += SKETCH_WIDTH) sum += factor[at] ** 3;
  return sum;
}

function stretch(factor: Float32Array, lengths: number[]): Matrix {
  const rows = factor.length / SKETCH_WIDTH;
  const data = new Float64Array(rows * lengths.length);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < lengths.length; k++)
      data[row * lengths.length + k] = factor[row * SKETCH_WIDTH + k] * lengths[k];
  }
  return { data, rows, columns: lengths.length };
}

/** The noise in each direction is its level times its gain. */
export function toScores(
  subspace: Subspace,
  rank: number,
  levels: Axes<number[]>,
  gains: number[],
): Axes<Matrix> {
  const [rows, columns] = subspace.factors;
  const factors = { rows, columns };
  const lengths = perAxis((axis) => factors[axis].length / SKETCH_WIDTH);
  const values = subspace.values.slice(0, rank + EXTRA_DIRECTIONS);
  // A singular vector's sign is arbitrary, and the drawn order must not be.
  const signs = values.map((_, k) => (skew(subspace.short, k) < 0 ? -1 : 1));
  return perAxis((axis) => {
    const stretches = values.map((value, k) => {
      // A row's score sums its cells over the columns where the direction lies.
      const size = value / (levels[otherAxis(axis)][k] * gains[k]);
      // With less noise than the least believed, a direction holds rounding error that must not be stretched.
      const length = Math.min(size, unitNoiseFactor(size, lengths[axis], lengths[otherAxis(axis)]));
      return (signs[k] * length) / (factors[axis] === subspace.long ? value : 1) || 0;
    });
    return stretch(factors[axis], stretches);
  });
}
