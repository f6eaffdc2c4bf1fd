// Apart from dense.ts, so that only the fit's bundle holds the library.
import { Matrix as DenseMatrix, EigenvalueDecomposition } from 'ml-matrix';

/** A symmetric matrix's eigenvalues, largest first, with the eigenvectors as the rows of `vectors`. */
export function symmetricEigen(
  matrix: Float64Array,
  size: number,
): { values: number[]; vectors: Float64Array } {
  const dense = DenseMatrix.from1DArray(size, size, matrix);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(dense, {
    assumeSymmetric: true,
  });
  const vectors = new Float64Array(size * size);
  for (let rank = 0; rank < size; rank++)
    vectors.set(eigenvectorMatrix.getColumn(size - 1 - rank), rank * size);
  return { values: realEigenvalues.toReversed(), vectors };
}
