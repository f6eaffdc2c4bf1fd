// Solves a problem at one λ. What had fused at the last λ is merged, and solved as a smaller problem by this same
// function. That solution is then checked on the whole: the edges inside each group must find forces that hold it
// together. Where they cannot, the steps go on, and the group parts again.

import { AXES, type Axes, otherAxis, perAxis } from '../base/axes';
import { isTooLarge } from '../base/errors';
import { expand } from '../math/expand';
import { coarsened, type Partition, singletons } from '../math/partition';
import { totalOf } from '../math/robust';
import { contract, distanceBetween, edgesInside, levelled, withNearEdges, workingEntries } from './contract';
import type { Loop } from './loops/loop';
import {
  type Blocks,
  type EntryLoss,
  hasEntries,
  isSquared,
  type ScaledLambda,
  type ScaledProblem,
} from './problem';
import type { Termination } from './termination';
import { type Start, Warm } from './warm';

/** A merged problem is worth making if a step on it costs no more than this share. */
const MOST_MERGED_COST = 0.2;
/** What an edge and a problem cost besides their coordinates, counted in coordinates. */
const OVERHEAD = { edge: 16, problem: 500 };
/** Below this cost a GPU's round trips take longer than the CPU's work. */
const LEAST_GPU_COST = 2 ** 14;
/** The working entries are renewed for as long as their move falls to this share of the last. */
const SLOW_RENEWAL = 0.8;

/** Ends within this many residuals of each other cannot be told apart. */
const NEAR_RESIDUALS = 10;

/** The cost of a step, with these groups merged if they are given. */
function costOf({ graphs }: ScaledProblem, groups?: Axes<Partition>): number {
  const nodes = perAxis((axis) => groups?.[axis].count ?? graphs[axis].nodes);
  let cost = nodes.rows * nodes.columns + OVERHEAD.problem;
  for (const axis of AXES) {
    let edges = graphs[axis].from.length;
    if (groups)
      edges = Math.min(edges - totalOf(edgesInside(graphs[axis], groups[axis])), nodes[axis] ** 2 / 2);
    cost += edges * (nodes[otherAxis(axis)] + OVERHEAD.edge);
  }
  return cost;
}

/** Groups seldom part as λ rises. Merging would change where Dykstra's iteration and Equation 9 end. */
const isWorthMerging = (
  problem: ScaledProblem,
  lambda: ScaledLambda,
  last: Start,
  { means }: Warm,
): boolean =>
  lambda.scaled >= last.lambda.scaled &&
  means.method !== 'dykstra' &&
  !means.tuning &&
  costOf(problem, last.u.partitions) <= MOST_MERGED_COST * costOf(problem);

interface Merged {
  u: Blocks;
  /** Whether it is the solution, provided that its groups hold. */
  isSolved: boolean;
}

/** The solution with the groups of `last` held together, if there is room for it. */
async function solveMerged(
  problem: ScaledProblem<EntryLoss>,
  lambda: ScaledLambda,
  last: Start,
  { means: { backend, pause } }: Warm,
  termination: Termination,
): Promise<Merged | undefined> {
  const held = last.u.partitions;
  const merged = contract(problem, last.u);
  const alone = perAxis((axis) => singletons(held[axis].count));
  const warm = new Warm(
    { backend: costOf(merged) < LEAST_GPU_COST ? backend.small : backend, pause },
    { lambda: last.lambda, u: { values: last.u.values, partitions: alone } },
  );
  const isExact = isSquared(problem.loss);
  const target = termination.target / 2;
  try {
    for (let before = Number.POSITIVE_INFINITY; ; ) {
      const inner = termination.forMerged();
      const { u: found, loop } = await solve(merged, lambda, warm, inner);
      termination.spend((inner.iterations * costOf(merged)) / costOf(problem));
      const u = { ...found, partitions: perAxis((axis) => coarsened(held[axis], found.partitions[axis])) };
      if (isExact || inner.status !== 'converged') return { u, isSolved: inner.status === 'converged' };
      const cells = workingEntries(problem, { values: expand(found, Float64Array).data, partitions: held });
      const moved = distanceBetween(
        merged.loss.cells.data,
        { values: cells.data, partitions: alone },
        merged.masses,
      );
      if (moved <= target || !(moved < SLOW_RENEWAL * before)) return { u, isSolved: moved <= target };
      [merged.loss.cells, before] = [cells, moved];
      loop.reload?.();
    }
  } catch (error) {
    // Merging only saves time, so the whole problem goes on without it.
    if (isTooLarge(error)) return undefined;
    throw error;
  } finally {
    warm.dispose();
  }
}

async function iterate(
  problem: ScaledProblem,
  lambda: ScaledLambda,
  loop: Loop,
  termination: Termination,
  merged?: Merged,
): Promise<Blocks> {
  for (let isChecking = merged?.isSolved; ; ) {
    const residual = await termination.runBatch(loop, lambda);
    if (merged && isChecking && residual <= termination.checkTarget) {
      isChecking = distanceBetween(await loop.values(), merged.u, problem.masses) <= termination.checkTarget;
      if (isChecking && (await termination.accepts(merged.u, loop, termination.checkTarget))) return merged.u;
    }
    if (!termination.isDue) continue;
    const [values, groups] = [await loop.values(), await loop.groups()];
    // An edge whose force is just at its bound shortens with the residual, but its V may never be exactly zero.
    const near = NEAR_RESIDUALS * Math.min(residual, termination.target);
    const fused =
      hasEntries(problem) && lambda.scaled > 0 ? withNearEdges(values, problem.graphs, groups, near) : groups;
    const u = levelled(values, problem.masses, fused);
    await termination.accepts(u, loop);
    if (termination.status) return u;
  }
}

/** Goes on from what `warm` holds, until `termination` has a status. */
export async function solve(
  problem: ScaledProblem,
  lambda: ScaledLambda,
  warm: Warm,
  termination: Termination,
): Promise<{ u: Blocks; loop: Loop }> {
  const { last } = warm;
  const loop = await warm.resume(problem, lambda);
  termination.begin(loop);
  let merged: Merged | undefined;
  if (last && hasEntries(problem) && isWorthMerging(problem, lambda, last, warm)) {
    merged = await solveMerged(problem, lambda, last, warm, termination);
    if (merged) await loop.start(lambda, merged.u);
  }
  const u = await iterate(problem, lambda, loop, termination, merged);
  warm.keep({ lambda, u });
  return { u, loop };
}

/** The groups after some steps on the whole problem, with no merging and no U read back. A rough path is made of these. */
export async function takeSteps(
  problem: ScaledProblem,
  lambda: ScaledLambda,
  warm: Warm,
  termination: Termination,
): Promise<Axes<Partition>> {
  const loop = await warm.resume(problem, lambda);
  while ((await termination.runBatch(loop, lambda)) > termination.target && !termination.status);
  warm.keep();
  return loop.groups();
}
