// Gathers what the stages found into the caller's result.
import { AXES, perAxis } from '../base/axes';
import type { BiclusterResult, Matrix, Normalization, ValidationPoint } from '../base/types';
import { isClustered } from '../graph/model';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { groupMembers } from '../math/partition';
import { restore } from '../normalize/apply';
import { cutAtCount } from '../path/tree/walk';
import { type Selection, wantedCounts } from '../select/select';
import type { Solution } from '../solve/solve';
import { byMean, clusterFields, inOrder } from './arrange';
import {
  continuumWarnings,
  countWarnings,
  dataWarnings,
  presetWarnings,
  solverWarnings,
  structureWarnings,
} from './warnings';

/** The caller's matrix, what was done to it, and warnings of what was not. */
export interface Preparation {
  input: Matrix;
  normalization: Normalization;
  advice: string[];
}

export interface Found {
  solution: Solution;
  /** Absent when no path was followed. */
  selection?: Selection;
  validation?: ValidationPoint[];
}

export async function toResult(
  backend: BiclusterResult['backend'],
  { input: matrix, normalization, advice }: Preparation,
  settings: Settings,
  { solution, selection, validation = [] }: Found,
  job: Job,
): Promise<BiclusterResult> {
  const { lambda, tau, objective, iterations, converged } = solution;
  const { partitions } = selection ?? solution;
  const arrangements = perAxis((axis) => {
    const tree = selection?.trees[axis];
    if (tree) return cutAtCount(tree, partitions[axis].count);
    return isClustered(settings, axis)
      ? byMean(partitions[axis], solution.fitted, axis)
      : inOrder(groupMembers(partitions[axis]), matrix[axis]);
  });
  await job.pause();
  const clusters = clusterFields(matrix, arrangements, { tau, normalization });
  await job.pause();
  const asked = wantedCounts(settings);
  const warnings = [
    ...dataWarnings(matrix),
    ...advice,
    ...(selection ? structureWarnings(matrix, partitions, asked) : []),
    ...(selection ? continuumWarnings(selection.structures, asked) : []),
    ...presetWarnings(settings, solution.partitions),
    ...AXES.flatMap((axis) => countWarnings(axis, partitions[axis], asked[axis], selection?.supported[axis])),
    ...solverWarnings(solution, settings),
  ];
  job.begin('solve', 1)(1);
  return {
    ...clusters,
    fitted: restore(solution.fitted, normalization),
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
    normalization,
    rowStructure: selection?.structures.rows ?? null,
    columnStructure: selection?.structures.columns ?? null,
  };
}
