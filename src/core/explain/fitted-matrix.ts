import { quote, RcbcError } from '../base/errors';
import { refuseOption } from '../base/option-rules';
import type { BiclusterResult, Matrix, MatrixInput } from '../base/types';
import { toMatrix } from '../input/matrix';

/** Checks that `x` can be the matrix that gave `result`. */
export function fittedMatrix(result: BiclusterResult, x: MatrixInput): Matrix {
  if (!result?.fitted)
    refuseOption(`The result is ${quote(result)}, but must be what bicluster resolved to.`);
  const matrix = toMatrix(x);
  const { rows, columns } = result.fitted;
  if (matrix.rows === rows && matrix.columns === columns) return matrix;
  throw new RcbcError(
    'invalid-matrix',
    `The matrix is ${matrix.rows} × ${matrix.columns}, but the result is of one that is ${rows} × ${columns}.`,
  );
}
