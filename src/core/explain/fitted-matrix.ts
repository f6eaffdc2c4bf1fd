import { type AxisName, otherAxis } from '../base/axes';
import { quote, RcbcError } from '../base/errors';
import { refuseOption } from '../base/option-rules';
import type { BiclusterResult, Matrix, MatrixInput } from '../base/types';
import { toCells, toMatrix } from '../input/matrix';
import { withGaps } from '../math/stored';

/** Checks that `x` can be the matrix that gave `result`. */
export function fittedMatrix(result: BiclusterResult, x: MatrixInput): Matrix {
  if (!result?.fitted)
    refuseOption(`The result is ${quote(result)}, but must be what bicluster resolved to.`);
  const matrix = toMatrix(x);
  const { rows, columns } = result.fitted;
  if (matrix.rows === rows && matrix.columns === columns)
    return result.normalization?.kind === 'ratings' ? matrix : withGaps(matrix);
  throw new RcbcError(
    'invalid-matrix',
    `The matrix is ${matrix.rows} × ${matrix.columns}, but the result is of one that is ${rows} × ${columns}.`,
  );
}

/** Checks that some new items of one axis go with a matrix. */
export function newItems(matrix: Matrix, axis: AxisName, items: MatrixInput): Matrix {
  const [added, other] = [toCells(items), otherAxis(axis)];
  if (added[other] === matrix[other]) return added;
  throw new RcbcError(
    'invalid-matrix',
    `The new ${axis} must be a matrix with the fit's ${matrix[other]} ${other}, but it is ${added.rows} × ${added.columns}.`,
  );
}
