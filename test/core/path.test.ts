// The path, the trees and `cut`.
import { range, variance } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster, cut } from '../../src/core';
import {
  blockCells,
  chain,
  counts,
  expectWellFormed,
  grouping,
  groupings,
  locationOf,
  NOISES,
  planted,
} from './matrices';

const truth = planted({ noise: NOISES.cauchy });
const { x } = truth;
const fit = await bicluster(x);

/** The items below each node, from left to right. */
function leavesByNode({ left, right }) {
  const leaves = range(left.length + 1).map((item) => [item]);
  for (const merge of left.keys()) leaves.push([...leaves[left[merge]], ...leaves[right[merge]]]);
  return leaves;
}

test('the result is plain data', () => {
  expect(structuredClone(fit)).toStrictEqual(fit);
});

test('the returned λ reproduces the fit, with no path and nothing applied after', async () => {
  const { fitted, objective, tau, lambda } = fit;
  expect(await bicluster(x, { lambda })).toMatchObject({
    fitted,
    objective,
    tau,
    path: [],
    rowTree: null,
    columnTree: null,
    refinements: [],
  });
});

test('the path rises in λ from hardly any fusion to one cluster', () => {
  const lambdas = fit.path.map(({ lambda }) => lambda);
  expect(lambdas).toEqual([...new Set(lambdas)].sort((a, b) => a - b));
  expect(fit.path[0].rowClusters).toBeGreaterThan(x.length / 2);
  expect(fit.path.at(-1)).toMatchObject({ rowClusters: 1, columnClusters: 1 });
  const best = fit.path.reduce((a, b) => ((b.rowScore ?? 1 / 0) < (a.rowScore ?? 1 / 0) ? b : a));
  expect(best.rowScore).toBeLessThan(fit.path.at(-1).rowScore);
});

describe.each(['row', 'column'])('the %s tree', (axis) => {
  const tree = fit[`${axis}Tree`];
  const length = fit[`${axis}Labels`].length;

  test('has the drawn order as its leaves, and no node above its parent', () => {
    expect(leavesByNode(tree).at(-1)).toEqual(fit[`${axis}Order`]);
    tree.height.forEach((height, merge) => {
      for (const child of [tree.left[merge], tree.right[merge]])
        expect(tree.height[child - length] ?? 0).toBeLessThanOrEqual(height);
    });
  });

  test('cuts at every count into clusters that nest, in the same order', () => {
    let coarser = Array(length).fill(0);
    for (const count of range(1, length + 1)) {
      const other = cut(fit, x, { [`${axis}Clusters`]: count });
      const labels = other[`${axis}Labels`];
      expectWellFormed(other, x);
      expect(other[`${axis}Order`]).toEqual(fit[`${axis}Order`]);
      expect(new Set(labels).size).toBe(count);
      expect(new Set(labels.map((label, item) => `${label} in ${coarser[item]}`)).size).toBe(count);
      coarser = labels;
    }
  });
});

