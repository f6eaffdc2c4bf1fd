// The choice of clusters: gaps where there are any, and otherwise groups that explain the other axis.
import { greatest, least, range, shuffler, sum } from 'd3-array';
import { randomLcg } from 'd3-random';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { counts, grouping, groupings, normals, planted, simulatedRows, turned, withGaps } from './matrices';

/** Samples in clusters, one of them small, and genes whose responses run from nothing to much. */
function expression(seed) {
  const normal = normals(seed);
  const columnLabels = [20, 20, 15, 5].flatMap((size, label) => Array(size).fill(label));
  // The first 40 genes of each hundred mark one cluster. All of them also follow two hidden gradients.
  const marked = range(800).map((gene) => (gene < 400 && gene % 100 < 40 ? Math.floor(gene / 100) : -1));
  const gradients = columnLabels.map(() => [normal(), normal()]);
  const x = marked.map((mark) => {
    const responses = range(4).map(
      (label) => 0.35 * normal() + (label === mark ? 1.5 + Math.abs(normal()) : 0),
    );
    const [first, second] = [0.2 * normal(), 0.2 * normal()];
    return columnLabels.map(
      (label, j) => responses[label] + first * gradients[j][0] + second * gradients[j][1] + 0.6 * normal(),
    );
  });
  return { x, columnLabels, rowLabels: marked };
}

describe.each([1, 2])('genes without gaps, from seed %i', async (seed) => {
  const truth = expression(seed);
  const fit = await bicluster(truth.x);
  const membersOf = (mark) => fit.rowLabels.filter((_, gene) => truth.rowLabels[gene] === mark);

  test('are a continuum beside samples that are cut at their gaps, with no warning', () => {
    expect(grouping(fit.columnLabels)).toEqual(truth.columnLabels);
    expect(fit).toMatchObject({
      rowStructure: { kind: 'continuum', criterion: 'explained' },
      columnStructure: { kind: 'gaps', criterion: 'spread' },
      refinements: expect.arrayContaining(['profiles']),
      warnings: [],
    });
    expect(counts(fit)[0]).toBeLessThanOrEqual(15);
  });

  test("keep each cluster's markers, the small one's too, in groups of their own", () => {
    const groupsOf = range(4).map((mark) => {
      const isOwn = (label) =>
        2 * sum(membersOf(mark), (each) => each === label) > sum(fit.rowLabels, (each) => each === label);
      return membersOf(mark).filter(isOwn).length;
    });
    expect(Math.min(...groupsOf)).toBeGreaterThanOrEqual(28);
  });

  test('have the criterion for each count, at which the choice is the best', () => {
    const { rowStructure, columnStructure } = fit;
    expect(greatest(columnStructure.counts, ({ value }) => value).count).toBe(4);
    const tried = rowStructure.counts.map(({ count }) => count);
    expect(tried).toEqual([...new Set(tried)].sort((a, b) => a - b));
    expect(tried).toEqual(expect.arrayContaining([-1, 0, 1].map((step) => counts(fit)[0] + step)));
    expect(rowStructure.counts[0].value).toBeLessThan(0.05);
    expect(rowStructure.counts[tried.indexOf(counts(fit)[0])].value).toBeGreaterThan(0.85);
  });

  test('come out the same when shuffled, with another seed', async () => {
    const [rows, columns] = [800, 60].map((length) => shuffler(randomLcg(0.5))(range(length)));
    const again = await bicluster(
      rows.map((i) => columns.map((j) => truth.x[i][j])),
      { seed: 7 },
    );
    expect(groupings(again)).toEqual([
      grouping(rows.map((i) => fit.rowLabels[i])),
      grouping(columns.map((j) => fit.columnLabels[j])),
    ]);
  });

  test('are told from the samples either way up', async () => {
    const other = await bicluster(turned(truth).x);
    expect(grouping(other.rowLabels)).toEqual(truth.columnLabels);
    expect(other.columnStructure.criterion).toBe('explained');
  });

  test.each([2, 6, 40, 150])('can be put into %i groups', async (rowClusters) => {
    const asked = await bicluster(truth.x, { rowClusters });
    expect(counts(asked)).toEqual([rowClusters, 4]);
  });
});

