// The pilot's singular vectors as coordinates for rows and for columns.
import type { Axes } from '../axes';
import { SKETCH_WIDTH } from '../backend/backend';
import type { Matrix } from '../types';
import { unitNoiseFactor } from './spectrum';
import type { Subspace } from './subspace';

/** Directions just under the noise edge still hold part of the weakest contrasts. */
const EXTRA_DIRECTIONS = 3;

function skew(factor: Float32Array, k: number): number {
  let cubes = 0;
  for (let at = k; at < factor.length; at += SKETCH_WIDTH) cubes += factor[at] ** 3;
  return cubes;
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

/** `levels` is the noise's standard deviation in each direction. */
export function toScores(subspace: Subspace, rank: number, levels: number[]): Axes<Matrix> {
  const values = subspace.values.slice(0, rank + EXTRA_DIRECTIONS);
  const [longLength, shortLength] = [
    subspace.long.length / SKETCH_WIDTH,
    subspace.short.length / SKETCH_WIDTH,
  ];
  const factors = (length: number, otherLength: number) =>
    // A singular vector's sign is arbitrary, and the drawn order must not be.
    values.map(
      (value, k) =>
        (skew(subspace.short, k) < 0 ? -1 : 1) * unitNoiseFactor(value / levels[k], length, otherLength),
    );
  // A direction that holds only rounding error must not be stretched into a signal.
  const long = stretch(
    subspace.long,
    factors(longLength, shortLength).map(
      (factor, k) => factor / Math.max(values[k], levels[k] * Math.sqrt(longLength)),
    ),
  );
  const short = stretch(
    subspace.short,
    factors(shortLength, longLength).map(
      (factor, k) => factor * Math.min(1, values[k] / (levels[k] * Math.sqrt(longLength))),
    ),
  );
  return subspace.isWide ? { rows: short, columns: long } : { rows: long, columns: short };
}
