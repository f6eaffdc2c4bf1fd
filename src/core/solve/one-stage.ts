// A fit on a graph that was not made for its clusters: stage 1's own, the paper's or the caller's.
import { AXES, type AxisName, perAxis, perAxisInTurn } from '../base/axes';
import type { Matrix, MergeTree } from '../base/types';
import { toList } from '../math/dense';
import { countCores, isSamePartition, leastSize, meet, type Partition } from '../math/partition';
import { type AxisPath, followPaths } from '../path/axis-paths';
import { pathPoints, stopsOf } from '../path/points';
import { buildShape } from '../path/tree/build';
import { coreFamilies } from '../path/tree/cores';
import { mergeHeights } from '../path/tree/heights';
import { cutAtCount } from '../path/tree/walk';
import { type Counts, partitionsOf, refinementsOf, select, wantedCounts } from '../select/select';
import type { Found } from './found';
import { matchingLambda } from './match';
import { type Run, solve } from './solve';

/** Without refinement the labels are the solution's groups. Only a count that those miss takes the path's cut instead. */
function unrefined(
  { model, settings }: Run,
  axis: AxisName,
  fused: Partition,
  path: AxisPath,
  scores: Matrix,
): Partition {
  const count = wantedCounts(settings)[axis];
  const isMet = count === fused.count || (settings.weights === 'auto' && count === countCores(fused));
  if (count === undefined || isMet) return fused;
  const families = coreFamilies(path.partitions, scores, leastSize(scores.rows));
  return cutAtCount(buildShape(scores, model.order[axis], families), count);
}

function treeOf(
  path: AxisPath,
  scores: Matrix,
  order: Int32Array,
  clusters: Partition,
  countsStrays: boolean,
): MergeTree {
  const [cores] = coreFamilies(path.partitions, scores, leastSize(scores.rows));
  const { left, right } = buildShape(scores, order, [meet(cores, clusters), clusters]);
  return { left: toList(left), right: toList(right), height: mergeHeights(path, countsStrays) };
}

/** The path's λ for the result. A graph that is not connected never fuses further than the path's end. */
function stopsAlong(tree: MergeTree, { lambdas }: AxisPath, chosen: number): number[] {
  const end = lambdas[lambdas.length - 1];
  const own = tree.height[tree.height.length - chosen] ?? end;
  return [...stopsOf(tree), own, tree.height.at(-1) ?? end].map((lambda) => Math.min(lambda, end));
}

/** `given` is a λ from the caller or from cross-validation. */
export async function fitInOneStage(run: Run, given?: number): Promise<Found> {
  const { backend, model, settings, job } = run;
  const asked = wantedCounts(settings);
  const early = given === undefined ? undefined : await solve(run, given);
  if (early && typeof settings.lambda === 'number' && AXES.every((axis) => !asked[axis]))
    return { solution: early, partitions: early.partitions };

  const paths = await followPaths(backend, model, settings, job.begin('path', 0.5));
  // The paper's weights often fuse one axis before the other, so the counts come from their whole path and not from one λ.
  const isPaper = settings.weights === 'paper';
  const counts: Counts = perAxis(
    (axis) => asked[axis] ?? (early && !isPaper ? countCores(early.partitions[axis]) : undefined),
  );
  const levels = isPaper ? perAxis((axis) => paths[axis]?.partitions) : undefined;
  const choose = async () => model.selection ?? select(backend, model, settings, counts, job, levels);
  const selection = settings.refine ? await choose() : undefined;
  const solution =
    early ??
    (await solve(run, matchingLambda(paths, partitionsOf(selection ?? (await choose()), model), asked)));

  const { scores } = await model.pilot();
  const partitions = perAxis((axis) => {
    const [fused, path] = [solution.partitions[axis], paths[axis]];
    return selection?.[axis]?.partition ?? (path ? unrefined(run, axis, fused, path, scores[axis]) : fused);
  });
  const trees = await perAxisInTurn(async (axis) => {
    await job.pause();
    const path = paths[axis];
    return path ? treeOf(path, scores[axis], model.order[axis], partitions[axis], !settings.refine) : null;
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
    path: await pathPoints(model, trees, stops),
    selection,
    refinements: areFused ? [] : selection ? refinementsOf(selection) : ['join-strays'],
  };
}
