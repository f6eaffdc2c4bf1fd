// What differs between Node and a browser. `#platform` resolves to this file or to browser.ts.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { memoized } from '../memo';
import { cpuQuota } from './quota';

export { mayTakeGpu, requestAdapter } from './dawn';

export const nextTask = (): Promise<void> => setImmediate();

/** Deno would ask for permission to read the quota. */
const quota = memoized(() =>
  process.platform === 'linux' && !process.versions.deno ? cpuQuota() : Number.POSITIVE_INFINITY,
);

/** Threads spin between kernels, so a part of a core is not worth one: they would use up the quota and all be stopped. */
export const threadCount = (): number => Math.max(1, Math.min(availableParallelism(), Math.floor(quota())));

/** Runs `source`, the text of a function, on `message` in a new thread. Returns what ends the thread. */
export function startThread(source: string, message: unknown): () => void {
  const code = `(${source})(require('node:worker_threads').workerData)`;
  try {
    // The parent's flags may name loaders or an input type that this code cannot use.
    const worker = new Worker(code, { eval: true, workerData: message, execArgv: [], env: {} });
    worker.on('error', () => {});
    worker.unref();
    return () => void worker.terminate();
  } catch {
    // A thread that is refused, or fails to start, claims no task. The others do its share.
    return () => {};
  }
}

/** An idle device lasts this long, so that a loop of fits keeps it and Node still exits promptly. */
export const IDLE_DEVICE_MS: number | null = 250;

/** Dawn and Deno look for finished work by themselves. */
export const hurry = <Result>(_device: GPUDevice, work: Promise<Result>): Promise<Result> => work;
