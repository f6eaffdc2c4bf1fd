// Jacobi's method, for the pilot's small matrices. A library's would bring its whole matrix class, a tenth of the bundle.
import { pickRows } from './dense';
import { indices } from './random';

const MOST_SWEEPS = 50;
/** As a share of the diagonal. The entries are sums in f32. */
const NEGLIGIBLE = 1e-9;

/** Turns two lines of an array in their plane. Each has `size` entries, `step` apart. */
function rotate(
  data: Float64Array,
  a: number,
  b: number,
  step: number,
  size: number,
  cos: number,
  sin: number,
): void {
  for (let at = 0; at < size * step; at += step) {
    const first = data[a + at];
    data[a + at] = cos * first - sin * data[b + at];
    data[b + at] = sin * first + cos * data[b + at];
  }
}

/** A symmetric matrix's eigenvectors, as rows, by falling eigenvalue. The matrix is overwritten. */
export function eigenvectors(matrix: Float64Array, size: number): Float64Array {
  const vectors = new Float64Array(size * size).map((_, at) => Number(at % (size + 1) === 0));
  const diagonal = (k: number) => matrix[k * size + k];
  for (let sweep = 0, hasTurned = true; hasTurned && sweep < MOST_SWEEPS; sweep++) {
    hasTurned = false;
    for (let a = 0; a < size; a++) {
      for (let b = a + 1; b < size; b++) {
        const link = matrix[a * size + b];
        if (!(Math.abs(link) > NEGLIGIBLE * Math.max(Math.abs(diagonal(a)), Math.abs(diagonal(b))))) continue;
        hasTurned = true;
        const slope = (diagonal(b) - diagonal(a)) / (2 * link);
        const tan = (slope < 0 ? -1 : 1) / (Math.abs(slope) + Math.sqrt(1 + slope * slope));
        const cos = 1 / Math.sqrt(1 + tan * tan);
        const sin = tan * cos;
        rotate(matrix, a * size, b * size, 1, size, cos, sin);
        rotate(matrix, a, b, size, size, cos, sin);
        rotate(vectors, a * size, b * size, 1, size, cos, sin);
      }
    }
  }
  const falling = indices(size).sort((a, b) => diagonal(b) - diagonal(a));
  return pickRows({ data: vectors, rows: size, columns: size }, falling).data;
}
