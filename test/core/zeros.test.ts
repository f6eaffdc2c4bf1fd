// A sparse matrix whose absent entries are zero gives what its dense copy gives, and is never filled in.
import { range } from 'd3-array';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { drawWords } from '../../bench/support/words';
import { assign, bicluster, confidence, cut, markers, outliers, predict, stability } from '../../src/core';
import { streamedSketch } from '../../src/core/backend/streamed';
import { runPipeline } from '../../src/core/bicluster';
import { Job } from '../../src/core/input/job';
import { toCells } from '../../src/core/input/matrix';
import { toSettings } from '../../src/core/input/options';
import { transpose } from '../../src/core/math/dense';
import { Mapped } from '../../src/core/math/formula';
import { Lazy, listingOf, sizeOf } from '../../src/core/math/lazy';
import { medianOf } from '../../src/core/math/median';
import { openResult, resultTables, saveResult } from '../../src/io';
import { heatmapSvg, reportHtml } from '../../src/plot';
import { adjustedRandIndex } from '../../src/simulate';
import { cpu } from '../backend/backends';

function filled({ rows, columns, rowIndices, columnIndices, values }) {
  const data = new Float64Array(rows * columns);
  for (const [at, value] of values.entries()) data[rowIndices[at] * columns + columnIndices[at]] = value;
  return { rows, columns, data };
}

/** Gives the size of the largest matrix that has been filled in since. */
function watchFilling() {
  const { mock } = vi.spyOn(Lazy.prototype, 'writtenTo');
  return () => Math.max(0, ...mock.calls.map(([data]) => data.length));
}

afterEach(() => vi.restoreAllMocks());

const { matrix: words, topics } = drawWords({ documents: 240, words: 700, length: 150, topics: 3 });
const AUTO = { normalize: 'auto', samples: 'rows' };
const [sparseFit, denseFit] = [await bicluster(words, AUTO), await bicluster(filled(words), AUTO)];

test('a part of it, turned or under a formula, has the entries that it should', () => {
  const line = (length) =>
    fc.array(fc.constantFrom(0, 0, 0, 1, 4, -2), { minLength: length, maxLength: length });
  const cases = fc
    .tuple(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 6 }))
    .chain(([rows, columns]) =>
      fc.tuple(
        fc.array(line(columns), { minLength: rows, maxLength: rows }),
        ...[rows, columns].map((length) => fc.shuffledSubarray(range(length), { minLength: 1 })),
      ),
    );
  const holds = ([lines, down, across]) => {
    const listed = lines.flatMap((each, i) => each.flatMap((value, j) => (value ? [[i, j, value]] : [])));
    const [rowIndices, columnIndices, values] = range(3).map((at) => listed.map((entry) => entry[at]));
    const shape = { rows: lines.length, columns: lines[0].length };
    const stored = toCells({ ...shape, rowIndices, columnIndices, values, absent: 'zero' });
    const levels = {
      rows: Float64Array.from(range(shape.rows)),
      columns: Float64Array.from(range(shape.columns), (j) => 10 * j),
    };
    const mapped = new Mapped(
      stored,
      { levels, more: (i, j) => 100 * i + 1000 * j, bound: 1e9 },
      Float64Array,
    );
    const part = listingOf(mapped).part({ rows: Int32Array.from(down), columns: Int32Array.from(across) });
    expect([...transpose(part).data]).toEqual(
      across.flatMap((j) => down.map((i) => lines[i][j] - 101 * i - 1010 * j)),
    );
  };
  fc.assert(fc.property(cases, holds), { seed: 1 });
});

test('the median of its few entries that are not zero is found, though a sample meets none', () => {
  const entries = { rowIndices: [5, 70, 99], columnIndices: [1, 2, 3], values: [9, -2, 4] };
  const matrix = toCells({ rows: 1000, columns: 1000, ...entries, absent: 'zero' });
  expect([medianOf(matrix), medianOf(matrix, { origin: 0, skipsTies: true })]).toEqual([0, 4]);
});

