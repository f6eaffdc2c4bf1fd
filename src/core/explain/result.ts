// Gathers what the stages found into the caller's result.
import type { Graph } from '../backend/graph';
import { AXES, perAxis } from '../base/axes';
import type { BiclusterResult, Edge, Matrix, Normalization, ValidationPoint } from '../base/types';
import { isClustered } from '../graph/model';
import { groupMembers, isSamePartition } from '../math/partition';
import { restore } from '../normalize/apply';
import type { Diagnosis } from '../normalize/diagnose';
import { cutAtCount } from '../path/tree/walk';
import { wantedCounts } from '../select/select';
import type { Found } from '../solve/found';
import type { Run } from '../solve/solve';
import { byMean, clusterFields, inOrder } from './arrange';
import {
  continuumWarnings,
  countWarnings,
  dataWarnings,
  normalizingWarnings,
  presetWarnings,
  solverWarnings,
  structureWarnings,
} from './warnings';

/** The caller's matrix, and what was done to it. */
export interface Preparation {
  input: Matrix;
  normalization: Normalization;
  /** What `'auto'` would have done, for a caller who left the option unset. */
  advised?: Diagnosis;
}

const edgesOf = ({ from, to, weights }: Graph): Edge[] =>
  Array.from(weights, (weight, edge) => [from[edge], to[edge], weight]);

export async function toResult(
  { backend, model, settings, job }: Run,
  { input: matrix, normalization, advised }: Preparation,
  { solution, partitions, trees, path, solvedFrom, selection, refinements = [] }: Found,
  validation: ValidationPoint[],
): Promise<BiclusterResult> {
  const { lambda, tau, objective, iterations, converged } = solution;
  const arrangements = perAxis((axis) => {
    const tree = trees?.[axis];
    if (tree) return cutAtCount(tree, partitions[axis].count);
    return isClustered(settings, axis)
      ? byMean(partitions[axis], solution.fitted, axis)
      : inOrder(groupMembers(partitions[axis]), matrix[axis]);
  });
  await job.pause();
  const clusters = clusterFields(matrix, arrangements, { tau, normalization });
  await job.pause();
  const asked = wantedCounts(settings);
  const structures = perAxis((axis) => selection?.[axis]?.structure ?? null);
  const warnings = [
    ...dataWarnings(matrix),
    ...normalizingWarnings(structures, advised),
    ...(path ? structureWarnings(matrix, partitions, asked) : []),
    ...continuumWarnings(structures, asked),
    ...presetWarnings(settings, solution.partitions),
    ...AXES.flatMap((axis) =>
      countWarnings(axis, partitions[axis], asked[axis], selection?.[axis]?.supported),
    ),
    ...solverWarnings(solution, settings),
  ];
  job.begin('solve', 1)(1);
  const { graphs, traits } = model;
  return {
    ...clusters,
    fitted: restore(solution.fitted, normalization),
    lambda,
    tau,
    objective,
    iterations,
    converged,
    backend: backend.name,
    warnings,
    solved: converged && AXES.every((axis) => isSamePartition(arrangements[axis], solution.partitions[axis])),
    path: path ?? [],
    pathSolvedFrom: solvedFrom ?? null,
    rowTree: (path && trees?.rows) ?? null,
    columnTree: (path && trees?.columns) ?? null,
    validation,
    refinements,
    normalization,
    samples: traits.samples,
    rowStructure: structures.rows,
    columnStructure: structures.columns,
    ...(settings.returnWeights && {
      weights: { rowEdges: edgesOf(graphs.rows), columnEdges: edgesOf(graphs.columns) },
    }),
  };
}
