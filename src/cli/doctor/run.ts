// Runs the doctor's examinations, and prints each finding as it comes.

import { cpus } from 'node:os';
import { version } from '../../../package.json';
import { openGpuBackend, threadCount } from '../../core/hardware';
import { RcbcError } from '../../core/shared';
import {
  type Adapter,
  type Check,
  checkClusters,
  checkSolutions,
  inspectAdapter,
  orFault,
  type Timing,
  timed,
  timeWork,
  type Work,
} from './examine';
import { packageNeeds } from './package';
import { thisHost, vulkanNeeds } from './vulkan';
import {
  adapterLines,
  advice,
  checkLine,
  reportLines,
  solverAdvice,
  timingHeader,
  timingLine,
} from './words';

const LADDER = [
  [100, 100],
  [1000, 100],
  [5000, 100],
  [10_000, 200],
  [20_000, 500],
];

function sizesOf(work: Work, adapter: Adapter | null): number[][] {
  if (!adapter) return LADDER.slice(0, work === 'fit' ? 2 : 1);
  if (adapter.software) return [[24, 16]];
  // A path of the largest size takes the CPU over a minute.
  return work === 'path' ? LADDER.slice(0, -1) : LADDER;
}

/** No larger size is tried after a call that took this long. */
const PATIENCE_SECONDS = 8;

type Say = (...lines: string[]) => void;

/** Returns the checks, and the seconds of the GPU's first fit, which are nearly all start-up. */
async function runChecks(adapter: Adapter | null, say: Say): Promise<[Check[], number | null]> {
  const checks: Check[] = [];
  const check = async (name: string, work: Promise<Omit<Check, 'name'>>) => {
    const outcome = await orFault(work);
    checks.push({
      name,
      ...(outcome instanceof RcbcError ? { passed: false, detail: outcome.message } : outcome),
    });
    say(checkLine(checks[checks.length - 1]));
  };
  await check('the CPU finds a planted checkerboard', checkClusters('cpu'));
  if (!adapter) return [checks, null];
  const [, startUp] = await timed(() => check('the adapter finds it too', checkClusters('gpu')));
  await check('both reach the same solution', checkSolutions());
  say(`The adapter's first fit, which compiles the shaders, took ${startUp.toFixed(2)} s.`);
  return [checks, startUp];
}

async function runTimings(work: Work, adapter: Adapter | null, say: Say): Promise<Timing[]> {
  const timings: Timing[] = [];
  say('', ...timingHeader(adapter, work));
  for (const [rows, columns] of sizesOf(work, adapter)) {
    const timing = await timeWork(work, rows, columns, adapter !== null);
    timings.push(timing);
    say(timingLine(timing));
    if (timing.failure || Math.max(timing.cpuSeconds, timing.adapterSeconds ?? 0) > PATIENCE_SECONDS) break;
  }
  return timings;
}

export async function runDoctor(json: boolean): Promise<void> {
  const say: Say = (...lines) => json || console.log(lines.join('\n'));
  const system = {
    node: process.versions.node,
    platform: `${process.platform} ${process.arch}`,
    threads: threadCount(),
    cpu: cpus()[0]?.model.trim() ?? 'an unnamed CPU',
    rcbc: version,
  };
  const runtime = `Node ${system.node} on ${system.platform}, with ${system.threads} CPU threads`;
  say(runtime);
  const found = await orFault(inspectAdapter());
  const [adapter, unavailable] = found instanceof RcbcError ? [null, found.message] : [found, null];
  say(...(adapter ? adapterLines(adapter) : [`Adapter: none. ${unavailable}`]), '');

  // An open backend keeps the device and its compiled shaders through the CPU's turns.
  const keeper = adapter && (await orFault(openGpuBackend({ hardwareOnly: false, pause: async () => {} })));
  try {
    const [checks, startUpSeconds] = await runChecks(adapter, say);
    const passed = checks.every((check) => check.passed);
    const time = async (work: Work) => (passed ? runTimings(work, adapter, say) : []);
    const times = { fit: await time('fit'), solve: await time('solve'), path: await time('path') };
    const machine = `rcbc ${version}, ${runtime} of ${system.cpu}`;
    if (adapter && passed)
      say('', 'To report these times, paste this:', '', ...reportLines(machine, adapter, times));
    const hasGpu = adapter !== null && !adapter.software;
    const webgpu = packageNeeds(unavailable, process.platform);
    const findings = {
      system,
      adapter,
      unavailable,
      passed,
      checks,
      startUpSeconds,
      timings: times.fit,
      solveTimings: times.solve,
      pathTimings: times.path,
      advice: advice(adapter, passed, times.fit, startUpSeconds),
      solverAdvice: hasGpu && passed ? solverAdvice(times) : null,
      webgpu,
      vulkan: hasGpu || webgpu.length > 0 ? [] : vulkanNeeds(thisHost()),
    };
    console.log(
      json
        ? JSON.stringify(findings, null, 2)
        : ['', findings.advice, findings.solverAdvice ?? [], webgpu, findings.vulkan].flat().join('\n'),
    );
    if (!passed) process.exitCode = 1;
  } finally {
    if (!(keeper instanceof RcbcError)) keeper?.dispose();
  }
}
