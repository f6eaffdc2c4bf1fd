// Coordinates in which loose clusters show: principal components, in which features with two distinct levels count for
// more, and then each item's direction among them.
import { type Factor, SKETCH_WIDTH } from '../backend/backend';
import { type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { dot, pickColumns } from '../math/dense';
import { oneGroup } from '../math/partition';
import { fixedRandom, indices } from '../math/random';
import { mean } from '../math/robust';
import { FEW_FEATURES } from '../normalize/constants';
import type { Cleaned } from './clean';
import { LEAST_SQUARE, LEVEL_DAMPING, POWER_STEPS, SPREAD_POWER, UNSETTLED } from './constants';
import type { Observations } from './observations';
import { Subspace } from './subspace';

const NORMAL_BIMODALITY = 1 / 3;

/** Sarle's coefficient, from the first four moments about 0. It reaches 1 where there are only two values. */
function bimodality(first: number, second: number, third: number, fourth: number): number {
  const variance = second - first ** 2;
  const skew = third - 3 * first * second + 2 * first ** 3;
  const tails = fourth - 4 * first * third + 6 * first ** 2 * second - 3 * first ** 4;
  const coefficient = (skew ** 2 / variance + variance ** 2) / tails;
  return variance > 1e-6 * second && coefficient > 0 ? coefficient : NORMAL_BIMODALITY;
}

/** The square of each feature's bimodality, scaled to a mean square of 1. */
async function featureWeights({ sketch, cells, isHeavy }: Cleaned, axis: AxisName): Promise<Float32Array> {
  // Under heavy noise a feature's higher moments are mostly chance.
  if (isHeavy) return new Float32Array(cells[axis]).fill(1);
  const length = cells[otherAxis(axis)];
  const [first, second, third, fourth] = await sketch.tally({
    axis,
    across: oneGroup(length),
    terms: 'powers',
  });
  const weights = first.map(
    (sum, item) =>
      bimodality(sum / length, second[item] / length, third[item] / length, fourth[item] / length) ** 2,
  );
  const size = Math.sqrt(mean(weights.map((weight) => weight * weight)));
  return new Float32Array(weights.map((weight) => weight / size));
}

/** The share of a component that moves all of an item's cells alike. */
function levelShare({ data, width }: Factor, k: number, weights: Float32Array): number {
  let [along, squares] = [0, 0];
  weights.forEach((weight, feature) => {
    along += weight * data[feature * width + k];
    squares += data[feature * width + k] ** 2;
  });
  return along ** 2 / (squares * weights.length) || 0;
}

/** One point for each item of `axis`: centred, and in units of the noise. */
async function componentsOf(observations: Observations, axis: AxisName): Promise<Matrix> {
  const features = otherAxis(axis);
  const items = observations.matrix[axis];
  const weights = await featureWeights(await observations.cleaned(), features);
  const { sketch, noise } = await observations.cleaned(
    perAxis((each) => (each === features ? weights : new Float32Array(items).fill(1))),
  );
  const subspace = new Subspace(sketch, observations.order, fixedRandom('contrasts'));
  for (let step = 0; step < POWER_STEPS; step++) await subspace.improve();
  await subspace.project();
  await subspace.fetch();
  const size = Math.min(SKETCH_WIDTH - UNSETTLED, subspace.width);
  const [factor, loadings] = [subspace.factors[axis], subspace.factors[features]];
  const isDamped = observations.traits.confounded[axis];
  const data = new Float64Array(items * size);
  for (let k = 0; k < size; k++) {
    const kept = isDamped ? 1 - LEVEL_DAMPING * levelShare(loadings, k, weights) : 1;
    const stretch = (kept * (factor === subspace.long ? 1 : subspace.values[k])) / noise;
    let center = 0;
    for (let item = 0; item < items; item++) center += factor.data[item * factor.width + k] / items;
    for (let item = 0; item < items; item++)
      data[item * size + k] = stretch * (factor.data[item * factor.width + k] - center);
  }
  return { data, rows: items, columns: size };
}

/** In many dimensions short points are near everything, so mostly their directions are compared. */
function toDirections({ data, rows, columns }: Matrix, spreadPower: number): Matrix {
  const variances = new Float64Array(columns).fill(1e-12);
  for (let at = 0; at < data.length; at++) variances[at % columns] += (data[at] * data[at]) / rows;
  const weights = variances.map((variance) => variance ** ((spreadPower - 1) / 2));
  const turned = data.map((value, at) => value * weights[at % columns]);
  const least = (LEAST_SQUARE * dot(turned, 0, turned, 0, turned.length)) / rows;
  for (let start = 0; start < data.length; start += columns) {
    const length = Math.sqrt(least + dot(turned, start, turned, start, columns)) || 1;
    for (let k = 0; k < columns; k++) turned[start + k] /= length;
  }
  return { data: turned, rows, columns };
}

export interface Contrasts {
  /** In which neighbours are found. */
  points: Matrix;
  /** Only as many components as the pilot has scores, at their own spreads: what there is to explain. */
  signal: Matrix;
}

export async function contrastsOf(observations: Observations, axis: AxisName): Promise<Contrasts> {
  const points = await componentsOf(observations, axis);
  const kept = Math.min(points.columns, (await observations.pilot()).scores[axis].columns);
  const signal = pickColumns(points, indices(kept));
  // With only a few features, a point's length is too much of what is known of it to leave out.
  if (observations.matrix[otherAxis(axis)] < FEW_FEATURES) return { points, signal };
  return { points: toDirections(points, SPREAD_POWER), signal: toDirections(signal, 1) };
}
