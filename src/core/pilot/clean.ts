// The cells with gross errors and gaps replaced by the pilot's fit, so that selection can work with plain means.
import type { Bend, Cells, Sketch } from '../backend/backend';
import { type Axes, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import { oneGroup } from '../math/partition';
import { HUBER_K, mean } from '../math/robust';
import { GROSS_ERROR, LEAST_NOISE, type Pilot } from './pilot';
import { residualsOf } from './residuals';

/** In standard deviations: a residual's pull stops growing at `limit`, and from `fade` on it falls away to nothing. */
type Limits = Pick<Bend, 'limit' | 'fade'>;

/** In real data a large residual is often signal, so the bend is wide where it can be. */
const WIDE: Limits = { limit: 3, fade: GROSS_ERROR };
const NARROW: Limits = { limit: 1.5, fade: 3 };
/** The narrow bend is for noise so heavy that the wide one would leave this many times the variance in a mean. */
const MOST_LOSS = 1.7;
/** The mean size of a normal residual, and the most that one may add to its item's noise. */
const MEAN_SIZE = 0.8;
const MOST_SIZE = 6;

/** How the cells are cleaned. */
export interface Cleaning {
  bend: Bend;
  /** The standard deviation of a cleaned cell about the fit. */
  noise: number;
  /** Whether the noise's tails are so heavy that the narrow bend was taken. */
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

/** The share of a residual that is kept. */
function keptShare(size: number, { limit, fade }: Limits): number {
  if (size <= limit) return 1;
  const fading = Math.min(1, fade / size);
  return (limit / size) * fading * fading;
}

/** `gain` makes up for the residuals that no longer move a mean, and `variance` is then one cell's. */
function tryBend(sizes: Float64Array, limits: Limits): Limits & { gain: number; variance: number } {
  const observed = sizes.length + 1;
  let within = 1;
  let squares = 0;
  for (let at = 0; at < sizes.length; at++) {
    if (sizes[at] <= limits.limit) within++;
    squares += (sizes[at] * keptShare(sizes[at], limits)) ** 2;
  }
  return { ...limits, gain: observed / within, variance: (squares * observed) / (within * within) };
}

/** No residual within `leastLimit` is held back. */
export async function planCleaning(
  sketch: Sketch,
  cells: Cells,
  pilot: Pilot,
  leastLimit: number,
): Promise<Cleaning> {
  const { factors, rank, sample } = pilot;
  const sd = pilot.tau / HUBER_K;
  await sketch.fillProduct(...factors, rank);
  const noise = await itemNoise(sketch, cells, sd);
  const residuals = residualsOf(sample, factors, rank);
  const sizes = new Float64Array(residuals.length);
  for (let slot = 0; slot < sizes.length; slot++)
    sizes[slot] =
      Math.abs(residuals[slot]) / (sd * noise.rows[sample.rows[slot]] * noise.columns[sample.columns[slot]]);
  const [wide, narrow] = [WIDE, NARROW].map(({ limit, fade }) => {
    const stretch = Math.max(1, leastLimit / sd / limit);
    return tryBend(sizes, { limit: stretch * limit, fade: stretch * fade });
  });
  const isHeavy = wide.variance > MOST_LOSS * narrow.variance;
  const chosen = isHeavy ? narrow : wide;
  let squares = 0;
  for (let slot = 0; slot < sizes.length; slot++)
    squares += (chosen.gain * residuals[slot] * keptShare(sizes[slot], chosen)) ** 2 / sizes.length;
  return {
    bend: { limit: chosen.limit * sd, fade: chosen.fade * sd, gain: chosen.gain, noise },
    noise: Math.max(LEAST_NOISE, Math.sqrt(squares)),
    isHeavy,
  };
}
