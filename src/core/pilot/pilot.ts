// A robust low-rank fit. It gives the noise scale, τ, and a few coordinates for each row and each column.

import { type Cells, SKETCH_WIDTH, type Sketch } from '../backend/backend';
import { type Axes, type AxisName, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { GROSS_ERROR } from '../math/influence';
import { HANDFUL } from '../math/partition';
import { fixedRandom } from '../math/random';
import { HUBER_K } from '../math/robust';
import type { Order } from '../normalize/order';
import {
  EXTRA_DIRECTIONS,
  FIRST_LIMIT,
  FLAT_SPECTRUM,
  LEAST_NOISE,
  LIGHT_TAILS,
  MOST_DIRECTIONS,
  NARROWING,
  ROUNDS,
  UNSETTLED,
  WIDE_LIMIT,
} from './constants';
import { fillFit, type LowRank, leadingDirections, withoutLoneEntry } from './low-rank';
import { isNarrow, narrowSpectrum } from './narrow';
import { type CellSample, type Noise, Residuals } from './residuals';
import { deepCount, toScores } from './scores';
import { measureSpectrum, type Spectrum } from './spectrum';
import { Subspace } from './subspace';

export interface Pilot {
  /** 1.345 times the noise's MAD, in the cells' units. */
  tau: number;
  /** The root mean square of the clipped residuals: how hard the noise pulls on a cell. */
  pull: number;
  sample: CellSample;
  /** Directions that stand out from the noise. */
  rank: number;
  /** One point for each row and each column, with noise of variance 1 in each coordinate. */
  scores: Axes<Matrix>;
  /** The same, with more of the directions under the noise's edge where those may hold signal. */
  deepScores(axis: AxisName): Matrix;
  fit: LowRank;
}

/** What is known of the cells before the fit, in their units. */
export interface Known {
  /** The least noise scale to believe, for data with many ties. */
  step: number;
  /** No residual within this is clipped. */
  leastLimit: number;
  /** Each axis's length, less the levels that were removed along it. */
  free: Axes<number>;
}

/** Many clusters of about one size fill a subspace with directions of about one strength. A real spectrum falls away. */
const isFull = ({ values, rank, isCapped }: Spectrum, free: Axes<number>): boolean =>
  isCapped &&
  values[rank - 1] > FLAT_SPECTRUM * values[UNSETTLED - 1] &&
  values.length < Math.min(MOST_DIRECTIONS, free.rows / 2, free.columns / 2);

const sizeOf = ({ overall }: Noise): number => Math.sqrt(overall);

export async function fitPilot(
  sketch: Sketch,
  cells: Cells,
  order: Order,
  { step, leastLimit, free }: Known,
): Promise<Pilot> {
  const random = fixedRandom('pilot');
  const residuals = new Residuals(cells, order, free, random);
  // A round fills a missing cell only as far as the last one's fit.
  const rounds = Math.min(5 * ROUNDS, Math.round(ROUNDS / residuals.observedShare));
  // Among a handful of items, a gap that is filled with the centre can hide all the rest.
  const leastFitted = Number(
    residuals.observedShare < 1 &&
      Math.min(free.rows, free.columns) > 1 &&
      Math.max(cells.rows, cells.columns) <= HANDFUL,
  );
  const subspaces = [new Subspace(sketch, order, random)];
  /** One round: the residuals from the first `fitted` directions are clipped, and added to the fit. */
  const refit = async (fitted: number, reach: number, fades: boolean, isFinal = false) => {
    const fit = leadingDirections(subspaces, fitted);
    fit.push(...withoutLoneEntry(subspaces[0], fit[0].rank));
    const sd = Math.max(LEAST_NOISE, step, residuals.measure(fit, fitted));
    const tau = HUBER_K * sd;
    // It never reaches so far that one entry makes a direction.
    const limit = Math.max(tau, leastLimit, Math.min(reach, sd * (cells.rows * cells.columns) ** 0.25));
    const noise = residuals.noiseWithin(limit);
    await fillFit(sketch, fit);
    const fade = fades ? (GROSS_ERROR / HUBER_K) * limit : Number.POSITIVE_INFINITY;
    await sketch.pull({ limit, fade, gain: 1 });
    for (let at = 0; ; at++) {
      subspaces[at] ??= new Subspace(sketch, order, random, [...subspaces]);
      await subspaces[at].advance(noise.variances);
      const spectrum =
        at + 1 < subspaces.length ? undefined : measureSpectrum(subspaces, noise, free, fitted);
      const isLast = spectrum && !isFull(spectrum, free);
      // Of a long axis's factor, only what a fit or the scores can use leaves the backend.
      const used = isLast ? (isFinal ? deepCount(spectrum) : spectrum.rank) : MOST_DIRECTIONS + SKETCH_WIDTH;
      await subspaces[at].fetch(used - at * SKETCH_WIDTH);
      if (isLast) return { ...spectrum, tau, noise };
    }
  };

  let last = await refit(0, FIRST_LIMIT, false);
  // A round moves the fit by at most its limit, so the first ones reach further.
  last = await refit(Math.max(last.rank, leastFitted), FIRST_LIMIT * NARROWING, false);
  // Markers that few samples have look like outliers, and show only under a wide limit. They count as noise until they
  // are fitted, and so come to light a few clusters at a time. A wide round that finds nothing is taken back.
  let [reach, isLight] = [FIRST_LIMIT * NARROWING, false];
  while (!last.isCapped) {
    const undo = subspaces.map((subspace) => subspace.saved());
    const wide = await refit(last.rank, WIDE_LIMIT, false);
    isLight = HUBER_K * sizeOf(wide.noise) < LIGHT_TAILS * wide.tau * Math.sqrt(residuals.observedShare);
    // Skewed noise has a mean under another limit, which is one direction.
    if (wide.rank <= last.rank + Number(reach < WIDE_LIMIT)) {
      for (const restore of undo) restore();
      break;
    }
    [last, reach] = [wide, WIDE_LIMIT];
  }
  for (let round = 2; round < rounds; round++) {
    reach = isLight ? WIDE_LIMIT : round < rounds - 3 ? reach * NARROWING : 0;
    last = await refit(Math.max(last.rank, leastFitted), reach, true, round === rounds - 1);
  }
  const found = last.rank === 0 && isNarrow(cells) ? narrowSpectrum(last, cells, order, random) : last;
  return {
    tau: last.tau,
    pull: Math.max(LEAST_NOISE, sizeOf(residuals.noiseWithin(Math.max(last.tau, leastLimit)))),
    sample: residuals.sample,
    rank: found.rank,
    scores: perAxis((axis) => toScores(subspaces, found, axis, found.rank + EXTRA_DIRECTIONS)),
    deepScores: (axis) => toScores(subspaces, found, axis, deepCount(found)),
    fit: leadingDirections(subspaces, found.rank),
  };
}
