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
    const { rows, columns, consensus } = await stability(fit, x, {
      ...options,
      resamples,
      consensus: 'rows',
    });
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
    // The chain's ends share a cluster just when its middle is drawn too.
    const [both, all] = [1 - 2 * absent(1) + absent(2), 1 - 3 * absent(1) + 3 * absent(2) - absent(3)];
    expect(Math.abs(consensus.rows.data[3 * 20 + 5] - all / both)).toBeLessThan(
      3 * Math.sqrt(0.25 / (both * resamples)),
    );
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
  // A cut at a λ is repeated by its count, since a λ means another thing among fewer items.
  const { height } = coarse.rowTree;
  const lambda = Math.sqrt(height.at(-1) * height.at(-2));
  expect(jaccards((await stability(coarse, x, { cut: { lambda } })).rows)).toEqual([1, 1]);
});

/** Samples in groups of these sizes, as columns. Each group has 20 markers of its own, `heights` deviations up. */
function marked(sizes, heights = sizes.map(() => 8)) {
  const normal = randomNormal.source(randomLcg(1))();
  const groups = sizes.flatMap((size, group) => Array(size).fill(group));
  const x = range(20 * sizes.length).map((row) =>
    groups.map((group) => normal() + (Math.floor(row / 20) === group ? heights[group] : 0)),
  );
  return { x, groups };
}

describe('the number of clusters is held', () => {
  // The first two groups are nearer each other than the third, so two clusters join them in every resample.
  const { x } = marked([15, 15, 15], [5, 5, 20]);

  test("at the result's, and the rule's own choice is told apart", async () => {
    const options = { samples: 'columns' };
    const coarse = await bicluster(x, { ...options, columnClusters: 2 });
    const { columns, counts } = await stability(coarse, x, options);
    expect(jaccards(columns)).toEqual([1, 1]);
    expect(counts.columns).toEqual({ agreed: 0, others: [{ count: 3, resamples: 10 }] });
    expect((await measure(x, options)).counts.columns).toEqual({ agreed: 10, others: [] });
  });

  test('without refinement too', async () => {
    const options = { samples: 'columns', refine: false };
    const coarse = await bicluster(x, { ...options, columnClusters: 2 });
    const { columns, counts } = await stability(coarse, x, options);
    expect([jaccards(columns), counts]).toEqual([[1, 1], undefined]);
  });

  test('less any cluster that a draw lacks, so that no other is split in its place', async () => {
    const { x, groups } = marked([12, 12, 2], [8, 8, 20]);
    const options = { samples: 'columns', columnClusters: 3, resamples: 20 };
    const fit = await bicluster(x, { samples: 'columns', columnClusters: 3 });
    const { columns } = await stability(fit, x, options);
    expect(jaccards(columns)).toEqual([1, 1, 1]);
    expect(columns[fit.columnLabels[groups.indexOf(2)]].resamples).toBeLessThan(15);
  });

  test('with a place for barely seen features only in the resamples that have any', async () => {
    // A table is unfiltered if a tenth of its features are all but empty. Here just that many are, so some draws have fewer.
    const normal = randomNormal.source(randomLcg(1))();
    const reads = range(200).map((row) =>
      range(12).map((column) =>
        row < 20 ? 0 : Math.round((row % 2 === column % 2 ? 4000 : 500) * Math.exp(normal() / 20)),
      ),
    );
    const options = { samples: 'columns', normalize: 'log', rowClusters: 3 };
    const fit = await bicluster(reads, options);
    const { rows } = await stability(fit, reads, options);
    expect(fit.barelySeen.rows).toEqual(range(20));
    expect([20, 21].map((row) => rows[fit.rowLabels[row]].dissolved)).toEqual([0, 0]);
  });
});

describe('the consensus matrix', () => {
  test('is 1 within a plain cluster, 0 between two, and missing for items never drawn together', async () => {
    const { x, groups } = marked([8, 8]);
    const wanted = groups.flatMap((group) => groups.map((other) => +(group === other)));
    const ask = async (resamples) =>
      (await measure(x, { samples: 'columns' }, { consensus: 'samples', resamples })).consensus;
    expect(await ask(30)).toEqual({ columns: { rows: 16, columns: 16, data: Float64Array.from(wanted) } });
    const { data } = (await ask(1)).columns;
    expect(data.some(Number.isNaN)).toBe(true);
    expect(wanted.filter((share, at) => data[at] === 1 - share)).toEqual([]);
  });

  test('is refused for a long axis', async () => {
    const x = range(5001).map((row) => [row % 2, row % 3]);
    await expect(measure(x, { weights: {}, lambda: 0 }, { consensus: 'both' })).rejects.toMatchObject({
      code: 'too-large',
      message: expect.stringContaining('5001 rows'),
    });
  });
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
  [{ consensus: true }, 'Option consensus is true'],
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
