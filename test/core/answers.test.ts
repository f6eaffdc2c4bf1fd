// Confidence, markers, outliers and new items, against what was planted.
import { groups, mean, range } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assign, bicluster, confidence, cut, markers, outliers } from '../../src/core';
import { pickRows } from '../../src/core/math/dense';
import { normalized } from '../../src/core/normalize/apply';
import { extendNormalization } from '../../src/core/normalize/extend';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { isRight } from '../support/matching';

const rowsOf = ({ data, rows, columns }) =>
  range(rows).map((row) => [...data.subarray(row * columns, (row + 1) * columns)]);
const turned = (x) => x[0].map((_, column) => x.map((row) => row[column]));
const pickColumns = (x, keep) => x.map((row) => row.filter((_, column) => keep(column)));

describe('confidence', () => {
  test.each([
    ['Cauchy noise', { sigma: 7 }],
    ['skewed noise', { noise: 'lognormal', sigma: 7 }],
    ['gaps', { missing: 0.75 }],
    ['counts', { model: 'counts', rows: 300, columns: 9 }],
  ])('is calibrated under %s', async (_, design) => {
    const items = [];
    for (const seed of range(6)) {
      const truth = simulate({ ...design, seed });
      const counts = { rowClusters: truth.means.rows, columnClusters: truth.means.columns };
      const fit = await bicluster(truth.matrix, { ...counts, normalize: design.model ? 'auto' : 'none' });
      const sure = confidence(fit, truth.matrix);
      for (const axis of ['row', 'column']) {
        const right = isRight(fit[`${axis}Labels`], truth[`${axis}Labels`]);
        items.push(...right.map((each, item) => ({ right: +each, sure: sure[`${axis}s`][item] })));
      }
    }
    const shareRight = (some) => mean(some, ({ right }) => right);
    expect(shareRight(items)).toBeLessThan(0.97);
    expect(shareRight(items.filter(({ sure }) => sure >= 0.9))).toBeGreaterThanOrEqual(0.9);
    expect(Math.abs(mean(items, ({ sure }) => sure) - shareRight(items))).toBeLessThan(0.1);
  });

  test('is low for clusters that were forced on pure noise', async () => {
    const { matrix } = simulate({ rowClusters: 1, columnClusters: 1, noise: 'none' });
    const fit = await bicluster(matrix, { rowClusters: 3, columnClusters: 3 });
    // The largest cluster may stand for the one that there is.
    const [, ...others] = groups(range(100), (row) => fit.rowLabels[row]).sort(
      ([, a], [, b]) => b.length - a.length,
    );
    const { rows } = confidence(fit, matrix);
    expect(
      mean(
        others.flatMap(([, members]) => members),
        (row) => rows[row],
      ),
    ).toBeLessThan(0.4);
  });

  test('is about a half for an item halfway between two clusters, or with no cell, and follows a cut', async () => {
    const truth = simulate({ rowClusters: 2, columnClusters: 3, noise: 'none', sigma: 1, shuffle: false });
    const x = rowsOf(truth.matrix);
    x[0] = truth.columnLabels.map((label) => (truth.means.data[label] + truth.means.data[3 + label]) / 2);
    x[1] = x[1].map(() => null);
    const fit = await bicluster(x, { rowClusters: 2 });
    const { rows } = confidence(fit, x);
    expect(rows[1]).toBeCloseTo(0.5, 1);
    expect(rows[0]).toBeLessThan(0.99);
    expect(Math.min(...rows.slice(2))).toBeGreaterThan(0.9);
    expect(mean(confidence(cut(fit, x, { rowClusters: 6 }), x).rows)).toBeLessThan(0.8);
  });
});

