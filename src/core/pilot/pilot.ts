// A robust low-rank fit. It gives the noise scale, τ, and a few coordinates for each row and each column.

import type { Cells, Sketch } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { GROSS_ERROR } from '../math/influence';
import { HANDFUL } from '../math/partition';
import { fixedRandom, type Random } from '../math/random';
import { HUBER_K, mean } from '../math/robust';
import type { Order } from '../normalize/order';
import { closePairNoise, isNarrow } from './narrow';
import { type CellSample, type Noise, Residuals } from './residuals';
import { toScores } from './scores';
import { noiseEdge } from './spectrum';
import { columnSquares, Subspace } from './subspace';

const MOST_RANK = 20;
const ROUNDS = 8;
/** Gross errors fade after these, or each round would draw the fit towards them. Until then they may be a small cluster. */
const UNFADED_ROUNDS = 2;
/** What f32 can tell from no noise at all, in robust scales. */
export const LEAST_NOISE = 1e-3;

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
  /** The fit is the product of their first `rank` columns. */
  factors: [rows: Float32Array, columns: Float32Array];
}

/**
 * For each direction, the noise's standard deviation in the rows, and in the columns, where it lies. Where the noise
 * is uneven, as in counts, its own leading directions lie where it is largest.
 */
function noiseLevels(subspace: Subspace, { variances }: Noise): Axes<number[]> {
  const [rows, columns] = subspace.factors;
  return perAxis((axis) => {
    const factor = { rows, columns }[axis];
    const sums = columnSquares(factor, variances[axis]);
    const overall = mean(variances[axis]);
    return subspace.values.map((value, k) =>
      Math.max(
        LEAST_NOISE,
        Math.sqrt(Math.max(overall, sums[k] / (factor === subspace.long ? value * value : 1) || 0)),
      ),
    );
  });
}

/** The last direction that clears the noise edge. */
function chooseRank(
  values: number[],
  { rows, columns }: Cells,
  levels: Axes<number[]>,
  gains: number[],
  directions: number,
): number {
  const short = Math.min(rows, columns);
  for (let rank = Math.min(MOST_RANK, Math.ceil(directions / 2), short - 1); rank > 0; rank--) {
    const k = rank - 1;
    const edge = noiseEdge(rows - k, columns - k, levels.rows[k], levels.columns[k]);
    // Until they are fitted, directions count as noise, which in a tiny matrix hides them. The later values do not.
    const rest = values.slice(rank).reduce((sum, value) => sum + value * value, 0);
    const freedom = (rows - rank) * (columns - rank);
    const restLevel = Math.max(LEAST_NOISE, (1.5 + 4 / freedom) * Math.sqrt(rest / freedom));
    const bound =
      values.length === short ? Math.min(edge, noiseEdge(rows - k, columns - k, restLevel, restLevel)) : edge;
    if (values[k] > gains[k] * bound) return rank;
  }
  return 0;
}

function narrowScores(
  subspace: Subspace,
  cells: Cells,
  order: Order,
  random: Random,
): Pick<Pilot, 'rank' | 'scores'> {
  const level = Math.max(LEAST_NOISE, closePairNoise(cells, order, random));
  const rank = subspace.values.filter(
    (value) => value > 1.2 * noiseEdge(cells.rows, cells.columns, level, level),
  ).length;
  const each = (value: number) => subspace.values.map(() => value);
  return {
    rank,
    scores: toScores(
      subspace,
      rank,
      perAxis(() => each(level)),
      each(1),
    ),
  };
}

/**
 * `step` is the least noise scale to believe, for data with many ties. No residual within `leastLimit` is clipped. The
 * cells span at most `directions`, of which half are left to show the noise.
 */
export async function fitPilot(
  sketch: Sketch,
  cells: Cells,
  order: Order,
  { step, leastLimit, directions }: { step: number; leastLimit: number; directions: number },
): Promise<Pilot> {
  const random = fixedRandom('pilot');
  const residuals = new Residuals(cells, order, random);
  // A round fills a missing cell only as far as the last one's fit.
  const rounds = Math.min(5 * ROUNDS, Math.round(ROUNDS / residuals.observedShare));
  // Among a handful of items, a gap that is filled with the centre can hide all the rest.
  const leastFitted = Number(
    residuals.observedShare < 1 &&
      Math.min(cells.rows, cells.columns) > 1 &&
      Math.max(cells.rows, cells.columns) <= HANDFUL,
  );
  const subspace = new Subspace(sketch, order, random);
  for (let round = 1, fitted = 0; ; round++) {
    const tau = HUBER_K * Math.max(LEAST_NOISE, step, residuals.measure(subspace.factors, fitted));
    // A round moves the fit by at most its limit, so the first ones reach further.
    const limit = Math.max(tau, leastLimit, round <= rounds - 3 ? 2 * HUBER_K * 0.6 ** (round - 1) : 0);

    const noise = residuals.noiseWithin(limit);
    await sketch.fillProduct(...subspace.factors, fitted);
    const fade = round > UNFADED_ROUNDS ? (GROSS_ERROR / HUBER_K) * limit : Number.POSITIVE_INFINITY;
    await sketch.pull({ limit, fade, gain: 1 });
    if (round === 1) await subspace.improve();
    await subspace.improve();
    await subspace.project();

    // A direction that is already in the fit has been added to again, whether it is signal or noise.
    const gains = (gain: number) => subspace.values.map((_, k) => (k < fitted ? gain : 1));
    const levels = noiseLevels(subspace, noise);
    const rank = chooseRank(subspace.values, cells, levels, gains(2 - noise.slope), directions);
    const pull = Math.max(LEAST_NOISE, Math.sqrt(mean(noise.variances.rows)));
    const common = { tau, pull, factors: subspace.factors, sample: residuals.sample };
    if (round < rounds) fitted = Math.max(rank, leastFitted);
    else if (rank === 0 && isNarrow(cells))
      return { ...common, ...narrowScores(subspace, cells, order, random) };
    else return { ...common, rank, scores: toScores(subspace, rank, levels, gains(1 / noise.slope)) };
  }
}
