// The matrix as the search sees it: a row for each feature, in its own units of noise, less the layers found so far.

import { type Axes, type AxisName, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { dot } from '../math/dense';
import { fixedRandom } from '../math/random';
import { clamp, MAD_TO_SD, median } from '../math/robust';
import type { LowRank } from '../pilot/low-rank';
import { BLUR, FARTHEST, LEAST_SCALE } from './constants';

export interface Singles {
  data: Float32Array;
  rows: number;
  columns: number;
}

export const rowOf = ({ data, columns }: Singles, row: number): Float32Array =>
  data.subarray(row * columns, (row + 1) * columns);

/** The median and the MAD, as a standard deviation. It leaves the distances from the median in `room`, and NaN after them. */
function levelAndScale(row: ArrayLike<number>, room: Float64Array): [level: number, scale: number] {
  let count = 0;
  for (let at = 0; at < row.length; at++) if (!Number.isNaN(row[at])) room[count++] = row[at];
  const values = room.fill(Number.NaN, count).subarray(0, count);
  const level = median(values);
  for (let at = 0; at < count; at++) values[at] = Math.abs(values[at] - level);
  return [level, MAD_TO_SD * median(values) || 0];
}

export class Features {
  /** About each feature's first level, in its unit. */
  readonly values: Singles;
  readonly units: Float64Array;
  /** No feature's noise is believed to be less than this, in its unit. */
  readonly leastScales: Float64Array;
  /** The values about their present level, over their present scale and their sample's noise. `refresh` keeps it so. */
  readonly standard: Singles;
  /** How much noisier than most each sample is. */
  readonly sampleNoise: Float32Array;
  private readonly scales: Float64Array;
  private readonly room: Float64Array;
  /** The noise that `blurred` adds to each feature, in its unit. */
  private readonly blurs: Float64Array;

  /** It takes the `items` of the matrix, in their order. `step` is the least noise to believe, for data with many ties. */
  constructor({ data, columns }: Matrix, items: Axes<Int32Array>, samples: AxisName, step: number) {
    const [features, others] = [items[otherAxis(samples)], items[samples]];
    const shape = { rows: features.length, columns: others.length };
    this.values = { ...shape, data: new Float32Array(shape.rows * shape.columns) };
    this.units = new Float64Array(shape.rows);
    this.leastScales = new Float64Array(shape.rows);
    this.sampleNoise = new Float32Array(shape.columns).fill(1);
    this.scales = new Float64Array(shape.rows).fill(1);
    this.room = new Float64Array(shape.columns);
    this.blurs = new Float64Array(shape.rows);
    const [featureStep, sampleStep] = samples === 'columns' ? [columns, 1] : [1, columns];
    const line = new Float64Array(shape.columns);
    features.forEach((item, feature) => {
      for (let at = 0; at < line.length; at++) line[at] = data[item * featureStep + others[at] * sampleStep];
      const [level, scale] = levelAndScale(line, this.room);
      // Where most values are tied, the others' usual distance stands for the noise.
      const unit = (scale > 0 ? Math.max(step, scale) : median(this.room.filter((size) => size > 0))) || 1;
      this.units[feature] = unit;
      this.leastScales[feature] = scale > 0 ? Math.max(LEAST_SCALE, step / unit) : 1;
      this.blurs[feature] = Math.sqrt(Math.max(0, ((BLUR.steps * step) / unit) ** 2 - (scale / unit) ** 2));
      const row = rowOf(this.values, feature);
      for (let at = 0; at < line.length; at++)
        row[at] = clamp((line[at] - level) / unit, -FARTHEST, FARTHEST);
    });
    this.standard = { ...shape, data: this.values.data.slice() };
  }

  /** Only before any feature has changed. */
  setSampleNoise(noise: Float32Array): void {
    const [from, to] = [this.values.data, this.standard.data];
    for (let at = 0; at < to.length; )
      for (let sample = 0; sample < noise.length; sample++, at++) to[at] = from[at] / noise[sample];
    this.sampleNoise.set(noise);
  }

  get hasTies(): boolean {
    return this.blurs.some((blur) => blur > 0);
  }

  /** `standard`, or its null copy, with noise where ties leave too little. */
  blurred(standard: Singles): Singles {
    const [random, data] = [fixedRandom('blur'), standard.data.slice()];
    this.blurs.forEach((blur, feature) => {
      const width = (Math.sqrt(12) * blur) / this.scales[feature];
      for (let at = feature * standard.columns, end = at + standard.columns; blur > 0 && at < end; at++)
        data[at] += width * (random() - 0.5);
    });
    return { ...standard, data };
  }

  /** Adds `amount` to a feature's values in some samples. */
  shift(feature: number, isIn: Uint8Array, amount: number): void {
    const row = rowOf(this.values, feature);
    for (let at = 0; at < row.length; at++) row[at] += amount * isIn[at];
  }

  /** Takes a fit of `standard` from a feature's values. */
  subtractFit(feature: number, fit: LowRank): void {
    const row = rowOf(this.values, feature);
    for (const {
      factors: { rows, columns },
      rank,
    } of fit) {
      for (let at = 0; at < row.length; at++) {
        const fitted = dot(rows.data, feature * rows.width, columns.data, at * columns.width, rank);
        row[at] -= fitted * this.scales[feature] * this.sampleNoise[at];
      }
    }
  }

  refresh(feature: number): void {
    const [row, standard] = [rowOf(this.values, feature), rowOf(this.standard, feature)];
    const [level, scale] = levelAndScale(row, this.room);
    const unit = Math.max(scale, this.leastScales[feature]);
    this.scales[feature] = unit;
    for (let at = 0; at < row.length; at++) standard[at] = (row[at] - level) / (unit * this.sampleNoise[at]);
  }
}
