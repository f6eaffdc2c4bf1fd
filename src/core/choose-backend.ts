// Which backend a fit runs on, and what happens when the GPU fails it.

import { mayTakeGpu } from '#platform';
import { type Backend, F32_TOLERANCE, type Pause } from './backend/backend';
import { cpuBackend } from './backend/cpu';
import { openGpuBackend } from './backend/gpu';
import { RcbcError } from './base/errors';
import type { Settings } from './input/options';

/** From here a CPU fit takes seconds, which should outweigh opening an adapter and compiling. Not timed on a GPU. */
const LEAST_GPU_CELLS = 500_000;

async function runOn<Result>(backend: Backend, work: (backend: Backend) => Promise<Result>): Promise<Result> {
  try {
    return await work(backend);
  } finally {
    backend.dispose();
  }
}

/** A caller who passes a device has chosen it, whatever the size. */
async function triesGpu({ backend, device, tolerance }: Settings, cells: number): Promise<boolean> {
  if (backend !== 'auto') return backend === 'gpu';
  return (
    tolerance >= F32_TOLERANCE && (device !== undefined || (cells >= LEAST_GPU_CELLS && (await mayTakeGpu())))
  );
}

/** Runs `work`. Under `'auto'`, a GPU that fails or is too small hands it to the CPU, with a warning. */
export async function withBackend<Result extends { warnings: string[] }>(
  settings: Settings,
  cells: number,
  pause: Pause,
  work: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  const warnings: string[] = [];
  if (await triesGpu(settings, cells)) {
    try {
      const device = settings.device as GPUDevice | undefined;
      const isFree = settings.backend === 'auto' && !device;
      return await runOn(
        await openGpuBackend({
          device,
          hardwareOnly: isFree,
          cells: isFree ? cells : undefined,
          threads: settings.threads,
          pause,
        }),
        work,
      );
    } catch (error) {
      const isGpuFault =
        error instanceof RcbcError && ['gpu-unavailable', 'gpu-failed', 'too-large'].includes(error.code);
      if (settings.backend === 'gpu' || !isGpuFault) throw error;
      // Having no GPU is no fault. Only an error with a cause, such as a package that did not load, is one.
      if (error.code !== 'gpu-unavailable' || error.cause)
        warnings.push(`The fit ran on the CPU. ${error.message}`);
    }
  }
  const result = await runOn(cpuBackend(pause, settings.threads), work);
  return { ...result, warnings: [...result.warnings, ...warnings] };
}
