// The pipeline: normalise, pilot, graph, path, select, solve, explain.

import type { Backend } from './backend/backend';
import type { BiclusterOptions, BiclusterResult, Matrix, MatrixInput } from './base/types';
import { withBackend } from './choose-backend';
import { ConvexProblem } from './convex/convex';
import { type Found, toResult } from './explain/result';
import { buildModel } from './graph/model';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { type Settings, toSettings } from './input/options';
import { followPath } from './path/path';
import { crossValidate, leastLossLambda } from './path/validate';
import { adviseNormalizing, prepare } from './prepare';
import { select } from './select/select';
import { matchingLambda } from './solve/match';

/**
 * Finds the checkerboard in a matrix. With no options, τ, the graph, λ and the cluster counts all come from the data.
 *
 * @example
 * const fit = await bicluster([[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, null, 8, 7]]);
 * console.log(fit.rowLabels, fit.columnLabels, fit.blocks);
 */
export async function bicluster(x: MatrixInput, options: BiclusterOptions = {}): Promise<BiclusterResult> {
  const settings = toSettings(options);
  const matrix = toMatrix(x);
  const job = new Job(settings.signal, settings.onProgress);
  return withBackend(settings, matrix.data.length, job.pause, (backend) =>
    runPipeline(backend, matrix, settings, job),
  );
}

async function runPipeline(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
  job: Job,
): Promise<BiclusterResult> {
  const { lambda, rowClusters, columnClusters } = settings;
  const { subject, normalization } = await prepare(backend, matrix, settings, job);
  const model = await buildModel(backend, subject, settings, job);
  return ConvexProblem.using(backend, model, settings, async (problem) => {
    const finish = async (found: Found) => {
      const advice = found.selection ? await adviseNormalizing(subject, settings, found.selection) : [];
      return toResult(backend.name, { input: matrix, normalization, advice }, settings, found, job);
    };
    const solveAt = (at: number) => problem.solveAfresh(at, job);
    if (typeof lambda === 'number' && !rowClusters && !columnClusters)
      return finish({ solution: await solveAt(lambda) });

    const levels = await followPath(problem, job.begin('path', lambda === 'cv' ? 0.07 : 0.45));
    if (lambda === 'auto') {
      const selection = await select(backend, model, levels, settings, null, job);
      const solution = await solveAt(matchingLambda(model, levels, selection.partitions, settings.seed));
      return finish({ solution, selection });
    }
    const validation = lambda === 'cv' ? await crossValidate(backend, model, settings, job) : [];
    const solution = await solveAt(lambda === 'cv' ? leastLossLambda(validation) : lambda);
    const selection = await select(backend, model, levels, settings, solution.partitions, job);
    return finish({ solution, selection, validation });
  });
}
