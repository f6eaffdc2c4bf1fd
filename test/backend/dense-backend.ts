// The whole seam, computed the plain way in f64.
import { Matrix } from 'ml-matrix';
import { SKETCH_WIDTH } from '../../src/core/backend/backend';
import { DenseSolver } from '../support/dense-reference';

const asFactor = (values) => Matrix.from1DArray(values.length / SKETCH_WIDTH, SKETCH_WIDTH, values);

async function sketch({ data, rows, columns }) {
  let clipped = new Matrix(rows, columns);
  return {
    async clip(left, right, rank, tau) {
      const leading = left.map((value, at) => (at % SKETCH_WIDTH < rank ? value : 0));
      const fit = asFactor(leading).mmul(asFactor(right).transpose()).to1DArray();
      const cells = fit.map((value, at) => value + (Math.max(-tau, Math.min(tau, data[at] - value)) || 0));
      clipped = Matrix.from1DArray(rows, columns, cells);
    },
    multiply: async (factor, transposed) =>
      (transposed ? clipped.transpose() : clipped).mmul(asFactor(factor)).to1DArray(),
    dispose() {},
  };
}

async function nearest({ points: { data, rows, columns }, groupSize, count, cap }) {
  const point = (row) => Array.from(data.subarray(row * columns, (row + 1) * columns));
  const distance = (a, b) => {
    const squares = a.map((value, at) => Math.min((value - b[at]) ** 2, cap)).filter((square) => square >= 0);
    return squares.reduce((sum, square) => sum + square, 0) / squares.length;
  };
  const points = Array.from({ length: rows }, (_, row) => point(row));
  const found = new Int32Array(rows * count).fill(-1);
  points.forEach((own, row) => {
    const first = row - (row % groupSize);
    const size = Math.min(groupSize, rows - first);
    // In cyclic order, which the stable sort keeps among ties.
    const others = Array.from({ length: size - 1 }, (_, after) => first + ((row - first + after + 1) % size));
    const ranked = others
      .map((other) => [other, distance(own, points[other])])
      .filter(([, length]) => length >= 0)
      .sort((a, b) => a[1] - b[1]);
    found.set(
      ranked.slice(0, count).map(([other]) => other),
      row * count,
    );
  });
  return found;
}

export const denseBackend = { solver: async (problem) => new DenseSolver(problem), sketch, nearest };
