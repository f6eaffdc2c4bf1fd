// The sentences of the methods paragraph that depend on the fit's options. They follow the branches of core/estimate.

import { groups } from 'd3-array';
import { type BiclusterResult, RcbcError, toSettings } from '../core/shared';
import { describeGap, separateTau } from './describe-fit';
import { describeFlags } from './describe-flags';
import { RATINGS_FIRST_STAGE } from './describe-ratings';
import { count, listed, withCommas } from './phrases';
import { isOfRatings } from './ratings';
import { isRepeatable, type SavedResult } from './saved/format';

const AXES = ['row', 'column'] as const;

type Settings = ReturnType<typeof toSettings>;

const CRITERIA: Record<string, string> = {
  spread:
    'by the share of their spread that the clusters explain, less a price for each border between them that has no gap (where there were no gaps, the most typical of the nearly best cuts was taken)',
  explained:
    'by how much they explain of the differences between the clusters of samples, less a price for each cluster',
  mixture: 'by the likelihood of a normal mixture, less a price for each cluster',
  'held-out':
    'by how well held-out entries were predicted, with more clusters taken only for a gain beyond chance',
  bic: 'by the Bayesian information criterion',
};

const REFINEMENTS: Record<string, string> = {
  'join-strays': 'Groups too small to count were joined to their nearest cluster.',
  blocks: 'Items were then moved to their likeliest cluster.',
  mixture: 'Items were then moved to their likeliest cluster in a normal mixture.',
  profiles: 'Features were then moved to their nearest cluster.',
};

const short = (value: number): number => Number(value.toPrecision(3));

const clusteredAxes = ({ axes }: Settings) => AXES.filter((axis) => axes === 'both' || axes === `${axis}s`);
const hasCounts = (fit: Settings): boolean => AXES.some((axis) => fit[`${axis}Clusters`]);
/** With a fixed λ and no count, the labels are the fused groups whatever else is set. */
const takesFusedGroups = (fit: Settings): boolean =>
  !fit.refine || (typeof fit.lambda === 'number' && !hasCounts(fit));

/** Undefined where the options were not saved, or meant something else then. */
function settingsOf(saved: SavedResult): Settings | undefined {
  try {
    return isRepeatable(saved) ? toSettings({ ...saved.settings.fit }) : undefined;
  } catch (error) {
    if (error instanceof RcbcError) return undefined;
    throw error;
  }
}

function howCounted(result: BiclusterResult, fit: Settings, axis: (typeof AXES)[number]): string | undefined {
  const asked = result.symmetric ? (fit.rowClusters ?? fit.columnClusters) : fit[`${axis}Clusters`];
  const structure = result[`${axis}Structure`];
  if (asked) return `set to ${withCommas(asked)}`;
  if (takesFusedGroups(fit)) return undefined;
  if (typeof fit.weights === 'object' && fit.lambda !== 'auto')
    return "that of the solution's groups at λ, strays aside";
  if (structure?.kind === 'none' && isOfRatings(result))
    return 'kept to one, since more did not predict held-out entries clearly better';
  if (structure?.kind === 'none') return 'kept to the least, since no division stood out from the noise';
  return `chosen ${CRITERIA[structure?.criterion ?? ''] ?? 'by the program'}`;
}

const describeCounts = (result: BiclusterResult, fit: Settings): string[] =>
  groups(clusteredAxes(fit), (axis) => howCounted(result, fit, axis)).flatMap(([how, axes]) =>
    how ? `The number of ${axes.join(' and of ')} clusters was ${how}.` : [],
  );

const hasFirstStage = (fit: Settings): boolean =>
  fit.lambda === 'auto' || (fit.weights === 'auto' ? fit.refine : !takesFusedGroups(fit));

function describeFirstStage(result: BiclusterResult, fit: Settings): string[] {
  if (!hasFirstStage(fit)) return [];
  if (isOfRatings(result)) return [RATINGS_FIRST_STAGE];
  const subject = listed(clusteredAxes(fit).map((axis) => `${axis}s`));
  if (fit.weights === 'paper')
    return [`Clusters of ${subject} were found on a convex clustering path, that of the problem itself.`];
  return [
    `Clusters of ${subject} were found on a convex clustering path, in a few coordinates from a ${result.tau === Infinity ? '' : 'robust '}low-rank fit.`,
  ];
}

function describeWeights(fit: Settings): string {
  const { weights, xi, delta, refine } = fit;
  if (typeof weights === 'object') {
    const edges = clusteredAxes(fit).map((axis) =>
      count(weights[`${axis}Edges`]?.length ?? 0, `${axis} edge`),
    );
    return `a supplied graph of ${listed(edges)}`;
  }
  if (weights === 'auto')
    return refine
      ? 'weights made to fuse those clusters'
      : "a graph of near neighbours in the data's leading coordinates";
  return `the truncated-distance weights of Chen et al. (ξ = ${xi}${delta === undefined ? '' : `, δ = ${delta}`})`;
}

