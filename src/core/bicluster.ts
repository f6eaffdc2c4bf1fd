// The pipeline: normalise, pilot, find the clusters on a convex path, reweight, solve, explain.

import type { Backend } from './backend/backend';
import { AXES } from './base/axes';
import type { BiclusterOptions, BiclusterResult, Matrix, MatrixInput } from './base/types';
import { withBackend } from './choose-backend';
import type { Context, Fit } from './estimate/fit';
import { fitInOneStage } from './estimate/one-stage';
import { fitInTwoStages, isTwoStage } from './estimate/two-stage';
import { crossValidate, leastLossLambda, validationWarnings } from './estimate/validate';
import { chooseLoss, onNeighbors, onStars } from './estimate/weights';
import {
  batchWarnings,
  depthWarnings,
  normalizingWarnings,
  UNLEVELLED_RATINGS,
} from './explain/normalizing-warnings';
import { type Preparation, toResult } from './explain/result';
import { dataWarnings, emptyWarnings, strangerWarnings } from './explain/value-warnings';
import { fixedGraphs } from './graph/fixed';
import { Job } from './input/job';
import { toMatrix } from './input/matrix';
import { type Settings, toSettings } from './input/options';
import { sizeOf } from './math/lazy';
import { type Stored, withGaps } from './math/stored';
import { type Prepared, prepare } from './prepare';
import { formulateRatings, ratingsIn } from './ratings/formulate';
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
  const ratings = ratingsIn(matrix, settings);
  return withBackend(settings, ratings ?? sizeOf(matrix), job.pause, (backend) =>
    ratings
      ? fitRatings(backend, matrix, ratings, settings, job)
      : runPipeline(backend, withGaps(matrix), settings, job),
  );
}

async function fitRatings(
  backend: Backend,
  input: Matrix,
  ratings: Stored,
  settings: Settings,
  job: Job,
): Promise<BiclusterResult> {
  job.begin('pilot', 0.15);
  const { fit, normalization, heldOut, unseen } = await formulateRatings(backend, ratings, settings, job);
  const estimate = await fitInTwoStages(
    fit,
    typeof settings.lambda === 'number' ? settings.lambda : undefined,
  );
  const warningsOf = () => [
    ...AXES.flatMap((axis) => emptyWarnings(axis, unseen[axis])),
    ...(settings.normalize ? [] : [UNLEVELLED_RATINGS]),
  ];
  const result = await toResult(fit, { input, normalization, warningsOf }, estimate, []);
  const { counts, ...errors } = heldOut;
  // A given λ, or more clusters than any trial has, can give other clusters than those that were tried.
  const isTried = errors.entries > 0 && AXES.every((axis) => result.blocks[axis] === counts[axis]);
  return isTried ? { ...result, heldOut: errors } : result;
}

function withWarnings({ input, normalization, diagnosis, observations, settings }: Prepared): Preparation {
  const { traits, order } = observations;
  return {
    input,
    normalization,
    warningsOf: (partitions, structures) => [
      ...dataWarnings(input, traits),
      ...(diagnosis && !traits.isSymmetric
        ? strangerWarnings(input, [diagnosis.transform, normalization.transform], order)
        : []),
      ...depthWarnings(input, observations, normalization, partitions[traits.samples]),
      ...batchWarnings(normalization),
      ...(settings.normalize ? [] : normalizingWarnings(structures, diagnosis)),
    ],
  };
}

export async function runPipeline(
  backend: Backend,
  matrix: Matrix,
  asked: Settings,
  job: Job,
): Promise<BiclusterResult> {
  job.beginCounted('pilot', asked);
  const prepared = await prepare(backend, matrix, asked);
  const { observations, settings } = prepared;
  const fit = await formulate({ backend, observations, settings, job });
  const { lambda } = settings;
  const validation = lambda === 'cv' ? await crossValidate(fit, formulate) : [];
  const given =
    lambda === 'cv' ? leastLossLambda(validation, settings) : lambda === 'auto' ? undefined : lambda;
  const estimate = await (isTwoStage(fit) ? fitInTwoStages(fit, given) : fitInOneStage(fit, given));
  const result = await toResult(fit, withWarnings(prepared), estimate, validation);
  return { ...result, warnings: [...result.warnings, ...validationWarnings(validation, settings)] };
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
  if (!settings.refine) return onNeighbors(context, loss, selection);
  const isHeld = loss.scaled === observations.robust && !observations.informative;
  return onStars(context, loss, selection, isHeld ? await observations.sketch() : undefined);
}
