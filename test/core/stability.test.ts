import { range } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import { describe, expect, test } from 'vitest';
import { bicluster, cut, stability } from '../../src/core';
import { simulate } from '../../src/simulate';

const measure = async (x, options = {}, more = {}) =>
  stability(await bicluster(x, options), x, { ...options, ...more });
const jaccards = (clusters) => clusters.map(({ jaccard }) => jaccard);

const plain = simulate({
  rows: 40,
  columns: 30,
  rowClusters: 3,
  columnClusters: 2,
  noise: 'none',
  sigma: 0.3,
});

describe("on the caller's graph, whose clusters are its connected parts at a large λ", () => {
  // Rows 0 to 2 are all joined. Rows 3 and 5 are joined only through row 4. The other 14 stand alone.
  const x = range(20).map((row) => [row, 2 * row]);
  const rowEdges = [
    [0, 1, 1],
    [0, 2, 1],
    [1, 2, 1],
    [3, 4, 1],
    [4, 5, 1],
  ];
  const options = { weights: { rowEdges }, lambda: 100, tau: Infinity };

  test('the figures are those that the odds of a bootstrap give', async () => {
    const resamples = 300;
    const fit = await bicluster(x, options);
    const { rows, columns } = await stability(fit, x, { ...options, resamples });
    const [triangle, chain, single] = [0, 3, 6].map((row) => rows[fit.rowLabels[row]]);
    const expectShare = (found, chance) =>
      expect(Math.abs(found / resamples - chance)).toBeLessThan(
        3 * Math.sqrt((chance * (1 - chance)) / resamples),
      );
    /** The chance that these many given rows are all left out. */
    const absent = (items) => (1 - items / 20) ** 20;

    expect([triangle.jaccard, triangle.dissolved, single.jaccard, columns]).toEqual([1, 0, 1, []]);
    expectShare(single.resamples, 1 - absent(1));
    expectShare(chain.resamples, 1 - 3 * absent(2) + 2 * absent(3));
    // Without its middle the chain is two single rows, each of which is half of it.
    expectShare(chain.dissolved, absent(1) - 2 * absent(2) + absent(3));
    expect(chain.jaccard).toBeCloseTo(1 - chain.dissolved / chain.resamples / 2, 12);
  });

  test('a seed gives the same draws again, and another gives others', async () => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map((seed) => measure(x, { ...options, seed })),
    );
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test('a cluster that no resample holds has no figure', async () => {
    const { rows } = await measure(x, options, { resamples: 1 });
    expect(rows).toContainEqual({ jaccard: null, resamples: 0, dissolved: 0 });
  });
});

test('plain planted clusters are found in every resample, and progress never falls', async () => {
  const fractions = [];
  const { rows, columns } = await measure(
    plain.matrix,
    {},
    { onProgress: ({ fraction }) => fractions.push(fraction) },
  );
  expect([jaccards(rows), jaccards(columns)]).toEqual([
    [1, 1, 1],
    [1, 1],
  ]);
  expect([fractions, fractions.at(-1)]).toEqual([fractions.toSorted((a, b) => a - b), 1]);
});

test('slices of a round cloud are not stable', async () => {
  const normal = randomNormal.source(randomLcg(1))();
  const cloud = range(80).map(() => range(6).map(() => normal()));
  const { rows } = await measure(cloud, { axes: 'rows', rowClusters: 4 });
  expect(jaccards(rows).filter((jaccard) => jaccard < 0.75)).toHaveLength(4);
});

test('a cut is judged against the same cut of each new fit', async () => {
  const x = range(30).map((row) =>
    range(12).map((column) => [0, 4, 40][row % 3] * (column % 2) + Math.sin(row * 91 + column ** 2) / 4),
  );
  const where = { rowClusters: 2 };
  const coarse = cut(await bicluster(x), x, where);
  expect(jaccards((await stability(coarse, x, { cut: where })).rows)).toEqual([1, 1]);
  expect(Math.min(...jaccards((await stability(coarse, x)).rows))).toBeLessThan(0.75);
});

test('each drawn sample keeps its own batch and its own baseline', async () => {
  const noise = (row, column) => Math.sin(row * 91 + column ** 2) / 4;
  // Either nuisance is far larger than the two groups, and a sample that is given another's is thrown far off.
  const batch = range(24).map((column) => column % 3);
  const values = range(24).map((column) => 50 * Math.sin(column));
  const x = range(30).map((row) =>
    range(24).map(
      (column) =>
        (row % 2 ? 3 : -3) * (column < 12 ? 1 : -1) +
        40 * Math.sin(row * (1 + batch[column])) +
        values[column] +
        noise(row, column),
    ),
  );
  const options = {
    normalize: 'levels',
    batch,
    baseline: { axis: 'columns', kind: 'levels', values },
    axes: 'columns',
    columnClusters: 2,
  };
  const { columns } = await measure(x, options);
  expect(jaccards(columns).filter((jaccard) => jaccard >= 0.75)).toHaveLength(2);
});

test('a symmetric matrix loses the same items from both axes, and so has one answer', async () => {
  const places = range(30).map((item) => 20 * (item % 3) + Math.sin(item));
  const distances = places.map((from) => places.map((to) => Math.abs(from - to)));
  const fit = await bicluster(distances, { rowClusters: 3 });
  const { rows, columns } = await stability(fit, distances, { rowClusters: 3 });
  expect([fit.symmetric, jaccards(rows), columns]).toEqual([true, [1, 1, 1], rows]);
});

test("an abort rejects with the signal's reason", async () => {
  const abort = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.2 && abort.abort('enough');
  await expect(measure(plain.matrix, {}, { signal: abort.signal, onProgress })).rejects.toBe('enough');
});

test.each([
  [{ resamples: 0 }, 'Option resamples is 0'],
  [{ runs: 5 }, 'Unknown option "runs"'],
  [{ cut: { rows: 2 } }, 'Unknown option "rows"'],
])('%j is refused', (options, message) =>
  expect(measure(plain.matrix, {}, options)).rejects.toThrow(message),
);

test("a matrix that is not the fit's is refused", async () => {
  await expect(stability(await bicluster(plain.matrix), [[1, 2]])).rejects.toThrow(
    'the result is of one that is 40 × 30',
  );
});
