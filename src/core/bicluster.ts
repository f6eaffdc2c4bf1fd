// The pipeline: normalise, pilot, find the clusters on a convex path, reweight, solve, explain.

import type { Backend } from './backend/backend';
import type { BiclusterOptions, BiclusterResult, Matrix, MatrixInput } from './base/types';
import { version } from './base/version';
import { withBackend } from './choose-backend';
import type { Context, Fit } from './estimate/fit';
import { fitInOneStage } from './estimate/one-stage';
import { fitInTwoStages, isTwoStage } from './estimate/two-stage';
import { crossValidate, leastLossLambda, validationWarnings } from './estimate/validate';
import { chooseLoss, onNeighbors, onStars } from './estimate/weights';
import { toResult } from './explain/result';
import { fixedGraphs } from './graph/fixed';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { type Settings, toSettings } from './input/options';
import { prepare } from './prepare';
import { select, wantedCounts } from './select/select';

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
  job.beginCounted('pilot', asked);
  const { observations, settings, ...preparation } = await prepare(backend, matrix, asked);
  const fit = await formulate({ backend, observations, settings, job });
  const { lambda } = settings;
  const validation = lambda === 'cv' ? await crossValidate(fit, formulate) : [];
  const given =
    lambda === 'cv' ? leastLossLambda(validation, settings) : lambda === 'auto' ? undefined : lambda;
  const estimate = await (isTwoStage(fit) ? fitInTwoStages(fit, given) : fitInOneStage(fit, given));
  const result = await toResult(fit, preparation, estimate, validation);
  return { ...result, version, warnings: [...result.warnings, ...validationWarnings(validation, settings)] };
}

/** The problem to solve. A path and each fold of a cross-validation get theirs here too. */
export async function formulate(context: Context): Promise<Fit> {
  const { backend, observations, settings, job } = context;
  const loss = await chooseLoss(context);
  job.begin('graph', 0.05);
  if (settings.weights !== 'auto')
    return { ...context, problem: { ...loss, graphs: await fixedGraphs(backend, observations, settings) } };

  // Stage 1 finds the clusters. Stage 2 makes weights on which they are the solution's fused groups.
  const selection = await select(backend, observations, settings, wantedCounts(settings), job);
  return settings.refine ? onStars(context, loss, selection) : onNeighbors(context, loss, selection);
}
