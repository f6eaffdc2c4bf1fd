// A fit's link to its caller: it lets other tasks run, notices an abort, and reports progress.
import { nextTask } from '#platform';
import type { Pause } from '../backend/backend';
import type { Progress } from '../base/types';

const PAUSE_EVERY_MS = 30;

/** Takes the share of one stage that is done. */
export type Report = (share: number) => void;

export class Job {
  private lastPause = performance.now();
  private fraction = 0;

  constructor(
    private readonly signal?: AbortSignal,
    private readonly onProgress?: (progress: Progress) => void,
    /** A second signal, for the end of what the job belongs to. */
    private readonly closing?: AbortSignal,
  ) {}

  readonly pause: Pause = async () => {
    if (performance.now() - this.lastPause > PAUSE_EVERY_MS) {
      await nextTask();
      this.lastPause = performance.now();
    }
    this.signal?.throwIfAborted();
    this.closing?.throwIfAborted();
  };

  /** For a part of the fit that is repeated, and so reports no progress of its own. */
  quiet(): Job {
    return new Job(this.signal);
  }

  /** Begins a stage that is expected to take `share` of the time still to come. */
  begin(stage: Progress['stage'], share: number): Report {
    this.signal?.throwIfAborted();
    const start = this.fraction;
    const report: Report = (done) => {
      this.fraction = Math.max(this.fraction, Math.min(1, 1 - (1 - start) * (1 - share * done)));
      this.onProgress?.({ stage, fraction: this.fraction });
      this.signal?.throwIfAborted();
    };
    report(0);
    return report;
  }
}
