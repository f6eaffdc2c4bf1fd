// `normalize`, by name and by itself.
import { deviation, mean, median, range, transpose } from 'd3-array';
import { randomLcg, randomPoisson } from 'd3-random';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bicluster, cut } from '../../src/core';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import {
  blockCells,
  counts,
  expectCellsWithin,
  expectWellFormed,
  groupings,
  mapCells,
  NOISES,
  planted,
  simulatedRows,
  toRows,
  turned,
  withErrors,
  withGaps,
} from './matrices';

const AUTO = { normalize: 'auto' };
const NAMES = ['levels', 'row-levels', 'column-levels', 'sqrt', 'log', 'scale-rows', 'scale-columns'];
const DESIGNS = {
  levels: { sigma: 1 },
  units: { sigma: 1 },
  counts: { rows: 400, columns: 36 },
  words: {},
};
const draw = (model, seed = 1) => simulatedRows({ model, seed, ...DESIGNS[model] });

/** The manual's formula. */
function byFormula(x, { transform, offset, rows, columns }) {
  const f = { log: (v) => Math.log2(v + offset), sqrt: Math.sqrt }[transform] ?? ((v) => v);
  const product = (part, i, j) => (rows[part]?.[i] ?? 1) * (columns[part]?.[j] ?? 1);
  const level = (i, j) =>
    transform === 'sqrt' ? product('levels', i, j) : (rows.levels?.[i] ?? 0) + (columns.levels?.[j] ?? 0);
  return mapCells(
    x,
    (cell, i, j) => (f(cell / product('depths', i, j)) - level(i, j)) / product('scales', i, j),
  );
}

describe.each([
  ['levels', 'levels', 'levels'],
  ['units', 'scale-rows', 'scale-columns'],
  ['counts', 'log', 'log'],
  ['words', 'sqrt', 'sqrt'],
])('planted %s', (model, upright, onItsSide) => {
  const truth = draw(model);

  test.each([
    ['upright', truth, upright],
    ['on their side', turned(truth), onItsSide],
  ])('are found %s', async (_, data, transform) => {
    const fit = await bicluster(data.x, AUTO);
    expectWellFormed(fit, data.x);
    expect(fit.normalization).toMatchObject({ transform, reason: expect.stringMatching(/^The .*\.$/) });
    expect(adjustedRandIndex(fit, data)).toBeGreaterThan(0.85);
    expect(fit.warnings.join()).not.toMatch(/normalize|continuum/);
  });

  test('are found through gaps and gross errors', async () => {
    const fit = await bicluster(withGaps(withErrors(truth.x, 0.01), 0.1), AUTO);
    expect(fit.normalization.transform).toBe(upright);
    expect(adjustedRandIndex(fit, truth)).toBeGreaterThan(0.85);
  });

  test("are warned of, unless 'none' was asked for", async () => {
    const [unset, none] = [await bicluster(truth.x), await bicluster(truth.x, { normalize: 'none' })];
    expect(unset.normalization.transform).toBe('none');
    expect(unset.warnings.join()).toContain("normalize: 'auto'");
    expect(none).toEqual({
      ...unset,
      warnings: unset.warnings.filter((text) => !text.includes('normalize')),
    });
  });
});

test.each([
  ['Cauchy noise', planted({ rows: [20, 20, 20], columns: [20, 20], noise: NOISES.cauchy })],
  [
    'levels as its only signal',
    planted({ rows: [20, 20, 20], columns: [20, 20], mean: (a, b) => 3 * a + 5 * b }),
  ],
  [
    'a slight pattern within its blocks',
    planted({
      rows: [20, 20],
      columns: [15, 15],
      mean: (a, b) => 10 * a + 30 * b,
      noise: () => {
        let at = 0;
        return (mean) => mean + Math.sin(at++) / 9;
      },
    }),
  ],
  [
    'sparse counts',
    planted({
      rows: [30, 30],
      columns: [30, 30],
      mean: (a, b) => (a === b ? 0.6 : 0.05),
      noise: (random) => (chance) => Number(random() < chance),
    }),
  ],
])('a true checkerboard with %s is left as it is', async (_, truth) => {
  const [fit, plain] = [await bicluster(truth.x, AUTO), await bicluster(truth.x)];
  expect(groupings(fit)).toEqual(groupings(truth));
  expect(fit).toEqual({
    ...plain,
    normalization: {
      ...plain.normalization,
      kind: expect.stringMatching(/plain|binary/),
      reason: expect.stringMatching(/checkerboard|only two values/),
    },
  });
});

