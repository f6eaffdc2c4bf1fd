// A low-rank fit. A sketch takes only so many directions at once, so it is a sum of products.
import { cross, greatest, sum } from 'd3-array';
import { type Factor, SKETCH_WIDTH, type Sketch } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import { indices } from '../math/random';
import { OWN_DIRECTION } from './constants';
import type { Subspace } from './subspace';

/** Each term is the product of its factors' first `rank` columns. */
export type LowRank = { factors: Axes<Factor>; rank: number }[];

export const leadingDirections = (subspaces: Subspace[], rank: number): LowRank =>
  subspaces
    .slice(0, Math.ceil(rank / SKETCH_WIDTH) || 1)
    .map(({ factors }, at) => ({ factors, rank: Math.min(SKETCH_WIDTH, rank - at * SKETCH_WIDTH) }));

export async function fillFit(sketch: Sketch, fit: LowRank): Promise<void> {
  for (const [at, { factors, rank }] of fit.entries()) await sketch.fillProduct(factors, rank, at > 0);
}

/**
 * In a small matrix one wild entry can get a direction to itself, and would keep it. Its row and its column then both lie
 * within the fit. This is the term that takes that direction out, and leaves the other entries as they are (Wedderburn).
 */
export function withoutLoneEntry(subspace: Subspace, rank: number): LowRank {
  const { short, long, values } = subspace;
  if (rank === 0) return [];
  const ownDirections = (factor: Factor) =>
    indices(factor.data.length / factor.width).filter((item) => {
      let leverage = 0;
      for (let k = 0; k < rank; k++)
        leverage += (factor.data[item * factor.width + k] / (factor === long ? values[k] : 1)) ** 2;
      return leverage > OWN_DIRECTION;
    });
  const alongShort = ownDirections(short);
  const entries = cross(alongShort, alongShort.length > 0 ? ownDirections(long) : [], (a, b) => ({
    items: [a, b],
    inverse: sum(
      values.slice(0, rank),
      (value, k) => (short.data[a * short.width + k] * long.data[b * long.width + k]) / (value * value),
    ),
  }));
  const lone = greatest(entries, ({ inverse }) => Math.abs(inverse));
  if (!lone?.inverse) return [];
  const factors = perAxis((axis) => {
    const isLong = axis === subspace.longAxis;
    const { data, width } = subspace.factors[axis];
    const own = new Float32Array((4 * data.length) / width);
    own[4 * lone.items[Number(isLong)]] = isLong ? 1 : -1 / lone.inverse;
    return { data: own, width: 4 };
  });
  return [{ factors, rank: 1 }];
}
