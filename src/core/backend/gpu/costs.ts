// Whether a GPU saves more time than it costs: in starting up, and in waiting for its answers.
import { hurry } from '#platform';
import { unavailable } from './adapter';

/** For each kind of work, about its reads and what the CPU's kernels take on one thread. docs/gpu.md has the measurements. */
const COSTS = {
  fit: { reads: 40, msPerCell: 2e-4 },
  ratings: { reads: 800, msPerCell: 3e-3 },
  solve: { reads: 100, msPerCell: 2e-3 },
  path: { reads: 300, msPerCell: 5e-3 },
};

/** Finding an adapter, opening it and compiling. */
const START_MS = 500;

/** A default `fit` ends on its blocks. A `solve` is of the whole matrix, and a `path` has about 20. Of `ratings` only the stored cells count. */
export interface Work {
  kind: keyof typeof COSTS;
  cells: number;
  /** Those that the CPU backend would have. */
  threads: number;
}

const cpuMs = ({ kind, cells, threads }: Work): number => (cells * COSTS[kind].msPerCell) / threads;

export const repaysStart = (work: Work): boolean => cpuMs(work) >= START_MS;

/** The first answers may wait for the device to wake. */
const TRIES = 3;

const quickest = new WeakMap<GPUDevice, number>();

export async function refuseIfSlow(device: GPUDevice, work: Work): Promise<void> {
  const allowed = cpuMs(work) / COSTS[work.kind].reads;
  let least = quickest.get(device) ?? Number.POSITIVE_INFINITY;
  for (let tries = 0; tries < TRIES && least > allowed; tries++) {
    const start = performance.now();
    device.queue.submit([]);
    // A fault shows again in the fit, which can explain it.
    await hurry(device, device.queue.onSubmittedWorkDone()).catch(() => {});
    least = Math.min(least, performance.now() - start);
  }
  quickest.set(device, least);
  if (least > allowed) throw unavailable(`each answer takes ${Math.round(least)} ms, so the CPU is quicker`);
}
