// The fit of ratings in few numbers: one value for each block, plus a level for each row and each column.
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import { Lazy, madeOnUse, recipeOf } from './lazy';
import { Stored } from './stored';

export interface Tiles {
  table: Matrix;
  /** Each row's line of the table, and each column's. */
  labels: Axes<number[]>;
  levels: Axes<number[] | null>;
}

/** They are no part of a matrix's plain data, so a copy leaves them out. */
export const withTiles = (matrix: Matrix, tiles: Tiles): Matrix =>
  Object.defineProperty(matrix, 'tiles', { value: tiles });

export const tilesOf = (matrix: object): Tiles | undefined => (matrix as { tiles?: Tiles }).tiles;

type EntryReader = (row: number, column: number) => number;

const readerOf =
  ({ table: { data, columns }, labels, levels }: Tiles): EntryReader =>
  (row, column) =>
    data[labels.rows[row] * columns + labels.columns[column]] +
    ((levels.rows?.[row] ?? 0) + (levels.columns?.[column] ?? 0));

/** A matrix whose `data` is made when it is first read. */
export function tiled(tiles: Tiles): Matrix {
  const [entryAt, columns] = [readerOf(tiles), tiles.labels.columns.length];
  const lazy = new Lazy<Float64Array>(
    { rows: tiles.labels.rows.length, columns },
    {
      Data: Float64Array,
      fill(first, into) {
        for (let row = first, at = 0; at < into.length; row++)
          for (let column = 0; column < columns; column++) into[at++] = entryAt(row, column);
      },
      pick: (places, into) =>
        into.set(Float64Array.from(places, (at) => entryAt(Math.floor(at / columns), at % columns))),
    },
  );
  return withTiles(madeOnUse(lazy), tiles);
}

/** Reads single entries, without filling in a matrix that is held in fewer numbers. */
export function entryReader(matrix: Matrix): EntryReader {
  const tiles = tilesOf(matrix);
  if (tiles) return readerOf(tiles);
  const entryAt = matrix instanceof Stored && recipeOf(matrix)?.entryAt;
  if (entryAt) return entryAt;
  const { data, columns } = matrix;
  return (row, column) => data[row * columns + column];
}
