// What the doctor finds out: the adapter, whether each backend is right, and how long each takes.

import type { BiclusterOptions, BiclusterResult, Matrix } from '../../core';
import { bicluster, biclusterPath, RcbcError } from '../../core';
import { type AdapterFacts, describeAdapter, findAdapter } from '../../core/hardware';
import { adjustedRandIndex, simulate } from '../../simulate';

const LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxComputeWorkgroupsPerDimension',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupStorageSize',
] as const;

/** A solve stops at a residual of 1e-5 robust scales, which leaves the backends well within this. */
const MOST_CELL_DIFFERENCE = 0.01;

export interface Adapter extends AdapterFacts {
  limits: Record<(typeof LIMITS)[number], number>;
}

export interface Check {
  name: string;
  passed: boolean;
  detail: string;
}

export interface Timing {
  rows: number;
  columns: number;
  cpuSeconds: number;
  /** Null without an adapter, or where it failed. */
  adapterSeconds: number | null;
  /** The adjusted Rand index of the two fits' biclusters. */
  agreement: number | null;
  failure: string | null;
}

/** A fault of the GPU is a finding. Any other error is not. */
export async function orFault<Result>(work: Promise<Result>): Promise<Result | RcbcError> {
  return work.catch((error) => {
    if (error instanceof RcbcError) return error;
    throw error;
  });
}

export async function inspectAdapter(): Promise<Adapter> {
  const { info, limits } = await findAdapter();
  const chosen = Object.fromEntries(LIMITS.map((name) => [name, limits[name]]));
  return { ...describeAdapter(info), limits: chosen as Adapter['limits'] };
}

const CLUSTERS = { rowClusters: 2, columnClusters: 2 };

const smallCheckerboard = () =>
  simulate({ rows: 16, columns: 12, ...CLUSTERS, noise: 'none', sigma: 0.3, missing: 0.05 });

export async function checkClusters(backend: 'cpu' | 'gpu'): Promise<Omit<Check, 'name'>> {
  const truth = smallCheckerboard();
  const agreement = adjustedRandIndex(await bicluster(truth.matrix, { ...CLUSTERS, backend }), truth);
  return { passed: agreement === 1, detail: `adjusted Rand index ${agreement.toFixed(3)}` };
}

/** The graph is given, because rounding may rightly choose other neighbours. */
export async function checkSolutions(): Promise<Omit<Check, 'name'>> {
  const { matrix } = smallCheckerboard();
  const ring = (nodes: number) => Array.from({ length: nodes }, (_, node) => [node, (node + 1) % nodes, 1]);
  const weights = { rowEdges: ring(matrix.rows), columnEdges: ring(matrix.columns) };
  const options: BiclusterOptions = { lambda: 1, tau: 2, weights, tolerance: 1e-5 };
  const cpu = await bicluster(matrix, { ...options, backend: 'cpu' });
  const gpu = await bicluster(matrix, { ...options, backend: 'gpu' });
  const difference = Math.max(...cpu.fitted.data.map((cell, at) => Math.abs(cell - gpu.fitted.data[at])));
  const passed = gpu.converged && difference <= MOST_CELL_DIFFERENCE;
  return { passed, detail: `entries differ by at most ${difference.toExponential(1)}` };
}

export async function timed<Result>(work: () => Promise<Result>): Promise<[Result, seconds: number]> {
  const start = performance.now();
  return [await work(), (performance.now() - start) / 1000];
}

type Labels = Pick<BiclusterResult, 'rowLabels' | 'columnLabels'>;

/** What is timed. Each gives the labels by which the backends are compared. */
const WORKS = {
  fit: (matrix, backend) => bicluster(matrix, { backend }),
  // On neighbours' weights the problem does not collapse to its blocks, so every step is on the whole matrix.
  solve: (matrix, backend) => bicluster(matrix, { backend, refine: false, lambda: 4 }),
  async path(matrix, backend) {
    const path: Labels[] = [];
    for await (const { rowLabels, columnLabels } of biclusterPath(matrix, { backend }))
      path.push({ rowLabels, columnLabels });
    return path[Math.floor(path.length / 2)];
  },
} satisfies Record<string, (matrix: Matrix, backend: 'cpu' | 'gpu') => Promise<Labels>>;

export type Work = keyof typeof WORKS;

/** A call shorter than this is made again, or the backend that goes first would pay for compiling the host's code. */
const BRIEF_SECONDS = 2;

async function quickest<Result>(work: () => Promise<Result>): Promise<[Result, seconds: number]> {
  const [result, seconds] = await timed(work);
  return [result, seconds < BRIEF_SECONDS ? Math.min(seconds, (await timed(work))[1]) : seconds];
}

/** The whole call on each backend. */
export async function timeWork(
  work: Work,
  rows: number,
  columns: number,
  hasAdapter: boolean,
): Promise<Timing> {
  const { matrix } = simulate({ rows, columns });
  const run = (backend: 'cpu' | 'gpu'): Promise<Labels> => WORKS[work](matrix, backend);
  const [cpu, cpuSeconds] = await quickest(() => run('cpu'));
  const timing = { rows, columns, cpuSeconds, adapterSeconds: null, agreement: null, failure: null };
  if (!hasAdapter) return timing;
  const [gpu, adapterSeconds] = await quickest(() => orFault(run('gpu')));
  if (gpu instanceof RcbcError) return { ...timing, failure: gpu.message };
  return { ...timing, adapterSeconds, agreement: adjustedRandIndex(cpu, gpu) };
}
