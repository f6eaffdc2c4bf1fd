// A robust low-rank fit. It gives the noise scale, τ, and a few coordinates for each row and each column.
import type { Axes } from '../axes';
import { type Backend, type Cells, SKETCH_WIDTH } from '../backend/backend';
import { dot } from '../math/dense';
import { sampleIndices, seededRandom } from '../math/random';
import { HUBER_K, MAD_TO_SD, median } from '../math/robust';
import type { Matrix } from '../types';
import { toScores } from './scores';
import { noiseEdge } from './spectrum';
import { Subspace } from './subspace';

const MOST_RANK = 20;
const ROUNDS = 8;
const SAMPLED_CELLS = 65_536;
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

export interface Noise {
  /** The root mean square of the clipped residuals, with missing cells as 0. */
  size: number;
  /** The share of cells that are observed and not clipped: how much of a misfit one round removes. */
  slope: number;
}

/** The last direction that clears the noise edge. Where all singular values are known, the later ones bound the noise. */
function chooseRank(values: number[], { rows, columns }: Cells, noise: Noise, fittedRank: number): number {
  const short = Math.min(rows, columns);
  for (let rank = Math.min(MOST_RANK, Math.floor(short / 2)); rank > 0; rank--) {
    const rest = values.slice(rank).reduce((sum, value) => sum + value * value, 0);
    const restSize =
      values.length === short ? Math.sqrt(rest / ((rows - rank) * (columns - rank))) : noise.size;
    // A direction that is already in the fit has been added to once more, whether it is signal or noise.
    const gain = rank <= fittedRank ? 2 - noise.slope : 1;
    const level = Math.max(LEAST_NOISE, gain * Math.min(noise.size, restSize));
    if (values[rank - 1] > level * noiseEdge(rows - rank + 1, columns - rank + 1)) return rank;
  }
  return 0;
}

function sampleResiduals(
  cells: Cells,
  sample: Int32Array,
  [left, right]: Float32Array[],
  rank: number,
): Float64Array {
  const sizes = new Float64Array(sample.length);
  for (let slot = 0; slot < sample.length; slot++) {
    const row = Math.floor(sample[slot] / cells.columns);
    const column = sample[slot] - row * cells.columns;
    sizes[slot] = Math.abs(
      cells.data[sample[slot]] - dot(left, row * SKETCH_WIDTH, right, column * SKETCH_WIDTH, rank),
    );
  }
  return sizes;
}

/** `step` is the least noise scale to believe, for data with many ties. */
export async function fitPilot(backend: Backend, cells: Cells, step: number, seed: number): Promise<Pilot> {
  const { rows, columns, data } = cells;
  const random = seededRandom(seed, 'pilot');
  const drawn = sampleIndices(data.length, SAMPLED_CELLS, random);
  const sample = drawn.filter((at) => !Number.isNaN(data[at]));
  // A round fills a missing cell only as far as the last one's fit.
  const rounds = Math.min(5 * ROUNDS, Math.round((ROUNDS * drawn.length) / sample.length));
  const sketch = await backend.sketch(cells);
  try {
    const subspace = new Subspace(sketch, cells, random);
    let [rank, fittedRank, tau] = [0, 0, HUBER_K];
    const noise = { size: 1, slope: 1 };
    for (let round = 0; round < rounds; round++) {
      const sizes = sampleResiduals(cells, sample, subspace.factors, rank);
      const freedom = Math.sqrt((rows * columns) / ((rows - rank) * (columns - rank)));
      tau = HUBER_K * Math.max(LEAST_NOISE, step, freedom * MAD_TO_SD * (median(sizes) || 0));
      // A round moves the fit by at most its limit, so the first ones reach further.
      const limit = Math.max(tau, round < rounds - 3 ? 2 * HUBER_K * 0.6 ** round : 0);
      let [squares, within] = [0, 1];
      for (const size of sizes) {
        squares += Math.min(size, limit) ** 2;
        if (size < limit) within++;
      }
      noise.size = Math.max(LEAST_NOISE, freedom * Math.sqrt(squares / drawn.length));
      noise.slope = within / (drawn.length + 1);

      await sketch.clip(...subspace.factors, rank, limit);
      for (let pass = 0; pass < (round === 0 ? 2 : 1); pass++) await subspace.improve();
      await subspace.project();
      [fittedRank, rank] = [rank, chooseRank(subspace.values, cells, noise, rank)];
    }
    const levels = subspace.values.map((_, k) => noise.size / (k < fittedRank ? noise.slope : 1));
    return { tau, rank, scores: toScores(subspace, rank, levels) };
  } finally {
    sketch.dispose();
  }
}
