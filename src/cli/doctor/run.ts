// Runs the doctor's examinations, and prints each finding as it comes.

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
  timeFits,
} from './examine';
import { thisHost, vulkanNeeds } from './vulkan';
import { adapterLines, advice, checkLine, timingHeader, timingLine } from './words';

const SIZES = {
  hardware: [
    [100, 100],
    [1000, 100],
    [5000, 100],
    [10_000, 200],
    [20_000, 500],
  ],
  software: [[24, 16]],
  none: [
    [100, 100],
    [1000, 100],
  ],
};
/** No larger size is tried after a fit that took this long. */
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

async function runTimings(adapter: Adapter | null, say: Say): Promise<Timing[]> {
  const timings: Timing[] = [];
  say('', ...timingHeader(adapter));
  for (const [rows, columns] of adapter ? SIZES[adapter.software ? 'software' : 'hardware'] : SIZES.none) {
    const timing = await timeFits(rows, columns, adapter !== null);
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
  };
  say(`Node ${system.node} on ${system.platform}, with ${system.threads} CPU threads`);
  const found = await orFault(inspectAdapter());
  const [adapter, unavailable] = found instanceof RcbcError ? [null, found.message] : [found, null];
  say(...(adapter ? adapterLines(adapter) : [`Adapter: none. ${unavailable}`]), '');

  // An open backend keeps the device and its compiled shaders through the CPU's turns.
  const keeper = adapter && (await orFault(openGpuBackend({ hardwareOnly: false, pause: async () => {} })));
  try {
    const [checks, startUpSeconds] = await runChecks(adapter, say);
    const passed = checks.every((check) => check.passed);
    const timings = passed ? await runTimings(adapter, say) : [];
    const findings = {
      system,
      adapter,
      unavailable,
      passed,
      checks,
      startUpSeconds,
      timings,
      advice: advice(adapter, passed, timings, startUpSeconds),
      vulkan: adapter && !adapter.software ? [] : vulkanNeeds(thisHost()),
    };
    console.log(
      json ? JSON.stringify(findings, null, 2) : ['', findings.advice, ...findings.vulkan].join('\n'),
    );
    if (!passed) process.exitCode = 1;
  } finally {
    if (!(keeper instanceof RcbcError)) keeper?.dispose();
  }
}
