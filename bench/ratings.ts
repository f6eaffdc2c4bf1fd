// Ratings: held-out error, the recovery of planted groups, the calibration of confidence, and how time and memory grow.
// Run: npm run study:ratings -- [FILE with a header, and a row, a column and a value on each line]...
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { deserialize, serialize } from 'node:v8';
import { greatest, mean, range, rollup, rollups } from 'd3-array';
import { bicluster, confidence, predict } from '../src/core';
import { formatBytes } from '../src/core/base/errors';
import { adjustedRandIndex } from '../src/simulate';
import {
  byShrunkLevels,
  type Design,
  entryCounts,
  errorOf,
  plantRatings,
  type Ratings,
  split,
} from './support/ratings';
import { seeds } from './support/study';
import { average, ratio, seconds, startTable } from './support/table';

const USUAL = {
  rows: 1500,
  columns: 1000,
  entries: 90_000,
  groups: [4, 5],
  taste: 0.7,
} satisfies Partial<Design>;
const DESIGNS: Record<string, Omit<Design, 'seed'>> = {
  '4 × 5 tastes': USUAL,
  'faint tastes': { ...USUAL, taste: 0.3 },
  'no tastes': { ...USUAL, taste: 0 },
  '18 ratings a user': { ...USUAL, rows: 5000, columns: 3000 },
};
const WELL_SEEN = 20;
const BANDS = [
  [1, 2],
  [3, 5],
  [6, 10],
  [11, 20],
  [21, Number.POSITIVE_INFINITY],
];
const OPTIONS = { normalize: 'auto', backend: 'cpu' } as const;

function readRatings(path: string): Ratings {
  const lines = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const [rowIndices, columnIndices] = [0, 1].map((field) => {
    const places = new Map(
      [...new Set(lines.map((line) => line[field]))].map((name, place) => [name, place]),
    );
    return Int32Array.from(lines, (line) => places.get(line[field]) ?? 0);
  });
  const [rows, columns] = [rowIndices, columnIndices].map((items) => new Set(items).size);
  return {
    rows,
    columns,
    rowIndices,
    columnIndices,
    values: Float64Array.from(lines, (line) => Number(line[2])),
    absent: 'missing',
  };
}

async function score(table: Ratings) {
  const [given, hidden] = split(table);
  const fit = await bicluster(given, OPTIONS);
  const predicted = predict(fit, given, {
    rowIndices: hidden.rowIndices,
    columnIndices: hidden.columnIndices,
  });
  return { given, fit, error: errorOf(hidden, predicted) / errorOf(hidden, byShrunkLevels(given, hidden)) };
}

async function measureAccuracy(files: string[]): Promise<void> {
  const print = startTable('Held-out ratings', [
    'data',
    "error over shrunk levels'",
    'clusters',
    `ARI of rows with ${WELL_SEEN} entries`,
  ]);
  const judged: { entries: number; stated: number; isRight: boolean }[] = [];
  for (const [name, design] of Object.entries(DESIGNS)) {
    const [errors, agreements, counts]: [number[], number[], string[]] = [[], [], []];
    for (const seed of seeds(3)) {
      const { given, fit, error } = await score(plantRatings({ ...design, seed }));
      const entries = entryCounts(given.rowIndices, given.rows);
      const truth = (row: number) => row % design.groups[0];
      const seen = range(given.rows).filter((row) => entries[row] >= WELL_SEEN);
      errors.push(error);
      counts.push(`${fit.blocks.rows} × ${fit.blocks.columns}`);
      agreements.push(
        adjustedRandIndex(
          seen.map(truth),
          seen.map((row) => fit.rowLabels[row]),
        ),
      );
      // Confidence is given the number of clusters.
      if (fit.blocks.rows !== design.groups[0]) continue;
      const commonest = (rows: number[]) =>
        greatest(
          rollups(rows, (same) => same.length, truth),
          ([, size]) => size,
        )?.[0];
      const groups = rollup(seen, commonest, (row) => fit.rowLabels[row]);
      for (const [row, stated] of confidence(fit, given).rows.entries())
        judged.push({
          entries: entries[row],
          stated,
          isRight: groups.get(fit.rowLabels[row]) === truth(row),
        });
    }
    print([name, average(errors), counts.join(', '), design.taste > 0 ? average(agreements) : '']);
  }
  for (const file of files) {
    const { fit, error } = await score(readRatings(file));
    print([basename(file), error.toFixed(3), `${fit.blocks.rows} × ${fit.blocks.columns}`, '']);
  }
  const printBand = startTable('Confidence', [
    'entries of a row',
    'rows',
    'mean confidence',
    'share that is right',
  ]);
  for (const [least, most] of BANDS) {
    const band = judged.filter(({ entries }) => entries >= least && entries <= most);
    const shares = [mean(band, ({ stated }) => stated), mean(band, ({ isRight }) => Number(isRight))];
    printBand([
      Number.isFinite(most) ? `${least} to ${most}` : `${least} or more`,
      band.length,
      ...shares.map((share) => share?.toFixed(2) ?? ''),
    ]);
  }
}

const inProcess = (args: string[], input?: Buffer): Buffer =>
  execFileSync(process.execPath, [...process.execArgv, process.argv[1], ...args], {
    input,
    maxBuffer: 2 ** 28,
  });

/** Each in a process of its own, so that its peak memory is its own. Planting takes as much, so it has another. */
function measureScale(): void {
  const print = startTable('A fit in 100,000 × 20,000', [
    'entries',
    'time',
    'over the first',
    'peak memory',
    'clusters',
  ]);
  let first = 0;
  for (const entries of [300_000, 3_000_000]) {
    const input = inProcess(['--plant', String(entries)]);
    const [time, bytes, clusters] = JSON.parse(inProcess(['--fit'], input).toString());
    first ||= time;
    print([entries, seconds(time), ratio(time / first), formatBytes(bytes), clusters]);
  }
}

if (process.argv[2] === '--plant') {
  const table = plantRatings({
    ...USUAL,
    rows: 100_000,
    columns: 20_000,
    entries: Number(process.argv[3]),
    seed: seeds(1)[0],
  });
  process.stdout.write(serialize(table));
} else if (process.argv[2] === '--fit') {
  const table: Ratings = deserialize(await buffer(process.stdin));
  const start = performance.now();
  const { blocks } = await bicluster(table, OPTIONS);
  const time = (performance.now() - start) / 1000;
  console.log(
    JSON.stringify([time, process.resourceUsage().maxRSS * 1024, `${blocks.rows} × ${blocks.columns}`]),
  );
} else {
  await measureAccuracy(process.argv.slice(2));
  measureScale();
}
