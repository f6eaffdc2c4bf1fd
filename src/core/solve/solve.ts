// The solution at one λ. It depends on the problem and λ alone, so passing λ back gives it again.
import type { Backend } from '../backend/backend';
import { perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { BlockProblem } from '../blocks/problem';
import type { Binding } from '../blocks/reweight';
import { type ConvexProblem, type Solved, usingModel } from '../convex/convex';
import type { Model } from '../graph/model';
import type { Job, Report } from '../input/job';
import type { Settings } from '../input/options';
import { coarsened, singletons } from '../math/partition';
import { clamp } from '../math/robust';
import { partitionsOf, type Selection } from '../select/select';
import { type Blocks, levelled, toFitted } from './fitted';
import { objective } from './objective';

/** A model, with what its automatic weights were made from. */
export interface Posed extends Model {
  selection?: Selection;
  binding?: Binding;
}

/** The model of stage 2. */
export type Bound = Required<Posed>;

export const isBound = (model: Posed): model is Bound => model.binding !== undefined;

/** What every step of one fit needs. */
export interface Run<Problem extends Posed = Posed> {
  backend: Backend;
  model: Problem;
  settings: Settings;
  job: Job;
}

export interface Solution extends Solved {
  lambda: number;
  fitted: Matrix;
  objective: number;
}

/** `blocks` is U, in the units of the scaled cells. */
export type Levelled = Solved & { blocks: Blocks };

/** Whether, from the binding's λ on, its problem on blocks is the one that was asked for. */
export const collapses = ({ binding }: Bound, { method, tau }: Settings): boolean =>
  binding.board.isWhole && method === 'joint' && tau !== 'tuning-free';

export const isOnBlocks = (model: Posed, settings: Settings, lambda: number): model is Bound =>
  isBound(model) && collapses(model, settings) && lambda / model.scaled.unit >= model.binding.provenLambda;

export function solveOnBlocks(
  model: Bound,
  { tolerance, maxIterations }: Settings,
  lambda: number,
): Levelled {
  const { binding, scaled, tau } = model;
  const clusters = partitionsOf(model.selection, model);
  const problem = new BlockProblem(binding.board, binding.between);
  // Steps cost next to nothing here, and a small block should be as exact as a large one.
  const solved = problem.solve(lambda / scaled.unit, { tolerance: tolerance / 10, steps: maxIterations });
  const table = { data: problem.values, rows: clusters.rows.count, columns: clusters.columns.count };
  const partitions = perAxis((axis) => coarsened(clusters[axis], solved.partitions[axis]));
  const { values } = levelled(table, solved.partitions);
  return { ...solved, tau, rootless: false, partitions, blocks: { values, partitions } };
}

/** Goes on from the problem's last state. */
export async function solveLoaded(
  problem: ConvexProblem,
  { tolerance, maxIterations }: Settings,
  lambda: number,
  report: Report,
): Promise<Levelled> {
  const solved = await problem.solve(lambda, { tolerance, steps: maxIterations }, (residual) =>
    report(clamp(Math.log(residual) / Math.log(tolerance), 0, 1) || 0),
  );
  const u = { ...problem.model.matrix, data: await problem.solution() };
  const groups = solved.converged ? solved.partitions : perAxis((axis) => singletons(u[axis]));
  return { ...solved, blocks: levelled(u, groups) };
}

async function solveInFull({ backend, model, settings, job }: Run, lambda: number): Promise<Levelled> {
  const report = job.begin('solve', 0.9);
  await model.release();
  return usingModel(backend, model, settings, async (problem) => {
    await problem.restart(lambda);
    return solveLoaded(problem, settings, lambda, report);
  });
}

export async function solve(run: Run, lambda: number): Promise<Solution> {
  const { model, settings } = run;
  const found = isOnBlocks(model, settings, lambda)
    ? solveOnBlocks(model, settings, lambda)
    : await solveInFull(run, lambda);
  return toSolution(run, found, lambda);
}

export async function toSolution(
  { model, job }: Run,
  { blocks, ...solved }: Levelled,
  lambda: number,
): Promise<Solution> {
  const { matrix, graphs, scaled } = model;
  const fitted = toFitted(blocks, matrix, scaled, solved.tau);
  // With no penalty the data is the solution, to more digits than the solver has.
  for (let at = 0; lambda === 0 && at < fitted.data.length; at++) {
    if (!Number.isNaN(matrix.data[at])) fitted.data[at] = matrix.data[at];
  }
  const value = await objective(matrix, fitted, graphs, { ...solved, lambda }, blocks.partitions, job.pause);
  return { ...solved, lambda, fitted, objective: value };
}
