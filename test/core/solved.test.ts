// One model: the clusters are the fused groups of the minimiser, on weights that anyone can take away and solve again.
import { deviation, range, sum, transpose } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bicluster, cut } from '../../src/core';
import { cpuBackend } from '../../src/core/backend/cpu';
import { RcbcError } from '../../src/core/base/errors';
import { runPipeline } from '../../src/core/bicluster';
import { Job } from '../../src/core/input/job';
import { toMatrix } from '../../src/core/input/matrix';
import { toSettings } from '../../src/core/input/options';
import { oneGroup } from '../../src/core/math/partition';
import { TableLoss } from '../../src/core/solver/loops/table-loss';
import { gatherPoints } from '../../src/core/solver/loops/table-points';
import { hasConeSolver, solveByCones } from '../support/cone-solver';
import {
  chain,
  expectCellsWithin,
  grouping,
  groupings,
  locationOf,
  NOISES,
  normals,
  objectiveOf,
  planted,
  simulatedRows,
  toRows,
  withGaps,
} from './matrices';

/** No checkerboard: the clusters are slices. */
function cloud(rows, columns, seed = 1) {
  const normal = normals(seed);
  const [left, right] = [rows, columns].map((count) => range(count).map(() => range(3).map(() => normal())));
  return left.map((a) => right.map((b) => sum(a, (value, k) => value * b[k]) + 0.5 * normal()));
}

/** The groups of equal rows, and of equal columns. */
const equalLines = (u) => [u, transpose(u)].map((lines) => grouping(lines.map((line) => line.join())));

/** The same problem, given as a caller's own, which takes it to the solver of the whole matrix. */
const solveAgain = (x, { weights, lambda, tau }, options = {}) =>
  bicluster(x, { weights, lambda, tau, tolerance: 1e-7, ...options });

const board = planted({ noise: NOISES.cauchy }).x;

describe.each([
  ['a checkerboard', board, {}],
  ['a cloud', cloud(90, 40), {}],
  ['a cloud with counts given', cloud(90, 40), { rowClusters: 11, columnClusters: 5 }],
  ['more clusters than there are', board, { rowClusters: 6 }],
  ['a cloud with 60% missing', withGaps(cloud(90, 40), 0.6), {}],
  ['the rows alone', cloud(90, 40), { axes: 'rows' }],
  ['the columns alone, with gaps', withGaps(cloud(90, 40), 0.2), { axes: 'columns' }],
  ['squared loss', cloud(50, 30), { tau: Number.POSITIVE_INFINITY }],
  ['a τ far under the noise', board, { tau: 0.05 }],
  [
    'blocks of many thousand entries',
    planted({ rows: [400, 300], columns: [12, 9], noise: NOISES.cauchy }).x,
    {},
  ],
])('the fit of %s', async (_, x, options) => {
  const fit = await bicluster(x, { ...options, returnWeights: true });
  const u = toRows(fit.fitted);

  test('has the clusters as its equal rows and columns, with their contrast', () => {
    expect(fit).toMatchObject({ solved: true, converged: true, pathSolvedFrom: fit.lambda });
    expect(equalLines(u)).toEqual(groupings(fit));
    const blocks = toRows(fit.blocks);
    const values = fit.rowLabels.flatMap((a) => fit.columnLabels.map((b) => blocks[a][b]));
    expect(deviation(u.flat()) / deviation(values)).toBeGreaterThan(0.85);
  });

  test('is given again by its λ, label for label', async () => {
    const { rowLabels, columnLabels, rowOrder, fitted, weights } = fit;
    expect(await bicluster(x, { ...options, lambda: fit.lambda, returnWeights: true })).toMatchObject({
      rowLabels,
      columnLabels,
      rowOrder,
      fitted,
      weights,
      solved: true,
    });
  });

  test('is the minimiser of the whole problem on its weights', async () => {
    const whole = await solveAgain(x, fit, { tolerance: 1e-9 });
    expect(groupings(whole)).toEqual(groupings(fit));
    expectCellsWithin(u, toRows(whole.fitted), 1e-3);
    expect(fit.objective - whole.objective).toBeLessThanOrEqual(fit.gap);
    expect(fit.gap).toBeLessThanOrEqual(1e-4 * fit.objective);
    expect(fit.objective / objectiveOf({ x, ...fit.weights, ...fit }, u)).toBeCloseTo(1, 9);
  });

  test('has a path and trees that real solves agree with, from its λ up', async () => {
    const above = fit.path.filter(({ lambda }) => lambda >= fit.lambda);
    expect(above.length).toBeGreaterThan(1);
    for (const { lambda, rowClusters, columnClusters } of above) {
      const given = await bicluster(x, { ...options, lambda });
      const groups = equalLines(toRows(given.fitted));
      expect(groups.map((labels) => new Set(labels).size)).toEqual([rowClusters, columnClusters]);
      expect(groupings(cut(fit, x, { lambda }))).toEqual(groups);
      // Gaps can leave the minimiser free, but not the minimum.
      const whole = await solveAgain(x, { ...fit, lambda }, { tolerance: 1e-6 });
      expect(given.objective / whole.objective).toBeCloseTo(1, 5);
    }
  });
});

