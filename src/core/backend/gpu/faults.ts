// WebGPU fails quietly. This turns each way of failing into an RcbcError.
import { formatBytes, RcbcError } from '../../base/errors';

const FILTERS = ['validation', 'internal', 'out-of-memory'] as const;

export const SHRINK_ADVICE = 'Fit fewer rows or columns, use fewer neighbours, or use the CPU backend.';

/** One listener for each device, because a listener for each fit would live as long as the device. */
const losses = new WeakMap<GPUDevice, { info?: GPUDeviceLostInfo }>();

function watchForLoss(device: GPUDevice): { info?: GPUDeviceLostInfo } {
  const known = losses.get(device);
  if (known) return known;
  const loss: { info?: GPUDeviceLostInfo } = {};
  losses.set(device, loss);
  device.lost.then((info) => {
    loss.info = info;
  });
  return loss;
}

/** The first line of an Error's or a GPUError's message. */
export function reasonOf(cause: unknown): string {
  const text = (cause as { message?: string } | undefined)?.message ?? String(cause);
  return text.split('\n')[0].replace(/\.$/, '') || 'no reason was given';
}

export class Faults {
  private readonly loss: { info?: GPUDeviceLostInfo };
  private first?: RcbcError;
  private scopes: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly device: GPUDevice,
    private readonly neededBytes: number,
  ) {
    this.loss = watchForLoss(device);
  }

  /**
   * Runs calls on the device inside error scopes, whose verdict `check` awaits. A device has one stack of scopes,
   * so `calls` must not await: another fit's errors would land in them.
   */
  guard<Result>(doing: string, calls: () => Result): Result {
    for (const filter of FILTERS) this.device.pushErrorScope(filter);
    try {
      return calls();
    } catch (cause) {
      throw this.fail(doing, cause);
    } finally {
      // Running out of memory is popped and heeded first, since validation errors follow from it.
      for (const filter of [...FILTERS].reverse()) {
        const verdict = this.device.popErrorScope().catch((cause: unknown) => cause);
        this.scopes = this.scopes.then(async () => {
          const error = await verdict;
          if (error && filter === 'out-of-memory') this.runOutOfMemory(error);
          else if (error) this.fail(doing, error);
        });
      }
    }
  }

  /** Awaits what the device promised. An error already caught in a scope explains a rejection better. */
  async wait<Result>(doing: string, promise: Promise<Result>): Promise<Result> {
    try {
      return await promise;
    } catch (cause) {
      await this.check();
      throw this.fail(doing, cause);
    }
  }

  /** Throws if anything so far has failed. */
  async check(): Promise<void> {
    await this.scopes;
    this.throwIfFailed();
  }

  /** Throws if anything is already known to have failed. */
  throwIfFailed(): void {
    const { info } = this.loss;
    if (info)
      this.first ??= new RcbcError('gpu-failed', `The GPU device was lost: ${reasonOf(info)}.`, {
        cause: info,
      });
    if (this.first) throw this.first;
  }

  /** Returns the first fault, which the later ones follow from. */
  fail(doing: string, cause: unknown): RcbcError {
    this.first ??= new RcbcError('gpu-failed', `The GPU failed while ${doing}: ${reasonOf(cause)}.`, {
      cause,
    });
    return this.first;
  }

  private runOutOfMemory(cause: unknown): void {
    const message = `This fit needs ${formatBytes(this.neededBytes)} on the GPU, which has less free. ${SHRINK_ADVICE}`;
    this.first ??= new RcbcError('too-large', message, { cause });
  }
}
