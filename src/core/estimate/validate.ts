// Cross-validation of λ: hide some cells, follow the path without them, and predict each by its bicluster.

import { shuffler } from 'd3-array';
import type { Axes } from '../base/axes';
import { refuseOption } from '../base/option-rules';
import type { Matrix, ValidationPoint } from '../base/types';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import { summariseBlocks } from '../math/blocks';
import { inPlace } from '../math/lazy';
import { observedValues } from '../math/median';
import type { Partition } from '../math/partition';
import { blockOf } from '../math/partition';
import { indices, seededRandom } from '../math/random';
import { clamp, huberLocation, huberLoss, mean } from '../math/robust';
import { toObservations } from '../pilot/observations';
import { type Context, type Fit, withSolver } from './fit';
import { followPath, type Level, type Pace, solveLevel } from './rough-path';

/** How hidden cells are treated. */
interface Scheme {
  /** What stands in a hidden cell, given the cells that are left. */
  fill(training: Matrix): number;
  predict(values: Float64Array): number;
  loss(value: number, prediction: number): number;
}

/** Algorithm 3 as published. */
const PAPER: Scheme = {
  fill: (training) => mean(observedValues(training)),
  predict: mean,
  loss: (value, prediction) => (value - prediction) ** 2,
};

function robustScheme({ problem: { tau }, observations }: Fit): Scheme {
  const { center, unit, cap } = observations.robust;
  // A far outlier adds the same to every λ's loss, and would drown the differences in rounding.
  const reach = Math.max(cap * unit, 10 * tau);
  return {
    fill: () => Number.NaN,
    predict: (values) => huberLocation(values, tau),
    loss: (value, prediction) =>
      huberLoss(
        clamp(value, center - reach, center + reach) - clamp(prediction, center - reach, center + reach),
        tau,
      ),
  };
}

function hide(matrix: Matrix, hidden: Int32Array, scheme: Scheme): Matrix {
  const training = { ...matrix, data: matrix.data.slice() };
  for (const at of hidden) training.data[at] = Number.NaN;
  const fill = scheme.fill(training);
  for (const at of hidden) training.data[at] = fill;
  return training;
}

/** A cell whose bicluster has no other cell is predicted by `overall`. */
function meanLoss(
  matrix: Matrix,
  training: Matrix,
  hidden: Int32Array,
  fused: Axes<Partition>,
  scheme: Scheme,
  overall: number,
): number {
  const blocks = summariseBlocks(training, fused, (values) => scheme.predict(inPlace(values)));
  let loss = 0;
  for (const at of hidden) {
    const block = blocks.data[blockOf(fused, at)];
    loss += scheme.loss(matrix.data[at], Number.isNaN(block) ? overall : block) / hidden.length;
  }
  return loss;
}

/** Every fold costs a path, so its steps are long, and longer in a larger matrix, whose groups fuse over a wider range. */
function foldPace(cells: number, { method }: Settings): Pace {
  const goal =
    method === 'joint' ? { tolerance: 3e-3, steps: 4, cgSteps: 4 } : { tolerance: 3e-3, steps: 10 };
  const leastGrowth = clamp(1.4 + 0.35 * Math.log10(cells / 20_000), 1.4, 2);
  return { leastGrowth, mostGrowth: 8, goal, coldSteps: 2 * goal.steps };
}

/** The path of one fold. With no `lambdas` it finds its own. */
async function foldPath(fold: Fit, lambdas: readonly number[], report: Report): Promise<Level[]> {
  const { observations, settings } = fold;
  const pace = foldPace(observations.matrix.data.length, settings);
  const noise = lambdas.length === 0 ? (await observations.pilot()).tau * observations.robust.unit : 0;
  return withSolver(fold, settings, async (solver) => {
    if (lambdas.length === 0) return followPath(solver, noise, pace, report);
    const levels: Level[] = [];
    for (const lambda of lambdas) {
      levels.push(await solveLevel(solver, lambda, pace, levels.length === 0));
      report(levels.length / lambdas.length);
    }
    return levels;
  });
}

