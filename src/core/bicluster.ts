// The pipeline: normalise, pilot, graph, path, select, solve, explain.

import type { Backend } from './backend/backend';
import type { BiclusterOptions, BiclusterResult, Matrix, MatrixInput } from './base/types';
import { withBackend } from './choose-backend';
import { type Found, toResult } from './explain/result';
import { buildModel } from './graph/model';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { type Settings, toSettings } from './input/options';
import { followPaths } from './path/axis-paths';
import { crossValidate, leastLossLambda } from './path/validate';
import { adviseNormalizing, prepare } from './prepare';
import { select } from './select/select';
import { matchingLambda } from './solve/match';
import { solve } from './solve/solve';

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

export async function runPipeline(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
  job: Job,
): Promise<BiclusterResult> {
  const { lambda, rowClusters, columnClusters } = settings;
  const { subject, normalization } = await prepare(backend, matrix, settings, job);
  const model = await buildModel(backend, subject, settings, job);
  const finish = async (found: Found) => {
    const advice = found.selection ? await adviseNormalizing(subject, settings, found.selection) : [];
    return toResult(backend.name, { input: matrix, normalization, advice }, settings, found, job);
  };
  const solveAt = (at: number) => solve(backend, model, settings, at, job);
  if (typeof lambda === 'number' && !rowClusters && !columnClusters)
    return finish({ solution: await solveAt(lambda) });

  const paths = await followPaths(backend, model, settings, job.begin('path', 0.1));
  if (lambda === 'auto') {
    const selection = await select(backend, model, paths, settings, null, job);
    const solution = await solveAt(await matchingLambda(model, paths, selection.partitions));
    return finish({ solution, selection });
  }
  const validation = lambda === 'cv' ? await crossValidate(backend, model, settings, job) : [];
  const solution = await solveAt(lambda === 'cv' ? leastLossLambda(validation) : lambda);
  const selection = await select(backend, model, paths, settings, solution.partitions, job);
  return finish({ solution, selection, validation });
}
