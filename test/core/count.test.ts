// The count at the defaults: many clusters, rare ones, levels, and data with no groups.
import { range, sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { CLUSTERED, drawsFrom, marked, scattered, UNCLUSTERED } from '../../bench/support/designs';
import { bicluster, cut } from '../../src/core';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { grouping } from './matrices';

const AUTO = { normalize: 'auto', samples: 'columns', backend: 'cpu' };

const fitDesign = async (design, seed, options) => {
  const { x, classes } = design(drawsFrom(seed));
  return { x, classes, fit: await bicluster(x, { ...AUTO, ...options }) };
};

describe('planted clusters', () => {
  test.each([
    '8 clusters of 4, by markers',
    '30 clusters of 5, by markers, t(2) noise',
    '20 clusters of 3, by markers 20 deviations up',
    '25 loose clusters of 8',
    '24 tissues of 4, counts',
    '170, 22, 6 and 2',
    '92 and 8, in 30 of 2,000 features',
  ])('are found exactly, with gaps: %s', async (name) => {
    const { classes, fit } = await fitDesign(CLUSTERED[name], 101);
    expect(grouping(fit.columnLabels)).toEqual(grouping(classes));
    expect(fit.columnStructure).toMatchObject({ kind: 'gaps', divisible: [] });
  });

  test('that touch are mostly found', async () => {
    const scores = [];
    for (const seed of range(101, 106)) {
      const { classes, fit } = await fitDesign(CLUSTERED['12 clusters of 10, 7 deviations apart'], seed);
      scores.push(adjustedRandIndex(fit.columnLabels, classes));
    }
    expect(sum(scores) / scores.length).toBeGreaterThan(0.75);
  });

  test('survive a sample that is like no other', async () => {
    const draws = drawsFrom(102);
    const { x, classes } = scattered(Array(15).fill(4), 200, 1.5, 0.3)(draws);
    const fit = await bicluster(
      x.map((row) => [...row, 8 * draws.normal()]),
      AUTO,
    );
    expect(grouping(fit.columnLabels.slice(0, -1))).toEqual(grouping(classes));
  });
});

describe('data with no groups', () => {
  const small = Object.keys(UNCLUSTERED).filter((name) => !/2,000|500|× (200|80|60)/.test(name));
  test.each(small)('seldom gets a claim: %s', async (name) => {
    let claims = 0;
    for (const seed of range(101, 121)) {
      const { blocks, columnStructure, warnings } = (await fitDesign(UNCLUSTERED[name], seed)).fit;
      claims += columnStructure.kind === 'gaps' || (blocks.data.length > 1 && warnings.length === 0);
    }
    expect(claims).toBeLessThanOrEqual(2);
  });

  test.each([
    ['an even gradient, 100 × 30', 'gradient', 'one gradient'],
    ['a dose series, 200 × 24', 'gradient', 'one gradient'],
    ['a cycle, 200 × 24', 'cycle', 'one cycle'],
    ['a cloud in five directions, 100 × 60', undefined, 'a continuum'],
  ])('is called what it is: %s', async (name, shape, words) => {
    const { fit } = await fitDesign(UNCLUSTERED[name], 101);
    expect([fit.columnStructure.kind, fit.columnStructure.shape]).toEqual(['continuum', shape]);
    expect(fit.warnings.join()).toContain(`slices of ${words}`);
  });
});

test('noise is offered no other count', async () => {
  const { matrix } = simulate({ rowClusters: 1, columnClusters: 1 });
  const { rowStructure, columnStructure } = await bicluster(matrix, AUTO);
  for (const structure of [rowStructure, columnStructure])
    expect(structure).toMatchObject({ kind: 'none', alternatives: [], divisible: [] });
});

describe('three lineages of three subtypes each', () => {
  const { normal } = drawsFrom(101);
  const subtypes = range(72).map((sample) => sample % 9);
  const lineages = subtypes.map((subtype) => subtype % 3);
  const x = range(200).map(() => {
    const [large, small] = [range(3).map(() => 3 * normal()), range(9).map(() => normal())];
    return subtypes.map((subtype) => large[subtype % 3] + small[subtype] + normal());
  });
  const gapCounts = ({ columnStructure }) =>
    columnStructure.alternatives.filter(({ kind }) => kind === 'gaps').map(({ count }) => count);

  test('give the subtypes, and offer the lineages', async () => {
    const fit = await bicluster(x, AUTO);
    expect(grouping(fit.columnLabels)).toEqual(grouping(subtypes));
    expect(gapCounts(fit)).toEqual([3]);
    expect(grouping(cut(fit, x, { columnClusters: 3 }).columnLabels)).toEqual(grouping(lineages));
  });

  test('give the lineages when asked, and say that each has parts', async () => {
    const fit = await bicluster(x, { ...AUTO, columnClusters: 3 });
    expect(grouping(fit.columnLabels)).toEqual(grouping(lineages));
    expect(fit.columnStructure.chosen).toBe(9);
    expect(fit.columnStructure.divisible).toEqual(range(3).map((cluster) => ({ cluster, parts: 3 })));
    expect(gapCounts(fit)).toEqual([9]);
    expect(grouping(cut(fit, x, { columnClusters: 9 }).columnLabels)).toEqual(grouping(subtypes));
  });
});

test('the cluster that has parts is named by its label', async () => {
  const { classes, fit } = await fitDesign(marked([10, 10, 10], 8), 101, { columnClusters: 2 });
  const [{ cluster, parts }, ...others] = fit.columnStructure.divisible;
  expect([parts, others]).toEqual([2, []]);
  expect(new Set(classes.filter((_, sample) => fit.columnLabels[sample] === cluster)).size).toBe(2);
});

test('features that are clustered alone fall into modules, though no gaps part them', async () => {
  const { normal } = drawsFrom(101);
  const programs = range(5).map(() => range(60).map(() => normal()));
  const x = range(600).map((gene) => {
    const loadings = programs.map((_, k) => Number(k === gene % 5) + 0.3 * normal());
    return range(60).map((sample) => sum(programs, (program, k) => loadings[k] * program[sample]) + normal());
  });
  const fit = await bicluster(x, { ...AUTO, axes: 'rows' });
  const modules = range(600).map((gene) => gene % 5);
  expect(adjustedRandIndex(fit.rowLabels, modules)).toBeGreaterThan(0.8);
});

test('a very large count is met and solved, with a tree above it that is called an estimate', async () => {
  const { matrix } = simulate({ rows: 600, columns: 30 });
  const fit = await bicluster(matrix, { backend: 'cpu', rowClusters: 599 });
  expect([fit.blocks.rows, fit.solved, fit.pathSolvedFrom]).toEqual([599, true, null]);
  expect(fit.rowTree.height).toEqual(fit.rowTree.height.toSorted((a, b) => a - b));
  expect(cut(fit, matrix, { lambda: fit.lambda }).blocks.rows).toBe(599);
});

test.each([
  ['cauchy', true],
  ['none', false],
])("under %s noise, that Equation 9's τ leaves the blocks unprotected is %s", async (noise, isWarned) => {
  const { matrix } = simulate({ rows: 50, columns: 50, noise, seed: 1 });
  const { warnings } = await bicluster(matrix, { backend: 'cpu', tau: 'tuning-free' });
  expect(warnings.some((warning) => warning.includes('open to outliers'))).toBe(isWarned);
});
