// The cells with gross errors and gaps replaced by the pilot's fit, so that selection can work with plain means.
import type { Cells, Influence, Sketch } from '../backend/backend';
import { type Axes, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import { chooseInfluence, keptShare, MOST_SIZE } from '../math/influence';
import { oneGroup } from '../math/partition';
import { HUBER_K, mean } from '../math/robust';
import { LEAST_NOISE } from './constants';
import { fillFit } from './low-rank';
import type { Pilot } from './pilot';
import { residualsOf } from './residuals';

/** The mean size of a normal residual. */
const MEAN_SIZE = 0.8;

/** How the cells are cleaned. */
export interface Cleaning {
  influence: Influence;
  /** The standard deviation of a cleaned cell about the fit. */
  noise: number;
  /** Whether the noise's tails are so heavy that the narrow limits were taken. */
  isHeavy: boolean;
}

/** A sketch whose Y holds the cleaned cells. */
export interface Cleaned extends Pick<Cleaning, 'noise' | 'isHeavy'> {
  sketch: Sketch;
  /** The cells as they were. */
  cells: Cells;
  /** Whether every cell is known to have the same noise. */
  isEven: boolean;
}

/** How much noisier than most each row and column is, and at least 1. Y must hold the pilot's fit. */
async function itemNoise(sketch: Sketch, cells: Cells, sd: number): Promise<Axes<Float32Array>> {
  const tallies = await perAxisInTurn((axis) =>
    sketch.tally({ axis, across: oneGroup(cells[otherAxis(axis)]), terms: 'misfits', cap: MOST_SIZE * sd }),
  );
  const [observed, total] = tallies.columns.map(mean);
  const usual = Math.max(MEAN_SIZE * sd, total / observed);
  return perAxis((axis) => {
    const [counts, sizes] = tallies[axis];
    return new Float32Array(sizes.map((size, item) => Math.max(1, size / counts[item] / usual || 1)));
  });
}

/** No residual within `leastLimit` is held back. */
export async function planCleaning(
  sketch: Sketch,
  cells: Cells,
  pilot: Pilot,
  leastLimit: number,
): Promise<Cleaning> {
  const { fit, sample } = pilot;
  const sd = pilot.tau / HUBER_K;
  await fillFit(sketch, fit);
  const noise = await itemNoise(sketch, cells, sd);
  const residuals = residualsOf(sample, fit);
  const sizes = new Float64Array(residuals.length);
  for (let slot = 0; slot < sizes.length; slot++)
    sizes[slot] =
      Math.abs(residuals[slot]) / (sd * noise.rows[sample.rows[slot]] * noise.columns[sample.columns[slot]]);
  const { isHeavy, ...chosen } = chooseInfluence(sizes, leastLimit / sd);
  let squares = 0;
  for (let slot = 0; slot < sizes.length; slot++)
    squares += (chosen.gain * residuals[slot] * keptShare(sizes[slot], chosen)) ** 2 / sizes.length;
  return {
    influence: { limit: chosen.limit * sd, fade: chosen.fade * sd, gain: chosen.gain, noise },
    noise: Math.max(LEAST_NOISE, Math.sqrt(squares)),
    isHeavy,
  };
}
