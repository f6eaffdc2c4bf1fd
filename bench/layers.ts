// Layers where they are planted, where none is, and against known groups. --peers adds R's plaid model and ISA.
// Run: npm run study:layers -- [--seeds 5] [--designs PATTERN] [--peers] [--limit SECONDS]
//      npm run study:layers -- --annotations SAMPLES.csv --by COLUMN,COLUMN [--peers] FILE
//      npm run study:layers -- FILE...      (files whose columns are named by their class)
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { group, max, mean, range, transpose } from 'd3-array';
import Papa from 'papaparse';
import { type BiclusterOptions, bicluster, type Matrix } from '../src/core';
import { findLayers } from '../src/core/find-layers';
import { BICLUSTER_PEERS, type FoundBiclusters, hasPeer, runBiclusterPeer } from './peers/biclusters';
import {
  type Bicluster,
  jaccard,
  LAYER_NOISES,
  type LayerDesign,
  type LayerNoise,
  PLANTED,
  plantLayers,
  scoreLayers,
  UNPLANTED,
} from './support/layer-designs';
import { readFileData, seeds } from './support/study';
import { average, ratio, startTable } from './support/table';

/** As many layers as an analyst would read. */
const READ = 12;
const ON_CPU = { samples: 'columns', backend: 'cpu', threads: 1 } as const;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: 'string', default: '5' },
    designs: { type: 'string', default: '' },
    peers: { type: 'boolean' },
    limit: { type: 'string', default: '300' },
    annotations: { type: 'string' },
    by: { type: 'string', default: '' },
  },
});
const peers = values.peers ? Object.entries(BICLUSTER_PEERS) : [];
for (const [, name] of peers) if (!hasPeer(name)) throw new Error(`R does not have ${name}.`);
const methods = ['rcbc', ...peers.map(([method]) => method)];

async function once<Result>(work: () => Promise<Result>): Promise<Result & { seconds: number }> {
  const start = performance.now();
  return { ...(await work()), seconds: (performance.now() - start) / 1000 };
}

/** The default fit, and what each method finds. */
async function runAll(matrix: Matrix, normalize: BiclusterOptions['normalize']) {
  const fit = await once(() => bicluster(matrix, { ...ON_CPU, normalize }));
  const runs: (FoundBiclusters | undefined)[] = [
    await once(() => findLayers(matrix, { ...ON_CPU, normalize })),
    ...peers.map(([, name]) => runBiclusterPeer(name, matrix, Number(values.limit))),
  ];
  return { fit, runs };
}

async function studyDesigns(
  title: string,
  designs: Record<string, LayerDesign>,
  noises: readonly LayerNoise[],
) {
  const print = startTable(title, [
    'noise',
    'design',
    'method',
    'recovery',
    'extra layers',
    'time over the fit',
    'time over rcbc',
    'unfinished',
  ]);
  for (const noise of noises) {
    const chosen = Object.entries(designs).filter(([name]) => `${noise} ${name}`.match(values.designs));
    const all = [];
    for (const [name, design] of chosen) {
      const own = [];
      for (const seed of seeds(Number(values.seeds))) {
        const { matrix, planted } = plantLayers(design, noise, seed);
        const { fit, runs } = await runAll(matrix, design.normalize);
        const score = ({ layers, seconds }: FoundBiclusters): Score => ({
          ...scoreLayers(planted, layers, matrix.columns),
          times: [fit, runs[0]].map((other) => seconds / (other?.seconds ?? Number.NaN)),
        });
        own.push(runs.map((run) => run && score(run)));
      }
      printScores(print, [noise, name], own);
      all.push(...own);
    }
    printScores(print, [noise, 'mean'], all);
  }
}

/** `times` are over the fit's and over that of rcbc's layers, on the same matrix. */
type Score = ReturnType<typeof scoreLayers> & { times: number[] };

function printScores(
  print: ReturnType<typeof startTable>,
  names: string[],
  runs: (Score | undefined)[][],
): void {
  for (const [at, scores] of transpose(runs).entries()) {
    const done = scores.filter((score) => score !== undefined);
    const recovery = mean(done, (score) => score.recovery)?.toFixed(3) ?? '';
    const extra = average(
      done.map((score) => score.extra),
      2,
    );
    print([
      ...names,
      methods[at],
      recovery,
      extra,
      ...[0, 1].map((over) => ratio(mean(done, ({ times }) => times[over]) ?? Number.NaN)),
      scores.length - done.length,
    ]);
  }
}

const groupsOf = <Label>(labels: ArrayLike<Label>): Map<Label, number[]> =>
  group(range(labels.length), (sample) => labels[sample]);
const samplesOf = (layers: Bicluster[] = []): number[][] => layers.map(({ columns }) => columns);
const bestMatch = (known: number[], found: number[][]): number =>
  max(found, (some) => jaccard(known, some)) ?? 0;

/** The annotations have a row for each of the file's columns, in their order. */
async function studyAnnotated(path: string, annotations: string): Promise<void> {
  const { data } = Papa.parse<Record<string, string>>(await readFile(annotations, 'utf8'), {
    header: true,
    skipEmptyLines: true,
  });
  const { fit, runs } = await runAll((await readFileData(path)).matrix, 'auto');
  const print = startTable(`Best Jaccard index among the first ${READ} layers, and among all`, [
    'group',
    'samples',
    'clusters',
    ...methods,
  ]);
  for (const column of values.by.split(',')) {
    for (const [name, known] of groupsOf(data.map((sample) => sample[column]))) {
      const matches = runs.map((run) =>
        [READ, undefined]
          .map((count) => (run ? bestMatch(known, samplesOf(run.layers.slice(0, count))).toFixed(2) : '–'))
          .join(', '),
      );
      print([
        `${column} ${name}`,
        known.length,
        bestMatch(known, [...groupsOf(fit.columnLabels).values()]).toFixed(2),
        ...matches,
      ]);
    }
  }
  print(['layers', '', '', ...runs.map((run) => run?.layers.length ?? 'unfinished')]);
  print(['time over the fit', '', '', ...runs.map((run) => (run ? ratio(run.seconds / fit.seconds) : ''))]);
}

async function studyClasses(paths: string[]): Promise<void> {
  const print = startTable("The classes' mean best Jaccard index", [
    'data',
    'layers',
    'clusters',
    ...methods.map((method) => `with ${method}`),
    'time over the fit',
  ]);
  const rows = [];
  for (const path of paths) {
    const { matrix, columnNames } = await readFileData(path);
    const { fit, runs } = await runAll(matrix, 'auto');
    const clusters = [...groupsOf(fit.columnLabels).values()];
    const matches = [[], ...runs.map((run) => samplesOf(run?.layers))].map(
      (added) =>
        mean(groupsOf(columnNames).values(), (known) => bestMatch(known, [...clusters, ...added])) ?? 0,
    );
    const row = [runs[0]?.layers.length ?? 0, ...matches, (runs[0]?.seconds ?? 0) / fit.seconds];
    print([basename(path).split('.')[0], ...row.map((value) => Number(value.toFixed(2)))]);
    rows.push(row);
  }
  print(['mean', ...transpose<number>(rows).map((column) => average(column))]);
}

if (values.annotations) await studyAnnotated(positionals[0], values.annotations);
else if (positionals.length > 0) await studyClasses(positionals);
else {
  await studyDesigns('Planted layers', PLANTED, LAYER_NOISES);
  await studyDesigns('Nothing planted', UNPLANTED, [...LAYER_NOISES, 'exponential']);
}
