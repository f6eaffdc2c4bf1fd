// A fit's link to its caller: it lets other tasks run, notices an abort, and reports progress.
import { nextTask } from '#platform';
import type { Pause } from '../backend/backend';
import type { Progress } from '../base/types';
import type { Settings } from './options';

const PAUSE_EVERY_MS = 30;

/**
 * The stages that cannot tell how far they are. In a default fit each takes about this share of the time still to
 * come, and pauses about so often.
 */
const COUNTED = {
  pilot: { share: 0.33, pauses: 40 },
  select: { share: 0.75, pauses: 50 },
  path: { share: 0.8, pauses: 200 },
};
/** Beside a solve of the whole matrix they are brief. */
const BESIDE_SOLVING = 0.15;

/** Takes the share of one stage that is done. */
export type Report = (share: number) => void;

export class Job {
  private lastPause = performance.now();
  private fraction = 0;
  private counting: { report: Report; step: number; done: number } | undefined;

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
    const { counting } = this;
    if (!counting) return;
    counting.done += counting.step * (1 - counting.done);
    counting.report(counting.done);
  };

  /** For a part of the fit that is repeated, and so reports no progress of its own. */
  quiet(): Job {
    return new Job(this.signal);
  }

  /** Begins a stage that is expected to take `share` of the time still to come. */
  begin(stage: Progress['stage'], share: number): Report {
    this.signal?.throwIfAborted();
    this.counting?.report(1);
    this.counting = undefined;
    const start = this.fraction;
    const report: Report = (done) => {
      this.fraction = Math.max(this.fraction, Math.min(1, 1 - (1 - start) * (1 - share * done)));
      this.onProgress?.({ stage, fraction: this.fraction });
      this.signal?.throwIfAborted();
    };
    report(0);
    return report;
  }

  /** Begins a stage whose progress is its pauses, each of which brings it nearer to its end. */
  beginCounted(stage: keyof typeof COUNTED, { lambda, weights, refine }: Settings): void {
    const { share, pauses } = COUNTED[stage];
    const isDefault = lambda === 'auto' && weights === 'auto' && refine;
    this.counting = {
      report: this.begin(stage, isDefault ? share : BESIDE_SOLVING * share),
      step: 2 / pauses,
      done: 0,
    };
  }
}