test("levels on one axis are removed, and the other's, which are its only signal, are kept", async () => {
  const truth = planted({
    rows: [30, 30],
    columns: [20, 20, 20],
    mean: (a, b) => 4 * b + (b === 1 ? 0 : 2 * a),
  });
  const fit = await bicluster(
    mapCells(truth.x, (cell, i) => cell + 20 * Math.sin(i * i)),
    AUTO,
  );
  expect(fit.normalization.transform).toBe('row-levels');
  expect(groupings(fit)).toEqual(groupings(truth));
});

test('the levels of genes are removed even where the samples are few', async () => {
  const truth = planted({ rows: [200, 30, 30], columns: [4, 4], mean: (a, b) => (a === b + 1 ? 6 : 0) });
  const fit = await bicluster(
    mapCells(truth.x, (cell, i, j) => cell + 20 * Math.sin(i * i) + j),
    AUTO,
  );
  expect(fit.normalization.transform).toBe('levels');
  expect(adjustedRandIndex(fit, truth)).toBeGreaterThan(0.95);
});

test('pure noise stays one block', async () => {
  const fit = await bicluster(
    simulate({ rowClusters: 1, columnClusters: 1, noise: 'lognormal' }).matrix,
    AUTO,
  );
  expect([fit.normalization.transform, ...counts(fit)]).toEqual(['none', 1, 1]);
});

describe('what is estimated', () => {
  const normalizationOf = async (x, normalize) =>
    (await bicluster(x, { normalize, lambda: 0 })).normalization;
  const rowParts = range(40).map((i) => 2 ** (i / 4));
  const columnParts = range(25).map((j) => 1.05 ** (j - 12));

  test.each(['log', 'sqrt'])(
    "under '%s', a product of levels and depths gives those depths and nothing else",
    async (name) => {
      const x = rowParts.map((level) => columnParts.map((depth) => level * depth));
      const normalization = await normalizationOf(x, name);
      expectCellsWithin([normalization.columns.depths], [columnParts], 1e-9);
      expectCellsWithin(
        byFormula(x, normalization),
        mapCells(x, () => 0),
        1e-9,
      );
    },
  );

  test('a sum of levels leaves nothing, and one gross error moves them little', async () => {
    const x = rowParts.map((a) => columnParts.map((b) => a + b));
    expectCellsWithin(
      byFormula(x, await normalizationOf(x, 'levels')),
      mapCells(x, () => 0),
      1e-9,
    );
    const spoilt = await normalizationOf(x.with(3, x[3].with(5, 1e300)), 'levels');
    expectCellsWithin(
      byFormula(x, spoilt),
      mapCells(x, () => 0),
      0.1,
    );
  });

  test('with no outlier, a row is scaled by its mean and standard deviation', async () => {
    const x = rowParts.map((unit) => range(25).map((j) => unit * (7 + (j % 5))));
    const { rows } = await normalizationOf(x, 'scale-rows');
    expectCellsWithin([rows.levels], [x.map((row) => mean(row))], 1e-9);
    expectCellsWithin([rows.scales], [x.map((row) => deviation(row) * Math.sqrt(24 / 25))], 1e-9);
    expect((await normalizationOf(transpose(x), 'scale-columns')).columns).toEqual(rows);
  });
});

describe.each(NAMES)("under '%s'", (normalize) => {
  const { x } = simulatedRows({ model: 'counts', rows: 60, columns: 24 });

  test('the fit is that of the normalised matrix, in the units of the input', async () => {
    const fit = await bicluster(x, { normalize, lambda: 0.5, tau: 1, weights: 'paper' });
    const plain = await bicluster(byFormula(x, fit.normalization), { lambda: 0.5, tau: 1, weights: 'paper' });
    expect(fit.normalization).toMatchObject({ transform: normalize, reason: '' });
    expect(fit.objective / plain.objective).toBeCloseTo(1, 4);
    const isAboveZero = mapCells(toRows(fit.fitted), (cell) => Number(cell > 0));
    const masked = (cells) => mapCells(cells, (cell, i, j) => cell * isAboveZero[i][j] || 0);
    expectCellsWithin(
      masked(byFormula(toRows(fit.fitted), fit.normalization)),
      masked(toRows(plain.fitted)),
      0.01,
    );
  });

  test('λ = 0 returns the input', async () => {
    expectCellsWithin(toRows((await bicluster(x, { normalize, lambda: 0 })).fitted), x, 1e-8);
  });
});