describe('its fit', () => {
  test('finds planted topics', () => {
    expect(adjustedRandIndex(sparseFit.rowLabels, topics)).toBeGreaterThan(0.95);
  });

  const weighted = {
    ...words,
    values: words.values.map((count, at) => count * Math.log(2 + words.columnIndices[at])),
  };
  const vocabulary = drawWords({ documents: 60, words: 6000, length: 400, topics: 2 }).matrix;
  const unused = { ...vocabulary, columns: 12_000 };
  test.each([
    ['counts', words, AUTO],
    ['counts as they are', words, {}],
    ['weights, in logs', weighted, { normalize: 'log', samples: 'rows' }],
    ['batches', words, { ...AUTO, batch: range(words.rows).map((row) => `b${row % 2}`) }],
    ['many words that are barely seen', unused, AUTO],
    ['gaps', { ...words, values: words.values.map((count, at) => (at % 50 ? count : Number.NaN)) }, AUTO],
  ])(
    'and its answers are those of the dense copy, with nothing filled in: %s',
    async (name, matrix, options) => {
      const everything = async (x) => {
        const fit = await bicluster(x, options);
        const { fitted, blocks, ...rest } = fit;
        const added = { rows: [Array.from({ length: matrix.columns }, (_, word) => +(word % 20 === 1))] };
        const answers = [confidence(fit, x), markers(fit, x), outliers(fit, x)];
        const guesses = predict(fit, x, { rowIndices: [0, 7], columnIndices: [3, 600] });
        const placed = assign(fit, x, options.batch ? { ...added, batch: ['b0'] } : added);
        return {
          fitted,
          blocks,
          exact: { rest, answers, guesses, placed, cut: cut(fit, x, { rowClusters: 2 }).rowLabels },
        };
      };
      const dense = await everything(filled(matrix));
      const mostFilled = watchFilling();
      const sparse = await everything(matrix);
      expect(mostFilled()).toBeLessThan(sizeOf(matrix) / 10);
      expect(sparse.exact).toEqual(dense.exact);
      expect(sparse.exact.rest.barelySeen.columns.length > 0).toBe(name.includes('barely'));
      expect([...sparse.blocks.data]).toEqual(
        Array.from(dense.blocks.data, (value) => expect.closeTo(value, 9)),
      );
      expect(sparse.fitted.data.every((value, at) => value === dense.fitted.data[at])).toBe(true);
    },
  );

  test('has the same clusters when it passes through the backend a band at a time', async () => {
    const backend = { ...cpu, sketch: async (cells) => streamedSketch(cpu, cells, sizeOf(cells) / 2) };
    const { rowLabels, columnLabels } = await runPipeline(
      backend,
      toCells(words),
      toSettings(AUTO),
      new Job(),
    );
    expect({ rowLabels, columnLabels }).toEqual({
      rowLabels: denseFit.rowLabels,
      columnLabels: denseFit.columnLabels,
    });
  });

  test('is resampled as the dense copy is', async () => {
    const options = { ...AUTO, resamples: 1 };
    expect(await stability(sparseFit, words, options)).toEqual(
      await stability(denseFit, filled(words), options),
    );
  });

  test('is refused where its entries are too many to work through', async () => {
    await expect(bicluster({ ...words, rows: 50_000, columns: 50_000 })).rejects.toMatchObject({
      code: 'too-large',
      message: expect.stringMatching(/50000 × 50000 .* zeros too.*absent: 'missing'/),
    });
  });
});

describe('its outputs', () => {
  const sparse = { dataset: { matrix: words }, result: sparseFit };
  const dense = { dataset: { matrix: filled(words) }, result: denseFit };

  test('are the tables of the dense copy', () => {
    const textOf = (analysis) =>
      resultTables(analysis).map(({ name, chunks }) => [name, [...chunks()].join('')]);
    expect(textOf(sparse)).toEqual(textOf(dense));
  });

  test('are its figures too', () => {
    for (const options of [{ panels: 'data' }, { values: 'original' }])
      expect(heatmapSvg(sparse, options)).toBe(heatmapSvg(dense, options));
  });

  test('are saved, opened, drawn and reported with nothing filled in', async () => {
    const { matrix } = drawWords({ documents: 300, words: 9000, length: 300, topics: 3 });
    const result = await bicluster(matrix, AUTO);
    const mostFilled = watchFilling();
    const file = new Blob([...saveResult({ dataset: { matrix }, result })]);
    const opened = await openResult(file);
    expect(heatmapSvg(opened)).toBe(heatmapSvg({ dataset: { matrix }, result }));
    expect(reportHtml(opened)).toContain('averaged down to 300 × 3,333 values');
    expect(mostFilled()).toBeLessThan(sizeOf(matrix) / 10);
    expect(file.size).toBeLessThan(sizeOf(matrix));
    const [data, fitted] = [filled(matrix).data, result.fitted.data];
    expect(opened.dataset.matrix.data.every((value, at) => value === data[at])).toBe(true);
    expect(opened.result.fitted.data.every((value, at) => value === fitted[at])).toBe(true);
  });
});
