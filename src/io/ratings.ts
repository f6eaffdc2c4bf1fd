// A fit of ratings keeps only the observed entries of its matrix. All that is said, drawn and saved of it comes from those.
import {
  asObserved,
  type BiclusterResult,
  countOf,
  listingOf,
  type Matrix,
  type Normalization,
  noNormalization,
  normalized,
  observedLists,
  piecesOf,
  Stored,
  sizeOf,
  tiled,
  tilesOf,
  type Values,
  withGaps,
} from '../core/shared';

type Fit = Pick<BiclusterResult, 'normalization'>;

/** A result that an earlier release returned may have no `normalization`. */
export const isOfRatings = (result: Fit): boolean => result.normalization?.kind === 'ratings';

/** A matrix in the form that goes with its fit. */
export const asFitted = (matrix: Matrix, result: Fit): Matrix =>
  isOfRatings(result) ? asObserved(matrix) : withGaps(matrix);

/** Every entry, or only the observed ones where no others are held. */
export const valuesHeld = (matrix: Matrix): Values => observedLists(matrix)?.values ?? matrix;

export function countMissing(matrix: Matrix): number {
  let missing = sizeOf(matrix) - countOf(valuesHeld(matrix));
  for (const piece of piecesOf(matrix instanceof Stored ? matrix.along('rows').values : matrix))
    for (let at = 0; at < piece.length; at++) missing += +Number.isNaN(piece[at]);
  return missing;
}

/** What a matrix from `normalizedAsHeld` is worked out from, where it holds no entries of its own. */
export const sourcesOf = new WeakMap<object, [Matrix, Normalization]>();

/** `normalized`, which leaves a sparse matrix and its fit in as few numbers as they were. Levels are all that is taken from ratings. */
export function normalizedAsHeld(matrix: Matrix, normalization: Normalization): Matrix {
  const [tiles, down, across] = [tilesOf(matrix), normalization.rows.levels, normalization.columns.levels];
  if (tiles) return tiled({ ...tiles, normalization: noNormalization() });
  if (observedLists(matrix) && down && across)
    return asObserved(matrix).mapped((value, row, column) => value - (down[row] + across[column]));
  const made = normalized(matrix, normalization);
  if (made !== matrix && listingOf(made)) sourcesOf.set(made, [matrix, normalization]);
  return made;
}
