// The host's own time in a large automatic fit on the GPU backend, beside the dispatches, bytes and reads.
// Every call goes to the GPU backend with its kernels skipped, and the CPU backend gives the answer off the clock. So
// the time is what remains with an infinitely quick GPU, and it can be measured on any adapter.
// Run: npx tsx scripts/with-swiftshader.ts npx tsx bench/gpu-host.ts [[counts:]ROWSxCOLUMNS]...
import { min, range, sum } from 'd3-array';
import type { Matrix } from '../src/core';
import type { Backend } from '../src/core/backend/backend';
import { cpuBackend } from '../src/core/backend/cpu';
import { openGpuBackend } from '../src/core/backend/gpu';
import { findAdapter } from '../src/core/backend/gpu/adapter';
import { formatBytes } from '../src/core/base/errors';
import { runPipeline } from '../src/core/bicluster';
import { Job } from '../src/core/input/job';
import { toSettings } from '../src/core/input/options';
import { simulate } from '../src/simulate';
import { GpuMeter } from '../test/support/gpu-meter';
import { loadSource } from './support/study';
import { seconds, startTable } from './support/table';

const adapter = await findAdapter();
const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
const device = await adapter.requestDevice({
  requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
});
const meter = new GpuMeter(device, { skipsKernels: true });
let answering = 0;

type Calls = Record<string, (...given: unknown[]) => unknown>;

/** Calls both, and returns what the CPU's gave. Their solvers and sketches are paired in turn. */
function pair<Both extends object>(gpu: Both, cpu: Both): Both {
  return new Proxy(gpu, {
    get(_, name: string) {
      if (typeof (gpu as Calls)[name] !== 'function') return (gpu as Calls)[name];
      return async (...given: unknown[]) => {
        const unanswered = await (gpu as Calls)[name](...given);
        const start = performance.now();
        const answer = await (cpu as Calls)[name](...given);
        answering += performance.now() - start;
        return name === 'solver' || name === 'sketch' ? pair(unanswered as object, answer as object) : answer;
      };
    },
  });
}

/** The unit of the host's time: a loop that takes the square root of each entry into another array. */
function plainPass({ data }: Matrix): number {
  const into = new Float64Array(data.length);
  const times = range(9).map(() => {
    const start = performance.now();
    for (let at = 0; at < data.length; at++) into[at] = Math.sqrt(Math.abs(data[at]));
    return performance.now() - start;
  });
  return (min(times) ?? Number.NaN) / 1000;
}

async function measureFit(matrix: Matrix) {
  const job = new Job();
  const [gpu, cpu] = [
    await openGpuBackend({ device, hardwareOnly: false, pause: job.pause }),
    cpuBackend(job.pause, 1),
  ];
  answering = 0;
  const start = performance.now();
  const counts = await meter.measure(() =>
    runPipeline(pair<Backend>(gpu, cpu), matrix, toSettings({ normalize: 'auto' }), job),
  );
  const hostSeconds = (performance.now() - start - answering - counts.waitingMs) / 1000;
  for (const backend of [gpu, cpu]) backend.dispose();
  return { ...counts, hostSeconds, cpuSeconds: answering / 1000 };
}

const print = startTable('A whole automatic fit, with the kernels skipped', [
  'matrix',
  "the host's time",
  'in plain passes',
  'the kernels on one CPU thread',
  'dispatches',
  'bytes bound',
  'reads',
  'uploaded',
  'read back',
  'peak memory',
]);
// Compiling, of shaders and of JavaScript, is kept out of the time.
for (const model of ['checkerboard', 'counts'] as const)
  await measureFit(simulate({ model, rows: 5000, columns: 100 }).matrix);
for (const source of process.argv.length > 2 ? process.argv.slice(2) : ['counts:2000x5000', '100000x100']) {
  const { matrix } = await loadSource(source);
  const fits = [await measureFit(matrix), await measureFit(matrix), await measureFit(matrix)];
  const [, fit] = fits.sort((a, b) => a.hostSeconds - b.hostSeconds);
  print([
    source,
    seconds(fit.hostSeconds),
    Math.round(fit.hostSeconds / plainPass(matrix)),
    seconds(fit.cpuSeconds),
    fit.dispatches,
    formatBytes(fit.boundBytes),
    fit.reads.length,
    ...[sum(fit.uploads), sum(fit.reads), fit.mostLiveBytes].map(formatBytes),
  ]);
}
device.destroy();
