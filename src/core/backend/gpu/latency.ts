// How long a device takes to answer. Where that is long, a fit would wait more than the CPU would work.
import { hurry } from '#platform';
import { unavailable } from './adapter';

/** For each kind of work, about its reads and what the CPU's kernels take on one thread. bench/gpu-host.ts measures the first. */
const COSTS = {
  fit: { reads: 40, msPerCell: 2e-4 },
  solve: { reads: 100, msPerCell: 2e-3 },
};

/** A default `fit` ends on its blocks. A `solve` is of the whole matrix, once or along a path. */
export interface Work {
  kind: keyof typeof COSTS;
  cells: number;
}

/** The first answers may wait for the device to wake. */
const TRIES = 3;

const quickest = new WeakMap<GPUDevice, number>();

export async function refuseIfSlow(device: GPUDevice, { kind, cells }: Work): Promise<void> {
  const allowed = (cells * COSTS[kind].msPerCell) / COSTS[kind].reads;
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
