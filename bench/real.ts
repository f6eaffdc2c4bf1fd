// Clusters against known classes, on files whose columns are named by their class, as the lung data's are.
// Run: npm run study:real -- [--noise SEEDS] FILE...
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { groups, max, min, shuffler, transpose as transposeLists } from 'd3-array';
import { randomCauchy } from 'd3-random';
import { type BiclusterOptions, bicluster, type Matrix } from '../src/core';
import { pickRows, transpose } from '../src/core/math/dense';
import { indices, seededRandom } from '../src/core/math/random';
import { adjustedRandIndex } from '../src/simulate';
import { python } from './peers/python';
import { explainedByRows, markersTogether } from './support/explained';
import { type Clusters, clusterByRivals, RIVALS } from './support/rivals';
import { readFileData, seeds } from './support/study';
import { average, startTable, withDeviation } from './support/table';

const AUTO: BiclusterOptions = { normalize: 'auto', backend: 'cpu' };
const ERROR_SHARE = 0.02;

const { values, positionals } = parseArgs({ allowPositionals: true, options: { noise: { type: 'string' } } });
if (positionals.length === 0) throw new Error('Name at least one file, such as lung250.csv.');

/** t(1) is the standard Cauchy distribution. */
function withNoise(matrix: Matrix, seed: number): Matrix {
  const draw = randomCauchy.source(seededRandom(seed, 'noise'))();
  return { ...matrix, data: matrix.data.map((value) => value + draw()) };
}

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

async function studyFile(path: string) {
  const { matrix, columnNames } = await readFileData(path);
  const counted = { ...AUTO, columnClusters: new Set(columnNames).size };
  const fit = await bicluster(matrix, AUTO);
  const [rows, columns] = [matrix.rows, matrix.columns].map((length) =>
    shuffler(seededRandom(length, 'order'))(indices(length)),
  );
  const shuffled = transpose(pickRows(transpose(pickRows(matrix, rows)), columns));
  const again = await bicluster(shuffled, { ...AUTO, seed: 1 });
  const before = {
    rowLabels: rows.map((row) => fit.rowLabels[row]),
    columnLabels: columns.map((column) => fit.columnLabels[column]),
  };
  const [spoiled, classes] = [withErrors(matrix), counted.columnClusters];
  const given = await bicluster(matrix, counted);
  const rivalsOn = (x: Matrix) => (python ? clusterByRivals(x, given.blocks.rows, classes) : []);
  const fits = [given, ...rivalsOn(matrix)];
  const scoreOf = ({ columnLabels }: Clusters) => adjustedRandIndex(columnLabels, columnNames);
  return {
    name: basename(path).split('.')[0],
    facts: [`${matrix.rows} × ${matrix.columns}`, classes, `${fit.blocks.rows} × ${fit.blocks.columns}`],
    unaided: scoreOf(fit),
    counted: fits.map(scoreOf),
    spoiled: [await bicluster(spoiled, counted), ...rivalsOn(spoiled)].map(scoreOf),
    explained: fits.map((clusters) => explainedByRows(matrix, clusters)),
    markers: fits.map(({ rowLabels }) => markersTogether(matrix, columnNames, rowLabels)),
    shuffled: adjustedRandIndex(before, again),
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
  for (const [kind, files] of groups(studied, ({ name }) =>
    name.startsWith('cancer-') ? 'cancer' : 'other',
  )) {
    const sets = `${files.length} ${kind}`;
    for (const score of ['unaided', 'counted', 'spoiled', 'explained', 'markers', 'shuffled'] as const) {
      const byMethod = transposeLists<number>(files.map((file) => [file[score]].flat()));
      print([sets, score, ...byMethod.map((scores) => average(scores, 2))]);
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
          adjustedRandIndex((await bicluster(withNoise(matrix, seed), options)).columnLabels, columnNames),
        );
      cells.push(withDeviation(scores));
    }
    print([basename(path), ...cells]);
  }
}

await (values.noise ? studyWithNoise(seeds(Number(values.noise))) : studyAsGiven());
