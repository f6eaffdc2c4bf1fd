// A fit of ratings keeps only the observed entries of its matrix. All that is said, drawn and saved of it comes from those.
import {
  asObserved,
  type BiclusterResult,
  inFull,
  type Matrix,
  type Normalization,
  normalized,
  observedLists,
  sizeOf,
  tiled,
  tilesOf,
} from '../core/shared';

type Fit = Pick<BiclusterResult, 'normalization'>;

/** A result that an earlier release returned may have no `normalization`. */
export const isOfRatings = (result: Fit): boolean => result.normalization?.kind === 'ratings';

/** A matrix in the form that goes with its fit. */
export const asFitted = (matrix: Matrix, result: Fit): Matrix =>
  isOfRatings(result) ? asObserved(matrix) : inFull(matrix);

/** Every entry, or only the observed ones where no others are held. */
export const valuesHeld = (matrix: Matrix): Float64Array => observedLists(matrix)?.values ?? matrix.data;

export function countMissing(matrix: Matrix): number {
  const values = valuesHeld(matrix);
  let missing = sizeOf(matrix) - values.length;
  for (let at = 0; at < values.length; at++) missing += +Number.isNaN(values[at]);
  return missing;
}

/** `normalized`, which leaves ratings and their fit in as few numbers as they were. Levels are all that is taken from them. */
export function normalizedAsHeld(matrix: Matrix, normalization: Normalization): Matrix {
  const [tiles, down, across] = [tilesOf(matrix), normalization.rows.levels, normalization.columns.levels];
  if (tiles) return tiled({ ...tiles, levels: { rows: null, columns: null } });
  return observedLists(matrix) && down && across
    ? asObserved(matrix).mapped((value, row, column) => value - (down[row] + across[column]))
    : normalized(matrix, normalization);
}
