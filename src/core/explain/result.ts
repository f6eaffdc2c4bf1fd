// Gathers what the stages found into the caller's result.

import { AXES, type Axes, type AxisName, perAxis } from '../base/axes';
import type {
  AxisStructure,
  BiclusterResult,
  Edge,
  Matrix,
  Normalization,
  ValidationPoint,
} from '../base/types';
import { version } from '../base/version';
import type { Estimate } from '../estimate/estimate';
import type { Fit } from '../estimate/fit';
import { isClustered } from '../graph/fixed';
import { toList } from '../math/dense';
import { expand } from '../math/expand';
import type { Graph } from '../math/graph';
import { listingOf, madeOnUse, plain, recipeOf } from '../math/lazy';
import { groupMembers, isSamePartition, type Partition } from '../math/partition';
import { lazilyRestored, restore } from '../normalize/apply';
import type { Summary } from '../pilot/observations';
import { wantedCounts } from '../select/select';
import type { Problem } from '../solver/problem';
import { cutAtCount } from '../tree/walk';
import { byMean, clusterFields, inOrder } from './arrange';
import { tiled, withTiles } from './tiles';
import {
  continuumWarnings,
  countWarnings,
  solverWarnings,
  structureWarnings,
  unfusedWarnings,
  unprotectedWarnings,
} from './warnings';

/** The caller's matrix, and what was done to it. */
export interface Preparation {
  input: Matrix;
  normalization: Normalization;
  /** What the values and their treatment give cause for. */
  warningsOf(partitions: Axes<Partition>, structures: Axes<AxisStructure | null>): string[];
}

const edgesOf = ({ from, to, weights }: Graph): Edge[] =>
  Array.from(weights, (weight, edge) => [from[edge], to[edge], weight]);

/** Each entry's block's Huber location, as the problem's table has it. */
function tableLocations({ collapse, scaled }: Problem): Matrix | undefined {
  if (!collapse) return undefined;
  const values = collapse.table.loss.locations.map((location) => scaled.center + location * scaled.unit);
  return expand({ values, partitions: collapse.partitions }, Float64Array);
}

function fittedOf(solved: Matrix, input: Matrix, normalization: Normalization): Matrix {
  const few = normalization.kind === 'ratings' || listingOf(input) ? recipeOf(solved)?.few : undefined;
  const tiles = few?.partitions && {
    table: {
      data: Float64Array.from(few.values),
      rows: few.partitions.rows.count,
      columns: few.partitions.columns.count,
    },
    labels: { rows: toList(few.partitions.rows.labels), columns: toList(few.partitions.columns.labels) },
    normalization,
  };
  if (listingOf(input)) return tiles ? tiled(tiles) : madeOnUse(lazilyRestored(solved, normalization));
  return tiles ? withTiles(plain(tiled(tiles)), tiles) : restore(solved, normalization);
}

export async function toResult(
  { backend, observations, problem, settings, job }: Fit<Summary>,
  { input: matrix, normalization, warningsOf }: Preparation,
  estimate: Estimate,
  validation: ValidationPoint[],
): Promise<BiclusterResult> {
  const { solution, partitions, path, solvedFrom, selection, refinements = [] } = estimate;
  const { lambda, tau, objective, gap, iterations } = solution;
  const converged = solution.status === 'converged';
  const { graphs } = problem;
  const { isSymmetric: symmetric, samples, faint } = observations.traits;
  // Rounding could otherwise draw the same clusters in two orders.
  const mirrored = <Value>(make: (axis: AxisName) => Value) =>
    perAxis((axis) => make(symmetric ? samples : axis));
  const trees = mirrored((axis) => estimate.trees?.[axis]);
  const arrangements = mirrored((axis) => {
    const tree = trees[axis];
    if (tree) return cutAtCount(tree, partitions[axis].count);
    return isClustered(settings, axis)
      ? byMean(partitions[axis], solution.fitted, axis)
      : inOrder(groupMembers(partitions[axis]), matrix[axis]);
  });
  await job.pause();
  const clusters = clusterFields(
    matrix,
    arrangements,
    { tau, normalization, symmetric },
    tableLocations(problem),
  );
  await job.pause();
  const asked = wantedCounts(settings);
  const structures = perAxis((axis) => {
    const choice = selection?.[axis];
    return choice
      ? { ...choice.structure, ...choice.levels().describe(arrangements[axis], trees[axis]) }
      : null;
  });
  const pilotTau =
    selection &&
    Math.max((await observations.pilot()).tau * observations.robust.unit, Number(settings.tau) || 0);
  const warnings = [
    ...warningsOf(partitions, structures),
    ...(path ? structureWarnings(matrix, partitions, asked, structures) : []),
    ...continuumWarnings(matrix, structures, asked, samples),
    ...(selection && settings.refine ? [] : unfusedWarnings(settings, partitions, asked, converged)),
    ...AXES.flatMap((axis) =>
      countWarnings(axis, partitions[axis], asked[axis], selection?.[axis]?.supported),
    ),
    ...solverWarnings(solution, settings),
    ...unprotectedWarnings(tau, pilotTau, settings),
  ];
  job.begin('solve', 1)(1);
  return {
    ...clusters,
    fitted: fittedOf(solution.fitted, matrix, normalization),
    lambda,
    tau,
    ...(pilotTau && { pilotTau }),
    objective,
    gap,
    iterations,
    converged,
    backend: backend.name,
    version,
    warnings,
    solved: converged && AXES.every((axis) => isSamePartition(arrangements[axis], solution.partitions[axis])),
    path: path ?? [],
    pathSolvedFrom: solvedFrom ?? null,
    rowTree: (path && trees.rows) ?? null,
    columnTree: (path && trees.columns) ?? null,
    validation,
    refinements,
    normalization,
    samples,
    symmetric,
    barelySeen: perAxis((axis) => (axis === samples ? [] : toList(faint))),
    rowStructure: structures.rows,
    columnStructure: structures.columns,
    ...(settings.returnWeights && {
      weights: { rowEdges: edgesOf(graphs.rows), columnEdges: edgesOf(graphs.columns) },
    }),
  };
}
