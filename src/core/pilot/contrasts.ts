// Coordinates in which gaps show: principal components, in which features with two distinct levels count for more.
import { SKETCH_WIDTH } from '../backend/backend';
import { type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import type { Matrix } from '../base/types';
import { oneGroup } from '../math/partition';
import { fixedRandom } from '../math/random';
import { mean } from '../math/robust';
import type { Cleaned } from './clean';
import type { Subject } from './subject';
import { Subspace } from './subspace';

/** The sketch's last few directions are left out, since they settle slowly. */
const DIRECTIONS = SKETCH_WIDTH - 4;
const POWER_STEPS = 5;
const NORMAL_BIMODALITY = 1 / 3;

export interface Contrasts {
  /** One point for each item: centred, and in units of the noise. */
  points: Matrix;
  /** The variance of a direction that holds only noise. */
  noiseVariance: number;
}

/** Sarle's coefficient, from the first four moments about 0. It reaches 1 where there are only two values. */
function bimodality(first: number, second: number, third: number, fourth: number): number {
  const variance = second - first ** 2;
  const skew = third - 3 * first * second + 2 * first ** 3;
  const tails = fourth - 4 * first * third + 6 * first ** 2 * second - 3 * first ** 4;
  const coefficient = (skew ** 2 / variance + variance ** 2) / tails;
  return variance > 1e-6 * second && coefficient > 0 ? Math.min(1, coefficient) : NORMAL_BIMODALITY;
}

/** Each item's bimodality, scaled to a mean square of 1. */
async function itemWeights({ sketch, cells, isHeavy }: Cleaned, axis: AxisName): Promise<Float32Array> {
  // Under heavy noise an item's higher moments are mostly chance.
  if (isHeavy) return new Float32Array(cells[axis]).fill(1);
  const length = cells[otherAxis(axis)];
  const [first, second, third, fourth] = await sketch.tally({
    axis,
    across: oneGroup(length),
    terms: 'powers',
  });
  const weights = first.map((sum, item) =>
    bimodality(sum / length, second[item] / length, third[item] / length, fourth[item] / length),
  );
  const size = Math.sqrt(mean(weights.map((weight) => weight * weight)));
  return new Float32Array(weights.map((weight) => weight / size));
}

export async function contrastsOf(subject: Subject): Promise<Axes<Contrasts>> {
  const plain = await subject.cleaned();
  const weights = await perAxisInTurn((axis) => itemWeights(plain, axis));
  const { sketch, cells, noise } = await subject.cleaned(weights);
  const subspace = new Subspace(sketch, subject.order(), fixedRandom('contrasts'));
  for (let step = 0; step < POWER_STEPS; step++) await subspace.improve();
  await subspace.project();
  const size = Math.min(DIRECTIONS, subspace.width);
  return perAxis((axis) => {
    const factor = subspace.factors[axis === 'rows' ? 0 : 1];
    const items = cells[axis];
    const stretches = Float64Array.from(
      subspace.values,
      (value) => (factor === subspace.long ? 1 : value) / noise,
    );
    const data = new Float64Array(items * size);
    const center = new Float64Array(size);
    for (let item = 0, at = 0; item < items; item++) {
      // An item's own weight is for the other axis's sake.
      const weight = weights[axis][item];
      for (let k = 0; k < size; k++, at++) {
        data[at] = (stretches[k] * factor[item * SKETCH_WIDTH + k]) / weight;
        center[k] += data[at];
      }
    }
    for (let start = 0; start < data.length; start += size)
      for (let k = 0; k < size; k++) data[start + k] -= center[k] / items;
    return {
      points: { data, rows: items, columns: size },
      noiseVariance: (cells.rows + cells.columns) / items,
    };
  });
}
