// Column clusters against known classes, on files whose columns are named by their class, as the lung data's are.
// Run: npm run study:real -- [--seeds 30] FILE...
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { randomCauchy, randomLcg } from 'd3-random';
import { type BiclusterOptions, bicluster, type Matrix } from '../src/core';
import { adjustedRandIndex } from '../src/simulate';
import { readFileData, seeds } from './support/study';
import { average, startTable, withDeviation } from './support/table';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: { type: 'string', default: '30' } },
});
if (positionals.length === 0) throw new Error('Name at least one file, such as lung250.csv.');

/** t(1) is the standard Cauchy distribution. */
function withNoise(matrix: Matrix, seed: number): Matrix {
  const draw = randomCauchy.source(randomLcg(seed))();
  return { ...matrix, data: matrix.data.map((value) => value + draw()) };
}

const print = startTable('ARI of the column clusters', [
  'data',
  'shape',
  'classes',
  'nothing given',
  'clusters found',
  'count given',
  'count given, τ = ∞',
]);
for (const path of positionals) {
  const { matrix, columnNames } = await readFileData(path);
  const columnClusters = new Set(columnNames).size;
  const noisy = seeds(Number(values.seeds)).map((seed) => withNoise(matrix, seed));
  for (const [suffix, matrices] of [
    ['', [matrix]],
    [` + t(1), ${noisy.length} seeds`, noisy],
  ] as const) {
    if (matrices.length === 0) continue;
    const score = async (options: BiclusterOptions) => {
      const fits = [];
      for (const x of matrices) fits.push(await bicluster(x, options));
      const scores = fits.map((fit) => adjustedRandIndex(fit.columnLabels, columnNames));
      const many = fits.length > 1;
      return [
        many ? withDeviation(scores) : average(scores, 2),
        average(
          fits.map((fit) => fit.blocks.columns),
          many ? 1 : 0,
        ),
      ];
    };
    const [free, [given], [squared]] = [
      await score({}),
      await score({ columnClusters }),
      await score({ columnClusters, tau: Number.POSITIVE_INFINITY }),
    ];
    print([
      basename(path) + suffix,
      `${matrix.rows} × ${matrix.columns}`,
      columnClusters,
      ...free,
      given,
      squared,
    ]);
  }
}