describe('cut', () => {
  test("at the fit's own counts gives the fit", () => {
    expect(cut(fit, x, { rowClusters: 3, columnClusters: 3 })).toEqual(fit);
  });

  test('recomputes the blocks, and changes neither the other axis nor the given result', () => {
    const before = structuredClone(fit);
    const coarse = cut(fit, x, { rowClusters: 2 });
    expect(coarse).toMatchObject({ columnLabels: fit.columnLabels, fitted: fit.fitted });
    expect(coarse.blocks.data[4]).toBeCloseTo(locationOf(blockCells(x, coarse, 1, 1), fit.tau), 6);
    expect(fit).toEqual(before);
  });

  test('by λ runs from single items to one block', () => {
    expect(counts(cut(fit, x, { lambda: 0 }))).toEqual([42, 36]);
    expect(counts(cut(fit, x, { lambda: fit.path.at(-1).lambda }))).toEqual([1, 1]);
  });

  test('warns of a count that it cannot meet, until a later cut does', () => {
    const tooMany = cut(fit, x, { rowClusters: 99 });
    expect(tooMany.warnings).toEqual([expect.stringMatching(/only 42 could be formed/)]);
    expect(cut(tooMany, x, { rowClusters: 3 }).warnings).toEqual([]);
  });

  test('no longer calls the matrix one block once it is split', async () => {
    const noise = planted({ rows: [30], columns: [20] }).x;
    const whole = await bicluster(noise);
    expect(whole.warnings.join()).toMatch(/one block/);
    expect(cut(whole, noise, { rowClusters: 2 }).warnings.join()).not.toMatch(/one block/);
  });

  test('refuses what it cannot cut', async () => {
    const treeless = await bicluster(x, { lambda: 1 });
    expect(() => cut(treeless, x, { rowClusters: 2 })).toThrow(/rowClusters is 2, but .* no row tree/);
    expect(() => cut(treeless, x, { lambda: 2 })).toThrow(/lambda is 2, but .* no tree/);
    expect(() => cut(fit, x.slice(1), { rowClusters: 2 })).toThrow(/is 41 × 36, but .* 42 × 36/);
    expect(() => cut(fit, x, { rows: 2 })).toThrow(/Unknown option "rows"/);
    expect(() => cut(bicluster(x), x, { rowClusters: 2 })).toThrow(/must be what bicluster resolved to/);
  });
});

test('without refinement the labels are a partition of the path', async () => {
  const raw = await bicluster(x, { refine: false });
  expect(raw.refinements).toEqual([]);
  expect(raw.path.map(({ rowClusters }) => rowClusters)).toContain(counts(raw)[0]);
  expect(raw.path.map(({ columnClusters }) => columnClusters)).toContain(counts(raw)[1]);
});

test("at a given λ the labels are the fit's equal rows", async () => {
  const { rowLabels, fitted } = await bicluster(x, { lambda: fit.lambda });
  const rows = range(42).map((row) => fitted.data.subarray(row * 36, (row + 1) * 36).join());
  expect(new Set(rows).size).toBeLessThan(42);
  expect(grouping(rowLabels)).toEqual(grouping(rows));
});

test("the path ends at the parts of a caller's graph that is not connected", async () => {
  const rowEdges = chain(42).filter(([from]) => from !== 20);
  const parted = await bicluster(x, { weights: { rowEdges } });
  expectWellFormed(parted, x);
  expect(parted.path.at(-1)).toMatchObject({ rowClusters: 2, columnClusters: 36 });
});

describe('cross-validation', () => {
  const clean = planted({ seed: 1 });

  test.each([
    ['robust', truth],
    ['paper', clean],
  ])('with the %s scheme takes a λ of low held-out loss and finds the clusters', async (validation, data) => {
    const result = await bicluster(data.x, { lambda: 'cv', validation });
    const losses = result.validation.map(({ loss }) => loss);
    expect(result.validation.find(({ lambda }) => lambda === result.lambda).loss).toBe(Math.min(...losses));
    expect(Math.min(...losses)).toBeLessThan(losses.at(-1) / 2);
    expect(result.validation.every(({ standardError }) => standardError > 0)).toBe(true);
    expect(groupings(result)).toEqual(groupings(data));
  });

  test("with no edges and one cell a fold, the paper's loss is that of the other cells' mean", async () => {
    const cells = [1, 2, 4, 9];
    const options = { lambda: 'cv', validation: 'paper', folds: 4, weights: {} };
    const { validation } = await bicluster({ data: cells, rows: 2, columns: 2 }, options);
    expect(validation[0].loss).toBeCloseTo((4 / 3) * variance(cells), 10);
  });

  test('draws its folds from the seed', async () => {
    const curve = async (seed) => (await bicluster(x, { lambda: 'cv', folds: 2, seed })).validation;
    expect(await curve(1)).toEqual(await curve(1));
    expect(await curve(1)).not.toEqual(await curve(2));
  });
});
