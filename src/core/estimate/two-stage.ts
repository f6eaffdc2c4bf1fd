// The default fit: the solution on stage 2's weights, with trees whose merges above it come from real solves.
import { pairs } from 'd3-array';
import { AXES, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import type { MergeTree } from '../base/types';
import { picked, squaredDistance, toList } from '../math/dense';
import {
  centroids,
  coarsened,
  isSamePartition,
  type Partition,
  representatives,
  singletons,
} from '../math/partition';
import { orderBy } from '../math/sort';
import type { Summary } from '../pilot/observations';
import type { Pilot } from '../pilot/pilot';
import { partitionsOf, refinementsOf, wantedCounts } from '../select/select';
import { buildTopology } from '../tree/build';
import { pathPoints, stopsOf } from '../tree/path-points';
import { cutAtLambda } from '../tree/walk';
import type { Estimate } from './estimate';
import { type Fit, solveOnce } from './fit';
import { findMerges } from './merges';
import type { Level } from './rough-path';

/** Between merges closer than this factor, the groups are on the point of fusing throughout. */
const LEAST_SPAN = 1.05;

/** Each merge takes several solves, and each solve grows with the clusters. */
const MOST_SOLVED_MERGES = 38;

type TwoStageFit = Required<Fit<Summary>>;

export const isTwoStage = <Known extends Summary>(fit: Fit<Known>): fit is Required<Fit<Known>> =>
  fit.reweighting !== undefined;

/** The levels at which clusters fuse with each other. Undefined where they are too many to solve for. */
async function mergesAbove(fit: TwoStageFit, lambda: number): Promise<Level[] | undefined> {
  const { table, mergeLambdas } = fit.reweighting;
  const merges = mergeLambdas.rows.length + mergeLambdas.columns.length;
  if (merges > MOST_SOLVED_MERGES) return undefined;
  const first = { lambda, partitions: perAxis((axis) => singletons(table.graphs[axis].nodes)) };
  return findMerges(fit, table, first, table.graphs.rows.nodes + table.graphs.columns.nodes - merges);
}

/** No two clusters fuse below twice the fit's λ. */
const estimatedMerges = ({ reweighting, problem }: TwoStageFit, axis: AxisName): number[] =>
  Array.from(
    reweighting.mergeLambdas[axis],
    (lambda) => Math.max(lambda, 2 * reweighting.lambda.scaled) * problem.scaled.unit,
  );

/**
 * About the λ at which each item joins its cluster, rising, without the hubs. Its edge must hold its residuals, of which
 * the other axis's edges, if there are any, take half.
 */
function joiningLambdas(
  { observations, problem, selection, reweighting }: TwoStageFit,
  { scores, pull }: Pick<Pilot, 'scores' | 'pull'>,
  axis: AxisName,
  clusters: Partition,
): Float64Array {
  const { data, rows, columns } = scores[axis];
  const centers = centroids(scores[axis], clusters).data;
  const length = problem.matrix[otherAxis(axis)];
  const unit = (pull * observations.robust.unit) / (selection[otherAxis(axis)] ? 4 : 2);
  const most = (reweighting.provenLambda.scaled * problem.scaled.unit) / 2;
  const lambdas = new Float64Array(rows);
  for (let item = 0; item < rows; item++) {
    const away = squaredDistance(data, item * columns, centers, clusters.labels[item] * columns, columns);
    // The Huber loss holds back what lies far out.
    lambdas[item] = unit / Math.sqrt(1 / (1 + away / length) + (unit / most) ** 2);
  }
  for (const hub of representatives(scores[axis], clusters)) lambdas[hub] = 0;
  return picked(lambdas, orderBy(lambdas)).subarray(clusters.count);
}

async function treeOf(
  fit: TwoStageFit,
  axis: AxisName,
  clusters: Partition,
  merges?: Level[],
): Promise<MergeTree> {
  const pilot = await fit.observations.pilot();
  const height = toList(joiningLambdas(fit, pilot, axis, clusters)).concat(
    merges ? [] : estimatedMerges(fit, axis),
  );
  const frames = [clusters];
  for (const { lambda, partitions } of merges ?? []) {
    if (partitions[axis].count === frames[frames.length - 1].count) continue;
    frames.push(coarsened(clusters, partitions[axis]));
    while (height.length < clusters.labels.length - partitions[axis].count) height.push(lambda);
  }
  const finer = fit.selection[axis]?.levels().finer ?? [];
  const { left, right } = buildTopology(
    pilot.scores[axis],
    fit.observations.order[axis],
    [...finer, ...frames],
    0,
  );
  return { left: toList(left), right: toList(right), height };
}

/** `given` is a λ from the caller or from cross-validation. */
export async function fitInTwoStages(fit: TwoStageFit, given?: number): Promise<Estimate> {
  const { observations, problem, selection, reweighting, settings, job } = fit;
  const own = reweighting.lambda.scaled * problem.scaled.unit;
  const solution = await solveOnce(fit, given ?? own);
  const clusters = partitionsOf(selection, observations);
  const counts = wantedCounts(settings);
  const isBare = typeof settings.lambda === 'number' && AXES.every((axis) => !counts[axis]);
  // Where the solution has the clusters, their trees are needed after all, to number them as a fit without λ does.
  if (isBare && !AXES.every((axis) => isSamePartition(clusters[axis], solution.partitions[axis])))
    return { solution, partitions: solution.partitions };

  job.beginCounted('path', settings);
  const merges = await mergesAbove(fit, own);
  const trees = await perAxisInTurn(async (axis) => {
    await job.pause();
    return selection[axis] ? treeOf(fit, axis, clusters[axis], merges) : null;
  });
  if (isBare) return { solution, partitions: clusters, trees };

  // A merge's own λ is where its groups are on the point of fusing, so the path stops between merges.
  const heights =
    merges?.map(({ lambda }) => lambda) ??
    AXES.flatMap((axis) => estimatedMerges(fit, axis)).sort((a, b) => a - b);
  const above = [
    ...pairs(heights).flatMap(([low, high]) =>
      high > LEAST_SPAN * low ? Math.sqrt(low) * Math.sqrt(high) : [],
    ),
    ...heights.slice(-1).map((last) => 1.5 * last),
  ];
  const below = AXES.flatMap((axis) => (trees[axis] ? stopsOf(trees[axis]) : [])).filter(
    (lambda) => lambda < own,
  );
  return {
    solution,
    partitions: perAxis((axis): Partition => {
      const tree = trees[axis];
      return tree && settings.lambda === 'cv' && !counts[axis]
        ? cutAtLambda(tree, Math.max(own, solution.lambda))
        : clusters[axis];
    }),
    trees,
    path: await pathPoints(observations, trees, [...below, own, ...above]),
    solvedFrom: merges && problem.collapse && own,
    selection,
    refinements: refinementsOf(selection),
  };
}
