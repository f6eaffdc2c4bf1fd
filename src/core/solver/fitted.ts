// The solver's U in the data's units.
import { perAxis } from '../base/axes';
import { crossing, holdsDoubles, sizeOf } from '../math/lazy';
import { firstMembers } from '../math/partition';
import type { Reals } from '../math/robust';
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
  const rounding = ROUNDING[holdsDoubles(cells) ? 'f64' : 'f32'];
  const firsts = perAxis((axis) => firstMembers(partitions[axis]));
  const isWhole = values.length === sizeOf(matrix);
  const [seen, given] = [cells, matrix].map(
    (table) => (isWhole ? table : crossing<Reals>(table, firsts)).data,
  );
  const unscaled = new Float64Array(values.length);
  const reach = tau / unit;
  for (let block = 0; block < values.length; block++) {
    const size = Math.abs(seen[block]);
    const short = seen[block] - values[block];
    if (Math.abs(short) <= rounding * Math.max(size, NEAR_CENTER)) unscaled[block] = given[block];
    else if (Math.abs(short) < Math.min(reach, size / 1024)) unscaled[block] = given[block] - short * unit;
    else unscaled[block] = center + values[block] * unit;
  }
  return { values: unscaled, partitions };
}
