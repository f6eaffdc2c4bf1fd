// The solver's U in the data's units.
import { perAxis } from '../base/axes';
import { firstMembers } from '../math/partition';
import type { Blocks, Problem } from './problem';

/** Two roundings of a scaled entry, as a share of it. */
const ROUNDING = { f32: 2 ** -22, f64: 2 ** -44 };

/** An entry at the centre has no size, but a solver's value for it is still rounded. */
const NEAR_CENTER = 1e-7;

/**
 * A small λ lets U follow the data, of which the solver saw a rounded and capped copy. So a block that lies close to its
 * first entry keeps that distance from the true entry, and one within rounding of it is that entry.
 */
export function unscale(
  { values, partitions }: Blocks,
  { matrix, scaled, tau }: Problem,
): Blocks<Float64Array> {
  const { cells, center, unit } = scaled;
  const rounding = ROUNDING[cells.data instanceof Float32Array ? 'f32' : 'f64'];
  const { rows, columns } = perAxis((axis) => firstMembers(partitions[axis]));
  const unscaled = new Float64Array(values.length);
  const reach = tau / unit;
  for (let row = 0, block = 0; row < rows.length; row++) {
    for (let column = 0; column < columns.length; column++, block++) {
      const at = rows[row] * matrix.columns + columns[column];
      const size = Math.abs(cells.data[at]);
      const short = cells.data[at] - values[block];
      if (Math.abs(short) <= rounding * Math.max(size, NEAR_CENTER)) unscaled[block] = matrix.data[at];
      else if (Math.abs(short) < Math.min(reach, size / 1024))
        unscaled[block] = matrix.data[at] - short * unit;
      else unscaled[block] = center + values[block] * unit;
    }
  }
  return { values: unscaled, partitions };
}
