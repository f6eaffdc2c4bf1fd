// Runs an R peer, if R already has it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Matrix } from '../../src/core';

const TIME_LIMIT_MS = 300_000;

export interface PeerRun {
  seconds: number;
  weights: { rowEdges: number[][]; columnEdges: number[][] };
  /** One solution for each λ. */
  fits: Matrix[];
}

const chunks = (values: Float64Array, size: number): Float64Array[] =>
  Array.from({ length: values.length / size }, (_, at) => values.subarray(at * size, (at + 1) * size));

/** Gives `work` a folder that is removed afterwards. */
export function inFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'rcbc-peer-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The run, or why there was none. */
export function runPeer(
  name: 'RcvxBiclustr' | 'cvxbiclustr' | 'CCMMR',
  x: Matrix,
  tau: number,
  lambdas: number[],
): PeerRun | string {
  if (spawnSync('Rscript', ['-e', `library(${name})`]).status !== 0) return `R does not have ${name}`;
  return inFolder((folder) => {
    writeFileSync(join(folder, 'x.bin'), x.data);
    const script = fileURLToPath(new URL('peer.R', import.meta.url));
    const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
    const args = [script, name, folder, x.rows, tau, ...lambdas].map(String);
    const { status, error, stderr } = spawnSync('Rscript', args, {
      env,
      timeout: TIME_LIMIT_MS,
      encoding: 'utf8',
    });
    if (status !== 0) return `${name} did not finish: ${error?.message ?? stderr}`;
    const read = (file: string) =>
      new Float64Array(Uint8Array.from(readFileSync(join(folder, `${file}.bin`))).buffer);
    const edges = (file: string) => chunks(read(file), 3).map((edge) => Array.from(edge));
    return {
      seconds: read('seconds')[0],
      weights: { rowEdges: edges('rowEdges'), columnEdges: edges('columnEdges') },
      fits: chunks(read('fits'), x.data.length).map((data) => ({ ...x, data })),
    };
  });
}
