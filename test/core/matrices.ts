// Matrices with a known answer, as arrays of rows, and plain ways to compare them.
import { max, range, shuffler, transpose } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import { expect } from 'vitest';
import { simulate } from '../../src/simulate';

const uniform = (seed) => randomLcg(((seed + 1) * 0.6180339887) % 1);

export const NOISES = {
  normal: (random) => {
    const normal = randomNormal.source(random)();
    return (mean) => mean + normal();
  },
  cauchy: (random) => (mean) => mean + 0.5 * Math.tan(Math.PI * (random() - 0.5)),
};

/** A shuffled checkerboard with clusters of the given sizes. By default means lie 8 noise units apart. */
export function planted({
  rows = [14, 14, 14],
  columns = [12, 12, 12],
  mean = (a, b) => 8 * ((a + b) % Math.max(rows.length, columns.length)),
  noise = NOISES.normal,
  seed = 0,
} = {}) {
  const random = uniform(seed);
  const [rowLabels, columnLabels] = [rows, columns].map((sizes) =>
    shuffler(random)(sizes.flatMap((size, label) => Array(size).fill(label))),
  );
  const draw = noise(random);
  return { x: rowLabels.map((a) => columnLabels.map((b) => draw(mean(a, b)))), rowLabels, columnLabels };
}

export const mapCells = (x, change) => x.map((row, i) => row.map((cell, j) => change(cell, i, j)));

export function withGaps(x, share, seed = 0) {
  const random = uniform(seed + 100);
  return mapCells(x, (cell) => (random() < share ? null : cell));
}

export const toRows = ({ data, rows, columns }) =>
  range(rows).map((row) => Array.from(data.subarray(row * columns, (row + 1) * columns)));

export const chain = (length) => range(length - 1).map((item) => [item, item + 1, 1]);

/** Labels numbered by first appearance, so that equal partitions are equal arrays. */
export function grouping(labels) {
  const seen = [...new Set(labels)];
  return labels.map((label) => seen.indexOf(label));
}

export const groupings = ({ rowLabels, columnLabels }) => [grouping(rowLabels), grouping(columnLabels)];

export const counts = ({ rowLabels, columnLabels }) => [new Set(rowLabels).size, new Set(columnLabels).size];

export function expectCellsWithin(actual, expected, bound) {
  expect([actual.length, actual[0].length]).toEqual([expected.length, expected[0].length]);
  const gaps = mapCells(actual, (cell, i, j) => Math.abs(cell - expected[i][j]));
  expect(gaps.flat().reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(bound);
}

export const total = (values) => values.reduce((a, b) => a + b, 0);

/** F(U), from its definition. */
export function objectiveOf({ x, rowEdges = [], columnEdges = [], lambda, tau }, u) {
  const huber = (size) => (size <= tau ? size ** 2 / 2 : tau * size - tau ** 2 / 2);
  const losses = mapCells(x, (cell, i, j) => (cell === null ? 0 : huber(Math.abs(cell - u[i][j]))));
  const penalty = (edges, items) =>
    total(
      edges.map(([i, j, weight]) => weight * Math.hypot(...items[i].map((cell, k) => cell - items[j][k]))),
    );
  return total(losses.flat()) + lambda * (penalty(rowEdges, u) + penalty(columnEdges, transpose(u)));
}

/** The Huber location, by bisection on the sum of clipped residuals. */
export function locationOf(values, tau) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  for (let round = 0; round < 100; round++) {
    const middle = (low + high) / 2;
    if (total(values.map((value) => Math.max(-tau, Math.min(tau, value - middle)))) > 0) low = middle;
    else high = middle;
  }
  return low;
}

export const blockCells = (x, { rowLabels, columnLabels }, a, b) =>
  x.flatMap((row, i) =>
    row.filter((cell, j) => cell !== null && rowLabels[i] === a && columnLabels[j] === b),
  );

/** What every result promises, whatever the data and options. */
export function expectWellFormed(fit, x) {
  expect(fit.fitted).toMatchObject({ rows: x.length, columns: x[0].length });
  expect(fit.fitted.data.every(Number.isFinite)).toBe(true);
  expect([fit.blocks.rows, fit.blocks.columns]).toEqual(counts(fit));
  for (const [axis, length] of [
    ['row', x.length],
    ['column', x[0].length],
  ]) {
    const order = fit[`${axis}Order`];
    expect(order.toSorted((a, b) => a - b)).toEqual(range(length));
    const drawn = order.map((item) => fit[`${axis}Labels`][item]);
    expect(drawn).toEqual(grouping(drawn).sort((a, b) => a - b));
  }
  expect(fit.lambda).toBeGreaterThanOrEqual(0);
  expect(fit.tau).toBeGreaterThan(0);
  expect(fit.objective).toBeGreaterThanOrEqual(0);
}

/** A simulation in the form that `planted` gives. */
export function simulatedRows(options) {
  const { matrix, rowLabels, columnLabels } = simulate(options);
  return { x: toRows(matrix), rowLabels, columnLabels };
}

export const turned = ({ x, rowLabels, columnLabels }) => ({
  x: transpose(x),
  rowLabels: columnLabels,
  columnLabels: rowLabels,
});

/** A share of the cells becomes 10 to 100 times the largest value. */
export function withErrors(x, share) {
  const random = uniform(200);
  const largest = max(x.flat());
  return mapCells(x, (cell) => (random() < share ? Math.round(largest * 10 ** (1 + random())) : cell));
}

/** Normal draws from a seed. */
export const normals = (seed) => randomNormal.source(uniform(seed))();
