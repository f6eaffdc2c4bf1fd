// The default fit: the solution on stage 2's weights, with trees whose merges above it come from real solves.
import { pairs } from 'd3-array';
import { AXES, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import type { MergeTree } from '../base/types';
import { findMerges } from '../blocks/merges';
import { BlockProblem } from '../blocks/problem';
import { squaredDistance, toList } from '../math/dense';
import { centroids, coarsened, isSamePartition, type Partition, singletons } from '../math/partition';
import type { Level } from '../path/path';
import { pathPoints, stopsOf } from '../path/points';
import { buildShape } from '../path/tree/build';
import { cutAtLambda } from '../path/tree/walk';
import type { Pilot } from '../pilot/pilot';
import { partitionsOf, refinementsOf, wantedCounts } from '../select/select';
import type { Found } from './found';
import { type Bound, collapses, type Run, solve } from './solve';

/** In robust scales. */
const MERGE_TOLERANCE = 1e-4;

/** The levels at which clusters fuse with each other, in the data's units. */
async function mergesAbove({ model, job }: Run<Bound>): Promise<Level[]> {
  const { board, between, lambda } = model.binding;
  const first = { lambda, partitions: perAxis((axis) => singletons(between[axis].nodes)) };
  const fewest = AXES.reduce((sum, axis) => sum + (model.selection[axis] ? 1 : between[axis].nodes), 0);
  const merges = await findMerges(
    new BlockProblem(board, between),
    first,
    fewest,
    MERGE_TOLERANCE,
    job.pause,
  );
  return merges.map((level) => ({ ...level, lambda: level.lambda * model.scaled.unit }));
}

/**
 * About the λ at which each item joins its cluster, rising, without the hubs. Its edge must hold its residuals, of which
 * the other axis's edges, if there are any, take half.
 */
function joiningLambdas(
  model: Bound,
  { scores, pull }: Pilot,
  axis: AxisName,
  clusters: Partition,
): Float64Array {
  const { data, rows, columns } = scores[axis];
  const centers = centroids(scores[axis], clusters).data;
  const length = model.matrix[otherAxis(axis)];
  const unit = (pull * model.robust.unit) / (model.selection[otherAxis(axis)] ? 4 : 2);
  const most = (model.binding.provenLambda * model.scaled.unit) / 2;
  const lambdas = new Float64Array(rows).map((_, item) => {
    const away = squaredDistance(data, item * columns, centers, clusters.labels[item] * columns, columns);
    // The Huber loss holds back what lies far out.
    return 1 / Math.hypot(1 / (unit * Math.sqrt(1 + away / length)), 1 / most);
  });
  return lambdas.sort().subarray(clusters.count);
}

async function treeOf(
  model: Bound,
  axis: AxisName,
  clusters: Partition,
  merges: Level[],
): Promise<MergeTree> {
  const pilot = await model.pilot();
  const height = toList(joiningLambdas(model, pilot, axis, clusters));
  const frames = [clusters];
  for (const { lambda, partitions } of merges) {
    if (partitions[axis].count === frames[frames.length - 1].count) continue;
    frames.push(coarsened(clusters, partitions[axis]));
    while (height.length < clusters.labels.length - partitions[axis].count) height.push(lambda);
  }
  const { left, right } = buildShape(pilot.scores[axis], model.order[axis], frames, 0);
  return { left: toList(left), right: toList(right), height };
}

/** `given` is a λ from the caller or from cross-validation. */
export async function fitInTwoStages(run: Run<Bound>, given?: number): Promise<Found> {
  const { model, settings, job } = run;
  const { selection, binding, scaled } = model;
  const own = binding.lambda * scaled.unit;
  const solution = await solve(run, given ?? own);
  const clusters = partitionsOf(selection, model);
  const counts = wantedCounts(settings);
  const isBare = typeof settings.lambda === 'number' && AXES.every((axis) => !counts[axis]);
  // Where the solution has the clusters, their trees are needed after all, to number them as a fit without λ does.
  if (isBare && !AXES.every((axis) => isSamePartition(clusters[axis], solution.partitions[axis])))
    return { solution, partitions: solution.partitions };

  job.begin('path', 0.7);
  const merges = await mergesAbove(run);
  const trees = await perAxisInTurn(async (axis) => {
    await job.pause();
    return selection[axis] ? treeOf(model, axis, clusters[axis], merges) : null;
  });
  if (isBare) return { solution, partitions: clusters, trees };

  // A merge's own λ is where its groups are on the point of fusing, so the path stops between merges.
  const heights = merges.map(({ lambda }) => lambda);
  const above = [
    ...pairs(heights, (a, b) => Math.sqrt(a) * Math.sqrt(b)),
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
    path: await pathPoints(model, trees, [...below, own, ...above]),
    solvedFrom: collapses(model, settings) ? own : undefined,
    selection,
    refinements: refinementsOf(selection),
  };
}
