// What must hold for any convex fit, on random small problems.
import { range, transpose } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { solveDense } from '../support/dense-reference';
import { ON } from './backends';
import {
  chain,
  counts,
  expectCellsWithin,
  locationOf,
  mapCells,
  NOISES,
  objectiveOf,
  planted,
  toRows,
  withGaps,
} from './matrices';

const tenths = (min, max) => fc.integer({ min, max }).map((value) => value / 10);
const shuffles = (length) => fc.shuffledSubarray(range(length), { minLength: length });

/** A chain, so that the graph is connected, with a few more edges. */
function edges(length) {
  const item = fc.nat(length - 1);
  const extra = fc.array(fc.tuple(item, item, tenths(1, 20)), { maxLength: 3 });
  return extra.map((more) => [...chain(length), ...more.filter(([i, j]) => i !== j)]);
}

const problems = fc
  .tuple(fc.integer({ min: 2, max: 7 }), fc.integer({ min: 2, max: 7 }))
  .chain(([rows, columns]) =>
    fc.record({
      x: fc
        .nat(999)
        .map((seed) => planted({ rows: [rows], columns: [columns], noise: NOISES.cauchy, seed }).x),
      rowEdges: edges(rows),
      columnEdges: edges(columns),
      lambda: tenths(1, 10),
      tau: tenths(5, 30),
      rowOrder: shuffles(rows),
      columnOrder: shuffles(columns),
    }),
  );

describe.each([
  ['cpu', 12, 1e-6],
  ['gpu', 2, 1e-3],
])('on the %s', (backend, numRuns, bound) => {
  const holds = (name, check) =>
    test(name, () => fc.assert(fc.asyncProperty(problems, check), { seed: 1, numRuns, endOnFailure: true }));
  const fitOf = ({ x, rowEdges, columnEdges, lambda, tau, method }) =>
    bicluster(x, { ...ON[backend], weights: { rowEdges, columnEdges }, lambda, tau, method });
  const solve = async (problem) => toRows((await fitOf(problem)).fitted);

  holds('λ = 0 returns the data', async (problem) => {
    expect(await solve({ ...problem, lambda: 0 })).toEqual(problem.x);
  });

  holds('a huge λ returns the Huber location', async (problem) => {
    const result = await fitOf({ ...problem, lambda: 1e6 });
    const location = locationOf(problem.x.flat(), problem.tau);
    expect(counts(result)).toEqual([1, 1]);
    expectCellsWithin(
      toRows(result.fitted),
      mapCells(problem.x, () => location),
      bound,
    );
  });

  holds('missing cells are masked: the minimum is that of a dense solver', async (problem) => {
    const gapped = {
      ...problem,
      x: mapCells(problem.x, (cell, i, j) => ((i + 2 * j) % 5 === 1 ? null : cell)),
    };
    const reached = objectiveOf(gapped, await solve(gapped));
    expect(Math.abs(reached / solveDense(gapped).objective - 1)).toBeLessThan(bound);
  });

  holds('transposing commutes with the fit', async (problem) => {
    const { x, rowEdges, columnEdges } = problem;
    const turned = await solve({ ...problem, x: transpose(x), rowEdges: columnEdges, columnEdges: rowEdges });
    expectCellsWithin(turned, transpose(await solve(problem)), bound);
  });

  holds('permuting commutes with the fit', async (problem) => {
    const { rowOrder, columnOrder } = problem;
    const permute = (x) => rowOrder.map((i) => columnOrder.map((j) => x[i][j]));
    const renumber = (list, order) =>
      list.map(([i, j, weight]) => [order.indexOf(i), order.indexOf(j), weight]);
    const permuted = await solve({
      ...problem,
      x: permute(problem.x),
      rowEdges: renumber(problem.rowEdges, rowOrder),
      columnEdges: renumber(problem.columnEdges, columnOrder),
    });
    expectCellsWithin(permuted, permute(await solve(problem)), bound);
  });

  holds('shifting and scaling commute with the fit', async (problem) => {
    const { x, lambda, tau } = problem;
    const moved = await solve({
      ...problem,
      x: mapCells(x, (cell) => 1e7 - 300 * cell),
      lambda: 300 * lambda,
      tau: 300 * tau,
    });
    expectCellsWithin(
      mapCells(moved, (cell) => (1e7 - cell) / 300),
      await solve(problem),
      bound,
    );
  });

  holds('the methods agree under squared loss', async (problem) => {
    const squared = { ...problem, tau: Number.POSITIVE_INFINITY };
    expectCellsWithin(await solve({ ...squared, method: 'dykstra' }), await solve(squared), bound);
  });

  holds('a run repeats exactly', async (problem) => {
    expect(await fitOf(problem)).toEqual(await fitOf(problem));
  });

  test("an automatic fit leaves the caller's data as it was", async () => {
    const { x } = planted({ rows: [5, 5], columns: [4, 4] });
    const data = Float64Array.from(withGaps(x, 0.1).flat(), (cell) => cell ?? Number.NaN);
    const before = data.slice();
    const { fitted } = await bicluster({ data, rows: 10, columns: 8 }, { ...ON[backend], tolerance: 1e-3 });
    fitted.data.fill(0);
    expect(data).toEqual(before);
  });
});
