// Layers against those that were planted, through the public function at its defaults.

import { max, mean, range, shuffler } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { jaccard, plantLayers, scoreLayers } from '../../bench/support/layer-designs';
import { drawWords } from '../../bench/support/words';
import { findLayers } from '../../src/core/find-layers';
import { NullCopy } from '../../src/core/layers/null-copy';
import { splitter } from '../../src/core/layers/split';
import { pickColumns, pickRows, transpose } from '../../src/core/math/dense';
import { seededRandom } from '../../src/core/math/random';
import { newDevice } from '../backend/devices';

const COLUMNS = { samples: 'columns' };
const shape = [400, 80];
const PAIR = {
  shape,
  layers: [
    [[0, 40], [0, 16], 3.5],
    [[30, 40], [10, 24], -3.5],
  ],
};
const WIDE = {
  shape: [50, 200],
  layers: [
    [[0, 12], [0, 30], 4],
    [[8, 12], [20, 60], 3],
  ],
};
const factors = { count: 3, share: 0.3, size: 1 };
const rising = (list) => list.toSorted((a, b) => a - b);
const membersOf = (layers) =>
  layers.map(({ rows, columns }) => ({ rows: rising(rows), columns: rising(columns) }));
const { matrix, planted } = plantLayers(PAIR, 'normal', 1);

describe('planted layers', () => {
  const spoil =
    (share, value) =>
    (entry, { random }) =>
      random() < share ? value(random) : entry;

  test.each([
    ['that overlap', PAIR, 'normal', 0.95],
    ['under t(2) noise', PAIR, 't(2)', 0.85],
    ['under Cauchy noise', PAIR, 'Cauchy', 0.8],
    ['beneath smooth factors', { ...PAIR, factors }, 'normal', 0.95],
    [
      'among gross errors',
      { ...PAIR, finish: spoil(0.02, (random) => 1e30 * (random() - 0.5)) },
      'normal',
      0.95,
    ],
    ['with a fifth missing', { ...PAIR, finish: spoil(0.2, () => Number.NaN) }, 'normal', 0.95],
    ['with more samples than features', WIDE, 'normal', 0.95],
    ['far beyond heavy noise', { shape, layers: [[[0, 30], [0, 10], 1000]] }, 'Cauchy', 0.95],
  ])('are found %s', async (_, design, noise, least) => {
    for (const seed of [1, 2]) {
      const made = plantLayers(design, noise, seed);
      const { layers } = await findLayers(made.matrix, COLUMNS);
      expect(layers).toHaveLength(made.planted.length);
      expect(scoreLayers(made.planted, layers, made.matrix.columns).recovery).toBeGreaterThan(least);
    }
  });

  test('have their effects, scores and strengths, as plain data', async () => {
    const result = await findLayers(matrix, COLUMNS);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    expect(result).toMatchObject({ samples: 'columns', backend: 'cpu', warnings: [] });
    expect(result.layers[0].strength).toBeGreaterThan(result.layers[1].strength);
    for (const { rows, columns, effects, scores, strength, chance } of result.layers) {
      expect(rows).toEqual(rising(rows));
      expect(effects).toHaveLength(rows.length);
      expect(mean(effects)).toBeCloseTo(columns.length === 16 ? 3.5 : -3.5, 0);
      expect(range(80).filter((sample) => scores[sample] > 0.5)).toEqual(columns);
      expect(mean(columns, (sample) => scores[sample])).toBeCloseTo(1, 1);
      expect(strength).toBeGreaterThan(chance + 10);
    }
  });

  test('that share samples are exact where there is no noise', async () => {
    const x = range(30).map((i) =>
      range(24).map((j) => 2 * (i < 10 && j < 6) - 5 * (i >= 10 && i < 20 && j >= 4 && j < 12)),
    );
    const { layers } = await findLayers(x, COLUMNS);
    expect(layers.toSorted((a, b) => a.rows[0] - b.rows[0])).toMatchObject([
      { rows: range(10), columns: range(6), effects: range(10).map(() => expect.closeTo(2, 2)) },
      { rows: range(10, 20), columns: range(4, 12), effects: range(10).map(() => expect.closeTo(-5, 2)) },
    ]);
  });

  test('are found in counts of uneven depth, once normalised', async () => {
    const data = matrix.data.map((value, at) =>
      Math.round((1 + (at % 5)) * 50 * 2 ** (value / 2 + (Math.floor(at / 80) % 4))),
    );
    const { layers, normalization } = await findLayers(
      { ...matrix, data },
      { ...COLUMNS, normalize: 'auto' },
    );
    expect(normalization.transform).not.toBe('none');
    expect(scoreLayers(planted, layers, 80).recovery).toBeGreaterThan(0.95);
  });

  test('are found in counts that are mostly 0, where each rare word splits the documents by itself', async () => {
    const { matrix: words, topics } = drawWords({
      documents: 200,
      words: 500,
      length: 100,
      topics: 4,
      seed: 2,
    });
    const { layers } = await findLayers(words, { samples: 'rows', normalize: 'auto' });
    const bestShare = (topic) =>
      max(layers, ({ rows }) =>
        jaccard(
          rows,
          range(200).filter((row) => topics[row] === topic),
        ),
      );
    expect(layers).toHaveLength(4);
    for (const topic of range(4)) expect(bestShare(topic)).toBeGreaterThan(0.85);
  });

  test('follow a change of order, units or orientation', async () => {
    const [rows, columns] = shape.map((length) => shuffler(seededRandom(1, 'order'))(range(length)));
    const moved = transpose(pickColumns(pickRows(matrix, rows), columns));
    const changed = await findLayers(
      { ...moved, data: moved.data.map((value) => 7 - 1e6 * value) },
      { samples: 'rows' },
    );
    const back = changed.layers.map((layer) => ({
      rows: layer.columns.map((at) => rows[at]),
      columns: layer.rows.map((at) => columns[at]),
    }));
    const { layers } = await findLayers(matrix, COLUMNS);
    expect(membersOf(back)).toEqual(membersOf(layers));
    expect(mean(changed.layers[0].effects) / mean(layers[0].effects) / -1e6).toBeCloseTo(1, 2);
  });
});