test.each([1, 2, 3])('a normal cloud of rank 3 is called a continuum, from seed %i', async (seed) => {
  const normal = normals(seed);
  const [rows, columns] = [150, 80].map((length) => range(length).map(() => range(3).map(() => normal())));
  const fit = await bicluster(
    rows.map((a) => columns.map((b) => sum(a, (part, k) => part * b[k]) + normal())),
  );
  expect([fit.rowStructure.kind, fit.columnStructure.kind]).toEqual(['continuum', 'continuum']);
  expect(fit.warnings).toEqual([expect.stringMatching(/^No gaps separate the clusters/)]);
});

test('a checkerboard has gaps as wide as were planted, at the count of least BIC', async () => {
  // Rows differ by 2 in each of 36 cells, and columns in each of 40.
  const fit = await bicluster(
    planted({ rows: [20, 20], columns: [18, 18], mean: (a, b) => 2 * ((a + b) % 2) }).x,
  );
  for (const [structure, length] of [
    [fit.rowStructure, 36],
    [fit.columnStructure, 40],
  ]) {
    expect(structure).toMatchObject({ kind: 'gaps', criterion: 'bic' });
    expect(Math.abs(structure.separation / (2 * Math.sqrt(length)) - 1)).toBeLessThan(0.25);
    expect(least(structure.counts, ({ value }) => value).count).toBe(2);
  }
});

test('an axis with no clusters beside one that has them says so', async () => {
  const fit = await bicluster(planted({ rows: [50], columns: [15, 15], mean: (_, b) => 4 * b }).x);
  expect(fit).toMatchObject({
    rowStructure: { kind: 'none', separation: null },
    columnStructure: { kind: 'gaps' },
    warnings: [],
  });
});

test('there is no structure where the rule did not choose', async () => {
  const { x } = planted();
  for (const options of [{ refine: false }, { lambda: 1 }])
    expect(await bicluster(x, options)).toMatchObject({ rowStructure: null, columnStructure: null });
  expect(await bicluster(x, { axes: 'rows' })).toMatchObject({
    rowStructure: { kind: 'gaps' },
    columnStructure: null,
  });
});

test('refinements are listed only where they changed the labels', async () => {
  expect((await bicluster(planted().x)).refinements).toEqual([]);
  const { x } = simulatedRows({ sigma: 7, seed: 1 });
  const [fit, raw] = [await bicluster(x), await bicluster(x, { refine: false })];
  expect(groupings(fit)).not.toEqual(groupings(raw));
  expect(fit.refinements).toContain('blocks');
});

describe.each(['none', 'auto'])("with normalize '%s'", (normalize) => {
  test.each([
    [
      '80 × 10 clusters',
      simulatedRows({
        rows: 800,
        columns: 100,
        rowClusters: 80,
        columnClusters: 10,
        noise: 'none',
        sigma: 1,
      }),
    ],
    ['a cluster of 1%', planted({ rows: [300, 294, 6], columns: [15, 15, 15] })],
  ])('%s is recovered', async (_, truth) => {
    expect(groupings(await bicluster(truth.x, { normalize }))).toEqual(groupings(truth));
  });

  test('a checkerboard with 95% of its cells missing is recovered', async () => {
    const truth = planted({ rows: [150, 150], columns: [150, 150] });
    expect(adjustedRandIndex(await bicluster(withGaps(truth.x, 0.95), { normalize }), truth)).toBeGreaterThan(
      0.97,
    );
  });
});

test('a checkerboard is still one when its rows are thousands of times its columns', async () => {
  const truth = simulate({ rows: 150_000, columns: 40, noise: 'cauchy' });
  const fit = await bicluster(truth.matrix, { maxIterations: 1, backend: 'cpu' });
  expect([fit.rowStructure.criterion, fit.columnStructure.criterion]).toEqual(['bic', 'bic']);
  expect(counts(fit)).toEqual([4, 4]);
});

