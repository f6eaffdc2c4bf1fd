// What a proof is about, and the parts that both kinds of proof share.
import type { Forces, Pause } from '../../backend/backend';
import type { Axes } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { extentOfMatrix } from '../../math/entries';
import { penalty } from '../objective';
import type { Blocks, Collapse, Problem } from '../problem';

export interface Claim {
  problem: Problem;
  lambda: number;
  u: Blocks<Float64Array>;
  /** In the units of the scaled entries. */
  forces: Axes<Forces>;
  /** Where the forces are those of its table. */
  collapse?: Collapse;
}

export interface Certificate {
  fitted: Matrix;
  /** F(U) and an upper bound on F(U) − min F, both times `factor` squared. */
  objective: number;
  gap: number;
  factor: number;
}

/** The data as a proof sees it: less `center`, times `factor`. */
export interface Frame {
  center: number;
  factor: number;
  tau: number;
}

export interface Range {
  low: number;
  high: number;
}

export function rangeOf(matrix: Matrix, { center, factor }: Frame): Range {
  const [least, most] = extentOfMatrix(matrix);
  return { low: Math.min(0, least - center) * factor, high: Math.max(0, most - center) * factor };
}

/** A sum over the matrix is taken row by row, so this share of its terms' sizes covers its rounding. */
export const roundingOf = ({ rows, columns }: Matrix): number => (rows + columns + 8) * Number.EPSILON;

/** No F is below 0, and `bound` is NaN if the forces were of no use. */
export const gapOf = (objective: number, bound: number, matrix: Matrix): number =>
  bound > 0
    ? Math.min(objective, Math.max(0, objective - bound) + roundingOf(matrix) * objective)
    : objective;

export async function penaltyOf(
  { problem, lambda, u }: Claim,
  { factor }: Frame,
  pause: Pause,
): Promise<number> {
  return lambda === 0 ? 0 : lambda * factor * ((await penalty(u, problem.graphs, pause)) * factor);
}
