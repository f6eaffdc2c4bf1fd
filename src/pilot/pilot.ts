// A robust low-rank fit. It gives the noise scale, τ, and a few coordinates for each row and each column.
import { type Backend, type Cells, SKETCH_WIDTH } from '../backend/backend';
import { dot } from '../math/dense';
import { sampleIndices, seededRandom } from '../math/random';
import { HUBER_K, MAD_TO_SD, median } from '../math/robust';
import type { Matrix } from '../types';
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
  /** One point for each row, in units of the noise's standard deviation. */
  rowScores: Matrix;
  columnScores: Matrix;
}

/** The largest singular value of a rows × columns matrix of unit noise, 99.5 times in 100 (Tracy–Widom). */
export function noiseEdge(rows: number, columns: number): number {
  const [a, b] = [Math.sqrt(rows), Math.sqrt(columns)];
  return a + b + 1.25 * Math.cbrt(1 / a + 1 / b);
}

/** The last direction that clears the noise edge. Where all singular values are known, the later ones bound the noise. */
function chooseRank(values: number[], { rows, columns }: Cells, noise: number): number {
  const short = Math.min(rows, columns);
  for (let rank = Math.min(MOST_RANK, Math.floor(short / 2)); rank > 0; rank--) {
    const rest = values.slice(rank).reduce((sum, value) => sum + value * value, 0);
    const restNoise = values.length === short ? Math.sqrt(rest / ((rows - rank) * (columns - rank))) : noise;
    const level = Math.max(LEAST_NOISE, Math.min(noise, restNoise));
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

function scores(factor: Float32Array, lengths: number[]): Matrix {
  const rows = factor.length / SKETCH_WIDTH;
  const data = new Float64Array(rows * lengths.length);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < lengths.length; k++)
      data[row * lengths.length + k] = factor[row * SKETCH_WIDTH + k] * lengths[k];
  }
  return { data, rows, columns: lengths.length };
}

/** `step` is the least noise scale to believe, for data with many ties. */
export async function fitPilot(backend: Backend, cells: Cells, step: number, seed: number): Promise<Pilot> {
  const { rows, columns, data } = cells;
  const random = seededRandom(seed, 'pilot');
  const drawn = sampleIndices(data.length, SAMPLED_CELLS, random);
  const sample = drawn.filter((at) => !Number.isNaN(data[at]));
  const observedShare = sample.length / drawn.length;
  // A round fills a missing cell only as far as the last one's fit.
  const rounds = Math.min(5 * ROUNDS, Math.round(ROUNDS / observedShare));
  const sketch = await backend.sketch(cells);
  try {
    const subspace = new Subspace(sketch, cells, random);
    let [rank, tau, noise] = [0, HUBER_K, 1];
    for (let round = 0; round < rounds; round++) {
      const sizes = sampleResiduals(cells, sample, subspace.factors, rank);
      const freedom = Math.sqrt((rows * columns) / ((rows - rank) * (columns - rank)));
      tau = HUBER_K * Math.max(LEAST_NOISE, step, freedom * MAD_TO_SD * (median(sizes) || 0));
      // A round moves the fit by at most its limit, so the first ones reach further.
      const limit = Math.max(tau, round < rounds - 3 ? 2 * HUBER_K * 0.6 ** round : 0);
      const squares = sizes.reduce((sum, size) => sum + Math.min(size, limit) ** 2, 0);
      noise = Math.max(LEAST_NOISE, freedom * Math.sqrt(squares / drawn.length));

      await sketch.clip(...subspace.factors, rank, limit);
      for (let pass = 0; pass < (round === 0 ? 2 : 1); pass++) await subspace.improve();
      await subspace.project();
      rank = chooseRank(subspace.values, cells, noise);
    }

    const kept = subspace.values.slice(0, Math.max(1, rank));
    const long = scores(
      subspace.long,
      kept.map(() => 1 / noise),
    );
    const short = scores(
      subspace.short,
      kept.map((value) => value / noise),
    );
    const [rowScores, columnScores] = subspace.isWide ? [short, long] : [long, short];
    return { tau, rank, rowScores, columnScores };
  } finally {
    sketch.dispose();
  }
}
