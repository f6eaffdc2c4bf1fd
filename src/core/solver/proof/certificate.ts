// The proof of a solution: F(U), and a lower bound on min F by weak duality. Both are worked out in f64 from the entries as
// they were given. For any forces Λ within their limits, and G = DᵀΛ,
//
//   min F ≥ Σ_entries min_u [ loss(u) + G·u ],
//
// where u keeps to the range of the observed entries, since holding U to that range raises no term of F.
import type { Forces, Pause } from '../../backend/backend';
import { AXES, type Axes } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { huberLoss } from '../../math/robust';
import { blocksOf, expand } from '../contract';
import { huberSum, penalty } from '../objective';
import { type Blocks, type Collapse, type Problem, wholeProblem } from '../problem';
import { allowedGap } from '../termination';
import { toDual } from './forces';
import { reroute } from './reroute';

/** Within this factor of 1, squares of the data's unit are safe. Beyond it a proof is made in that unit. */
const ORDINARY_UNIT = 1e50;
/** The share of the allowed gap that rerouting may use up. */
const REROUTING_SHARE = 0.25;
/** A block's curvature is counted from the entries that stay within τ while its value moves by this share of τ. */
const MARGIN = 0.01;

export interface Claim {
  problem: Problem;
  lambda: number;
  u: Blocks<Float64Array>;
  /** In the units of the scaled entries. */
  forces: Axes<Forces>;
}

export interface Certificate {
  fitted: Matrix;
  /** F(U) and an upper bound on F(U) − min F, both times `factor` squared. */
  objective: number;
  gap: number;
  factor: number;
}

/** The data as a proof sees it: less `center`, times `factor`. */
interface Frame {
  center: number;
  factor: number;
  tau: number;
}

interface Range {
  low: number;
  high: number;
}

function frameOf({ scaled: { center, unit }, tau }: Problem): Frame {
  const factor = unit < ORDINARY_UNIT && unit > 1 / ORDINARY_UNIT ? 1 : 1 / unit;
  return { center, factor, tau: tau * factor };
}

function rangeOf({ data }: Matrix, { center, factor }: Frame): Range {
  let [low, high] = [center, center];
  for (let at = 0; at < data.length; at++) {
    if (data[at] < low) low = data[at];
    if (data[at] > high) high = data[at];
  }
  return { low: (low - center) * factor, high: (high - center) * factor };
}

/** A sum over the matrix is taken row by row, so this share of its terms' sizes covers its rounding. */
const roundingOf = ({ rows, columns }: Matrix): number => (rows + columns + 8) * Number.EPSILON;

/** The bound for the net forces times `share`, and the largest of those in an observed entry. */
function dualValue(
  matrix: Matrix,
  net: Float64Array,
  share: number,
  { center, factor, tau }: Frame,
  { low, high }: Range,
): { value: number; largest: number } {
  const { data, rows, columns } = matrix;
  let [value, size, largest] = [0, 0, 0];
  for (let row = 0, at = 0; row < rows; row++) {
    let part = 0;
    for (let column = 0; column < columns; column++, at++) {
      const x = (data[at] - center) * factor;
      const force = share * net[at];
      const end = force > 0 ? low : high;
      let term = force * (x - 0.5 * force);
      if (Number.isNaN(x)) term = force * end;
      else if (Math.abs(force) > tau) {
        term = huberLoss(x - end, tau) + force * end;
        size += Math.abs(force * end);
        largest = Math.max(largest, Math.abs(force));
      }
      part += term;
      size += Math.abs(term);
    }
    value += part;
  }
  return { value: value - roundingOf(matrix) * size, largest };
}

/** No F is below 0, and `bound` is NaN if the forces were of no use. */
const gapOf = (objective: number, bound: number, matrix: Matrix): number =>
  bound > 0
    ? Math.min(objective, Math.max(0, objective - bound) + roundingOf(matrix) * objective)
    : objective;

async function penaltyOf({ problem, lambda, u }: Claim, { factor }: Frame, pause: Pause): Promise<number> {
  return lambda === 0 ? 0 : lambda * factor * ((await penalty(u, problem.graphs, pause)) * factor);
}

