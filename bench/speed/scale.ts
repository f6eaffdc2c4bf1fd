// How the whole automatic fit grows, on the CPU backend.
import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { formatBytes } from '../../src/core/base/errors';
import { ratio, seconds, startTable } from '../support/table';
import type { Measured } from './one-fit';

/** `sources` are files, or shapes to simulate such as `1000x100`. */
export function measureScale(sources: string[]): void {
  const script = fileURLToPath(new URL('one-fit.ts', import.meta.url));
  const cores = availableParallelism();
  const runs = [
    ...['1000x100', '10000x100'].flatMap((source) => [
      { source, threads: 1 },
      { source, threads: cores },
    ]),
    ...sources.map((source) => ({ source, threads: cores })),
  ];
  const print = startTable('The whole automatic fit', [
    'matrix',
    'threads',
    'time',
    'over 1000 × 100',
    'peak memory',
    'over the matrix',
    'clusters',
    'ARI',
  ]);
  const firstTimes = new Map<number, number>();
  for (const { source, threads } of runs) {
    const output = execFileSync(process.execPath, [...process.execArgv, script, source, String(threads)], {
      encoding: 'utf8',
    });
    const run: Measured = JSON.parse(output);
    const first = firstTimes.get(threads) ?? run.seconds;
    firstTimes.set(threads, first);
    print([
      run.shape,
      threads,
      seconds(run.seconds),
      ratio(run.seconds / first),
      formatBytes(run.peakBytes),
      ratio(run.peakBytes / (8 * run.cells)),
      run.clusters,
      run.ari,
    ]);
  }
}