describe('a normalised result', async () => {
  const { x } = draw('counts');
  const fit = await bicluster(x, AUTO);

  test("has blocks between their own cells' median and mean", () => {
    for (const result of [fit, cut(fit, x, { rowClusters: 2 })]) {
      mapCells(toRows(result.blocks), (value, a, b) => {
        const cells = blockCells(x, result, a, b);
        expect(value).toBeGreaterThanOrEqual(median(cells));
        expect(value).toBeLessThan(mean(cells));
      });
    }
  });

  test('is reproduced by its λ, and is plain data', async () => {
    expect((await bicluster(x, { ...AUTO, lambda: fit.lambda })).fitted).toEqual(fit.fitted);
    expect(structuredClone(fit)).toStrictEqual(fit);
  });

  test('does not depend on the unit of the values', async () => {
    expect(
      groupings(
        await bicluster(
          mapCells(x, (cell) => cell * 1e6),
          AUTO,
        ),
      ),
    ).toEqual(groupings(fit));
  });
});

test.each(['log', 'sqrt'])("'%s' refuses a negative cell by its place", (normalize) =>
  expect(
    bicluster(
      [
        [1, 2],
        [3, -4],
      ],
      { normalize },
    ),
  ).rejects.toMatchObject({
    code: 'invalid-option',
    message: expect.stringMatching(/row 1, column 1 \(counting from 0\) is -4/),
  }),
);

test('any matrix gives a sound result under any transform', () => {
  const cell = fc.oneof(
    { weight: 6, arbitrary: fc.nat(3) },
    { weight: 3, arbitrary: fc.double({ min: 0, max: 1e3, noNaN: true }) },
    { weight: 1, arbitrary: fc.constantFrom(null, 1e300) },
  );
  const length = fc.constantFrom(1, 2, 3, 7, 24);
  const matrices = fc.tuple(length, length, fc.boolean()).chain(([rows, columns, isPlain]) =>
    fc.array(
      fc.array(isPlain ? fc.constantFrom(0, 0, 0, 0, 1) : cell, { minLength: columns, maxLength: columns }),
      {
        minLength: rows,
        maxLength: rows,
      },
    ),
  );
  return fc.assert(
    fc.asyncProperty(matrices, fc.constantFrom('auto', ...NAMES), async (x, normalize) => {
      fc.pre(x.flat().some((value) => value !== null));
      const fit = await bicluster(x, { normalize, maxIterations: 50 });
      expectWellFormed(fit, x);
      const { normalization, rowStructure, columnStructure } = fit;
      const parts = { normalization, rowStructure, columnStructure };
      expect(
        JSON.stringify(parts, (_, value) =>
          typeof value === 'number' && !Number.isFinite(value) ? 'bad' : value,
        ),
      ).not.toContain('"bad"');
    }),
    { seed: 1, numRuns: 80, endOnFailure: true },
  );
});

test.each([1, 2])('words stay the features beside short documents, from seed %i', async (seed) => {
  const random = randomLcg(seed);
  const poisson = randomPoisson.source(random);
  const columnLabels = range(120).map((document) => document % 3);
  const lengths = columnLabels.map((_, document) => (document < 15 ? 0.08 : 0.7 + 0.6 * random()));
  // Zipf's law with the rare words left out. Every other word belongs to a topic.
  const x = range(400).map((word) =>
    lengths.map((length, document) => {
      const topical = word % 2 ? 1 : (word / 2) % 3 === columnLabels[document] ? 2.7 : 0.15;
      return poisson(0.2 * (400 / (word + 1)) ** 0.7 * length * topical)();
    }),
  );
  for (const [matrix, samples, features] of [
    [x, 'columns', 'rows'],
    [transpose(x), 'rows', 'columns'],
  ]) {
    const { normalization, blocks } = await bicluster(matrix, AUTO);
    expect(normalization).toMatchObject({ transform: 'sqrt', [features]: { depths: null } });
    expect([normalization[samples].depths.length, blocks[samples]]).toEqual([120, 3]);
  }
});
