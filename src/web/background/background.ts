import type { Progress, Reply, Request } from './messages';
import { fromPortable, toPortable } from './portable';
import type { Tasks } from './tasks';

/** What a task rejects with when its worker is stopped. */
export class Stopped extends Error {}

/** A worker that runs tasks. Stopping it ends even a read at once, and gives back all its memory. */
export class Background {
  private readonly worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  private readonly waiting = new Map<number, { resolve(output: never): void; reject(error: Error): void }>();
  private requests = 0;
  private ended: Error | null = null;

  constructor(onProgress?: (progress: Progress) => void) {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('progress' in data) return onProgress?.(data.progress);
      if ('error' in data) this.waiting.get(data.id)?.reject(new Error(data.error));
      else this.waiting.get(data.id)?.resolve(fromPortable(data.output) as never);
      this.waiting.delete(data.id);
    };
    this.worker.onerror = () =>
      this.stop(
        new Error(
          'The page could not load its worker. Check that its server is still running, and try again.',
        ),
      );
  }

  get isAlive(): boolean {
    return this.ended === null;
  }

  run<Task extends keyof Tasks>(
    task: Task,
    ...inputs: Parameters<Tasks[Task]>
  ): Promise<Awaited<ReturnType<Tasks[Task]>>> {
    return new Promise((resolve, reject) => {
      if (this.ended) throw this.ended;
      const request: Request = { id: this.requests++, task, inputs: toPortable(inputs) };
      this.worker.postMessage(request);
      this.waiting.set(request.id, { resolve, reject });
    });
  }

  /** For a task that nothing waits on. If the worker has ended, the next one that is run says so. */
  tell<Task extends keyof Tasks>(task: Task, ...inputs: Parameters<Tasks[Task]>): void {
    this.run(task, ...inputs).catch(() => {});
  }

  stop(reason: Error = new Stopped()): void {
    this.ended ??= reason;
    this.worker.onmessage = null;
    this.worker.terminate();
    for (const { reject } of this.waiting.values()) reject(this.ended);
    this.waiting.clear();
  }
}

/** Runs one task in a worker of its own. */
export const runAlone: Background['run'] = (task, ...inputs) => {
  const background = new Background();
  return background.run(task, ...inputs).finally(() => background.stop());
};
