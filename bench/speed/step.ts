// Yardsticks that need no R: a plain copy of memory, and the tests' dense solver.
import { bicluster } from '../../src/core';
import { cpuBackend } from '../../src/core/backend/cpu';
import { formulate } from '../../src/core/bicluster';
import { Job } from '../../src/core/input/job';
import { toSettings } from '../../src/core/input/options';
import type { Graph } from '../../src/core/math/graph';
import { prepare } from '../../src/core/prepare';
import { simulate } from '../../src/simulate';
import { solveDense } from '../../test/support/dense-reference';
import { ratio, seconds, startTable } from '../support/table';
import { timed } from '../support/timing';

const CG_STEPS = 4;
/** With its one fixed ρ the dense solver can run for many minutes, so its objective shows how far it got. */
const DENSE_STEPS = 200;
const backend = cpuBackend(async () => {}, 1);
const settings = toSettings({ refine: false });

async function problemOf(rows: number, columns: number) {
  const { observations } = await prepare(backend, simulate({ rows, columns }).matrix, settings);
  return (await formulate({ backend, observations, settings, job: new Job() })).problem;
}

/** What a step must read and write if every array passes once through each kernel that uses it. */
function stepBytes(cells: number, edgeCells: number): number {
  const gradient = 6 + CG_STEPS * (3 + 8);
  const prox = 5;
  return 4 * (cells * (gradient + prox) + 3 * edgeCells);
}

export async function compareWithCopy(): Promise<void> {
  const print = startTable(`One ADMM step with ${CG_STEPS} conjugate-gradient steps`, [
    'matrix',
    'time',
    'GB/s',
    "a copy's GB/s",
    'share of the copy',
  ]);
  for (const [rows, columns] of [
    [100, 100],
    [10_000, 100],
  ]) {
    const { scaled, graphs } = await problemOf(rows, columns);
    const solver = await backend.solver({
      cells: scaled.cells,
      rowGraph: graphs.rows,
      columnGraph: graphs.columns,
      method: 'joint',
    });
    const batch = {
      rowLambda: 1,
      columnLambda: 1,
      tau: 1,
      rowRho: 1,
      columnRho: 1,
      leastRho: 1e-6,
      missingRho: 1e-3,
      steps: 4,
      cgReduction: 0,
      cgSteps: CG_STEPS,
    };
    await solver.restart(batch);
    const step = (await timed(() => solver.run('joint', batch))).seconds / batch.steps;
    solver.dispose();
    const bytes = stepBytes(
      rows * columns,
      graphs.rows.from.length * columns + graphs.columns.from.length * rows,
    );
    const [source, target] = [new Uint8Array(bytes / 2).fill(1), new Uint8Array(bytes / 2)];
    const copy = (await timed(() => target.set(source))).seconds;
    print([
      `${rows} × ${columns}`,
      seconds(step),
      (bytes / step / 1e9).toFixed(1),
      (bytes / copy / 1e9).toFixed(1),
      (copy / step).toFixed(2),
    ]);
  }
}

export async function compareWithDense(): Promise<void> {
  const { matrix, graphs, tau } = await problemOf(40, 40);
  const { lambda } = await bicluster(matrix);
  const edges = ({ from, to, weights }: Graph) =>
    Array.from(weights, (weight, edge) => [from[edge], to[edge], weight] as const);
  const weights = { rowEdges: edges(graphs.rows), columnEdges: edges(graphs.columns) };
  const x = Array.from({ length: matrix.rows }, (_, row) =>
    Array.from(matrix.data.subarray(row * matrix.columns, (row + 1) * matrix.columns)),
  );
  const dense = await timed(
    () => solveDense({ x, ...weights, lambda, tau }, { tolerance: 1e-3, maxIterations: DENSE_STEPS }),
    1,
  );
  const own = await timed(() => bicluster(x, { weights, lambda, tau, backend: 'cpu', threads: 1 }), 15);
  const print = startTable('40 × 40 Cauchy, one λ', ['solver', 'time', 'speed-up', 'objective']);
  print([
    `dense reference, at most ${DENSE_STEPS} steps`,
    seconds(dense.seconds),
    '',
    dense.result.objective.toFixed(2),
  ]);
  print(['rcbc', seconds(own.seconds), ratio(dense.seconds / own.seconds), own.result.objective.toFixed(2)]);
}
