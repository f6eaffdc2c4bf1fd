// The proof for a problem that has collapsed, from the forces between its groups, with one term for each block.

import type { Pause } from '../../backend/backend';
import { blockPulls } from '../../math/entries';
import { expand } from '../../math/expand';
import { blocksOf } from '../contract';
import type { Collapse } from '../problem';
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

/**
 * The entries are read once. Where a block's force differs from its pull, they share the difference by their room, which is
 * 1 − |residual|/τ, or 0 beyond τ.
 */
export async function certifyCollapsed(
  claim: Claim,
  frame: Frame,
  collapse: Collapse,
  pause: Pause,
): Promise<Certificate> {
  const { problem, lambda, u, forces } = claim;
  const { matrix } = problem;
  const { center, factor, tau } = frame;
  const fitted = expand(u, Float64Array);
  await pause();
  const { values } = blocksOf(fitted, collapse.partitions);
  const { loss, pulls, counts, sizes } = blockPulls(matrix, collapse.partitions, values, tau, factor);
  const rooms = counts.map((count, block) => count - sizes[block] / tau);
  const objective = loss + (await penaltyOf(claim, frame, pause));
  const { net } = toDual(collapse.table, forces, lambda * factor, problem.scaled.unit * factor);
  let range: Range | undefined;
  let [bound, size] = [loss, loss];
  net.forEach((force, block) => {
    const value = (values[block] - center) * factor;
    const slope = force - pulls[block];
    bound += force * value;
    size += Math.abs(force * value);
    if (rooms[block] > 0 && Math.abs(slope) <= rooms[block] * tau) bound -= slope ** 2 / (2 * rooms[block]);
    else {
      range ??= rangeOf(matrix, frame);
      bound -= Math.max(slope * (value - range.low), slope * (value - range.high));
    }
  });
  return { fitted, objective, gap: gapOf(objective, bound - roundingOf(matrix) * size, matrix), factor };
}
