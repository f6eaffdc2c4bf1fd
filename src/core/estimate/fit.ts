// What every step of one fit needs, and the fit's use of the solver.
import type { Backend } from '../backend/backend';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import type { Observations, Summary } from '../pilot/observations';
import type { Selection } from '../select/select';
import { Continuation, type Method } from '../solver/continuation';
import type { Problem, Solution } from '../solver/problem';
import type { Goal } from '../solver/termination';
import type { Reweighting } from './reweight';

export interface Context<Known extends Summary = Observations> {
  backend: Backend;
  observations: Known;
  settings: Settings;
  job: Job;
}

export interface Fit<Known extends Summary = Observations> extends Context<Known> {
  problem: Problem;
  /** Stage 1's clusters, where the weights were made after them. */
  selection?: Selection;
  /** Stage 2, where the weights were made for them. */
  reweighting?: Reweighting;
}

export const goalOf = ({ tolerance, maxIterations }: Settings): Goal => ({ tolerance, steps: maxIterations });

/** Gives `work` a solver of the fit's problem, in the memory that the pilot had. */
export async function withSolver<Result>(
  { backend, observations, problem, job }: Fit<Summary>,
  method: Method,
  work: (solver: Continuation) => Promise<Result>,
): Promise<Result> {
  await observations.release?.();
  const solver = new Continuation(backend, problem, method, job.pause);
  try {
    return await work(solver);
  } finally {
    solver.dispose();
  }
}

/** It depends on the problem and λ alone, so passing λ back gives it again. */
export function solveOnce(fit: Fit<Summary>, lambda: number): Promise<Solution> {
  const { settings, job, problem } = fit;
  const isQuick = problem.collapse && lambda >= problem.collapse.from;
  return withSolver(fit, settings, (solver) =>
    solver.solveAt(lambda, goalOf(settings), isQuick ? undefined : job.begin('solve', 0.9)),
  );
}
