import type { Backend, Pause } from '../backend';
import { cpuBackend } from '../cpu';
import { describeAdapter } from './adapter';
import { loadSketch } from './banded-sketch';
import { refuseIfSlow, type Work } from './costs';
import { leaseDevice } from './device';
import { chooseGeometry } from './geometry';
import { holdLists } from './lists';
import { nearest } from './neighbors';
import { mostBufferBytes } from './plan';
import { GpuSolver } from './solver';
import type { Context } from './workspace';

export interface GpuOptions {
  /** Used whatever its adapter is, within its own limits, and never destroyed. */
  device?: GPUDevice;
  /** Whether to refuse a software adapter when there is no `device`. */
  hardwareOnly: boolean;
  /** What the CPU could do instead. A device that answers too slowly for it is refused. */
  work?: Work;
  /** For what the CPU has to do. */
  threads?: number;
  pause: Pause;
}

/** Throws `gpu-unavailable`. Later faults are `gpu-failed` or `too-large`. */
export async function openGpuBackend(options: GpuOptions): Promise<Backend> {
  const { device, hardwareOnly, work, threads, pause } = options;
  const lease = device ? { device, release() {} } : await leaseDevice(hardwareOnly);
  const geometry = chooseGeometry(lease.device.limits, describeAdapter(lease.device.adapterInfo).software);
  try {
    if (work) await refuseIfSlow(lease.device, work);
  } catch (error) {
    lease.release();
    throw error;
  }
  const context: Context = { device: lease.device, geometry, pause, workspaces: new Set() };
  const cpu = cpuBackend(pause, threads);
  let disposed = false;
  return {
    name: 'gpu',
    small: cpu,
    solver: (problem) => GpuSolver.load(context, problem),
    sketch: (cells) => loadSketch(context, cells),
    lists: (lists, others) => holdLists(context, lists, others),
    nearest(search) {
      // A search compares every point with every other, so its points cannot be split among buffers.
      const { rows, columns } = search.points;
      const fits =
        rows * Math.max(16 * Math.ceil(columns / 4), 4 * search.count) <=
        mostBufferBytes(lease.device.limits);
      return fits ? nearest(context, search) : cpu.nearest(search);
    },
    dispose() {
      cpu.dispose();
      for (const workspace of context.workspaces) workspace.dispose();
      if (!disposed) lease.release();
      disposed = true;
    },
  };
}
