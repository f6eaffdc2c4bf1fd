// The pipeline: normalise, pilot, find the clusters on a convex path, reweight, solve, explain.

import type { Backend } from './backend/backend';
import type { BiclusterOptions, BiclusterResult, Matrix, MatrixInput } from './base/types';
import { withBackend } from './choose-backend';
import { toResult } from './explain/result';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { type Settings, toSettings } from './input/options';
import { crossValidate, leastLossLambda } from './path/validate';
import { pose } from './pose';
import { prepare } from './prepare';
import { fitInOneStage } from './solve/one-stage';
import { isBound } from './solve/solve';
import { fitInTwoStages } from './solve/two-stage';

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
  asked: Settings,
  job: Job,
): Promise<BiclusterResult> {
  job.begin('pilot', 0.3);
  const { subject, settings, ...preparation } = prepare(backend, matrix, asked);
  const { lambda } = settings;
  const model = await pose(backend, subject, settings, job);
  const validation =
    lambda === 'cv'
      ? await crossValidate(backend, model, settings, job, (fold) =>
          pose(backend, fold, settings, job.quiet()),
        )
      : [];
  const given = lambda === 'cv' ? leastLossLambda(validation) : lambda === 'auto' ? undefined : lambda;
  const run = { backend, model, settings, job };
  const found = await (isBound(model) ? fitInTwoStages({ ...run, model }, given) : fitInOneStage(run, given));
  return toResult(run, preparation, found, validation);
}
