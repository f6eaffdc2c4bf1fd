// A matrix that is prepared once, and then solved at any λ, in any order.
import type { BiclusterOptions, MatrixInput, Normalization, PathSolution } from './base/types';
import { formulate } from './bicluster';
import { ChosenBackend } from './choose-backend';
import { type Fit, goalOf } from './estimate/fit';
import { chooseGrid } from './estimate/grid';
import { solverWarnings } from './explain/warnings';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { toSettings } from './input/options';
import { toList } from './math/dense';
import { sizeOf } from './math/lazy';
import { inFull } from './math/stored';
import { restore } from './normalize/apply';
import type { Summary } from './pilot/observations';
import { prepareForPath } from './prepare';
import { formulateRatings, ratingsIn } from './ratings/formulate';
import { Continuation } from './solver/continuation';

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
 * Takes a fit's options, and formulates the problem that the fit solves. `lambda` has no effect. `signal` and `onProgress`
 * watch the opening alone.
 */
export async function openPath(x: MatrixInput, options: BiclusterOptions = {}): Promise<OpenedPath> {
  const settings = toSettings(options);
  const matrix = toMatrix(x);
  const closing = new AbortController();
  let job = new Job(settings.signal, settings.onProgress);
  const pause = (): Promise<void> => job.pause();
  const chosen = new ChosenBackend(settings, { kind: 'path', cells: sizeOf(matrix) }, pause);
  const ratings = ratingsIn(matrix, settings);
  const { fit, normalization } = await chosen
    .run(async (backend): Promise<{ fit: Fit<Summary>; normalization: Normalization }> => {
      job.begin('pilot', 0.3);
      if (ratings) return formulateRatings(backend, ratings, settings, job);
      const {
        observations,
        normalization,
        settings: own,
      } = await prepareForPath(backend, inFull(matrix), settings);
      const fit = await formulate({ backend, observations, settings: own, job });
      await observations.release();
      return { fit, normalization };
    })
    .catch((error: unknown) => {
      chosen.dispose();
      throw error;
    });

  let solver: Continuation | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  const freeIfClosed = (): void => {
    if (!closing.signal.aborted || waiting > 0) return;
    chosen.dispose();
    solver = undefined;
  };
  function inTurn<Result>(watch: Watch, work: (solver: Continuation) => Promise<Result>): Promise<Result> {
    waiting++;
    const result = queue
      .then(async () => {
        job = new Job(watch.signal, watch.onProgress, closing.signal);
        await pause();
        return chosen.run((backend) => {
          if (solver?.backend !== backend) solver = new Continuation(backend, fit.problem, settings, pause);
          return work(solver);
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
      inTurn(watch, ({ backend }) => chooseGrid({ ...fit, backend, job }, count)),
    solveAt: (lambda, watch = {}) =>
      inTurn(watch, async (solver) => {
        const { backend } = solver;
        const report = job.begin('solve', 1);
        const solution = await solver.solveAt(lambda, goalOf(settings), (share) => report(0.9 * share));
        const { partitions, tau, objective, gap, iterations, status } = solution;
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
          gap,
          iterations,
          converged: status === 'converged',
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
