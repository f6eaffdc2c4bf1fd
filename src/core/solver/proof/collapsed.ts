// The proof for a problem that has collapsed, from the forces between its groups, with one term for each block.
import type { Pause } from '../../backend/backend';
import type { Matrix } from '../../base/types';
import { huberPsi } from '../../math/robust';
import { blocksOf, expand } from '../contract';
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

/** The loss, and each block's pull and room. An entry's room is 1 − |residual|/τ, or 0 beyond τ. */
function sumBlocks(matrix: Matrix, fitted: Float64Array, { partitions }: Collapse, { factor, tau }: Frame) {
  const { data, rows, columns } = matrix;
  const { labels, count: width } = partitions.columns;
  const [pulls, rooms] = [0, 0].map(() => new Float64Array(partitions.rows.count * width));
  const reach = Math.min(tau, Number.MAX_VALUE);
  let loss = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    const first = partitions.rows.labels[row] * width;
    let part = 0;
    for (let column = 0; column < columns; column++, at++) {
      const residual = (data[at] - fitted[at]) * factor;
      if (Number.isNaN(residual)) continue;
      const pull = huberPsi(residual, reach);
      part += pull * (residual - 0.5 * pull);
      pulls[first + labels[column]] += pull;
      rooms[first + labels[column]] += 1 - Math.abs(pull) / tau;
    }
    loss += part;
  }
  return { loss: Number.isNaN(loss) ? Number.POSITIVE_INFINITY : loss, pulls, rooms };
}

/** The entries are read once. Where a block's force differs from its pull, they share the difference by their room. */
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
  const { loss, pulls, rooms } = sumBlocks(matrix, fitted.data, collapse, frame);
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
    if (rooms[block] > 0 && Math.abs(slope) <= rooms[block] * tau) bound -= slope ** 2 / (2 * rooms[block]);
    else {
      range ??= rangeOf(matrix, frame);
      bound -= Math.max(slope * (value - range.low), slope * (value - range.high));
    }
  });
  return { fitted, objective, gap: gapOf(objective, bound - roundingOf(matrix) * size, matrix), factor };
}
