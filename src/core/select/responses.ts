// How each item of an axis differs between the other axis's clusters, and how much of that is noise.
import type { Matrix } from '../base/types';
import { dot, pickRows } from '../math/dense';
import { mean } from '../math/robust';
import { RESPONSE_PRIOR_CELLS, SIZE_POWER } from './constants';
import type { Profiles } from './profiles';

/** Each item's profile less its level if that is its own, as a fold change where gains differ. */
export interface Responses {
  points: Matrix;
  /** What noise adds to a typical coordinate of an item. */
  variances: Float64Array;
  weights: Float64Array;
  /** For each cluster, the weighted mean of what noise adds to an item's squared coordinate. */
  chances: Float64Array;
}

export function responsesOf(
  { filled, cells, squares, sizes, noise }: Profiles,
  isLevelled: boolean,
  gains?: Float64Array,
): Responses {
  const { rows, columns: width } = filled;
  const length = sizes.reduce((a, b) => a + b);
  const shares = Float64Array.from(sizes, (size) => size / length);
  const stretches = Float64Array.from(sizes, (size) => size ** SIZE_POWER);
  const noiseShare = mean(stretches.map((stretch, k) => stretch ** 2 / sizes[k]));
  const data = new Float64Array(filled.data.length);
  const variances = new Float64Array(rows);
  const weights = gains ?? new Float64Array(rows).fill(1);
  const [spreads, freedoms, observed] = [0, 0, 0].map(() => new Float64Array(width));
  for (let item = 0; item < rows; item++) {
    const level = isLevelled ? dot(filled.data, item * width, shares, 0, width) : 0;
    const gain = weights[item];
    let within = RESPONSE_PRIOR_CELLS * noise * noise;
    let freedom = RESPONSE_PRIOR_CELLS;
    for (let k = 0, at = item * width; k < width; k++, at++) {
      data[at] = ((filled.data[at] - level) * stretches[k]) / gain;
      within += squares.data[at];
      freedom += Math.max(0, cells.data[at] - 1);
      spreads[k] += squares.data[at] / gain;
      freedoms[k] += Math.max(0, cells.data[at] - 1) * gain;
      observed[k] += cells.data[at] / rows;
    }
    variances[item] = (noiseShare * within) / freedom / gain ** 2;
  }
  // Clusters of counts differ in their noise, and each mean's noise also enters the level.
  const ofMeans = spreads.map(
    (sum, k) => ((freedoms[k] > 0 ? sum / freedoms[k] : noise * noise) * observed[k]) / sizes[k] ** 2,
  );
  const ofLevel = ofMeans.reduce((sum, variance, k) => sum + variance * shares[k] ** 2, 0);
  const chances = ofMeans.map(
    (variance, k) => stretches[k] ** 2 * (isLevelled ? variance * (1 - 2 * shares[k]) + ofLevel : variance),
  );
  return { points: { data, rows, columns: width }, variances, weights, chances };
}

export const pickResponses = (
  { points, variances, weights, chances }: Responses,
  picked: Int32Array,
): Responses => ({
  chances,
  points: pickRows(points, picked),
  variances: Float64Array.from(picked, (item) => variances[item]),
  weights: Float64Array.from(picked, (item) => weights[item]),
});