/** It stops looking for a sharper bound once the gap is within `tolerance`. */
export async function certify(claim: Claim, tolerance: number, pause: Pause): Promise<Certificate> {
  const { problem, lambda, u, forces } = claim;
  const { matrix, graphs } = problem;
  const frame = frameOf(problem);
  const { factor, tau } = frame;
  const fitted =
    u.values.length === matrix.data.length ? { ...matrix, data: u.values } : expand(u, Float64Array);
  const objective = huberSum(matrix.data, fitted.data, tau, factor) + (await penaltyOf(claim, frame, pause));
  const dual = toDual(wholeProblem(problem), forces, lambda * factor, problem.scaled.unit * factor);
  const range = rangeOf(matrix, frame);
  const rounding = Number.EPSILON * (dual.axes.rows.size + dual.axes.columns.size) * (range.high - range.low);

  let gap = objective;
  /** Tries the forces times `share`, and then as much less as brings all of them within τ. */
  const isEnough = (share: number): boolean => {
    const { value, largest } = dualValue(matrix, dual.net, share, frame, range);
    gap = Math.min(gap, gapOf(objective, value - rounding, matrix));
    return (
      gap <= allowedGap(tolerance, objective) ||
      (largest > tau && isEnough((share * tau * (1 - 4 * Number.EPSILON)) / largest))
    );
  };
  await pause();
  if (!isEnough(1)) {
    const residuals = { matrix, fitted: fitted.data, tau, factor };
    const excess = allowedGap(tolerance, REROUTING_SHARE);
    const loads = AXES.map((axis) => reroute(dual, axis, graphs[axis], residuals, Math.min(1, excess)));
    await pause();
    isEnough(1 / Math.max(1, ...loads));
  }
  return { fitted, objective, gap, factor };
}

/** One pass over the entries: the loss, and each block's pull and count of entries well within τ. */
function sumBlocks(matrix: Matrix, fitted: Float64Array, { partitions }: Collapse, { factor, tau }: Frame) {
  const { data, rows, columns } = matrix;
  const { labels, count: width } = partitions.columns;
  const [pulls, counts] = [0, 0].map(() => new Float64Array(partitions.rows.count * width));
  const [reach, inner] = [Math.min(tau, Number.MAX_VALUE), (1 - MARGIN) * tau];
  let loss = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    const first = partitions.rows.labels[row] * width;
    let part = 0;
    for (let column = 0; column < columns; column++, at++) {
      const residual = (data[at] - fitted[at]) * factor;
      if (Number.isNaN(residual)) continue;
      const pull = Math.max(-reach, Math.min(reach, residual));
      part += pull * (residual - 0.5 * pull);
      pulls[first + labels[column]] += pull;
      counts[first + labels[column]] += +(Math.abs(residual) <= inner);
    }
    loss += part;
  }
  return { loss, pulls, counts };
}

/**
 * The same where the problem has collapsed, and `forces` are those between its groups. The sum is then over blocks. Each
 * block's least value is bounded by its slope and curvature at U, so that the entries are read once.
 */
export async function certifyCollapsed(claim: Claim, collapse: Collapse, pause: Pause): Promise<Certificate> {
  const { problem, lambda, u, forces } = claim;
  const { matrix } = problem;
  const frame = frameOf(problem);
  const { center, factor, tau } = frame;
  const fitted = expand(u, Float64Array);
  await pause();
  const { loss, pulls, counts } = sumBlocks(matrix, fitted.data, collapse, frame);
  const objective = loss + (await penaltyOf(claim, frame, pause));
  const { net } = toDual(collapse.table, forces, lambda * factor, problem.scaled.unit * factor);
  const { values } = blocksOf(fitted, collapse.partitions);
  let range: Range | undefined;
  let [bound, size] = [loss, loss];
  net.forEach((force, block) => {
    const value = (values[block] - center) * factor;
    const slope = force - pulls[block];
    bound += force * value;
    size += Math.abs(force * value);
    if (counts[block] > 0 && Math.abs(slope) <= counts[block] * MARGIN * tau)
      bound -= slope ** 2 / (2 * counts[block]);
    else {
      range ??= rangeOf(matrix, frame);
      bound -= Math.max(slope * (value - range.low), slope * (value - range.high));
    }
  });
  return { fitted, objective, gap: gapOf(objective, bound - roundingOf(matrix) * size, matrix), factor };
}