test('whatever the entries, each cluster is fused from the λ of the fit up', () => {
  const cell = fc.oneof(
    fc.integer({ min: -9, max: 9 }),
    fc.double({ min: -300, max: 300, noNaN: true }),
    fc.constant(null),
  );
  const matrices = fc.array(fc.array(cell, { minLength: 6, maxLength: 6 }), { minLength: 7, maxLength: 7 });
  const tau = fc.constantFrom('auto', 1, Number.POSITIVE_INFINITY);
  return fc.assert(
    fc.asyncProperty(matrices, tau, fc.constantFrom(0.93, 1, 30), async (x, tau, factor) => {
      const options = { rowClusters: 3, columnClusters: 2, tau, tolerance: 1e-7, returnWeights: true };
      const lambda = factor * (await bicluster(x, options)).lambda;
      const fit = await bicluster(x, { ...options, lambda });
      const whole = await solveAgain(x, fit);
      // Entries 10²⁰ scales out can defeat the solver of the whole matrix too. The fit's gap must then cover the difference.
      const slack = whole.converged ? 1e-6 * whole.objective : fit.gap;
      expect(fit.objective - whole.objective).toBeLessThanOrEqual(slack);
    }),
    { seed: 1, numRuns: 20, endOnFailure: true },
  );
});

test.skipIf(!hasConeSolver).each([
  [
    'a checkerboard with gaps',
    withGaps(planted({ rows: [4, 5, 3], columns: [4, 5], noise: NOISES.cauchy }).x, 0.1),
    {},
  ],
  ['a cloud', cloud(12, 9), { rowClusters: 4, columnClusters: 3 }],
  ['one axis', cloud(12, 9), { axes: 'rows', rowClusters: 3 }],
  ['the one-stage problem', planted({ rows: [4, 5], columns: [4, 4] }).x, { refine: false }],
])('CVXOPT finds the same U on the returned weights, for %s', async (_, x, options) => {
  const { fitted, weights, lambda, tau } = await bicluster(x, { ...options, returnWeights: true });
  expectCellsWithin(toRows(fitted), solveByCones({ x, ...weights, lambda, tau }), 2e-3);
});

test.each([40, 60_000])("a block's table of %i entries gives their Huber location and prox", (count) => {
  const data = Float32Array.from(
    planted({ rows: [count], columns: [1], noise: NOISES.cauchy }).x,
    ([cell]) => 7 + cell,
  );
  const loss = new TableLoss(
    gatherPoints({ data, rows: count, columns: 1 }, { rows: oneGroup(count), columns: oneGroup(1) }, 0.8),
    0.8,
  );
  expect(loss.locations[0]).toBeCloseTo(locationOf([...data], 0.8), 5);
  for (const anchor of [-3e4, 5, 7.2, 30]) {
    const value = loss.prox(0, anchor, count);
    expect(sum(data, (cell) => Math.max(-0.8, Math.min(0.8, cell - value))) / count).toBeCloseTo(
      value - anchor,
      5,
    );
  }
});

test('a default fit needs no room for a solver, and a λ under its own is refused if there is none', async () => {
  const solver = () => Promise.reject(new RcbcError('too-large', 'No room.'));
  const cramped = (options) =>
    runPipeline(
      { ...cpuBackend(async () => {}, 1), solver },
      toMatrix(board),
      toSettings(options),
      new Job(),
    );
  const fit = await cramped({});
  expect(fit).toEqual(await bicluster(board));
  await expect(cramped({ lambda: fit.lambda / 10 })).rejects.toMatchObject({ code: 'too-large' });
});

test('one axis of very long items is solved in full, and its path is called an estimate', async () => {
  const truth = planted({ rows: [6000, 6000], columns: [4, 4, 4] });
  const fit = await bicluster(truth.x, { axes: 'columns' });
  expect(fit).toMatchObject({ solved: true, pathSolvedFrom: null });
  expect(grouping(fit.columnLabels)).toEqual(grouping(truth.columnLabels));
});

test('a normalised fit is solved again from its weights under the same transform', async () => {
  const { x } = simulatedRows({ model: 'counts', rows: 200, columns: 30 });
  const fit = await bicluster(x, { normalize: 'auto', returnWeights: true });
  const whole = await solveAgain(x, fit, { normalize: 'auto' });
  expect(groupings(whole)).toEqual(groupings(fit));
  expect(whole.objective / fit.objective).toBeCloseTo(1, 6);
});

describe('without refinement', () => {
  test.each([
    ['a checkerboard', board, {}],
    ['a cloud', cloud(90, 40), {}],
    ['a checkerboard with counts given', board, { rowClusters: 3, columnClusters: 3 }],
  ])('the labels of %s are the fused groups of the one-stage problem', async (_, x, options) => {
    const fit = await bicluster(x, { ...options, refine: false, returnWeights: true });
    expect(fit).toMatchObject({ solved: true, refinements: [], pathSolvedFrom: null });
    expect(equalLines(toRows(fit.fitted))).toEqual(groupings(fit));
    expect(groupings(await bicluster(x, { ...options, refine: false, lambda: fit.lambda }))).toEqual(
      groupings(fit),
    );
  });

  test("the samples' weights do not depend on their count", async () => {
    const edgesAt = async (columnClusters) =>
      (await bicluster(cloud(90, 40), { columnClusters, refine: false, returnWeights: true })).weights
        .columnEdges;
    expect(await edgesAt(2)).toEqual(await edgesAt(5));
  });
});

test("labels that are not the solution's groups are not called solved", async () => {
  const fit = await bicluster(board);
  const others = [
    cut(fit, board, { rowClusters: 2 }),
    await bicluster(board, { weights: { rowEdges: chain(42), columnEdges: chain(36) } }),
    await bicluster(board, { rowClusters: 3, lambda: fit.lambda / 100 }),
    await bicluster(board, { maxIterations: 1 }),
  ];
  expect(others.map(({ solved }) => solved)).toEqual([false, false, false, false]);
  expect(fit).not.toHaveProperty('weights');
});
