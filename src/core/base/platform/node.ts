// What differs between Node and a browser. `#platform` resolves to this file or to browser.ts.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';

export const nextTask = (): Promise<void> => setImmediate();

export const threadCount = (): number => availableParallelism();

/** Runs `source`, the text of a function, on `message` in a new thread. Returns what ends the thread. */
export function startThread(source: string, message: unknown): () => void {
  const code = `(${source})(require('node:worker_threads').workerData)`;
  // The parent's flags may name loaders or an input type that this code cannot use.
  const worker = new Worker(code, { eval: true, workerData: message, execArgv: [], env: {} });
  // A thread that fails to start claims no task, so the others do its share.
  worker.on('error', () => {});
  worker.unref();
  return () => void worker.terminate();
}

// Dawn frees its devices when this object is collected, so it is kept for the life of the process.
let gpu: GPU | undefined;

export async function loadGpu(): Promise<GPU> {
  // A variable keeps bundlers from following an optional, native dependency.
  const name = 'webgpu';
  try {
    const dawn: { create(flags: string[]): GPU } = await import(/* @vite-ignore */ name);
    gpu ??= dawn.create([]);
    return gpu;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.split('\n')[0] : String(cause);
    throw new Error(`the optional package "webgpu" did not load (${reason})`, { cause });
  }
}
