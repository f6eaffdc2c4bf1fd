// The proof from the forces of every edge, with one term for each entry.

import type { Pause } from '../../backend/backend';
import { AXES } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { Call } from '../../math/call';
import { expand } from '../../math/expand';
import { huberSum, shortSum } from '../objective';
import { wholeProblem } from '../problem';
import { allowedGap } from '../termination';
import {
  type Certificate,
  type Claim,
  type Frame,
  gapOf,
  penaltyOf,
  type Range,
  rangeOf,
  roundingOf,
} from './claim';
import { toDual } from './forces';
import { reroute } from './reroute';

/** The share of the allowed gap that rerouting may use up. */
const REROUTING_SHARE = 0.25;

/** The bound for the net forces times `share`, and the largest of those in an observed entry. */
function dualValue(
  matrix: Matrix,
  net: Float64Array,
  share: number,
  { center, factor, tau }: Frame,
  { low, high }: Range,
): { value: number; largest: number } {
  let [value, size, largest] = [0, 0, 0];
  for (let first = 0, step = shortSum(matrix); first < net.length; first += step) {
    const call = new Call();
    const length = Math.min(step, net.length - first);
    const [entries, forces] = [matrix.data, net].map((list) =>
      call.putDoubles(list.subarray(first, first + length)),
    );
    const to = call.reserveDoubles(3);
    call.kernels.dualTerms(entries, forces, length, share, center, factor, tau, low, high, to);
    const sums = call.doubles(to, 3);
    [value, size, largest] = [value + sums[0], size + sums[1], Math.max(largest, sums[2])];
  }
  return { value: value - roundingOf(matrix) * size, largest };
}

export async function certifyWhole(
  claim: Claim,
  frame: Frame,
  tolerance: number,
  pause: Pause,
): Promise<Certificate> {
  const { problem, lambda, u, forces } = claim;
  const { matrix, graphs } = problem;
  const { factor, tau } = frame;
  const fitted =
    u.values.length === matrix.data.length ? { ...matrix, data: u.values } : expand(u, Float64Array);
  const required = { ...matrix, data: new Float64Array(matrix.data.length) };
  const objective =
    huberSum(matrix, fitted.data, tau, factor, required.data) + (await penaltyOf(claim, frame, pause));
  const dual = toDual(wholeProblem(problem), forces, lambda * factor, problem.scaled.unit * factor);
  const range = rangeOf(matrix, frame);
  const rounding = Number.EPSILON * (dual.axes.rows.size + dual.axes.columns.size) * (range.high - range.low);

  let gap = objective;
  let [load, largest] = [1, 0];
  /** Tries the forces divided by `divisor`. */
  const isEnough = (divisor: number): boolean => {
    const found = dualValue(matrix, dual.net, 1 / divisor, frame, range);
    largest = found.largest;
    gap = Math.min(gap, gapOf(objective, found.value - rounding, matrix));
    return gap <= allowedGap(tolerance, objective);
  };
  const waiting = AXES.filter((axis) => graphs[axis].from.length > 0);
  while (!isEnough(load)) {
    await pause();
    // Shrinking all forces until none exceeds τ costs about that share of F.
    const shrinking = load * (largest / tau) * (1 + 4 * Number.EPSILON);
    const mayDo = largest > 0 && (shrinking < 1 + allowedGap(tolerance, 1) || waiting.length === 0);
    const axis = mayDo && isEnough(shrinking) ? undefined : waiting.shift();
    if (!axis) break;
    const excess = Math.min(1, allowedGap(tolerance, REROUTING_SHARE));
    load = Math.max(load, reroute(dual, axis, graphs[axis], required, tau, excess));
  }
  return { fitted, objective, gap, factor };
}
