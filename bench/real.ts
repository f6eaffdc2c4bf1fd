// Clusters against known classes, on files whose columns are named by their class, as the lung data's are.
// Run: npm run study:real -- [--noise SEEDS] FILE...
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { groups, max, min, shuffler, transpose } from 'd3-array';
import { type BiclusterOptions, bicluster, type Matrix } from '../src/core';
import { pickColumns, pickRows } from '../src/core/math/dense';
import { indices, seededRandom } from '../src/core/math/random';
import { adjustedRandIndex } from '../src/simulate';
import { python } from './peers/python';
import { explainedByRows, markersTogether } from './support/explained';
import { type Clusters, clusterByRivals, RIVALS } from './support/rivals';
import { readFileData, seeds, withCauchyNoise } from './support/study';
import { average, startTable, withDeviation } from './support/table';

const AUTO: BiclusterOptions = { normalize: 'auto', backend: 'cpu' };
const ERROR_SHARE = 0.02;
const KEPT_SHARE = 0.9;
const SCORES = [
  'unaided',
  'counted',
  'spoiled',
  'explained',
  'markers',
  'solved',
  'unrefined',
  'thinned',
  'shuffled',
] as const;

const { values, positionals } = parseArgs({ allowPositionals: true, options: { noise: { type: 'string' } } });
if (positionals.length === 0) throw new Error('Name at least one file, such as lung250.csv.');

/** Some cells become up to 100 times the largest, of either sign if the data has both. */
function withErrors(matrix: Matrix): Matrix {
  const random = seededRandom(0, 'errors');
  const [isSigned, largest] = [
    (min(matrix.data) ?? 0) < 0,
    max(matrix.data, (value) => Math.abs(value)) ?? 1,
  ];
  const error = () => Math.round(largest * 10 ** (2 * random())) * (isSigned ? Math.sign(random() - 0.5) : 1);
  return { ...matrix, data: matrix.data.map((value) => (random() < ERROR_SHARE ? error() : value)) };
}

/** The labels of some of the rows and columns: in `fit`, and in a fit of them alone, in another order. */
async function refitted(
  matrix: Matrix,
  fit: Clusters,
  share: number,
): Promise<[before: Clusters, after: Clusters]> {
  const [rows, columns] = [matrix.rows, matrix.columns].map((length) =>
    shuffler(seededRandom(length, 'order'))(indices(length)).subarray(0, Math.ceil(share * length)),
  );
  const before = {
    rowLabels: Array.from(rows, (row) => fit.rowLabels[row]),
    columnLabels: Array.from(columns, (column) => fit.columnLabels[column]),
  };
  return [before, await bicluster(pickColumns(pickRows(matrix, rows), columns), { ...AUTO, seed: 1 })];
}

async function studyFile(path: string) {
  const { matrix, columnNames } = await readFileData(path);
  const counted = { ...AUTO, columnClusters: new Set(columnNames).size };
  const withRivals = async (x: Matrix): Promise<Clusters[]> => {
    const given = await bicluster(x, counted);
    return [given, ...(python ? clusterByRivals(x, given) : [])];
  };
  const scoreOf = ({ columnLabels }: Clusters) => adjustedRandIndex(columnLabels, columnNames);
  const fit = await bicluster(matrix, AUTO);
  const fits = await withRivals(matrix);
  const [whole, thinned] = await refitted(matrix, fit, KEPT_SHARE);
  return {
    name: basename(path).split('.')[0],
    facts: [
      `${matrix.rows} × ${matrix.columns}`,
      counted.columnClusters,
      `${fit.blocks.rows} × ${fit.blocks.columns}`,
    ],
    unaided: scoreOf(fit),
    counted: fits.map(scoreOf),
    spoiled: (await withRivals(withErrors(matrix))).map(scoreOf),
    explained: fits.map((clusters) => explainedByRows(matrix, clusters)),
    markers: fits.map(({ rowLabels }) => markersTogether(matrix, columnNames, rowLabels)),
    solved: adjustedRandIndex(fit, await bicluster(matrix, { ...AUTO, lambda: fit.lambda })),
    unrefined: scoreOf(await bicluster(matrix, { ...counted, refine: false })),
    thinned: adjustedRandIndex(whole.columnLabels, thinned.columnLabels),
    shuffled: adjustedRandIndex(...(await refitted(matrix, fit, 1))),
  };
}

async function studyAsGiven(): Promise<void> {
  const methods = ['rcbc', ...(python ? RIVALS : [])];
  const printFile = startTable("ARI of the columns, with normalize: 'auto'", [
    'data',
    'shape',
    'classes',
    'clusters',
    'rcbc, nothing given',
    ...methods,
  ]);
  const studied = [];
  for (const path of positionals) {
    const file = await studyFile(path);
    printFile([
      file.name,
      ...file.facts,
      ...[file.unaided, ...file.counted].map((score) => score.toFixed(2)),
    ]);
    studied.push(file);
  }
  const print = startTable('Means', ['sets', 'score', ...methods]);
  const kinds = groups(studied, ({ name }) => (name.startsWith('cancer-') ? 'cancer' : 'other'));
  for (const [kind, files] of [...kinds, ['in all', studied] as const]) {
    const sets = `${files.length} ${kind}`;
    for (const score of SCORES) {
      const byMethod = transpose<number>(files.map((file) => [file[score]].flat()));
      print([sets, score, ...byMethod.map((scores) => average(scores))]);
    }
  }
}

async function studyWithNoise(runs: number[]): Promise<void> {
  const print = startTable(`With t(1) noise added, ${runs.length} seeds`, [
    'data',
    'nothing given',
    "`'auto'`",
    'count given',
    'count given, τ = ∞',
  ]);
  for (const path of positionals) {
    const { matrix, columnNames } = await readFileData(path);
    const columnClusters = new Set(columnNames).size;
    const cells = [];
    for (const options of [{}, AUTO, { columnClusters }, { columnClusters, tau: Number.POSITIVE_INFINITY }]) {
      const scores = [];
      for (const seed of runs)
        scores.push(
          adjustedRandIndex(
            (await bicluster(withCauchyNoise(matrix, seed), options)).columnLabels,
            columnNames,
          ),
        );
      cells.push(withDeviation(scores));
    }
    print([basename(path), ...cells]);
  }
}

await (values.noise ? studyWithNoise(seeds(Number(values.noise))) : studyAsGiven());
