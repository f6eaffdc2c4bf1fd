// A low-rank fit. A sketch takes only so many directions at once, so it is a sum of products.
import { cross, greatest, sum } from 'd3-array';
import { SKETCH_WIDTH, type Sketch } from '../backend/backend';
import { indices } from '../math/random';
import { OWN_DIRECTION } from './constants';
import type { Subspace } from './subspace';

/** Each term is the product of its factors' first `rank` columns. */
export type LowRank = { factors: [rows: Float32Array, columns: Float32Array]; rank: number }[];

/** It follows the subspaces as they change. */
export const leadingDirections = (subspaces: Subspace[], rank: number): LowRank =>
  subspaces
    .slice(0, Math.ceil(rank / SKETCH_WIDTH) || 1)
    .map(({ factors }, at) => ({ factors, rank: Math.min(SKETCH_WIDTH, rank - at * SKETCH_WIDTH) }));

export async function fillFit(sketch: Sketch, fit: LowRank): Promise<void> {
  for (const [at, { factors, rank }] of fit.entries()) await sketch.fillProduct(...factors, rank, at > 0);
}

/**
 * In a small matrix one wild entry can get a direction to itself, and would keep it. Its row and its column then both lie
 * within the fit. This is the term that takes that direction out, and leaves the other entries as they are (Wedderburn).
 */
export function withoutLoneEntry(subspace: Subspace, rank: number): LowRank {
  const { short, long, values } = subspace;
  const ownDirections = (factor: Float32Array) =>
    indices(factor.length / SKETCH_WIDTH).filter((item) => {
      let leverage = 0;
      for (let k = 0; k < rank; k++)
        leverage += (factor[item * SKETCH_WIDTH + k] / (factor === long ? values[k] : 1)) ** 2;
      return leverage > OWN_DIRECTION;
    });
  const alongShort = ownDirections(short);
  const entries = cross(alongShort, alongShort.length > 0 ? ownDirections(long) : [], (a, b) => ({
    items: [a, b],
    inverse: sum(
      values.slice(0, rank),
      (value, k) => (short[a * SKETCH_WIDTH + k] * long[b * SKETCH_WIDTH + k]) / (value * value),
    ),
  }));
  const lone = greatest(entries, ({ inverse }) => Math.abs(inverse));
  if (!lone?.inverse) return [];
  const factors = [new Float32Array(short.length), new Float32Array(long.length)];
  factors[0][lone.items[0] * SKETCH_WIDTH] = -1 / lone.inverse;
  factors[1][lone.items[1] * SKETCH_WIDTH] = 1;
  return [{ factors: subspace.isWide ? [factors[0], factors[1]] : [factors[1], factors[0]], rank: 1 }];
}
