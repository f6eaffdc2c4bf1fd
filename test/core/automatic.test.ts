// `bicluster(x)` with nothing given, on data whose clusters are plain to see.
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import {
  blockCells,
  counts,
  expectCellsWithin,
  expectWellFormed,
  grouping,
  groupings,
  locationOf,
  mapCells,
  NOISES,
  planted,
  toRows,
  withGaps,
} from './matrices';

const SEEDS = [1, 2, 3];

async function expectRecovered(truth, x = truth.x, options = {}) {
  const fit = await bicluster(x, options);
  expectWellFormed(fit, x);
  expect(groupings(fit)).toEqual(groupings(truth));
  return fit;
}

const diagonal = (on, off) => (a, b) => (a === b ? on : off);
const coinFlips = (random) => (chance) => Number(random() < chance);
const sparseCounts = (random) => (chance) => (random() < chance ? 1 + Math.floor(4 * random()) : 0);

describe.each([
  ['normal noise', {}],
  ['Cauchy noise', { noise: NOISES.cauchy }],
  ['clusters of two', { rows: [2, 2, 2], columns: [2, 2, 2] }],
  ['unequal sizes', { rows: [60, 25, 7], columns: [30, 12, 6] }],
  ['12 × 8 clusters', { rows: Array(12).fill(10), columns: Array(8).fill(10) }],
  [
    'counts that are mostly zero',
    { rows: [40, 40, 40], columns: [40, 40, 40], mean: diagonal(0.7, 0.03), noise: sparseCounts },
  ],
  ['binary data', { rows: [30, 30, 30], columns: [30, 30, 30], mean: diagonal(0.9, 0.1), noise: coinFlips }],
])('a checkerboard with %s', (_, design) => {
  test.each(SEEDS)('is recovered from seed %i', async (seed) => {
    expect(await expectRecovered(planted({ ...design, seed }))).toMatchObject({
      converged: true,
      warnings: [],
    });
  });
});

test.each([
  [
    [2000, 2000, 1000],
    [10, 10],
  ],
  [
    [10, 10],
    [2000, 2000, 1000],
  ],
])('a long and narrow checkerboard of %j by %j is recovered', (rows, columns) =>
  expectRecovered(planted({ rows, columns })),
);

test.each(SEEDS)('two close pairs that lie side by side are four clusters, from seed %i', (seed) => {
  // Both pairs differ in one direction, which a covariance shared by two clusters could absorb.
  const means = [
    [0, 0],
    [0, 1.2],
    [8, 0],
    [8, 1.2],
  ];
  return expectRecovered(
    planted({ rows: [25, 25, 25, 25], columns: [40, 40], mean: (a, b) => means[a][b], seed }),
  );
});

test.each(Object.keys(NOISES))('pure %s noise is one cluster, with a warning', async (name) => {
  for (const seed of SEEDS) {
    const fit = await bicluster(planted({ rows: [60], columns: [40], noise: NOISES[name], seed }).x);
    expect(counts(fit)).toEqual([1, 1]);
    expect(fit.warnings).toEqual([expect.stringMatching(/^No clusters stand out/)]);
  }
});

describe.each(SEEDS)('from seed %i', (seed) => {
  const truth = planted({ noise: NOISES.cauchy, seed });

  test.each([
    [1e-9, 0],
    [1e6, 1e12],
  ])('x·%d + %d changes no label, and scales λ and τ', async (factor, shift) => {
    const { rowLabels, columnLabels, lambda, tau } = await bicluster(truth.x);
    const moved = await bicluster(mapCells(truth.x, (cell) => cell * factor + shift));
    expect(moved).toMatchObject({ rowLabels, columnLabels });
    expect(moved.lambda / lambda / factor).toBeCloseTo(1, 3);
    expect(moved.tau / tau / factor).toBeCloseTo(1, 3);
  });

  test('one cell of 1e300 moves no label and no block', async () => {
    const fit = await expectRecovered(truth, truth.x.with(3, truth.x[3].with(5, 1e300)));
    expect(Math.max(...fit.blocks.data)).toBeLessThan(17);
  });

  test('with 20% missing, each block is the Huber location of its observed cells', async () => {
    const x = withGaps(truth.x, 0.2, seed);
    const fit = await expectRecovered(truth, x);
    const expected = range(3).map((a) => range(3).map((b) => locationOf(blockCells(x, fit, a, b), fit.tau)));
    expectCellsWithin(toRows(fit.blocks), expected, 1e-6);
  });
});

