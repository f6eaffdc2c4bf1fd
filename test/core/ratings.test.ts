// Sparse input, and the fit, answers and predictions of ratings.
import { max, mean, min, range, shuffler, sum } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { byShrunkLevels, entryCounts, errorOf, plantRatings, split } from '../../bench/support/ratings';
import {
  assign,
  bicluster,
  biclusterPath,
  confidence,
  cut,
  markers,
  outliers,
  predict,
} from '../../src/core';
import { toCells } from '../../src/core/input/matrix';
import { seededRandom } from '../../src/core/math/random';
import { adjustedRandIndex, simulate } from '../../src/simulate';

const AUTO = { normalize: 'auto' };
const DESIGN = { rows: 400, columns: 300, entries: 11_000, groups: [2, 3], taste: 0.7, seed: 4 };
const pairsOf = ({ rowIndices, columnIndices }) => ({ rowIndices, columnIndices });

function filled({ rows, columns, rowIndices, columnIndices, values, absent }) {
  const data = new Float64Array(rows * columns).fill(absent === 'zero' ? 0 : Number.NaN);
  for (const [at, value] of values.entries()) data[rowIndices[at] * columns + columnIndices[at]] = value;
  return { rows, columns, data };
}

const [given, hidden] = split(plantRatings(DESIGN));
const fit = await bicluster(given, AUTO);
const entries = entryCounts(given.rowIndices, given.rows);

describe('a sparse matrix', () => {
  test('is the same matrix in each layout and in any order', () => {
    const cell = fc.option(fc.integer({ min: -3, max: 3 }), { nil: undefined });
    const table = fc
      .integer({ min: 1, max: 5 })
      .chain((length) =>
        fc.array(fc.array(cell, { minLength: length, maxLength: length }), { minLength: 1 }),
      );
    const holds = (lines, absent) => {
      const [rows, columns] = [lines.length, lines[0].length];
      const listed = lines.flatMap((line, i) =>
        line.flatMap((value, j) => (value === undefined ? [] : [[i, j, value]])),
      );
      const [byColumn, shuffled] = [
        listed.toSorted((a, b) => a[1] - b[1]),
        shuffler(seededRandom(rows, 'order'))([...listed]),
      ];
      const part = (list, field) => list.map((entry) => entry[field]);
      const starts = (length, field) =>
        range(length + 1).map((item) => listed.filter((entry) => entry[field] < item).length);
      for (const layout of [
        { rowIndices: part(shuffled, 0), columnIndices: part(shuffled, 1), values: part(shuffled, 2) },
        { rowStarts: starts(rows, 0), columnIndices: part(listed, 1), values: part(listed, 2) },
        { columnStarts: starts(columns, 1), rowIndices: part(byColumn, 0), values: part(byColumn, 2) },
      ])
        expect([...toCells({ rows, columns, absent, ...layout }).data]).toEqual(
          lines.flat().map((value) => value ?? (absent === 'zero' ? 0 : Number.NaN)),
        );
    };
    fc.assert(fc.property(table, fc.constantFrom('zero', 'missing'), holds), { seed: 1 });
  });

  const small = {
    rows: 2,
    columns: 3,
    rowIndices: [0, 1, 1],
    columnIndices: [2, 0, 1],
    values: [1, 2, 3],
    absent: 'zero',
  };
  test.each([
    [{ absent: undefined }, /absent is undefined, but must say what an entry that is not listed means/],
    [{ rowIndices: [0, 2, 1] }, /rowIndices\[1\] is 2, but must be a whole number from 0 to 1/],
    [{ columnIndices: [0, 0.5, 1] }, /columnIndices\[1\] is 0.5/],
    [{ columnIndices: [0, 1] }, /columnIndices has 2 numbers, but must have 3/],
    [
      { columnIndices: [2, 1, 1] },
      /row 1, column 1 \(counting from 0\) is listed twice, as values\[1\] and values\[2\]/,
    ],
    [{ values: [1, Number.POSITIVE_INFINITY, 3] }, /values\[1\] is Infinity/],
    [{ rowStarts: [0, 1, 3] }, /with rowStarts must have columnIndices, and no other/],
    [{ rowIndices: undefined, rowStarts: [0, 1, 2] }, /rowStarts go from 0 to 2, but must go from 0 to 3/],
    [{ columnIndices: undefined, columnStarts: [0, 2, 1, 3] }, /columnStarts\[2\] is 1, which is less/],
    [{ values: [null, null, null], absent: 'missing' }, /Every entry .* is missing/],
  ])('is refused with %j', async (change, message) => {
    await expect(bicluster({ ...small, ...change })).rejects.toMatchObject({
      code: 'invalid-matrix',
      message: expect.stringMatching(message),
    });
  });

  test('of counts gives what its dense copy gives', async () => {
    const { matrix } = simulate({ model: 'counts', rows: 80, columns: 20 });
    const places = range(matrix.data.length).filter((at) => matrix.data[at] > 0);
    const x = {
      rows: 80,
      columns: 20,
      rowIndices: places.map((at) => Math.floor(at / 20)),
      columnIndices: places.map((at) => at % 20),
      values: places.map((at) => matrix.data[at]),
      absent: 'zero',
    };
    const dense = await bicluster(matrix, AUTO);
    expect(await bicluster(x, AUTO)).toEqual(dense);
    expect(markers(dense, x)).toEqual(markers(dense, matrix));
    const row = matrix.data.subarray(0, 20);
    const added = {
      rows: 1,
      columns: 20,
      rowStarts: [0, 20],
      columnIndices: range(20),
      values: row,
      absent: 'zero',
    };
    expect(assign(dense, x, { rows: added })).toEqual(assign(dense, matrix, { rows: [row] }));
  });
});