test('markers are the planted ones, whatever gross errors there are', async () => {
  const truth = simulate({ model: 'counts', seed: 2 });
  const x = rowsOf(truth.matrix);
  const flat = range(1000).filter((row) => truth.rowLabels[row] === 0);
  for (const row of flat.slice(0, 200)) x[row][row % 60] = 1e7;
  const fit = await bicluster(x, { normalize: 'auto' });
  const found = markers(fit, x, { count: 50 }).columns;
  expect(found).toHaveLength(3);
  found.forEach((list, label) => {
    const planted = 1 + truth.columnLabels[fit.columnLabels.indexOf(label)];
    const up = list.filter(({ effect }) => effect > 0);
    expect(up.map(({ item }) => truth.rowLabels[item])).toEqual(Array(50).fill(planted));
    expect(up.map(({ effect }) => effect)).toEqual(up.map(({ effect }) => effect).sort((a, b) => b - a));
    // The planted rise is fourfold.
    expect(Math.abs(Math.log2(mean(up, ({ inside, outside }) => inside / outside)) - 2)).toBeLessThan(0.5);
  });
});

test("under normal noise a marker's effect is Cohen's d", async () => {
  const truth = simulate({
    rows: 40,
    columns: 2000,
    rowClusters: 2,
    columnClusters: 2,
    noise: 'none',
    sigma: 2,
    seed: 1,
  });
  const fit = await bicluster(truth.matrix);
  const [{ item, effect }] = markers(fit, truth.matrix).columns[0];
  const at = 2 * truth.rowLabels[item];
  expect(Math.abs(effect) / (Math.abs(truth.means.data[at] - truth.means.data[at + 1]) / 2)).toBeCloseTo(
    1,
    0.7,
  );
});

test('outliers are the planted cells and the planted misfits, with what was expected of them', async () => {
  const truth = simulate({ noise: 'none', sigma: 1, seed: 1 });
  const x = rowsOf(truth.matrix);
  const blockAt = (row, column) => truth.means.data[4 * truth.rowLabels[row] + truth.columnLabels[column]];
  x[3][7] = blockAt(3, 7) - 40;
  x[50][2] = blockAt(50, 2) + 1e9;
  x[90] = x[90].map((_, column) => 6 * Math.sin(column * column));
  const found = outliers(await bicluster(x), x);
  expect(found.cells.slice(0, 2)).toEqual([
    {
      row: 50,
      column: 2,
      value: x[50][2],
      expected: expect.closeTo(blockAt(50, 2), 0),
      size: expect.any(Number),
    },
    {
      row: 3,
      column: 7,
      value: x[3][7],
      expected: expect.closeTo(blockAt(3, 7), 0),
      size: expect.closeTo(-40, -1.2),
    },
  ]);
  expect(found.cells.slice(2).filter(({ row }) => row !== 90)).toEqual([]);
  expect([found.rows.map(({ item }) => item), found.columns]).toEqual([[90], []]);
});

test("the count of outliers does not depend on the rows' order, in a matrix whose noise is measured on a sample", async () => {
  const { matrix } = simulate({ rows: 1200, columns: 50, noise: 't', seed: 2 });
  const reversed = pickRows(matrix, range(matrix.rows).reverse());
  const [total, again] = await Promise.all(
    [matrix, reversed].map(async (x) => outliers(await bicluster(x), x).total),
  );
  expect(total).toBeGreaterThan(1000);
  expect(again).toBe(total);
});

