// A robust low-rank fit. It gives the noise scale, τ, and a few coordinates for each row and each column.

import type { Backend, Cells } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { type Random, seededRandom } from '../math/random';
import { HUBER_K, mean } from '../math/robust';
import { closePairNoise, isNarrow } from './narrow';
import { type Noise, Residuals } from './residuals';
import { toScores } from './scores';
import { noiseEdge } from './spectrum';
import { columnSquares, Subspace } from './subspace';

const MOST_RANK = 20;
const ROUNDS = 8;
/** What f32 can tell from no noise at all, in robust scales. */
const LEAST_NOISE = 1e-3;

export interface Pilot {
  /** 1.345 times the noise's MAD, in the cells' units. */
  tau: number;
  /** Directions that stand out from the noise. */
  rank: number;
  /** One point for each row and each column, with noise of variance 1 in each coordinate. */
  scores: Axes<Matrix>;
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
): number {
  const short = Math.min(rows, columns);
  for (let rank = Math.min(MOST_RANK, Math.ceil(short / 2), short - 1); rank > 0; rank--) {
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

function narrowScores(subspace: Subspace, cells: Cells, random: Random): Omit<Pilot, 'tau'> {
  const level = Math.max(LEAST_NOISE, closePairNoise(cells, random));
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

/** `step` is the least noise scale to believe, for data with many ties. No residual within `leastLimit` is clipped. */
export async function fitPilot(
  backend: Backend,
  cells: Cells,
  step: number,
  leastLimit: number,
  seed: number,
): Promise<Pilot> {
  const random = seededRandom(seed, 'pilot');
  const residuals = new Residuals(cells, random);
  // A round fills a missing cell only as far as the last one's fit.
  const rounds = Math.min(5 * ROUNDS, Math.round(ROUNDS / residuals.observedShare));
  const sketch = await backend.sketch(cells);
  try {
    const subspace = new Subspace(sketch, cells, random);
    for (let round = 1, fitted = 0; ; round++) {
      const tau = HUBER_K * Math.max(LEAST_NOISE, step, residuals.measure(subspace.factors, fitted));
      // A round moves the fit by at most its limit, so the first ones reach further.
      const limit = Math.max(tau, leastLimit, round <= rounds - 3 ? 2 * HUBER_K * 0.6 ** (round - 1) : 0);

      const noise = residuals.noiseWithin(limit);
      await sketch.clip(...subspace.factors, fitted, limit);
      if (round === 1) await subspace.improve();
      await subspace.improve();
      await subspace.project();

      // A direction that is already in the fit has been added to again, whether it is signal or noise.
      const gains = (gain: number) => subspace.values.map((_, k) => (k < fitted ? gain : 1));
      const levels = noiseLevels(subspace, noise);
      const rank = chooseRank(subspace.values, cells, levels, gains(2 - noise.slope));
      if (round < rounds) fitted = rank;
      else if (rank === 0 && isNarrow(cells)) return { tau, ...narrowScores(subspace, cells, random) };
      else return { tau, rank, scores: toScores(subspace, rank, levels, gains(1 / noise.slope)) };
    }
  } finally {
    sketch.dispose();
  }
}
