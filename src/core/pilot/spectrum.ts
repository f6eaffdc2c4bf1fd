// What random matrix theory says of singular values.

/** In a longer matrix the edge would lie closer to the noise's level than that level is known, or is even. */
const MOST_ASPECT = 200;

/**
 * The largest singular value of a matrix of noise, 99.5 times in 100 (Tracy–Widom). The levels are the noise's
 * standard deviation along a row and along a column.
 */
export function noiseEdge(rows: number, columns: number, rowLevel: number, columnLevel: number): number {
  const [a, b] = [rows, columns].map((length) =>
    Math.sqrt(Math.max(length, Math.max(rows, columns) / MOST_ASPECT)),
  );
  return (columnLevel * a + rowLevel * b) * (1 + (1.25 * Math.cbrt(1 / a + 1 / b)) / (a + b));
}

/**
 * What to multiply a unit singular vector of `length` entries by, so that the noise in each has variance 1. `value`
 * is in units of the noise. Under the noise edge the vector is all noise (Benaych-Georges and Nadakuditi).
 */
export function unitNoiseFactor(value: number, length: number, otherLength: number): number {
  const excess = Math.max(value * value - length - otherLength, 2 * Math.sqrt(length * otherLength));
  const signal = (excess + Math.sqrt(Math.max(0, excess * excess - 4 * length * otherLength))) / 2;
  return Math.sqrt((signal * (signal + length)) / (signal + otherLength));
}
