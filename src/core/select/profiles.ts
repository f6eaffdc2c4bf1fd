// An item's profile is its mean in each of the other axis's clusters.
import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
import { crossing, Lazy } from '../math/lazy';
import { groupSizes, type Partition } from '../math/partition';
import { indices } from '../math/random';
import type { Cleaned } from '../pilot/clean';
import { PRIOR_CELLS } from './constants';

/** Each matrix has a row for each item, and a column for each of the other axis's clusters. */
export interface Profiles {
  /** Over all cells, with missing ones filled in. */
  filled: Matrix;
  /** The number of observed cells, their mean, and their sum of squares about it. */
  cells: Matrix;
  means: Matrix;
  squares: Matrix;
  /** The sizes of the other axis's clusters. */
  sizes: Int32Array;
  /** The standard deviation of a cell about its mean. */
  noise: number;
  /** Whether every cell is known to have that much. */
  isEven: boolean;
  /** The standard deviation of a factor near 1 by which each item's cells are off. */
  scaleError: number;
}

/** They last until the axis's next. */
export async function profilesOf(
  cleaned: Cleaned,
  axis: AxisName,
  across: Partition,
  scaleError = 0,
): Promise<Profiles> {
  const { count } = across;
  const [filled, cells, means, squares] = await cleaned.sketch.tally({
    axis,
    across,
    terms: 'values',
    slot: axis,
  });
  const sizes = groupSizes(across);
  let pooled = PRIOR_CELLS * cleaned.noise ** 2;
  let freedom = PRIOR_CELLS;
  for (let at = 0; at < means.length; at++) {
    filled[at] /= sizes[at % count];
    means[at] = cells[at] > 0 ? means[at] / cells[at] : filled[at];
    squares[at] = Math.max(0, squares[at] - means[at] * means[at] * cells[at]);
    pooled += squares[at];
    freedom += Math.max(0, cells[at] - 1);
  }
  const table = (data: Float64Array): Matrix => ({ data, rows: cleaned.cells[axis], columns: count });
  return {
    filled: table(filled),
    cells: table(cells),
    means: table(means),
    squares: table(squares),
    sizes,
    noise: Math.sqrt(pooled / freedom),
    isEven: cleaned.isEven,
    scaleError,
  };
}

export function pickProfiles(profiles: Profiles, rows: Int32Array): Profiles {
  const columns = indices(profiles.sizes.length);
  const [filled, cells, means, squares] = [
    profiles.filled,
    profiles.cells,
    profiles.means,
    profiles.squares,
  ].map((table) => crossing(table, { rows, columns }));
  return { ...profiles, filled, cells, means, squares };
}

/** Each batch that was removed, beyond the first, took one degree of freedom of a feature's noise with it. */
export function beforeBatches(profiles: Profiles, batches: number): Profiles {
  const { squares, sizes, noise } = profiles;
  const freedom = sizes.reduce((a, b) => a + b) - sizes.length;
  if (batches <= 1 || batches > freedom) return profiles;
  const growth = freedom / (freedom - batches + 1);
  const data = squares.data.map((sum) => sum * growth);
  return { ...profiles, squares: { ...squares, data }, noise: noise * Math.sqrt(growth) };
}

/** Takes each item's own level out of its profile. */
export function centerProfiles({ filled, means, sizes }: Profiles): void {
  const width = sizes.length;
  const total = sizes.reduce((a, b) => a + b);
  for (let start = 0; start < means.data.length; start += width) {
    let level = 0;
    for (let k = 0; k < width; k++) level += (filled.data[start + k] * sizes[k]) / total;
    for (let at = start; at < start + width; at++) {
      filled.data[at] -= level;
      means.data[at] -= level;
    }
  }
}

/** Scores as profiles of one cell each. Their noise is 1 already. */
export function scoreProfiles(scores: Matrix, scaleError: number): Profiles {
  // With one cell there are no squares to read, so the ones can stand for those too.
  const ones = new Lazy<Float64Array>(scores, {
    Data: Float64Array,
    fill: (_, into) => into.fill(1),
    pick: (_, into) => into.fill(1),
  });
  const sizes = new Int32Array(scores.columns).fill(1);
  return {
    filled: scores,
    means: scores,
    cells: ones,
    squares: ones,
    sizes,
    noise: 1,
    isEven: true,
    scaleError,
  };
}
