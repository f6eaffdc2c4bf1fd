import type { Backend, Pause } from '../backend';
import { describeAdapter } from './adapter';
import { leaseDevice } from './device';
import { chooseGeometry } from './geometry';
import { nearest } from './neighbors';
import { loadSketch } from './sketch';
import { GpuSolver } from './solver';
import type { Context } from './workspace';

export interface GpuOptions {
  /** Used whatever its adapter is, within its own limits, and never destroyed. */
  device?: GPUDevice;
  /** Whether to refuse a software adapter when there is no `device`. */
  hardwareOnly: boolean;
  pause: Pause;
}

/** Throws `gpu-unavailable`. Later faults are `gpu-failed` or `too-large`. */
export async function openGpuBackend({ device, hardwareOnly, pause }: GpuOptions): Promise<Backend> {
  const lease = device ? { device, release() {} } : await leaseDevice(hardwareOnly);
  const geometry = chooseGeometry(lease.device.limits, describeAdapter(lease.device.adapterInfo).software);
  const context: Context = { device: lease.device, geometry, pause, workspaces: new Set() };
  let disposed = false;
  return {
    name: 'gpu',
    solver: (problem) => GpuSolver.load(context, problem),
    sketch: (cells) => loadSketch(context, cells),
    nearest: (search) => nearest(context, search),
    dispose() {
      for (const workspace of context.workspaces) workspace.dispose();
      if (!disposed) lease.release();
      disposed = true;
    },
  };
}