test.each([1, 2])('a type of 1% is found among loose clusters, from seed %i', async (seed) => {
  const normal = normals(seed);
  const types = [400, 250, 142, 8].flatMap((size, type) => Array(size).fill(type));
  const gradients = types.map(() => [normal(), normal()]);
  const x = range(200).map((gene) => {
    const [first, second] = [0.3 * normal(), 0.3 * normal()];
    return types.map(
      (type, j) =>
        2 * (gene % 10 === type) + first * gradients[j][0] + second * gradients[j][1] + 0.5 * normal(),
    );
  });
  const fit = await bicluster(x);
  expect([fit.columnStructure.criterion, adjustedRandIndex(fit.columnLabels, types)]).toEqual(['spread', 1]);
});

test('a checkerboard is one though the pilot sees only one of its directions', async () => {
  const truth = simulatedRows({ rows: 1000, columns: 1000, missing: 0.95, seed: 200_002 });
  const fit = await bicluster(turned(truth).x);
  expect([fit.blocks.rows, fit.blocks.columns, fit.rowStructure.criterion]).toEqual([4, 4, 'bic']);
});

describe('the samples', () => {
  const truth = expression(1);

  test.each([
    ['columns', truth.x],
    ['rows', turned(truth).x],
  ])('are found in the %s', async (samples, x) => {
    expect((await bicluster(x, { lambda: 0 })).samples).toBe(samples);
  });

  test('lead where the caller says that they are', async () => {
    expect(await bicluster(truth.x, { samples: 'rows' })).toMatchObject({
      samples: 'rows',
      rowStructure: { criterion: 'spread' },
      columnStructure: { criterion: 'explained' },
    });
  });

  test.each(['rows', 'columns'])(
    'have their depths removed, when they are said to be the %s',
    async (samples) => {
      const { matrix } = simulate({ model: 'counts', rows: 60, columns: 40 });
      const { normalization } = await bicluster(matrix, { samples, normalize: 'log', lambda: 0 });
      expect(['rows', 'columns'].filter((axis) => normalization[axis].depths)).toEqual([samples]);
    },
  );

  test('of sparse counts are told from the features though they are more', async () => {
    const words = simulatedRows({ model: 'words', rows: 150, columns: 700 });
    for (const [x, samples] of [
      [words.x, 'columns'],
      [turned(words).x, 'rows'],
    ])
      expect((await bicluster(x, { normalize: 'auto', weights: {}, lambda: 0 })).samples).toBe(samples);
  });
});

test('groups of three that lie plainly apart are clusters', async () => {
  const normal = normals(3);
  const groups = range(27).map((sample) => sample % 9);
  const gradient = groups.map(() => normal());
  const x = range(120).map(() => {
    const [means, slope] = [range(9).map(() => 2 * normal()), 0.3 * normal()];
    return groups.map((group, j) => means[group] + slope * gradient[j] + 0.4 * normal());
  });
  expect(grouping((await bicluster(x)).columnLabels)).toEqual(groups);
});

test.each([1, 2, 3])(
  "with a count given, a far pair does not take a large cluster's place: seed %d",
  async (seed) => {
    const normal = normals(seed);
    const labels = [18, 18, 18, 2].flatMap((size, label) => Array(size).fill(label));
    const x = range(200).map(() => {
      const [shared, own, far] = [normal(), normal(), normal()];
      const means = [shared + own / 2, shared - own / 2, -shared, 2 * far];
      return labels.map((label) => Math.round(50 * 2 ** (0.4 * (means[label] + 1.5 * normal()))));
    });
    const { columnLabels } = await bicluster(x, { normalize: 'log', samples: 'columns', columnClusters: 3 });
    expect(grouping(columnLabels.slice(0, 54))).toEqual(grouping(labels.slice(0, 54)));
  },
);
