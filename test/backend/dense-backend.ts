// The whole seam, computed the plain way in f64.
import { range, sum } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { SKETCH_WIDTH } from '../../src/core/backend/backend';
import { BIN_STEPS } from '../../src/core/backend/constants';
import { Terms } from '../../src/core/math/assembly/list-names';
import { DenseSolver } from '../support/dense-reference';

const asFactor = (values) => Matrix.from1DArray(values.length / SKETCH_WIDTH, SKETCH_WIDTH, values);

const held = (value, limit) => Math.max(-limit, Math.min(limit, value));

const TERMS = {
  values: (x, y) => (Number.isNaN(x) ? [y, 0, 0, 0] : [y, 1, y, y * y]),
  powers: (_, y) => [y, y ** 2, y ** 3, y ** 4],
  misfits(x, y, cap) {
    const size = Math.min(Math.abs(x - y), cap);
    return Number.isNaN(x) ? [0, 0, 0, 0] : [1, size, size * size, 0];
  },
};

async function sketch({ data, rows, columns }) {
  let x = Matrix.from1DArray(rows, columns, data);
  const y = new Matrix(rows, columns);
  let projected;
  const change = (next) => y.apply((i, j) => y.set(i, j, next(i, j, x.get(i, j) - y.get(i, j))));
  const product = (lists, i, j) => (lists ? lists.rows[i] * lists.columns[j] : 1);
  const multiply = (factor, transposed) =>
    (transposed ? y.transpose() : y).mmul(asFactor(factor)).to1DArray();
  return {
    map({ depths, curve, offset, levels, isProduct }, { center, unit, cap }, replaces) {
      const bend = [(value) => value, Math.sqrt, (value) => Math.log2(value + offset)][curve ?? 0];
      change((i, j) => {
        const level = levels ? (isProduct ? product(levels, i, j) : levels.rows[i] + levels.columns[j]) : 0;
        return held((bend(x.get(i, j) / product(depths, i, j)) - level - center) / unit, cap);
      });
      if (replaces) x = y.clone();
    },
    sumMargin({ axis, numbers, isProduct, limit, shares, weights }) {
      const [sums, totals] = [0, 0].map(() => new Float64Array(x[axis]));
      y.apply((i, j) => {
        const [cell, item, other] = axis === 'rows' ? [y.get(i, j), i, j] : [y.get(i, j), j, i];
        if (Number.isNaN(cell)) return;
        const term = isProduct
          ? Math.min(cell, Math.max(limit, product(numbers, i, j)))
          : held(cell - numbers.rows[i] - numbers.columns[j], limit);
        sums[item] += shares[other] * term;
        totals[item] += weights[other];
      });
      return [sums, totals];
    },
    bin({ partitions, middles, size, width }) {
      const [counts, steps] = [0, 0].map(() => new Float64Array(middles.length * size));
      x.apply((i, j) => {
        const block = partitions.rows.labels[i] * partitions.columns.count + partitions.columns.labels[j];
        const away = x.get(i, j) - middles[block];
        const place = ((size - 1) / 2) * (1 + away / (width + Math.abs(away)));
        if (Number.isNaN(place)) return;
        counts[block * size + Math.floor(place)]++;
        steps[block * size + Math.floor(place)] += (place % 1) * BIN_STEPS;
      });
      return [counts, steps];
    },
    fillProduct({ rows: left, columns: right }, rank, adds) {
      const term = (i, j, k) => left.data[i * left.width + k] * right.data[j * right.width + k];
      change((i, j) => sum(range(rank), (k) => term(i, j, k)) + (adds ? y.get(i, j) : 0));
    },
    fillBlocks: (values, groups) =>
      change((i, j) => values[groups.rows.labels[i] * groups.columns.count + groups.columns.labels[j]]),
    pull: ({ limit, fade, gain, noise, weights }) =>
      change((i, j, residual) => {
        const size = Math.abs(residual) / product(noise, i, j);
        const kept = Math.min(1, limit / size) * Math.min(1, fade / size) ** 2;
        return (y.get(i, j) + (gain * residual * kept || 0)) * product(weights, i, j);
      }),
    pullByTable: (pulls, stepsPerUnit) =>
      change((i, j, residual) => {
        const entry = Math.round(residual * stepsPerUnit + (pulls.length - 1) / 2);
        return y.get(i, j) + (pulls[Math.max(0, Math.min(pulls.length - 1, entry))] ?? 0);
      }),
    project(factor, weights) {
      projected = asFactor(multiply(factor, columns > rows));
      const squares = projected.clone().pow(2);
      return [
        squares.sum('column'),
        squares
          .clone()
          .mulColumnVector([...weights])
          .sum('column'),
      ];
    },
    leading: ({ data, width }) => data.set(projected.subMatrixColumn(range(width)).to1DArray()),
    multiplyTwice: (factor) => multiply(multiply(factor, columns > rows), columns <= rows),
    shrink({ floors, caps }) {
      projected.apply((i, k) => {
        const value = projected.get(i, k);
        projected.set(i, k, Math.sign(value) * Math.max(0, Math.min(Math.abs(value), caps[k]) - floors[k]));
      });
      const sizes = range(SKETCH_WIDTH).map((k) =>
        projected
          .getColumn(k)
          .map(Math.abs)
          .sort((a, b) => b - a),
      );
      return [
        sizes.map((column) => column[0]),
        sizes.map((column) => column[1] ?? 0),
        sizes.map((column) => column.filter(Boolean).length),
      ];
    },
    multiplyBack: (factor = projected.to1DArray()) => multiply(factor, columns <= rows),
    tally({ axis, across, terms, cap }) {
      const sums = [0, 1, 2, 3].map(() => new Float64Array(x[axis] * across.count));
      y.apply((i, j) => {
        const slot =
          axis === 'rows' ? i * across.count + across.labels[j] : j * across.count + across.labels[i];
        for (const [term, value] of TERMS[terms](x.get(i, j), y.get(i, j), cap).entries())
          sums[term][slot] += value;
      });
      return sums;
    },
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

/** −2 log of the chance that a standard normal value lies beyond z, and its mean there. By the series, or Laplace's fraction. */
function normalTail(z) {
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  const size = Math.abs(z);
  const beyond =
    size < 3
      ? 0.5 - density * size * range(81, 1, -2).reduce((rest, odd) => 1 + (rest * z * z) / odd, 1)
      : density / range(40, 0, -1).reduce((rest, turn) => size + turn / rest, size);
  const chance = z < 0 ? 1 - beyond : beyond;
  return [-2 * Math.log(chance), density / chance];
}

function misfitTerms(value, residual, weight, log, { limit, scale }) {
  const side = scale ? (value >= scale.high) - (value <= scale.low) : 0;
  const within = held(residual, limit);
  if (side === 0)
    return [
      weight * (residual ** 2 - (residual - within) ** 2),
      weight * within ** 2,
      weight * within,
      weight,
      log,
    ];
  const root = Math.sqrt(weight);
  const z = (side * residual - scale.margin) * root;
  const near = Math.min(z, limit * root, 8);
  const [cost, mean] = normalTail(near);
  return [
    cost + 2 * mean * (z - near),
    1 + near * mean,
    side * root * mean,
    weight * mean * (mean - near),
    0,
  ];
}

function termsOf(pass, item, other, value, k) {
  const { terms, width, across, levels, shares, limit, weight } = pass;
  const [a, b, c] = range(3).map((plane) => across[(3 * other + plane) * width + k]);
  if (terms === Terms.products) return [value * a, value * b, value * c, 0, 0];
  if (terms === Terms.misfits) return misfitTerms(value, value - levels[item] - a, b, c, pass);
  const mean = sum(range(width), (l) => shares[item * width + l] * across[3 * other * width + l]);
  const residual = value - levels[item] - mean - c;
  const [, square, pull] = misfitTerms(value, residual, weight, 0, pass);
  return [b * mean, square, b * pull, b, Number(Math.abs(residual) <= limit)];
}

const lists = async ({ starts, others, values }) => ({
  async sum(pass) {
    const sums = new Float64Array((starts.length - 1) * 5 * pass.width);
    for (let item = 0; item + 1 < starts.length; item++)
      for (let at = starts[item]; at < starts[item + 1]; at++)
        for (let k = 0; k < pass.width; k++)
          for (const [slot, term] of termsOf(pass, item, others[at], values[at], k).entries())
            sums[(5 * item + slot) * pass.width + k] += term;
    return sums;
  },
  dispose() {},
});

export const denseBackend = { solver: async (problem) => new DenseSolver(problem), sketch, lists, nearest };