export async function crossValidate(
  fit: Fit,
  formulate: (fold: Context) => Promise<Fit>,
): Promise<ValidationPoint[]> {
  const { backend, settings, job } = fit;
  const report = job.begin('validate', 0.9);
  const { matrix } = fit.observations;
  const { folds } = settings;
  const observed = indices(matrix.data.length).filter((at) => !Number.isNaN(matrix.data[at]));
  if (observed.length < folds)
    refuseOption(
      `Option folds is ${folds}, but the matrix has only ${observed.length} observed entries to share among them.`,
    );
  shuffler(seededRandom(settings.seed, 'folds'))(observed);
  const scheme = settings.validation === 'paper' ? PAPER : robustScheme(fit);
  const curve: { lambda: number; losses: number[] }[] = [];
  for (let fold = 0; fold < folds; fold++) {
    const hidden = observed.subarray(
      Math.floor((fold * observed.length) / folds),
      Math.floor(((fold + 1) * observed.length) / folds),
    );
    const training = hide(matrix, hidden, scheme);
    const overall = scheme.predict(observedValues(training));
    const progress = (share: number) => report((fold + share) / folds);
    // A fold is noisier than the data and fuses later, so the first fold's own path sets any λ that were not given.
    const observations = toObservations(backend, training, settings, fit.observations);
    const lambdas = settings.lambdas ?? curve.map(({ lambda }) => lambda);
    const levels = await foldPath(
      await formulate({ backend, observations, settings, job: job.quiet() }),
      lambdas,
      progress,
    );
    for (const [at, { lambda, partitions }] of levels.entries()) {
      await job.pause();
      curve[at] ??= { lambda, losses: [] };
      curve[at].losses.push(meanLoss(matrix, training, hidden, partitions, scheme, overall));
    }
  }
  return curve.map(({ lambda, losses }) => {
    const loss = mean(losses);
    return {
      lambda,
      loss,
      standardError: Math.hypot(...losses.map((each) => each - loss)) / Math.sqrt(folds * (folds - 1)),
    };
  });
}

/** At the first of equals on a path, groups are on the point of fusing, so the second is taken. Of given λ the first is. */
export function leastLossLambda(
  curve: ValidationPoint[],
  { lambdas }: Pick<Settings, 'lambdas'> = {},
): number {
  const least = Math.min(...curve.map(({ loss }) => loss));
  const best = curve.filter(({ loss }) => loss === least);
  return (best[lambdas ? 0 : 1] ?? best[0] ?? curve[0]).lambda;
}

/** Where the curve does not single out the λ that was taken. */
export function validationWarnings(curve: ValidationPoint[], { lambdas }: Settings): string[] {
  const chosen =
    curve.length > 1 && curve.find(({ lambda }) => lambda === leastLossLambda(curve, { lambdas }));
  if (!chosen) return [];
  const [first, last] = [curve[0], curve[curve.length - 1]];
  const isAsGood = ({ loss }: ValidationPoint) => loss <= chosen.loss + chosen.standardError;
  const short = ({ lambda }: ValidationPoint) => Number(lambda.toPrecision(3));
  if (curve.every(isAsGood))
    return [
      `The cross-validation curve is flat: from λ = ${short(first)} to ${short(last)} every loss is within one standard error of the least, so it says little about λ.`,
    ];
  const isAtEnd =
    chosen.lambda > 0 &&
    [first, last].includes(chosen) &&
    curve.every((point) => point === chosen || point.loss > chosen.loss);
  return lambdas && isAtEnd
    ? [
        `The held-out loss is least at the ${chosen === first ? 'smallest' : 'largest'} λ that was given, ${short(chosen)}. A better one may lie beyond it.`,
      ]
    : [];
}
