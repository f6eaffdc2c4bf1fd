// The solution at one λ. It depends on the problem and λ alone, so passing λ back gives it again.
import type { Backend } from '../backend/backend';
import { perAxis } from '../base/axes';
import { RcbcError } from '../base/errors';
import type { Matrix } from '../base/types';
import { type Solved, usingModel } from '../convex/convex';
import type { Model } from '../graph/model';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { singletons } from '../math/partition';
import { clamp } from '../math/robust';
import { canCollapse, solveCollapsed } from './collapse/collapse';
import { levelled, toFitted } from './fitted';
import { objective } from './objective';
import type { Levelled, Request } from './request';

/** The factor by which λ rises, and how often, in search of a problem that fits in memory. */
const RISE = { factor: 1.5, times: 30 };

export interface Solution extends Solved {
  lambda: number;
  fitted: Matrix;
  objective: number;
  /** The λ that was wanted, if only another could be solved in the memory that there is. */
  wantedLambda?: number;
}

async function solveInFull(
  { backend, model, settings, onResidual }: Request,
  lambda: number,
): Promise<Levelled> {
  await model.release();
  return usingModel(backend, model, settings, async (problem) => {
    await problem.restart(lambda);
    const solved = await problem.solve(
      lambda,
      { tolerance: settings.tolerance, steps: settings.maxIterations },
      onResidual,
    );
    const u = { ...model.matrix, data: await problem.solution() };
    const groups = solved.converged ? solved.partitions : perAxis((axis) => singletons(u[axis]));
    return { ...solved, lambda, scaled: problem.scaled, blocks: levelled(u, groups) };
  });
}

/** With no penalty the data is the solution, and needs no solver. A missing cell is free, and takes the centre. */
function unpenalised({ matrix, robust, tau }: Model): Levelled {
  const partitions = perAxis((axis) => singletons(matrix[axis]));
  const values = robust.cells.data.map((cell) => cell || 0);
  return {
    lambda: 0,
    tau,
    iterations: 0,
    converged: true,
    rootless: false,
    partitions,
    scaled: robust,
    blocks: { values, partitions },
  };
}

/**
 * A λ that the caller did not choose may rise until the shorter axis has fused, which takes far less memory. Failing
 * that it falls to 0.
 */
async function solveWithinMemory(request: Request, lambda: number): Promise<Levelled> {
  const mayChange = request.backend.name === 'cpu' && (request.settings.lambda === 'auto' || lambda === 0);
  const ifNoRoom = (error: unknown): undefined => {
    if (!(mayChange && error instanceof RcbcError && error.code === 'too-large')) throw error;
  };
  const asWanted = async () => (await solveCollapsed(request, lambda)) ?? solveInFull(request, lambda);
  let found = await asWanted().catch(ifNoRoom);
  for (let rises = 1; !found && lambda > 0 && canCollapse(request) && rises <= RISE.times; rises++)
    found = await solveCollapsed(request, lambda * RISE.factor ** rises).catch(ifNoRoom);
  return found ?? unpenalised(request.model);
}

export async function solve(
  backend: Backend,
  model: Model,
  settings: Settings,
  wanted: number,
  job: Job,
): Promise<Solution> {
  const { matrix, graphs } = model;
  const report = job.begin('solve', 0.9);
  const onResidual = (residual: number) =>
    report(clamp(Math.log(residual) / Math.log(settings.tolerance), 0, 1) || 0);
  const { blocks, scaled, ...solved } = await solveWithinMemory(
    { backend, model, settings, onResidual },
    wanted,
  );
  const fitted = toFitted(blocks, matrix, scaled, solved.tau);
  // With no penalty the data is the solution, to more digits than the solver has.
  for (let at = 0; solved.lambda === 0 && at < fitted.data.length; at++) {
    if (!Number.isNaN(matrix.data[at])) fitted.data[at] = matrix.data[at];
  }
  const value = await objective(matrix, fitted, graphs, solved, blocks.partitions, job.pause);
  return { ...solved, fitted, objective: value, wantedLambda: solved.lambda === wanted ? undefined : wanted };
}
