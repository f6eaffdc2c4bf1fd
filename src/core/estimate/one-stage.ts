// A fit on a graph that was not made for its clusters: stage 1's own, the paper's or the caller's.
import { AXES, type AxisName, perAxis, perAxisInTurn } from '../base/axes';
import type { Matrix, MergeTree } from '../base/types';
import { toList } from '../math/dense';
import { countCores, isSamePartition, leastSize, meet, type Partition } from '../math/partition';
import { type Counts, partitionsOf, refinementsOf, select, wantedCounts } from '../select/select';
import { buildTopology } from '../tree/build';
import { coreFamilies } from '../tree/cores';
import { type AxisPath, mergeHeights } from '../tree/heights';
import { pathPoints, stopsOf } from '../tree/path-points';
import { cutAtCount } from '../tree/walk';
import { followPaths } from './axis-paths';
import type { Estimate } from './estimate';
import { type Fit, solveOnce } from './fit';
import { matchingLambda } from './match';

/** Without refinement the labels are the solution's groups. Only a count that those miss takes the path's cut instead. */
function unrefined(
  { observations, settings }: Fit,
  axis: AxisName,
  fused: Partition,
  path: AxisPath,
  scores: Matrix,
): Partition {
  const count = wantedCounts(settings)[axis];
  const isMet = count === fused.count || (settings.weights === 'auto' && count === countCores(fused));
  if (count === undefined || isMet) return fused;
  const families = coreFamilies(path.partitions, scores, leastSize(scores.rows));
  return cutAtCount(buildTopology(scores, observations.order[axis], families), count);
}

function treeOf(
  path: AxisPath,
  scores: Matrix,
  order: Int32Array,
  clusters: Partition,
  countsStrays: boolean,
): MergeTree {
  const [cores] = coreFamilies(path.partitions, scores, leastSize(scores.rows));
  const { left, right } = buildTopology(scores, order, [meet(cores, clusters), clusters]);
  return { left: toList(left), right: toList(right), height: mergeHeights(path, countsStrays) };
}

/** The path's λ for the result. A graph that is not connected never fuses further than the path's end. */
function stopsAlong(tree: MergeTree, { lambdas }: AxisPath, chosen: number): number[] {
  const end = lambdas[lambdas.length - 1];
  const own = tree.height[tree.height.length - chosen] ?? end;
  return [...stopsOf(tree), own, tree.height.at(-1) ?? end].map((lambda) => Math.min(lambda, end));
}

/** `given` is a λ from the caller or from cross-validation. */
export async function fitInOneStage(fit: Fit, given?: number): Promise<Estimate> {
  const { backend, observations, settings, job } = fit;
  const asked = wantedCounts(settings);
  const early = given === undefined ? undefined : await solveOnce(fit, given);
  if (early && typeof settings.lambda === 'number' && AXES.every((axis) => !asked[axis]))
    return { solution: early, partitions: early.partitions };

  const paths = await followPaths(fit, job.begin('path', 0.5));
  // The paper's weights often fuse one axis before the other, so the counts come from their whole path and not from one λ.
  const isPaper = settings.weights === 'paper';
  const counts: Counts = perAxis(
    (axis) => asked[axis] ?? (early && !isPaper ? countCores(early.partitions[axis]) : undefined),
  );
  const levels = isPaper ? perAxis((axis) => paths[axis]?.partitions) : undefined;
  const choose = async () => fit.selection ?? select(backend, observations, settings, counts, job, levels);
  const selection = settings.refine ? await choose() : undefined;
  const solution =
    early ??
    (await solveOnce(
      fit,
      matchingLambda(paths, partitionsOf(selection ?? (await choose()), observations), asked),
    ));

  const { scores } = await observations.pilot();
  const partitions = perAxis((axis) => {
    const [fused, path] = [solution.partitions[axis], paths[axis]];
    return selection?.[axis]?.partition ?? (path ? unrefined(fit, axis, fused, path, scores[axis]) : fused);
  });
  const trees = await perAxisInTurn(async (axis) => {
    await job.pause();
    const path = paths[axis];
    return path
      ? treeOf(path, scores[axis], observations.order[axis], partitions[axis], !settings.refine)
      : null;
  });
  const stops = AXES.flatMap((axis) => {
    const [tree, path] = [trees[axis], paths[axis]];
    return tree && path ? stopsAlong(tree, path, partitions[axis].count) : [];
  });
  const areFused = AXES.every((axis) => isSamePartition(partitions[axis], solution.partitions[axis]));
  return {
    solution,
    partitions,
    trees,
    path: await pathPoints(observations, trees, stops),
    selection,
    refinements: areFused ? [] : selection ? refinementsOf(selection) : ['join-strays'],
  };
}
