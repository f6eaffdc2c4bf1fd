import {
  type BiclusterResult,
  type Matrix,
  type MatrixInput,
  RcbcError,
  toCells,
  withGaps,
} from '../core/shared';
import type { Analysis, Dataset } from './dataset';
import { fillBlankNames } from './labels';
import { isOfRatings } from './ratings';
import { isLayeringOf } from './saved/validate';

/** An analysis as a caller may give it, with only the matrix that was fitted for a dataset. */
export interface Unnamed extends Pick<Analysis, 'layering'> {
  dataset: Partial<Omit<Dataset, 'matrix'>> & { matrix: MatrixInput };
  result: BiclusterResult;
}

/** Items with no names are numbered from 1, as those of a file are. */
export function withDefaultNames<Given extends Unnamed>(given: Given): Omit<Given, 'dataset'> & Analysis {
  if (!given?.dataset?.matrix || !given.result)
    throw new RcbcError('invalid-matrix', 'This needs { dataset, result }: the data, and its fit.');
  const { matrix: input, rowNames, columnNames, rowAnnotations = [], columnAnnotations = [] } = given.dataset;
  // What has been worked out for a matrix is remembered by its identity.
  const isPlain = Object.hasOwn(input, 'data') && (input as Matrix).data instanceof Float64Array;
  const cells = isPlain ? (input as Matrix) : toCells(input);
  const matrix = isOfRatings(given.result) ? cells : withGaps(cells);
  if (given.layering !== undefined && !isLayeringOf(matrix)(given.layering))
    throw new RcbcError('invalid-matrix', 'The layering is not what findLayers gave for this matrix.');
  const dataset = {
    ...given.dataset,
    matrix,
    rowNames: rowNames ?? fillBlankNames([], matrix.rows),
    columnNames: columnNames ?? fillBlankNames([], matrix.columns),
    rowAnnotations,
    columnAnnotations,
  };
  return { ...given, dataset };
}