describe('odd rows', () => {
  const truth = planted();

  test.each([
    [5, /^1 row is constant \(index 42,/],
    [null, /^1 row is wholly missing.*index 42,/],
  ])('a row of %s is warned of, and leaves the others as they were', async (value, warning) => {
    const x = [...truth.x, truth.x[0].map(() => value)];
    const fit = await bicluster(x);
    expectWellFormed(fit, x);
    expect(groupings({ ...fit, rowLabels: fit.rowLabels.slice(0, -1) })).toEqual(groupings(truth));
    expect(fit.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('repeated rows share a cluster', () =>
    expectRecovered({ ...truth, rowLabels: [...truth.rowLabels, ...truth.rowLabels] }, [
      ...truth.x,
      ...truth.x,
    ]));

  test('rows with no noise at all are grouped exactly', () =>
    expectRecovered(planted({ noise: () => (mean) => mean })));

  test('a constant matrix is one block of that value', async () => {
    const fit = await bicluster(mapCells(truth.x, () => 7));
    expect(toRows(fit.blocks)).toEqual([[7]]);
    expect(new Set(fit.fitted.data)).toEqual(new Set([7]));
  });
});

test.each([
  { x: [[1], [2], [1], [50], [51], [52]], rowLabels: [0, 0, 0, 1, 1, 1], columnLabels: [0] },
  {
    x: [
      [0, 1, 63, 60],
      [1, 0, 58, null],
      [30, 31, 2, 3],
    ],
    rowLabels: [0, 0, 1],
    columnLabels: [0, 0, 1, 1],
  },
  planted({ rows: [20, 20], columns: [1, 1] }),
])('a handful of items is grouped by its plain gaps (%#)', (truth) => expectRecovered(truth));

test('a 3 × 3 matrix gets its plain clusters, with a warning', async () => {
  const x = [
    [1, 1.1, 9],
    [1.2, 0.9, 9.1],
    [8, 8.2, 0],
  ];
  const fit = await expectRecovered({ x, rowLabels: [0, 0, 1], columnLabels: [0, 0, 1] });
  expect(fit.warnings).toEqual([expect.stringMatching(/^A 3 × 3 matrix leaves little/)]);
});

test.each([
  ['rows', 0, 'columnTree', 36],
  ['columns', 1, 'rowTree', 42],
])(
  'clustering only the %s leaves each item of the other axis alone',
  async (axes, at, otherTree, otherLength) => {
    const truth = planted();
    const fit = await bicluster(truth.x, { axes });
    expect(groupings(fit)[at]).toEqual(groupings(truth)[at]);
    expect([fit.rowLabels, fit.columnLabels][1 - at]).toEqual(range(otherLength));
    expect(fit[otherTree]).toBeNull();
  },
);

describe('requested counts', () => {
  // The first two row clusters are the nearest pair.
  const truth = planted({ mean: (a, b) => [0, 6, 30][a] * (b - 1) + 40 * b });

  test.each([{}, { refine: false }, { lambda: 0.01 }, { lambda: 'cv', folds: 3 }])(
    'are met with %j',
    async (options) => {
      await expectRecovered(truth, truth.x, { ...options, rowClusters: 3, columnClusters: 3 });
    },
  );

  test('below the true count join the nearest clusters', async () => {
    const fit = await bicluster(truth.x, { rowClusters: 2 });
    expect(grouping(fit.rowLabels)).toEqual(grouping(truth.rowLabels.map((label) => label === 2)));
    expect(fit.warnings).toEqual([]);
  });

  test.each([
    [5, 5, /^5 row clusters were asked for, but the data supports 3/],
    [50, 42, /^50 row clusters were asked for, but only 42 could be formed/],
  ])('of %i give %i clusters and a warning', async (rowClusters, formed, warning) => {
    const fit = await bicluster(truth.x, { rowClusters });
    expect(counts(fit)[0]).toBe(formed);
    expect(fit.warnings).toEqual([expect.stringMatching(warning)]);
  });
});
