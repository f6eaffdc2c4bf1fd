// How long a device takes to answer. Where that is long, a fit would wait more than the CPU would work.
import { hurry } from '#platform';
import { unavailable } from './adapter';

/** About the reads of an automatic fit, and the time that it takes on the CPU. */
const READS = 100;
const CPU_MS_PER_CELL = 1e-3;
/** The first answers may wait for the device to wake. */
const TRIES = 3;

const quickest = new WeakMap<GPUDevice, number>();

export async function refuseIfSlow(device: GPUDevice, cells: number): Promise<void> {
  const allowed = (cells * CPU_MS_PER_CELL) / READS;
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
