import { Background } from './background/background';
import { stageNames } from './ui/fit-phrases';

export interface Busy {
  text: string;
  fraction?: number | undefined;
}

/** Runs one long job at a time in a worker. */
export class Runner {
  busy: Busy | undefined;
  private running?: Background | undefined;
  /** The worker of the last job, if that used the GPU: it still has the device and its compiled kernels. */
  private kept?: Background | undefined;

  constructor(private readonly onProgress: () => void) {}

  /**
   * `job` takes the place of any that is under way, and says whether it used the GPU. Resolves to how it ended, or to
   * `'replaced'` if another has been started since or it was dropped.
   */
  async run(
    doing: string,
    job: (background: Background) => Promise<boolean>,
  ): Promise<'done' | 'replaced' | Error> {
    this.drop();
    const background =
      this.kept ?? new Background(({ stage, fraction }) => this.tell(stageNames[stage], fraction));
    [this.running, this.kept, this.busy] = [background, undefined, { text: `${doing}…` }];
    const outcome = await job(background).catch((error: Error) => error);
    if (this.running !== background) return 'replaced';
    if (outcome === true && background.isAlive) this.kept = background;
    else background.stop();
    this.running = this.busy = undefined;
    return outcome instanceof Error ? outcome : 'done';
  }

  tell(doing: string, fraction?: number): void {
    if (!this.running) return;
    this.busy = { text: `${doing}…`, fraction };
    this.onProgress();
  }

  /** The job ends with the error `Stopped`. */
  cancel(): void {
    this.running?.stop();
  }

  drop(): void {
    this.cancel();
    this.running = this.busy = undefined;
  }
}
