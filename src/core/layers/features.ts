// The matrix as the search sees it: a row for each feature, in its own units of noise, less the layers found so far.
import type { Cells } from '../backend/backend';
import { type Axes, type AxisName, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { MAD_TO_SD, median } from '../math/robust';
import { LEAST_SCALE } from './constants';

export type Singles = Cells & { data: Float32Array };

/** In a feature's scales. Squares of this stay within f32. */
const FARTHEST = 1e6;

export const rowOf = ({ data, columns }: Singles, row: number): Float32Array =>
  data.subarray(row * columns, (row + 1) * columns);

/** Writes the entries that are not missing to the start of `into`, and returns that part. */
export function observedIn<List extends Float32Array | Float64Array>(row: ArrayLike<number>, into: List): List {
  let count = 0;
  for (let at = 0; at < row.length; at++) {
    into[count] = row[at];
    count += +!Number.isNaN(row[at]);
  }
  return into.subarray(0, count) as List;
}

/** The median, and the MAD as a standard deviation. Where most values are tied it is the usual distance of the others. */
function levelAndScale(row: ArrayLike<number>, room: Float64Array): [level: number, scale: number, isTied: boolean] {
  const values = observedIn(row, room);
  const level = median(values);
  for (let at = 0; at < values.length; at++) values[at] = Math.abs(values[at] - level);
  const scale = MAD_TO_SD * median(values);
  return scale > 0 ? [level, scale, false] : [level, median(values.filter((size) => size > 0)) || 0, true];
}

export class Features {
  /** About each feature's first level, in its `unit`. */
  readonly values: Singles;
  readonly units: Float64Array;
  /** No feature's noise is believed to be less than this, in its unit. */
  readonly leastScales: Float64Array;
  /** The values about their present level, over their present scale and their sample's noise. */
  readonly standard: Singles;
  /** How much noisier than most each sample is. */
  sampleNoise: Float32Array;
  private readonly room: Float64Array;

  /** It takes the `items` of the matrix, in their order. `step` is the least noise to believe, for data with many ties. */
  constructor(matrix: Matrix, items: Axes<Int32Array>, samples: AxisName, step: number) {
    const [features, others] = [items[otherAxis(samples)], items[samples]];
    const shape = { rows: features.length, columns: others.length };
    this.values = { ...shape, data: new Float32Array(shape.rows * shape.columns) };
    this.units = new Float64Array(shape.rows);
    this.leastScales = new Float64Array(shape.rows);
    this.sampleNoise = new Float32Array(shape.columns).fill(1);
    this.room = new Float64Array(shape.columns);
    const { data } = matrix;
    const [featureStep, sampleStep] = samples === 'columns' ? [matrix.columns, 1] : [1, matrix.columns];
    const line = new Float64Array(shape.columns);
    features.forEach((item, feature) => {
      for (let at = 0; at < line.length; at++) line[at] = data[item * featureStep + others[at] * sampleStep];
      const [level, scale, isTied] = levelAndScale(line, this.room);
      const unit = Math.max(step, scale) || 1;
      this.units[feature] = unit;
      this.leastScales[feature] = isTied ? 1 : Math.max(LEAST_SCALE, step / unit);
      const row = rowOf(this.values, feature);
      for (let at = 0; at < line.length; at++) row[at] = Math.max(-FARTHEST, Math.min(FARTHEST, (line[at] - level) / unit));
    });
    this.standard = { ...shape, data: this.values.data.slice() };
  }

  evenOut(sampleNoise: Float32Array): void {
    this.sampleNoise = sampleNoise;
    const { data, columns } = this.standard;
    sampleNoise.forEach((noise, sample) => {
      if (noise > 1) for (let at = sample; at < data.length; at += columns) data[at] /= noise;
    });
  }

  /** Adds `amount` to a feature in some samples. */
  shift(feature: number, isIn: Uint8Array, amount: number): void {
    const [row, standard] = [rowOf(this.values, feature), rowOf(this.standard, feature)];
    for (let at = 0; at < row.length; at++) row[at] += amount * isIn[at];
    const [level, scale] = levelAndScale(row, this.room);
    const unit = Math.max(scale, this.leastScales[feature]);
    for (let at = 0; at < row.length; at++) standard[at] = (row[at] - level) / (unit * this.sampleNoise[at]);
  }
}
