// The published method's parts, each against its formula written out plainly.
import { median, quantile, range, transpose } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { solveEquation9 } from '../../src/core/solver/tuning-free';
import { adjustedRandIndex } from '../../src/simulate';
import {
  chain,
  expectCellsWithin,
  groupings,
  mapCells,
  NOISES,
  objectiveOf,
  planted,
  simulatedRows,
  toRows,
  total,
} from './matrices';

const { x } = planted({ rows: [6, 7], columns: [5, 4], mean: (a, b) => 2 * a * b, noise: NOISES.cauchy });

function allPairsEdges(items, neighbors, xi, delta) {
  const distance = (i, j) =>
    total(items[i].map((cell, k) => Math.min((cell - items[j][k]) ** 2, delta ** 2)));
  const all = range(items.length);
  const nearest = all.map((i) =>
    all
      .filter((j) => j !== i)
      .sort((a, b) => distance(i, a) - distance(i, b))
      .slice(0, neighbors),
  );
  return all.flatMap((i) =>
    range(i)
      .filter((j) => nearest[i].includes(j) || nearest[j].includes(i))
      .map((j) => [i, j, Math.exp(-xi * distance(i, j)) / Math.sqrt(items.length)]),
  );
}

describe('at a tight tolerance', () => {
  const tolerance = 1e-9;
  const cells = x.flat();
  const mad = 1.4826 * median(cells.map((cell) => Math.abs(cell - median(cells))));

  test.each([{}, { xi: 0.004, delta: 3, rowNeighbors: 2, columnNeighbors: 3 }])(
    "the paper's weights with %j are those of an all-pairs search",
    async (given) => {
      const { xi = 0.001, delta = 1.345 * mad, rowNeighbors = 5, columnNeighbors = 5 } = given;
      // The authors' package first stretches the 5% to 95% range to 17.
      const stretched = xi * (17 / (quantile(cells, 0.95) - quantile(cells, 0.05))) ** 2;
      const weights = {
        rowEdges: allPairsEdges(x, rowNeighbors, stretched, delta),
        columnEdges: allPairsEdges(transpose(x), columnNeighbors, stretched, delta),
      };
      const loss = { lambda: 1, tau: 2 };
      const fit = await bicluster(x, { tolerance, ...loss, ...given, weights: 'paper' });
      const plain = await bicluster(x, { tolerance, ...loss, weights });
      expectCellsWithin(toRows(fit.fitted), toRows(plain.fitted), 1e-4);
      expect(fit.objective / objectiveOf({ x, ...weights, ...loss }, toRows(fit.fitted))).toBeCloseTo(1, 5);
    },
  );

  test("a tuning-free τ solves Equation 9 at the fit's residuals", async () => {
    const weights = { rowEdges: chain(13), columnEdges: chain(9) };
    const fit = await bicluster(x, { tolerance, weights, lambda: 1, tau: 'tuning-free' });
    const u = toRows(fit.fitted);
    const clipped = mapCells(x, (cell, i, j) => Math.min((cell - u[i][j]) ** 2 / fit.tau ** 2, 1)).flat();
    // A chain's open edges are those between its clusters.
    const open = Math.min(fit.blocks.rows, fit.blocks.columns) - 1;
    expect(fit).toMatchObject({ converged: true, warnings: [expect.stringContaining('left alone')] });
    expect(total(clipped) / (117 - open)).toBeCloseTo(Math.log(117 ** 2) / 117, 4);
  });

  test('with no residuals Equation 9 has no root, so τ keeps its start, with a warning', async () => {
    const fit = await bicluster(x, { tolerance, lambda: 0, tau: 'tuning-free' });
    expect(fit.tau / (1.345 * mad)).toBeCloseTo(1, 4);
    expect(fit.warnings).toEqual([expect.stringMatching(/^Equation 9 has no root/)]);
  });
});

test('Equation 9 has a root just when more residuals are nonzero than its right side', async () => {
  const root = (nonzero) => {
    const residualSums = async (tau) =>
      tau >= 3 ? { squaresWithin: 9 * nonzero, countBeyond: 0 } : { squaresWithin: 0, countBeyond: nonzero };
    return solveEquation9({ residualSums }, 100, 0);
  };
  // The right side is log(100²) = 9.2.
  expect(await root(9)).toBeNull();
  expect(await root(10)).toBeCloseTo(3 * Math.sqrt(10 / Math.log(100 ** 2)), 10);
});

test("the preset is the paper's options, and a given option wins over it", async () => {
  const truth = planted({ rows: [8, 8], columns: [7, 7] });
  const published = {
    lambda: 'cv',
    tau: 'tuning-free',
    weights: 'paper',
    method: 'dykstra',
    validation: 'paper',
    refine: false,
  };
  const fit = await bicluster(truth.x, { preset: 'paper', folds: 3 });
  expect(fit).toEqual(await bicluster(truth.x, { ...published, folds: 3 }));
  expect(groupings(fit)).toEqual(groupings(truth));
  expect(await bicluster(truth.x, { preset: 'paper', lambda: 2, tau: 3 })).toMatchObject({
    lambda: 2,
    tau: 3,
    validation: [],
  });
});

test('where heavy tails keep the preset from fusing, it names the two options that mend that', async () => {
  const truth = simulatedRows({ seed: 1 });
  const brief = { preset: 'paper', folds: 3, maxIterations: 20 };
  const bare = await bicluster(truth.x, brief);
  expect(bare.warnings.join()).toMatch(/little has fused.*tau: 'auto' and validation: 'robust'/);
  const mended = await bicluster(truth.x, { ...brief, tau: 'auto', validation: 'robust' });
  expect(adjustedRandIndex(mended, truth)).toBeGreaterThan(0.9);
  expect(mended.warnings.join()).not.toMatch(/fused/);
});

test('items that are left alone get a warning under any options, with advice that works', async () => {
  const truth = simulatedRows({ seed: 1 });
  const small = await bicluster(truth.x, { weights: 'paper', lambda: 0.01 });
  expect(small.warnings.join()).toMatch(
    /100 of the 100 rows and 100 of the 100 columns are left alone.*larger lambda/,
  );
  const brief = { preset: 'paper', folds: 3, maxIterations: 20 };
  expect((await bicluster(truth.x, brief)).warnings.join()).toMatch(/left alone.*refine: true/);
  const refined = await bicluster(truth.x, { ...brief, refine: true });
  expect(adjustedRandIndex(refined, truth)).toBeGreaterThan(0.95);
  expect(refined.warnings.join()).not.toMatch(/left alone/);
});

test('a stalled Dykstra is stopped, and says so', async () => {
  const { x } = simulatedRows({ rows: 12, columns: 12 });
  const fit = await bicluster(x, {
    method: 'dykstra',
    weights: 'paper',
    tau: 1,
    lambda: 3,
    maxIterations: 1e5,
  });
  expect(fit.iterations).toBeLessThan(5000);
  expect(fit).toMatchObject({
    converged: false,
    warnings: [expect.stringMatching(/stalled .* was stopped/)],
  });
});
