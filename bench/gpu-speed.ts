// The default fit on a hardware GPU, beside the CPU backend on every core and on two.
// Run: npx tsx bench/gpu-speed.ts [FILE or [counts:]ROWSxCOLUMNS]...
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { type BiclusterOptions, bicluster } from '../src/core';
import { describeAdapter, findAdapter, openGpuBackend, threadCount } from '../src/core/hardware';
import { adjustedRandIndex } from '../src/simulate';
import { loadSource } from './support/study';
import { ratio, seconds, startTable } from './support/table';
import { timed } from './support/timing';

const SOURCES = ['10000x100', '100000x100', 'counts:2000x5000', '20000x1000'];
const RUNS = 3;

// An open backend refuses a software adapter, and keeps the compiled shaders through the CPU's turns.
const keeper = await openGpuBackend({ hardwareOnly: true, pause: async () => {} });
console.log(
  `${describeAdapter((await findAdapter()).info).name}; ${cpus()[0].model}, Node ${process.version}`,
);
const print = startTable("The whole automatic fit, with normalize: 'auto'", [
  'matrix',
  'CPU, 2 threads',
  `CPU, ${threadCount()} threads`,
  'GPU',
  'speed-up',
  'agreement',
]);
for (const source of process.argv.length > 2 ? process.argv.slice(2) : SOURCES) {
  const { matrix } = await loadSource(source);
  const time = (options: BiclusterOptions) =>
    timed(() => bicluster(matrix, { normalize: 'auto', ...options }), RUNS);
  const few = (await time({ backend: 'cpu', threads: 2 })).seconds;
  const cpu = await time({ backend: 'cpu' });
  const gpu = await time({ backend: 'gpu' });
  print([
    basename(source),
    ...[few, cpu.seconds, gpu.seconds].map(seconds),
    `${ratio(few / gpu.seconds)}, ${ratio(cpu.seconds / gpu.seconds)}`,
    adjustedRandIndex(cpu.result, gpu.result).toFixed(3),
  ]);
}
keeper.dispose();
