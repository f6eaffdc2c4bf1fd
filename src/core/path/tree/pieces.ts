// Groups of items with their mean score, and ways to pair them off.

import type { Matrix } from '../../base/types';
import { squaredDistance } from '../../math/dense';

export interface Piece {
  items: number[];
  center: Float64Array;
}

export function toPiece(items: number[], { data, columns }: Matrix): Piece {
  const center = new Float64Array(columns);
  for (const item of items) {
    for (let k = 0; k < columns; k++) center[k] += data[item * columns + k] / items.length;
  }
  return { items, center };
}

const gap = (a: Piece, b: Piece): number => squaredDistance(a.center, 0, b.center, 0, a.center.length);

/** The sum of squares that merging two pieces adds. */
export function wardCost(a: Piece, b: Piece): number {
  return (gap(a, b) * a.items.length * b.items.length) / (a.items.length + b.items.length);
}

export function merged(a: Piece, b: Piece): Piece {
  const items = a.items.concat(b.items);
  return {
    items,
    center: a.center.map((value, k) => value + ((b.center[k] - value) * b.items.length) / items.length),
  };
}

/** The places of every two pieces, the cheapest to merge first. */
export function pairsByCost(pieces: Piece[]): { a: number; b: number; cost: number }[] {
  const pairs = pieces.flatMap((piece, b) =>
    pieces.slice(0, b).map((other, a) => ({ a, b, cost: wardCost(other, piece) })),
  );
  return pairs.sort((a, b) => a.cost - b.cost);
}

/** The cores, each with the strays that lie nearest to it. */
export function adoptStrays(cores: Piece[], strays: Piece[], scores: Matrix): Piece[] {
  const families = cores.map((core) => core.items.slice());
  for (const stray of strays) {
    const gaps = cores.map((core) => gap(core, stray));
    const family = families[gaps.indexOf(Math.min(...gaps))];
    for (const item of stray.items) family.push(item);
  }
  return families.map((items) => toPiece(items, scores));
}