function describeNeighbors(fit: Settings): string[] {
  const given = AXES.flatMap((axis) => {
    const neighbors = fit[`${axis}Neighbors`];
    return neighbors ? `${withCommas(neighbors)} for each ${axis}` : [];
  });
  return given.length > 0 ? [`The number of neighbours was set to ${listed(given)}.`] : [];
}

/** The first stage takes its τ from the pilot, whatever the solve's is, unless a larger number was given. */
function describeTau(result: BiclusterResult, fit: Settings): string[] {
  const fromPilot = `from the residuals of ${isOfRatings(result) ? 'the block model' : 'a robust low-rank fit'}`;
  if (fit.tau === Infinity) return [];
  if (fit.tau === 'auto') return [`The Huber threshold τ was set ${fromPilot}.`];
  const how = fit.tau === 'tuning-free' ? 'set by the tuning-free equation of Chen et al.' : 'fixed.';
  const choosing = separateTau(result);
  if (!choosing && !(fit.tau === 'tuning-free' && hasFirstStage(fit)))
    return [`The Huber threshold τ was ${how}`];
  return [
    `The Huber threshold with which those clusters were chosen${choosing ? `, τ = ${short(choosing)},` : ''} came ${fromPilot}.`,
    `That of the solve and of the biclusters' values, τ = ${short(result.tau)}, was ${how}`,
  ];
}

function describeLambda(fit: Settings): string {
  const { lambda, lambdas, weights, refine, folds, validation } = fit;
  if (typeof lambda === 'number') return 'was fixed';
  if (lambda === 'cv')
    return `was chosen ${lambdas ? `among ${count(new Set(lambdas).size, 'given value')} ` : ''}by ${folds}-fold cross-validation on held-out entries, scored by ${validation === 'paper' ? 'squared error' : 'the same loss'}`;
  return weights === 'auto' && refine
    ? 'was set just above a value at which the clusters provably fuse'
    : 'was the value on its path whose fused groups best matched those clusters';
}

function describeLabels(result: BiclusterResult, fit: Settings): string[] {
  if (!fit.refine && result.refinements.length > 0)
    return [
      'The solution did not have the number of groups asked for, so the labels came from a cut of its path, with small groups joined to their nearest.',
    ];
  if (takesFusedGroups(fit)) return ['The labels were the fused groups at that λ.'];
  const isMerged =
    fit.weights === 'auto' &&
    fit.lambda === 'cv' &&
    clusteredAxes(fit).some((axis) => !fit[`${axis}Clusters`]);
  return isMerged ? ['Where no number was set, clusters that fuse at that λ were merged.'] : [];
}

const describeLoss = ({ tau }: BiclusterResult): string =>
  tau === Infinity ? 'squared loss' : 'the Huber loss';

function describeSolve({ result, settings: { solvedAt } }: SavedResult): string {
  const { lambda, tau, converged, iterations, gap, objective } = result;
  const proof = gap === undefined ? '' : `, with a duality gap of at most ${describeGap(gap, objective)}`;
  const values = `λ = ${short(lambda)}${tau === Infinity ? '' : ` and τ = ${short(tau)}`}`;
  const opening =
    solvedAt === undefined
      ? 'The solve'
      : `The problem was later solved again at a λ chosen by hand, ${solvedAt}. That solve`;
  return `${opening}, at ${values}, ${converged ? 'converged' : `was stopped unconverged after ${count(iterations, 'iteration')}`}${proof}.`;
}

function describeUnknown(saved: SavedResult): string[] {
  const given = Object.entries(saved.settings.fit ?? {}).map(
    ([name, value]) =>
      `${name} ${typeof value === 'object' ? 'as supplied' : value === Infinity ? '∞' : value}`,
  );
  const options = given.length > 0 ? `the options ${listed(given)}` : 'its default options';
  return [
    `It solved a convex biclustering problem with ${describeLoss(saved.result)}${saved.settings.fit ? `, under ${options}` : ''}.`,
    describeSolve(saved),
  ];
}

export function describeProcedure(saved: SavedResult): string[] {
  const [{ result }, fit] = [saved, settingsOf(saved)];
  if (!fit) return describeUnknown(saved);
  const problem =
    fit.axes === 'both'
      ? 'convex biclustering problem'
      : `convex clustering problem on the ${fit.axes} alone`;
  const solver = fit.method === 'joint' ? 'ADMM' : 'the alternating, Dykstra-like iteration of Chen et al.';
  return [
    ...describeFirstStage(result, fit),
    ...describeCounts(result, fit),
    ...(takesFusedGroups(fit) ? [] : result.refinements.flatMap((step) => REFINEMENTS[step] ?? [])),
    `A ${problem} was solved by ${solver}, with ${describeLoss(result)} and ${describeWeights(fit)}.`,
    ...describeNeighbors(fit),
    ...describeTau(result, fit),
    `The strength of fusion λ ${describeLambda(fit)}.`,
    ...describeLabels(result, fit),
    describeSolve(saved),
    ...(fit.seed ? [`The random seed was ${fit.seed}.`] : []),
    describeFlags(saved),
  ];
}
