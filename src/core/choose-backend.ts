// Which backend a fit runs on, and what happens when the GPU fails it.

import { mayTakeGpu, threadCount } from '#platform';
import { type Backend, F32_TOLERANCE, type Pause } from './backend/backend';
import { cpuBackend } from './backend/cpu';
import { openGpuBackend } from './backend/gpu';
import { repaysStart, type Work } from './backend/gpu/costs';
import { RcbcError } from './base/errors';
import type { Settings } from './input/options';
import type { Stored } from './math/stored';

const isOnBlocks = ({ weights, refine, lambda, method, tau }: Settings): boolean =>
  weights === 'auto' && refine && lambda === 'auto' && method === 'joint' && tau !== 'tuning-free';

/** A caller who passes a device has chosen it, whatever the size. */
async function triesGpu({ backend, device, tolerance }: Settings, work: Work): Promise<boolean> {
  if (backend !== 'auto') return backend === 'gpu';
  return tolerance >= F32_TOLERANCE && (device !== undefined || (repaysStart(work) && (await mayTakeGpu())));
}

/** Holds a backend open. Under `'auto'`, a GPU that fails or is too small hands the work to the CPU, with a warning. */
export class ChosenBackend {
  readonly warnings: string[] = [];
  private readonly size: Work;
  private backend?: Backend;

  constructor(
    private readonly settings: Settings,
    size: Omit<Work, 'threads'>,
    private readonly pause: Pause,
  ) {
    this.size = { ...size, threads: Math.min(settings.threads ?? Number.POSITIVE_INFINITY, threadCount()) };
  }

  /** If the GPU fails it, `work` is called again with the CPU, which then takes all later work. */
  async run<Result>(work: (backend: Backend) => Promise<Result>): Promise<Result> {
    const { settings, pause } = this;
    if (this.backend ? this.backend.name === 'gpu' : await triesGpu(settings, this.size)) {
      try {
        this.backend ??= await this.openGpu();
        return await work(this.backend);
      } catch (error) {
        const isGpuFault =
          error instanceof RcbcError && ['gpu-unavailable', 'gpu-failed', 'too-large'].includes(error.code);
        if (settings.backend === 'gpu' || !isGpuFault) throw error;
        // Having no GPU is no fault. Only an error with a cause, such as a package that did not load, is one.
        if (error.code !== 'gpu-unavailable' || error.cause)
          this.warnings.push(`The fit ran on the CPU. ${error.message}`);
        this.dispose();
      }
    }
    this.backend ??= cpuBackend(pause, settings.threads);
    return work(this.backend);
  }

  dispose(): void {
    this.backend?.dispose();
    this.backend = undefined;
  }

  private openGpu(): Promise<Backend> {
    const { settings, size, pause } = this;
    const device = settings.device as GPUDevice | undefined;
    const isFree = settings.backend === 'auto' && !device;
    return openGpuBackend({
      device,
      hardwareOnly: isFree,
      work: isFree ? size : undefined,
      threads: settings.threads,
      pause,
    });
  }
}

/** `input` is a matrix's number of entries, or ratings, whose work follows their stored entries. */
export async function withBackend<Result extends { warnings: string[] }>(
  settings: Settings,
  input: number | Stored,
  pause: Pause,
  work: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  const chosen = new ChosenBackend(
    settings,
    typeof input === 'number'
      ? { kind: isOnBlocks(settings) ? 'fit' : 'solve', cells: input }
      : { kind: 'ratings', cells: input.along('rows').values.length },
    pause,
  );
  try {
    const result = await chosen.run(work);
    return { ...result, warnings: [...result.warnings, ...chosen.warnings] };
  } finally {
    chosen.dispose();
  }
}