describe.each(['normal', 't(2)', 'Cauchy'])('with %s noise there is no layer in', (noise) => {
  test.each([
    ['noise alone', {}],
    ['smooth factors', { factors }],
    ['skewed factors', { factors: { ...factors, values: 'exponential' } }],
    ['samples of uneven noise', { uneven: { features: 0.5, samples: 0.5 } }],
  ])('%s', async (_, design) => {
    const { layers } = await findLayers(plantLayers({ shape, ...design }, noise, 1).matrix, COLUMNS);
    expect(layers).toEqual([]);
  });
});

test('one wild sample, or one feature in two groups, is no layer', async () => {
  const design = {
    shape,
    layers: [
      [[0, 200], [0, 1], 30],
      [[300, 1], [10, 30], 30],
    ],
  };
  expect((await findLayers(plantLayers(design, 'normal', 1).matrix, COLUMNS)).layers).toEqual([]);
});

test.each([
  ['tall', { ...PAIR, shape: [150, 60], factors }, 't(2)'],
  ['wide', { ...WIDE, shape: [30, 120] }, 'normal'],
])('the GPU finds the layers that the CPU does in a %s matrix', async (_, design, noise) => {
  const x = plantLayers(design, noise, 3).matrix;
  const { device } = await newDevice();
  const [onGpu, onCpu] = [
    await findLayers(x, { ...COLUMNS, backend: 'gpu', device }),
    await findLayers(x, COLUMNS),
  ];
  expect(onGpu.backend).toBe('gpu');
  expect(onCpu.layers).toHaveLength(2);
  const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
  expect(onGpu.layers).toMatchObject(
    onCpu.layers.map(({ rows, columns, effects, scores, strength }) => ({
      rows,
      columns,
      effects: near(effects, 4),
      scores: near(scores, 4),
      strength: expect.closeTo(strength, 0),
    })),
  );
});

