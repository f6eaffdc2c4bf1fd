// A matrix that is prepared and posed once, and then solved at any λ, in any order.
import type { BiclusterOptions, MatrixInput, PathSolution } from './base/types';
import { ChosenBackend } from './choose-backend';
import { solverWarnings } from './explain/warnings';
import { Follower } from './follow/follower';
import { chooseGrid } from './follow/grid';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { toSettings } from './input/options';
import { toList } from './math/dense';
import { restore } from './normalize/apply';
import { pose } from './pose';
import { prepareForPath } from './prepare';
import { toSolution } from './solve/solve';

export type Watch = Pick<BiclusterOptions, 'signal' | 'onProgress'>;

export interface OpenedPath {
  /** About `count` rising λ, from little fusion to all that the graph allows. */
  grid(count?: number, watch?: Watch): Promise<number[]>;
  /** Starts from the last solution. Calls run one after another, and one that was aborted leaves the path usable. */
  solveAt(lambda: number, watch?: Watch): Promise<PathSolution>;
  /** Stops what is running, and frees the backend. */
  dispose(): void;
}

const GRID_POINTS = 20;

/**
 * Takes a fit's options, and poses the problem that the fit solves. `lambda` has no effect. `signal` and `onProgress`
 * watch the opening alone.
 */
export async function openPath(x: MatrixInput, options: BiclusterOptions = {}): Promise<OpenedPath> {
  const settings = toSettings(options);
  const matrix = toMatrix(x);
  const closing = new AbortController();
  let job = new Job(settings.signal, settings.onProgress);
  const pause = async (): Promise<void> => {
    await job.pause();
    closing.signal.throwIfAborted();
  };
  const chosen = new ChosenBackend(settings, matrix.data.length, pause);
  const { model, normalization } = await chosen
    .run(async (backend) => {
      job.begin('pilot', 0.3);
      const { subject, normalization, settings: posed } = prepareForPath(backend, matrix, settings);
      const model = await pose(backend, subject, posed, job);
      await model.release();
      return { model, normalization };
    })
    .catch((error: unknown) => {
      chosen.dispose();
      throw error;
    });

  let follower: Follower | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  const freeIfClosed = (): void => {
    if (!closing.signal.aborted || waiting > 0) return;
    chosen.dispose();
    follower = undefined;
  };
  function inTurn<Result>(watch: Watch, work: (follower: Follower) => Promise<Result>): Promise<Result> {
    waiting++;
    const result = queue
      .then(async () => {
        job = new Job(watch.signal, watch.onProgress);
        await pause();
        return chosen.run((backend) => {
          if (follower?.backend !== backend) follower = new Follower(backend, model, settings, pause);
          return work(follower);
        });
      })
      .finally(() => {
        waiting--;
        freeIfClosed();
      });
    // The caller gets the error, and the next call must not.
    queue = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  return {
    grid: (count = GRID_POINTS, watch = {}) =>
      inTurn(watch, ({ backend }) => chooseGrid(backend, model, settings, count, pause)),
    solveAt: (lambda, watch = {}) =>
      inTurn(watch, async (follower) => {
        const { backend } = follower;
        const report = job.begin('solve', 1);
        const found = await follower.solve(lambda, (share) => report(0.9 * share));
        const solution = await toSolution({ backend, model, settings, job }, found, lambda);
        const { partitions, tau, objective, iterations, converged } = solution;
        report(1);
        return {
          lambda,
          rowLabels: toList(partitions.rows.labels),
          columnLabels: toList(partitions.columns.labels),
          rowClusters: partitions.rows.count,
          columnClusters: partitions.columns.count,
          fitted: restore(solution.fitted, normalization),
          tau,
          objective,
          iterations,
          converged,
          backend: backend.name,
          normalization,
          warnings: [...solverWarnings(solution, settings), ...chosen.warnings],
        };
      }),
    dispose() {
      closing.abort();
      freeIfClosed();
    },
  };
}
