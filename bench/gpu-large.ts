// Checks one fit of 2 million entries against the CPU, with buffers too small to hold the matrix whole.
// Run: npx tsx scripts/with-swiftshader.ts npx tsx bench/gpu-large.ts
import { bicluster } from '../src/core';
import { describeAdapter, findAdapter } from '../src/core/backend/gpu/adapter';
import { formatBytes } from '../src/core/base/errors';
import { adjustedRandIndex, simulate } from '../src/simulate';
import { claimingLimits, GpuMeter } from '../test/support/gpu-meter';

const MOST_BUFFER_BYTES = 6 * 2 ** 20;
/** Rounding may give the backends a few different neighbours, so the fits are close rather than equal. */
const BOUNDS = { objective: 1e-4, cells: 0.01, agreement: 0.99 };

const adapter = await findAdapter();
const device = await adapter.requestDevice();
Object.defineProperty(device, 'limits', {
  value: claimingLimits(device, { maxBufferSize: MOST_BUFFER_BYTES }),
});
const meter = new GpuMeter(device);
const { name, software } = describeAdapter(adapter.info);
console.log(`Adapter: ${name}${software ? ' (software)' : ''}`);

const { matrix } = simulate({ rows: 20_000, columns: 100 });
const options = { lambda: 4, tolerance: 0.01 };
const cpu = await bicluster(matrix, { ...options, backend: 'cpu' });
let gpu = cpu;
const counts = await meter.measure(async () => {
  gpu = await bicluster(matrix, { ...options, backend: 'gpu', device });
});
device.destroy();

for (const { backend, iterations, converged, objective, blocks } of [cpu, gpu]) {
  const steps = `${iterations} steps${converged ? '' : ', not converged'}`;
  console.log(
    `${backend}: ${steps}, objective ${objective.toFixed(2)}, ${blocks.rows} × ${blocks.columns} groups`,
  );
}
const squares = cpu.fitted.data.reduce((sum, cell, at) => sum + (cell - gpu.fitted.data[at]) ** 2, 0);
const cells = Math.sqrt(squares / matrix.data.length);
const objective = Math.abs(gpu.objective / cpu.objective - 1);
const agreement = adjustedRandIndex(cpu, gpu);
console.log(`Relative difference of the objectives: ${objective.toExponential(1)}`);
console.log(`Root-mean-square difference of the entries: ${cells.toExponential(1)}`);
console.log(`Adjusted Rand index of the biclusters: ${agreement.toFixed(4)}`);
console.log(`${counts.dispatches} dispatches in ${counts.submits} submits, and ${counts.reads.length} reads`);
console.log(
  `Peak memory ${formatBytes(counts.mostLiveBytes)}, largest buffer ${formatBytes(counts.largestBuffer)}`,
);

const agrees = objective <= BOUNDS.objective && cells <= BOUNDS.cells && agreement >= BOUNDS.agreement;
console.log(agrees ? 'The backends agree.' : 'The backends DISAGREE.');
process.exitCode = agrees ? 0 : 1;