describe('running', () => {
  test('progress rises to 1, and a signal stops it', async () => {
    const fractions = [];
    await findLayers(matrix, { onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions).toEqual(rising(fractions));
    expect(fractions.at(-1)).toBe(1);
    const control = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0 && control.abort(new Error('enough'));
    await expect(findLayers(matrix, { signal: control.signal, onProgress })).rejects.toThrow('enough');
  });

  test('bad input is refused by name, and too little of it is warned of', async () => {
    await expect(findLayers(matrix, { lambda: 1 })).rejects.toThrow('Unknown option "lambda"');
    await expect(findLayers(matrix, { seed: 0.5 })).rejects.toThrow('Option seed is 0.5');
    await expect(findLayers([[1, 2], [3]])).rejects.toMatchObject({ code: 'invalid-matrix' });
    expect(
      await findLayers(
        [
          [1, 2, 9],
          [3, 4, 5],
        ],
        COLUMNS,
      ),
    ).toMatchObject({ layers: [], warnings: [expect.stringContaining('has 3 and 2')] });
  });

  test('any small matrix gives layers that are whole and finite', () => {
    const entry = fc.oneof(
      fc.constantFrom(0, 0, 1, null),
      fc.double({ min: -1e200, max: 1e200, noNaN: true }),
    );
    // Rows and columns that repeat make layers likely.
    const matrices = fc.tuple(
      fc.array(entry, { minLength: 9, maxLength: 9 }),
      ...[30, 40].map((maxLength) => fc.array(fc.nat(2), { minLength: 1, maxLength, size: 'max' })),
    );
    const property = fc.asyncProperty(matrices, async ([blocks, down, across]) => {
      const x = down.map((a) => across.map((b) => blocks[3 * a + b]));
      fc.pre(x.flat().some((value) => value !== null));
      for (const layer of (await findLayers(x, COLUMNS)).layers) {
        expect(layer.rows.length).toBeGreaterThanOrEqual(2);
        expect(layer.columns.length).toBeGreaterThanOrEqual(3);
        expect(2 * layer.columns.length).toBeLessThanOrEqual(across.length);
        expect(Object.values(layer).flat().every(Number.isFinite)).toBe(true);
      }
    });
    return fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

test('the best split is the one of greatest likelihood, by trying each', () => {
  const cost = (values, centers) =>
    (values.length / 2) * Math.log(mean(values, (value, at) => (value - centers(at)) ** 2));
  const lists = fc.uniqueArray(fc.integer({ min: -999, max: 999 }), { minLength: 6, maxLength: 30 });
  const property = fc.property(lists.map(rising), (values) => {
    const { length } = values;
    const gains = range(3, length - 2).map((below) => {
      const labels = below * Math.log(below / length) + (length - below) * Math.log(1 - below / length);
      return (
        cost(values, () => mean(values)) -
        cost(values, (at) => mean(at < below ? values.slice(0, below) : values.slice(below))) +
        labels
      );
    });
    expect(splitter(length)(values).gain).toBeCloseTo(Math.max(...gains), 6);
  });
  fc.assert(property, { seed: 1 });
});

test("a null copy keeps each feature's values, gaps and correlations, and loses the groups", () => {
  const design = {
    shape: [20, 400],
    layers: [[[0, 20], [0, 200], 6]],
    finish: (value, { random }) => (random() < 0.02 ? Number.NaN : value),
  };
  const source = plantLayers(design, 'normal', 1).matrix;
  const singles = { ...source, data: Float32Array.from(source.data) };
  const [before, after] = [singles, new NullCopy(singles, seededRandom(1, 'copy')).standard].map(({ data }) =>
    range(20).map((row) => data.subarray(400 * row, 400 * row + 400)),
  );
  expect(after.map((row) => row.toSorted())).toEqual(before.map((row) => row.toSorted()));
  expect(after.map((row) => row.map(Number.isNaN))).toEqual(before.map((row) => row.map(Number.isNaN)));
  const between = (rows) =>
    range(400).filter((at) => Math.abs(mean(rows, (row) => row[at]) - 3) < 1.5).length;
  expect(between(before)).toBe(0);
  // A normal factor leaves about half of the samples there, and independent features would leave nearly all.
  expect(between(after)).toBeGreaterThan(100);
  expect(between(after)).toBeLessThan(280);
});

test("a tie that rounding makes in one feature changes no other's null copy", () => {
  const data = Float32Array.from(matrix.data, (value, at) =>
    at < matrix.columns ? value : Math.round(value),
  );
  const rest = (values) =>
    new NullCopy({ ...matrix, data: values }, seededRandom(1, 'copy')).standard.data.subarray(matrix.columns);
  expect(rest(data.with(0, data[1]))).toEqual(rest(data));
});