describe('ratings', () => {
  test('show their groups, and are predicted better than by levels alone, as the result says', () => {
    const seen = range(given.rows).filter((row) => entries[row] >= 20);
    expect(fit).toMatchObject({ normalization: { kind: 'ratings', transform: 'levels' }, solved: true });
    expect(
      adjustedRandIndex(
        seen.map((row) => row % 2),
        seen.map((row) => fit.rowLabels[row]),
      ),
    ).toBeGreaterThan(0.95);
    const predicted = predict(fit, given, pairsOf(hidden));
    const share = errorOf(hidden, predicted) / errorOf(hidden, byShrunkLevels(given, hidden));
    expect(share).toBeLessThan(0.9);
    expect(fit.heldOut.error / fit.heldOut.levelsError).toBeCloseTo(share, 1);
    expect([min(predicted) >= 1, max(predicted) <= 5]).toEqual([true, true]);
  });

  test.each([1, 2, 3])(
    'with no tastes are one block, and predicted as well as by levels, from seed %i',
    async (seed) => {
      const [x, asked] = split(plantRatings({ ...DESIGN, taste: 0, seed }));
      const flat = await bicluster(x, AUTO);
      expect([flat.blocks.rows, flat.blocks.columns]).toEqual([1, 1]);
      expect(
        errorOf(asked, predict(flat, x, pairsOf(asked))) / errorOf(asked, byShrunkLevels(x, asked)),
      ).toBeLessThan(1.005);
    },
  );

  test('give the same fit when they are dense, or shuffled', async () => {
    expect(await bicluster(filled(given), AUTO)).toEqual({
      ...fit,
      blocks: { ...fit.blocks, data: expect.anything() },
    });
    const places = shuffler(seededRandom(1, 'rows'))(range(given.rows));
    const moved = await bicluster({ ...given, rowIndices: given.rowIndices.map((row) => places[row]) }, AUTO);
    expect(
      adjustedRandIndex(
        places.map((place) => moved.rowLabels[place]),
        fit.rowLabels,
      ),
    ).toBe(1);
  });

  test('have the objective that their entries and edges give, and a path through the same solution', async () => {
    const { fitted, weights, tau, lambda, objective, gap, normalization } = await bicluster(given, {
      ...AUTO,
      returnWeights: true,
    });
    const u = (i, j) =>
      fitted.data[i * given.columns + j] - normalization.rows.levels[i] - normalization.columns.levels[j];
    const loss = sum(given.values, (value, at) => {
      const size = Math.abs(
        value - fitted.data[given.rowIndices[at] * given.columns + given.columnIndices[at]],
      );
      return size <= tau ? size ** 2 / 2 : tau * (size - tau / 2);
    });
    const penalty =
      sum(
        weights.rowEdges,
        ([a, b, w]) => w * Math.hypot(...range(given.columns).map((j) => u(a, j) - u(b, j))),
      ) +
      sum(
        weights.columnEdges,
        ([a, b, w]) => w * Math.hypot(...range(given.rows).map((i) => u(i, a) - u(i, b))),
      );
    expect((loss + lambda * penalty) / objective).toBeCloseTo(1, 9);
    expect(gap).toBeLessThan(1e-4 * objective);
    for await (const point of biclusterPath(given, { ...AUTO, lambdas: [lambda] }))
      expect(point.objective).toBeCloseTo(objective, 6);
  });

  test('have a confidence that follows the evidence, and is about the share that is right', async () => {
    const x = plantRatings({
      rows: 2500,
      columns: 100,
      entries: 14_000,
      groups: [2, 2],
      taste: 0.4,
      seed: 4,
    });
    const thin = await bicluster(x, AUTO);
    const [counts, { rows }] = [entryCounts(x.rowIndices, x.rows), confidence(thin, x)];
    const isRight = (row) => Number((thin.rowLabels[row] === thin.rowLabels[0]) === (row % 2 === 0));
    const stated = [
      [0, 0],
      [1, 2],
      [3, 5],
      [10, 100],
    ].map(([least, most]) => {
      const band = range(x.rows).filter((row) => counts[row] >= least && counts[row] <= most);
      const mine = mean(band, (row) => rows[row]);
      // Three standard errors of the share that is right, and the model's own error.
      expect(Math.abs(mine - mean(band, isRight))).toBeLessThan(
        0.03 + 3 * Math.sqrt((mine * (1 - mine)) / band.length),
      );
      return mine;
    });
    expect(stated).toEqual(stated.toSorted());
    expect(stated[0]).toBeLessThan(0.55);
  });

  test('place and predict a new row as they do one of their own', () => {
    const own = filled(given).data.subarray(0, given.columns);
    const [rows, nothing] = [[own], [own.map(() => Number.NaN)]];
    expect(assign(fit, given, { rows })).toMatchObject({ labels: [fit.rowLabels[0]], fits: [true] });
    expect(assign(fit, given, { rows: nothing })).toMatchObject({ confidence: [0], fits: [false] });
    const asked = { rowIndices: [0, 0, 0], columnIndices: [0, 1, 299] };
    expect([...predict(fit, given, { ...asked, rows })]).toEqual(
      Array.from(predict(fit, given, asked), (value) => expect.closeTo(value, 1)),
    );
  });

  test('have markers that their groups differ in, outliers where one was put, and cuts', () => {
    const { data } = filled(given);
    const [{ item, inside, outside }] = markers(fit, given).rows[0];
    const meanWhere = (isIn) =>
      mean(
        range(given.rows).filter((row) => (fit.rowLabels[row] === 0) === isIn),
        (row) => data[row * given.columns + item],
      );
    expect([inside, outside]).toEqual([true, false].map((isIn) => expect.closeTo(meanWhere(isIn), 1)));
    expect(inside).toBeGreaterThan(outside + 0.5);
    const spoilt = { ...given, values: given.values.with(7, 50) };
    expect(outliers(fit, spoilt).cells[0]).toMatchObject({
      row: given.rowIndices[7],
      column: given.columnIndices[7],
      value: 50,
    });
    expect(cut(fit, given, { rowClusters: 1, columnClusters: 1 }).blocks.data[0]).toBeCloseTo(
      mean(given.values),
      0,
    );
  });

  test('take the counts that are asked for, and say which the data supports', async () => {
    const asked = await bicluster(given, { ...AUTO, rowClusters: 4 });
    expect([asked.blocks.rows, asked.rowStructure.chosen]).toEqual([4, 2]);
    expect(asked.warnings.join()).toMatch(/the data supports 2/);
  });

  test.each([4, 6])(
    'mark the counts of the model whose error is given, though some were no likeliest, from seed %i',
    async (seed) => {
      const x = plantRatings({ rows: 300, columns: 200, entries: 6000, groups: [3, 3], taste: 0.35, seed });
      const { blocks, heldOut, rowStructure, columnStructure } = await bicluster(x, AUTO);
      expect([blocks.rows, blocks.columns, rowStructure.chosen, columnStructure.chosen]).toEqual([
        3, 3, 3, 3,
      ]);
      const [down, across] = [rowStructure, columnStructure].map(
        ({ counts }) => counts.find(({ count }) => count === 3).value,
      );
      expect(down).toBe(across);
      // With no gross errors the loss is about the squared error.
      expect(down).toBeCloseTo((heldOut.error / heldOut.levelsError) ** 2, 2);
    },
  );

  test('have no estimate of the error of more clusters than were tried', async () => {
    const many = await bicluster(given, { ...AUTO, rowClusters: 25, columnClusters: 1 });
    expect([many.blocks.rows, 'heldOut' in many]).toEqual([25, false]);
  });

  test('are fitted under squared loss too', async () => {
    const squared = await bicluster(given, { ...AUTO, tau: Number.POSITIVE_INFINITY });
    expect([squared.blocks.rows, squared.blocks.columns]).toEqual(DESIGN.groups);
    expect(squared.heldOut.error).toBeLessThan(0.9 * squared.heldOut.levelsError);
  });

  test('are fitted in a shape that could never be filled in, which only `fitted` refuses', async () => {
    const spread = (items) => items.map((item) => 200 * item);
    const x = {
      ...given,
      rows: 80_000,
      columns: 60_000,
      rowIndices: spread(given.rowIndices),
      columnIndices: spread(given.columnIndices),
    };
    const vast = await bicluster(x, AUTO);
    const asked = { rowIndices: spread(hidden.rowIndices), columnIndices: spread(hidden.columnIndices) };
    expect(
      errorOf(hidden, predict(vast, x, asked)) / errorOf(hidden, byShrunkLevels(given, hidden)),
    ).toBeLessThan(0.9);
    expect(structuredClone(vast).fitted).toEqual({ rows: 80_000, columns: 60_000 });
    expect(() => vast.fitted.data).toThrow(/every entry of the 80000 × 60000 matrix/);
  });

  test('with no entry to hold out have no estimate of the error', async () => {
    const lone = { rowIndices: [7], columnIndices: [3], values: [4], absent: 'missing' };
    const result = await bicluster({ rows: 80_000, columns: 60_000, ...lone }, AUTO);
    expect([result.normalization.kind, 'heldOut' in result]).toEqual(['ratings', false]);
  });

  test('are not what measurements with gaps are taken for', async () => {
    const { matrix } = simulate({ rows: 120, columns: 120, missing: 0.92 });
    expect((await bicluster(matrix, AUTO)).normalization.kind).not.toBe('ratings');
  });
});

test('any other fit predicts its `fitted`, and bad pairs are refused', async () => {
  const { matrix } = simulate({ rows: 12, columns: 10, noise: 'none', missing: 0.1 });
  const plain = await bicluster(matrix);
  expect([...predict(plain, matrix, { rowIndices: [3], columnIndices: [7] })]).toEqual([
    plain.fitted.data[37],
  ]);
  expect(() => predict(plain, matrix, { rowIndices: [12], columnIndices: [0] })).toThrow(
    /rowIndices\[0\] is 12/,
  );
  expect(() => predict(plain, matrix, { rowIndices: [1, 2], columnIndices: [0] })).toThrow(
    /columnIndices has 1 numbers/,
  );
  expect(() => predict(plain, matrix, { rowIndices: [0], columnIndices: [0], rows: [range(10)] })).toThrow(
    /use assign/,
  );
});
