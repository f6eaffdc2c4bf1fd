// The fit of a sparse matrix in few numbers: one value for each block, and the normalisation that is to be undone.
import { type Axes, perAxis } from '../base/axes';
import type { Matrix, Normalization } from '../base/types';
import { expand } from '../math/expand';
import { Lazy, madeOnUse, recipeOf } from '../math/lazy';
import { lazilyRestored } from '../normalize/apply';

export interface Tiles {
  table: Matrix;
  /** Each row's line of the table, and each column's. */
  labels: Axes<number[]>;
  normalization: Normalization;
}

/** They are no part of a matrix's plain data, so a copy leaves them out. */
export const withTiles = (matrix: Matrix, tiles: Tiles): Matrix =>
  Object.defineProperty(matrix, 'tiles', { value: tiles });

export const tilesOf = (matrix: object): Tiles | undefined => (matrix as { tiles?: Tiles }).tiles;

/** A matrix whose `data` is made when it is first read. */
export function tiled(tiles: Tiles): Matrix {
  const { table, labels, normalization } = tiles;
  const partitions = perAxis((axis) => ({ labels: Int32Array.from(labels[axis]), count: table[axis] }));
  const blocks = expand({ values: table.data, partitions }, Float64Array);
  const restored = lazilyRestored(blocks, normalization);
  const recipe = recipeOf(restored);
  if (!recipe || normalization.kind !== 'ratings') return withTiles(madeOnUse(restored), tiles);
  // Ratings are read an entry at a time, and may be too many for their places to fit in 32 bits.
  const entryAt = (row: number, column: number) =>
    table.data[labels.rows[row] * table.columns + labels.columns[column]] +
    ((normalization.rows.levels?.[row] ?? 0) + (normalization.columns.levels?.[column] ?? 0));
  return withTiles(madeOnUse(new Lazy(restored, { ...recipe, entryAt })), tiles);
}
