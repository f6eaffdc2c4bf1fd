// The methods paragraph says what each option did, and nothing that it did not.
import { range } from 'd3-array';
import { expect, test } from 'vitest';
import manifest from '../../package.json';
import { bicluster, cut } from '../../src/core';
import { describeMethods, openResult } from '../../src/io';
import { simulate } from '../../src/simulate';
import { fixture } from './reading';

const shape = { rows: 30, columns: 20, rowClusters: 3, columnClusters: 2 };
const { matrix: board } = simulate({ ...shape, noise: 'none', sigma: 0.3 });
const { matrix: counts } = simulate({ model: 'counts', rows: 120, columns: 30 });

async function fitted(fit, matrix = board) {
  const [rowNames, columnNames] = [matrix.rows, matrix.columns].map((length) => range(length).map(String));
  const dataset = { matrix, rowNames, columnNames, rowAnnotations: [], columnAnnotations: [] };
  return { dataset, result: await bicluster(matrix, fit), settings: { fit } };
}

function expectSaid(text, said, unsaid = []) {
  for (const words of said) expect(text).toContain(words);
  for (const words of [...unsaid, 'undefined', ' NaN', 'Infinity', '[object'])
    expect(text).not.toContain(words);
}

const chain = { rowEdges: range(29).map((row) => [row, row + 1, 1]) };
const [FIRST_STAGE, FUSED_LABELS] = ['on a convex clustering path', 'The labels were the fused groups'];

test.each([
  [
    {},
    [
      `30 rows and 20 columns was clustered with rcbc ${manifest.version}`,
      'did not normalise',
      FIRST_STAGE,
      'The number of row and of column clusters was chosen by the Bayesian information criterion',
      'solved by ADMM, with the Huber loss and weights made to fuse those clusters',
      '3 row clusters and 2 column clusters. These are exactly the fused groups',
      '"Robust convex biclustering with a tuning-free method"',
    ],
    ['cross-validation', 'missing', 'seed', 'Stability', 'cut'],
  ],
  [{ rowClusters: 2, seed: 7 }, ['row clusters was set to 2.', 'column clusters was chosen', 'seed was 7']],
  [
    { axes: 'rows' },
    ['Clusters of rows were', 'on the rows alone', 'every column on its own'],
    ['column cluster'],
  ],
  [{ tau: Infinity }, ['squared loss'], ['Huber', 'robust low-rank', 'τ']],
  [
    { tau: 1.5, lambda: 0 },
    ['τ was fixed', 'λ was fixed', 'λ = 0 and τ = 1.5', FUSED_LABELS],
    ['was chosen'],
  ],
  [{ lambda: 'cv', folds: 3 }, ['3-fold cross-validation', 'fuse at that λ were merged'], ['provably']],
  [
    { refine: false },
    ['graph of near neighbours', 'best matched those clusters', FUSED_LABELS],
    ['weights made'],
  ],
  [{ refine: false, lambda: 1, rowNeighbors: 4 }, ['set to 4 for each row', FUSED_LABELS], [FIRST_STAGE]],
  [
    { preset: 'paper', folds: 2, maxIterations: 20 },
    ['Dykstra', 'tuning-free equation', 'ξ = 0.001', '2-fold', 'squared error', FUSED_LABELS],
    [FIRST_STAGE, 'ADMM', 'low-rank', 'information criterion'],
  ],
  [{ weights: 'paper', delta: 2 }, [FIRST_STAGE, 'δ = 2', 'best matched'], ['weights made', FUSED_LABELS]],
  [{ weights: chain, lambda: 2 }, ['graph of 29 row edges and 0 column edges', FUSED_LABELS], [FIRST_STAGE]],
  [
    { weights: chain, lambda: 2, rowClusters: 3 },
    [
      FIRST_STAGE,
      'set to 3',
      "column clusters was that of the solution's groups",
      'need not be the fused groups',
    ],
    [FUSED_LABELS],
  ],
  [{ lambda: 0.05, maxIterations: 1 }, ['stopped unconverged after 1 iteration']],
])('with options %#', async (fit, said, unsaid) =>
  expectSaid(describeMethods(await fitted(fit)), said, unsaid),
);

test.each([
  ['tuning-free', 'was set by the tuning-free equation'],
  [0.001, 'τ = 0.001, was fixed'],
])("with tau %j, the pilot's τ gets the credit for the clusters", async (tau, words) => {
  const text = describeMethods(await fitted({ tau }));
  const [, choosing, solve] =
    /clusters were chosen, τ = ([\d.]+), came from the residuals.*?That of the solve(.*?)The strength/.exec(
      text,
    );
  // Huber's 1.345 deviations of the noise.
  expect(Number(choosing)).toBeCloseTo(1.345 * 0.3, 1);
  expect(solve).toContain(words);
});

test('a larger τ that was given does both jobs', async () =>
  expectSaid(
    describeMethods(await fitted({ tau: 2 })),
    ['The Huber threshold τ was fixed.'],
    ['That of the solve'],
  ));

