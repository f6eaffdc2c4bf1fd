// Coordinates in which gaps show: principal components, in which features with two distinct levels count for more.
import { type Backend, SKETCH_WIDTH } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { fixedRandom } from '../math/random';
import { mean } from '../math/robust';
import type { Order } from '../normalize/order';
import type { Cleaned } from './clean';
import { Subspace } from './subspace';

/** The sketch's last few directions are left out, since they settle slowly. */
const DIRECTIONS = SKETCH_WIDTH - 4;
const POWER_STEPS = 5;
const NO_LIMIT = 1e30;
const NORMAL_BIMODALITY = 1 / 3;

export interface Contrasts {
  /** One point for each item: centred, and in units of the noise. */
  points: Matrix;
  /** The variance of a direction that holds only noise. */
  noiseVariance: number;
}

/** Sarle's coefficient, from the first four moments about 0. It reaches 1 where there are only two values. */
function bimodality([first, second, third, fourth]: Float64Array): number {
  const variance = second - first ** 2;
  const skew = third - 3 * first * second + 2 * first ** 3;
  const tails = fourth - 4 * first * third + 6 * first ** 2 * second - 3 * first ** 4;
  const coefficient = (skew ** 2 / variance + variance ** 2) / tails;
  return variance > 1e-6 * second && coefficient > 0 ? Math.min(1, coefficient) : NORMAL_BIMODALITY;
}

/** Each item's bimodality, scaled to a mean square of 1. */
function itemWeights({ data, rows, columns }: Cleaned): Axes<Float64Array> {
  const [rowSums, columnSums] = [new Float64Array(4 * rows), new Float64Array(4 * columns)];
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      for (let power = 0, term = data[at]; power < 4; power++, term *= data[at]) {
        rowSums[4 * row + power] += term;
        columnSums[4 * column + power] += term;
      }
    }
  }
  const moments = { rows: rowSums.map((sum) => sum / columns), columns: columnSums.map((sum) => sum / rows) };
  return perAxis((axis) => {
    const weights = new Float64Array(moments[axis].length / 4).map((_, item) =>
      bimodality(moments[axis].subarray(4 * item, 4 * item + 4)),
    );
    const size = Math.sqrt(mean(weights.map((weight) => weight * weight)));
    return weights.map((weight) => weight / size);
  });
}

export async function contrastsOf(
  backend: Backend,
  cleaned: Cleaned,
  order: Order,
): Promise<Axes<Contrasts>> {
  const { rows, columns, noise } = cleaned;
  // Under heavy noise an item's higher moments are mostly chance.
  const weights = cleaned.isHeavy
    ? perAxis((axis) => new Float64Array(cleaned[axis]).fill(1))
    : itemWeights(cleaned);
  const weighted = new Float32Array(cleaned.data.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++)
      weighted[at] = cleaned.data[at] * weights.rows[row] * weights.columns[column];
  }
  const sketch = await backend.sketch({ data: weighted, rows, columns });
  try {
    const subspace = new Subspace(sketch, order, fixedRandom('contrasts'));
    await sketch.clip(...subspace.factors, 0, NO_LIMIT);
    for (let step = 0; step < POWER_STEPS; step++) await subspace.improve();
    await subspace.project();
    const size = Math.min(DIRECTIONS, subspace.width);
    return perAxis((axis) => {
      const factor = subspace.factors[axis === 'rows' ? 0 : 1];
      const items = cleaned[axis];
      const data = new Float64Array(items * size);
      for (let k = 0; k < size; k++) {
        const stretch = (factor === subspace.long ? 1 : subspace.values[k]) / noise;
        // An item's own weight is for the other axis's sake.
        const line = weights[axis].map(
          (weight, item) => (stretch * factor[item * SKETCH_WIDTH + k]) / weight,
        );
        const center = mean(line);
        for (let item = 0; item < items; item++) data[item * size + k] = line[item] - center;
      }
      return { points: { data, rows: items, columns: size }, noiseVariance: (rows + columns) / items };
    });
  } finally {
    sketch.dispose();
  }
}
