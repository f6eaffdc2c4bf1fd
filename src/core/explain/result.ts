// Gathers what the stages found into the caller's result.
import { AXES, perAxis } from '../base/axes';
import type { BiclusterResult, ValidationPoint } from '../base/types';
import type { Solution } from '../convex/convex';
import { isClustered, type Model } from '../graph/model';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { groupMembers } from '../math/partition';
import { cutAtCount } from '../path/tree/walk';
import { type Selection, wantedCounts } from '../select/select';
import { byMean, clusterFields, inOrder } from './arrange';
import { countWarnings, dataWarnings, solverWarnings, structureWarnings } from './warnings';

export interface Found {
  solution: Solution;
  /** Absent when no path was followed. */
  selection?: Selection;
  validation?: ValidationPoint[];
}

export async function toResult(
  backend: BiclusterResult['backend'],
  { matrix }: Model,
  settings: Settings,
  { solution, selection, validation = [] }: Found,
  job: Job,
): Promise<BiclusterResult> {
  const { fitted, lambda, tau, objective, iterations, converged } = solution;
  const { partitions } = selection ?? solution;
  const arrangements = perAxis((axis) => {
    const tree = selection?.trees[axis];
    if (tree) return cutAtCount(tree, partitions[axis].count);
    return isClustered(settings, axis)
      ? byMean(partitions[axis], fitted, axis)
      : inOrder(groupMembers(partitions[axis]), matrix[axis]);
  });
  await job.pause();
  const clusters = clusterFields(matrix, arrangements, tau);
  await job.pause();
  const asked = wantedCounts(settings);
  const warnings = [
    ...dataWarnings(matrix),
    ...(selection ? structureWarnings(matrix, partitions, asked) : []),
    ...AXES.flatMap((axis) => countWarnings(axis, partitions[axis], asked[axis], selection?.supported[axis])),
    ...solverWarnings(solution, settings),
  ];
  job.begin('solve', 1)(1);
  return {
    ...clusters,
    fitted,
    lambda,
    tau,
    objective,
    iterations,
    converged,
    backend,
    warnings,
    path: selection?.path ?? [],
    rowTree: selection?.trees.rows ?? null,
    columnTree: selection?.trees.columns ?? null,
    validation,
    refinements: selection?.refinements ?? [],
  };
}
