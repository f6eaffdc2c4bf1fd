// Which directions stand out from the noise, by what random matrix theory says of singular values.
import { type Axes, perAxis } from '../base/axes';
import { LEAST_NOISE, MOST_ASPECT, UNSETTLED } from './constants';
import type { Noise } from './residuals';
import type { Subspace } from './subspace';

/**
 * The largest singular value of a matrix of noise, 99.5 times in 100 (Tracy–Widom). The levels are the noise's
 * standard deviation along a row and along a column.
 */
export function noiseEdge(rows: number, columns: number, rowLevel: number, columnLevel: number): number {
  const [a, b] = [rows, columns].map((length) =>
    Math.sqrt(Math.max(length, Math.max(rows, columns) / MOST_ASPECT)),
  );
  return (columnLevel * a + rowLevel * b) * (1 + (1.25 * Math.cbrt(1 / a + 1 / b)) / (a + b));
}

/**
 * What to multiply a unit singular vector of `length` entries by, so that the noise in each has variance 1. `value`
 * is in units of the noise. Under the noise edge the vector is all noise (Benaych-Georges and Nadakuditi).
 */
export function unitNoiseFactor(value: number, length: number, otherLength: number): number {
  const excess = Math.max(value * value - length - otherLength, 2 * Math.sqrt(length * otherLength));
  const signal = (excess + Math.sqrt(Math.max(0, excess * excess - 4 * length * otherLength))) / 2;
  return Math.sqrt((signal * (signal + length)) / (signal + otherLength));
}

export interface Spectrum {
  values: number[];
  rank: number;
  /** Whether no greater rank could have been found. */
  isCapped: boolean;
  /** For each direction, the noise's standard deviation in the rows, and in the columns, where it lies. */
  levels: Axes<number[]>;
}

/** Where the noise is uneven, as in counts, its own leading directions lie where it is largest. */
const noiseLevels = (subspaces: Subspace[], { overall }: Noise): Axes<number[]> =>
  perAxis((axis) =>
    subspaces.flatMap(({ weighted }) =>
      weighted[axis].map((variance) => Math.max(LEAST_NOISE, Math.sqrt(Math.max(overall, variance)))),
    ),
  );

/** The rank is that of the last direction which clears the noise edge. `noise` is what the first `fitted` leave. */
export function measureSpectrum(
  subspaces: Subspace[],
  noise: Noise,
  { rows, columns }: Axes<number>,
  fitted: number,
): Spectrum {
  const values = subspaces.flatMap((each) => each.values);
  const levels = noiseLevels(subspaces, noise);
  const short = Math.min(rows, columns);
  const isWhole = values.length >= short;
  const clears = (k: number): boolean => {
    const edge = noiseEdge(rows - k, columns - k, levels.rows[k], levels.columns[k]);
    // Until they are fitted, directions count as noise, which in a tiny matrix hides them. The later values do not.
    const freedom = (rows - k - 1) * (columns - k - 1);
    const rest = values.slice(k + 1).reduce((sum, value) => sum + value * value, 0);
    const level = Math.max(LEAST_NOISE, (1.5 + 4 / freedom) * Math.sqrt(rest / freedom));
    const bound = isWhole ? Math.min(edge, noiseEdge(rows - k, columns - k, level, level)) : edge;
    // A direction that is already in the fit has been added to again, whether it is signal or noise.
    return values[k] > (k < fitted ? 2 - noise.slope : 1) * bound;
  };
  // Half of the directions are left to show the noise.
  const most = Math.min(values.length - (isWhole ? 0 : UNSETTLED), Math.ceil(short / 2), short - 1);
  let rank = most;
  while (rank > 0 && !clears(rank - 1)) rank--;
  return {
    values,
    rank,
    isCapped: rank === most,
    levels: perAxis((axis) => levels[axis].map((level, k) => (k < fitted ? level / noise.slope : level))),
  };
}