test('counts are normalised, and each axis names its own criterion', async () => {
  const saved = await fitted({ normalize: 'auto' }, counts);
  saved.result.columnStructure.criterion = 'spread';
  saved.result.rowStructure.criterion = 'explained';
  expectSaid(describeMethods(saved), [
    'with the columns taken as the samples',
    'first divided each column by its depth, took log2(x + ',
    'column clusters was chosen by the share of their spread',
    'row clusters was chosen by how much they explain',
  ]);
});

const depths = { axis: 'columns', kind: 'depths', values: range(30).map((at) => 1000 + at) };

test.each([
  [{ normalize: 'log' }, ['by its depth, took'], ['kept the', 'whole table']],
  [{ normalize: 'log', keepDepths: true }, ["kept the samples' depths"], ['by its depth']],
  [{ normalize: 'levels', keepDepths: true }, ["kept the samples' levels and removed row levels"]],
  [{ normalize: 'log', baseline: depths }, ['by its depth in the whole table']],
  [
    { normalize: 'levels', baseline: { ...depths, kind: 'levels' } },
    ["the samples' as they are in the whole table"],
  ],
  [
    { batch: range(30).map((at) => at % 3) },
    ["removed each row's differences between 3 batches"],
    ['did not normalise'],
  ],
])('what is taken from the samples is told: %#', async (fit, said, unsaid) =>
  expectSaid(describeMethods(await fitted({ ...fit, samples: 'columns' }, counts)), said, unsaid),
);

test('barely seen rows are a cluster of their own only until a cut joins them to others', async () => {
  const matrix = { ...counts, data: counts.data.slice().fill(0, 0, 40 * 30) };
  const saved = await fitted({ normalize: 'auto' }, matrix);
  const [faint, own] = [
    `${saved.result.barelySeen.rows.length} barely seen rows had no say`,
    'cluster of their own',
  ];
  expectSaid(describeMethods(saved), [faint, `${own}, row cluster ${saved.result.rowLabels[0] + 1}.`]);
  expectSaid(
    describeMethods({ ...saved, result: cut(saved.result, matrix, { rowClusters: 1 }) }),
    [faint],
    [own],
  );
});

test('a symmetric matrix has one count and no samples', async () => {
  const data = Float64Array.from(range(144), (at) => Math.abs((at % 12) ** 2 - Math.floor(at / 12) ** 2));
  expectSaid(
    describeMethods(await fitted({ rowClusters: 2 }, { data, rows: 12, columns: 12 })),
    ['taken as symmetric', 'of row and of column clusters was set to 2'],
    ['samples'],
  );
});

test('what was done before and after the fit is told in order', async () => {
  const data = board.data.slice().fill(Number.NaN, 0, 2);
  const saved = await fitted({}, { ...board, data });
  const settings = {
    fit: {},
    input: 'x.xlsx',
    read: { sheet: 'Counts', dropRows: ['MT-*'], missing: ['-999'] },
    prepare: { transpose: true, log: true, top: 30, topBy: 'auto', scale: 'rows' },
    cuts: [{ rowClusters: 5 }, { lambda: 0.123456 }],
    solvedAt: 4,
  };
  const result = cut(saved.result, saved.dataset.matrix, { rowClusters: 5 });
  const stability = {
    resamples: 50,
    rows: [{ jaccard: 0.599 }, { jaccard: 0.9 }],
    columns: [{ jaccard: 1 }],
    counts: {
      rows: {
        agreed: 40,
        others: [
          { count: 4, resamples: 9 },
          { count: 6, resamples: 1 },
        ],
      },
    },
  };
  const parts = [
    'x.xlsx .sheet "Counts"',
    '"MT-\\*" were left out.*"-999" were taken as missing',
    'transposed.*log2.1 . x.*30 most variable rows .by variance.*rows were centred',
    '2 missing entries',
    'solved again at a λ chosen by hand',
    'cut into 5 row clusters, then at λ = 0.123',
    'has 5 row clusters.*need not be',
    '50 bootstrap resamples.*0.59 to 0.90 for the row clusters and 1.00 for the column clusters',
    'same number of row clusters in 40 of 50 resamples, and otherwise 4 or 6',
  ];
  expect(describeMethods({ ...saved, result, settings, stability })).toMatch(new RegExp(parts.join('.*')));
});

test('a --top that dropped nothing is not told', async () =>
  expectSaid(
    describeMethods({ ...(await fitted({})), settings: { fit: {}, prepare: { top: 31 } } }),
    [],
    ['variable'],
  ));

test.each([
  ['were not saved', undefined],
  ['are not known to this release', { fit: { later: 1 } }],
])('nothing is claimed of options that %s', async (_, settings) =>
  expectSaid(
    describeMethods({ ...(await fitted({ preset: 'paper', lambda: 1 })), settings }),
    ['convex biclustering problem with the Huber loss', 'λ = 1 '],
    [FIRST_STAGE, 'ADMM', 'default'],
  ),
);

test("an earlier release's result is not said to have today's two stages", async () =>
  expectSaid(
    describeMethods(await openResult(fixture('result-v1.json'))),
    ['awkward.csv', 'an early release', 'squared loss', 'weights as supplied', 'λ = 0.75', 'need not be'],
    [FIRST_STAGE, 'weights made', manifest.version],
  ));
