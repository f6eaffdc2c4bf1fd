// Counts the GPU's dispatches, bytes and reads back, for one step and for a whole automatic fit.
// The counts depend on the problem, not on the adapter's speed.
// Run: npx tsx scripts/with-swiftshader.ts npx tsx bench/gpu-counts.ts
import { sum } from 'd3-array';
import { bicluster } from '../src/core';
import { openGpuBackend } from '../src/core/backend/gpu';
import { findAdapter } from '../src/core/backend/gpu/adapter';
import { formatBytes } from '../src/core/base/errors';
import { emptyGraph, type Graph } from '../src/core/math/graph';
import { simulate } from '../src/simulate';
import { type Counts, GpuMeter } from '../test/support/gpu-meter';

/** About what the default graph has. */
const EDGES_PER_NODE = 4;

const device = await (await findAdapter()).requestDevice();
const meter = new GpuMeter(device);

function printTable(header: string[], rows: (string | number)[][]): void {
  for (const row of [header, header.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}

function ring(nodes: number): Graph {
  const graph = emptyGraph(nodes, nodes * EDGES_PER_NODE);
  graph.weights.fill(1).forEach((_, edge) => {
    graph.from[edge] = edge % nodes;
    graph.to[edge] = (edge + 1 + Math.floor(edge / nodes)) % nodes;
  });
  return graph;
}

/** Each part of a batch is the difference between two batches. */
async function countStep(rows: number, columns: number): Promise<string[]> {
  const backend = await openGpuBackend({ device, hardwareOnly: false, pause: async () => {} });
  const cells = simulate({ rows, columns }).matrix;
  const solver = await backend.solver({
    cells,
    rowGraph: ring(rows),
    columnGraph: ring(columns),
    method: 'joint',
  });
  const penalty = { rowLambda: 1, columnLambda: 1, tau: 1 };
  await solver.restart(penalty);
  const batch = (steps: number, cgSteps: number) =>
    meter.measure(() =>
      solver.run('joint', {
        ...penalty,
        rowRho: 1,
        leastRho: 1e-6,
        missingRho: 1e-3,
        columnRho: 1,
        cgReduction: 0,
        steps,
        cgSteps,
      }),
    );
  const [noStep, oneStep, oneCgStep] = [await batch(0, 0), await batch(1, 0), await batch(1, 1)];
  const inMatrices = (bytes: number) => (bytes / (4 * rows * columns)).toFixed(1);
  const part = (more: Counts, less?: Counts) =>
    `${more.dispatches - (less?.dispatches ?? 0)}, ${inMatrices(more.boundBytes - (less?.boundBytes ?? 0))}`;
  const memory = inMatrices(meter.liveBytes);
  backend.dispose();
  const transfers = `${oneCgStep.reads.length} of ${sum(oneCgStep.reads)} bytes`;
  return [
    `${rows} × ${columns}`,
    part(noStep),
    part(oneStep, noStep),
    part(oneCgStep, oneStep),
    transfers,
    memory,
  ];
}

async function countFit(rows: number, columns: number): Promise<(string | number)[]> {
  const { matrix } = simulate({ rows, columns });
  const counts = await meter.measure(() => bicluster(matrix, { backend: 'gpu', device }));
  const { dispatches, submits, reads, uploads, boundBytes, mostLiveBytes } = counts;
  const bytes = [boundBytes, sum(uploads), sum(reads), mostLiveBytes].map(formatBytes);
  return [`${rows} × ${columns}`, dispatches, submits, reads.length, ...bytes];
}

console.log('Dispatches and bytes bound. Bytes are in multiples of the matrix in f32.\n');
printTable(
  ['matrix', 'each batch', 'each step', 'each CG step', 'reads a batch', 'memory'],
  [await countStep(1000, 100), await countStep(5000, 20), await countStep(20, 5000)],
);
console.log('A whole automatic fit.\n');
printTable(
  ['matrix', 'dispatches', 'submits', 'reads', 'bytes bound', 'uploaded', 'read back', 'peak memory'],
  [await countFit(100, 100), await countFit(1000, 20)],
);
device.destroy();
