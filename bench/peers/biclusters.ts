// Runs R's plaid model or ISA, if R already has it.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { range } from 'd3-array';
import type { Matrix } from '../../src/core';
import type { Bicluster } from '../support/layer-designs';
import { inFolder } from './run';

export const BICLUSTER_PEERS = { plaid: 'biclust', ISA: 'isa2' };

export interface FoundBiclusters {
  layers: Bicluster[];
  seconds: number;
}

export const hasPeer = (name: string): boolean =>
  spawnSync('Rscript', ['-e', `library(${name})`]).status === 0;

/** Undefined if it failed, or was stopped at the time limit. */
export const runBiclusterPeer = (
  name: string,
  x: Matrix,
  limitSeconds: number,
): FoundBiclusters | undefined =>
  inFolder((folder) => {
    writeFileSync(join(folder, 'x.bin'), x.data);
    const script = fileURLToPath(new URL('biclusters.R', import.meta.url));
    const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
    const run = spawnSync('Rscript', [script, name, folder, String(x.rows)], {
      env,
      timeout: 1000 * limitSeconds,
    });
    if (run.status !== 0) return undefined;
    const [[seconds], ...lines] = readFileSync(join(folder, 'found.txt'), 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => line.split(' ').map(Number));
    return {
      seconds,
      layers: range(0, lines.length, 2).map((at) => ({ rows: lines[at], columns: lines[at + 1] })),
    };
  });