describe('assign', () => {
  test.each(['checkerboard', 'levels', 'units', 'counts', 'words'])(
    'places held-out items of %s, with gaps, either way up',
    async (model) => {
      const isPlain = !['counts', 'words'].includes(model);
      const truth = simulate({ model, seed: 1, ...(isPlain && { rows: 160, columns: 160, sigma: 1 }) });
      const isHeld = (column) => column % 4 === 0;
      const [x, held] = [(column) => !isHeld(column), isHeld].map((keep) =>
        pickColumns(rowsOf(truth.matrix), keep),
      );
      const gapped = held.map((row, at) => row.map((value, column) => ((at + column) % 5 ? value : null)));
      const labels = [
        ...truth.columnLabels.filter((_, at) => !isHeld(at)),
        ...truth.columnLabels.filter((_, at) => isHeld(at)),
      ];
      const [upright, onItsSide] = [
        await bicluster(x, { normalize: 'auto' }),
        await bicluster(turned(x), { normalize: 'auto' }),
      ];
      for (const [own, placed] of [
        [upright.columnLabels, assign(upright, x, { columns: gapped })],
        [onItsSide.rowLabels, assign(onItsSide, turned(x), { rows: turned(gapped) })],
      ]) {
        expect(adjustedRandIndex([...own, ...placed.labels], labels)).toBeGreaterThan(0.9);
        expect(mean(placed.fits, Number)).toBeGreaterThan(0.9);
      }
    },
  );

  test.each([
    ['levels', 'levels'],
    ['units', 'scale-rows'],
    ['counts', 'log'],
    ['words', 'sqrt'],
  ])("normalises %s's own items again as the fit did", async (model, normalize) => {
    const { matrix } = simulate({ model });
    const { normalization, samples } = await bicluster(matrix, { normalize, lambda: 0 });
    const before = normalized(matrix, normalization).data;
    for (const axis of ['rows', 'columns']) {
      const after = normalized(
        matrix,
        extendNormalization(matrix, axis, matrix, normalization, { areSamples: axis === samples }),
      ).data;
      const [error, size] = [before.map((value, at) => value - after[at]), before].map((values) =>
        mean(values, (value) => Math.min(5, Math.abs(value))),
      );
      expect(error / size, axis).toBeLessThan(0.05);
    }
  });

  test('says when an item fits nowhere, and is not misled by depth', async () => {
    const x = rowsOf(simulate({ model: 'counts' }).matrix);
    const fit = await bicluster(x, { normalize: 'auto' });
    const columns = x.map((row, at) => [30 * row[0], x[(37 * at + 1) % x.length][0], null]);
    expect(assign(fit, x, { columns })).toMatchObject({
      labels: [fit.columnLabels[0], expect.any(Number), expect.any(Number)],
      confidence: [expect.closeTo(1, 2), 0, 0],
      fits: [true, false, false],
    });
  });

  test('refuses what cannot be placed, and says why', async () => {
    const x = rowsOf(simulate({ model: 'counts', rows: 60, columns: 24 }).matrix);
    const fit = await bicluster(x, { normalize: 'log' });
    expect(() => assign(fit, x, {})).toThrow(/either \{ rows \} or \{ columns \}/);
    expect(() => assign(fit, x, { columns: [[1], [2]] })).toThrow(/the fit's 60 rows, but it is 2 × 1/);
    expect(() => assign(fit, x, { columns: x.map(() => [-1]) })).toThrow(/normalised by "log".*is -1/);
    expect(() => assign(fit, x.slice(1), { rows: x })).toThrow(
      /59 × 24, but the result is of one that is 60 × 24/,
    );
    const oneWay = await bicluster(x, { axes: 'rows' });
    expect(() => assign(oneWay, x, { columns: x })).toThrow(/no clusters to place new columns in/);
  });
});

test('any small fit has answers in range', async () => {
  const cell = fc.oneof(
    fc.integer({ min: 0, max: 3 }),
    fc.double({ min: 0, max: 1e12, noNaN: true }),
    fc.constant(null),
  );
  const matrices = fc
    .integer({ min: 1, max: 12 })
    .chain((width) =>
      fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 14 }),
    )
    .filter((x) => x.flat().some((value) => value !== null));
  const options = fc.constantFrom(
    {},
    { normalize: 'auto' },
    { normalize: 'sqrt' },
    { lambda: 0.5 },
    { rowClusters: 3 },
    { axes: 'rows' },
  );
  const property = fc.asyncProperty(matrices, options, async (x, given) => {
    const fit = await bicluster(x, { ...given, maxIterations: 20 });
    const sure = confidence(fit, x);
    const placed = fit.rowTree ? assign(fit, x, { rows: x }) : { confidence: [], misfit: [] };
    expect(
      [...sure.rows, ...sure.columns, ...placed.confidence].filter((value) => !(value >= 0 && value <= 1)),
    ).toEqual([]);
    const found = [markers(fit, x), outliers(fit, x), placed.misfit];
    expect(JSON.stringify(found)).not.toContain('null');
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
