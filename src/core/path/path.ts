// The λ path: rough, warm-started solves from hardly any fusion to all that the graphs allow.
import { AXES, type Axes, perAxis } from '../base/axes';
import type { Goal } from '../convex/admm';
import type { ConvexProblem } from '../convex/convex';
import { components } from '../graph/components';
import type { Report } from '../input/job';
import type { Partition } from '../math/partition';
import { clamp } from '../math/robust';

/** The pull on a cell, as a share of τ, at which little has fused yet. */
const FIRST_PULL = 0.04;
const MOST_GROWTH = 8;
/** λ grows faster while the logarithms of the cluster counts fall by less than this in a step. */
const QUIET = 0.15;
const MOST_POINTS = 120;
/** Only the order in which groups fuse is wanted, and that settles long before U does. */
const ROUGH: Record<ConvexProblem['method'], Goal> = {
  joint: { tolerance: 3e-3, steps: 4, cgSteps: 4 },
  dykstra: { tolerance: 3e-3, steps: 10 },
};

export interface Level {
  lambda: number;
  partitions: Axes<Partition>;
  /** How far U is from the data. It rises along the path. */
  misfit: number;
}

async function solveLevel(problem: ConvexProblem, lambda: number, cold: boolean): Promise<Level> {
  const goal = ROUGH[problem.method];
  if (cold) await problem.restart(lambda);
  const { partitions } = await problem.solve(lambda, cold ? { ...goal, steps: 2 * goal.steps } : goal);
  return { lambda, partitions, misfit: await problem.misfit() };
}

const logCounts = ({ partitions }: Level): number =>
  Math.log(partitions.rows.count * partitions.columns.count);

/** Backs off while that undoes much fusion. Repeated rows fuse at any λ, so it cannot wait for none. */
async function firstLevel(problem: ConvexProblem, lambda: number): Promise<Level> {
  let level = await solveLevel(problem, lambda, true);
  const muchFused = ({ partitions }: Level) =>
    AXES.some((axis) => partitions[axis].count < 0.75 * partitions[axis].labels.length);
  for (let tries = 0; tries < 3 && muchFused(level); tries++)
    level = await solveLevel(problem, level.lambda / 3, true);
  return level;
}

export async function followPath(problem: ConvexProblem, report: Report): Promise<Level[]> {
  const { graphs, matrix, tau, robust, pilot } = problem.model;
  const noise = (await pilot()).tau * robust.unit;
  const starts = perAxis((axis) => problem.lambdaOfPull(axis, FIRST_PULL * Math.min(noise, tau)));
  const fewest = perAxis((axis) => components(graphs[axis]).count);
  const first = Math.min(starts.rows, starts.columns);
  const levels = [await firstLevel(problem, Number.isFinite(first) ? first : noise)];
  // Groups fuse over a wider range of λ in a larger matrix, so its steps can be longer.
  const leastGrowth = clamp(1.4 + 0.35 * Math.log10(matrix.data.length / 20_000), 1.4, 2);
  let growth = leastGrowth;
  for (let level = levels[0]; levels.length < MOST_POINTS; ) {
    const unfinished = AXES.filter((axis) => level.partitions[axis].count > fewest[axis]);
    // The paper's weights can put one axis's whole range far above the other's.
    const lambda = Math.max(level.lambda * growth, Math.min(...unfinished.map((axis) => starts[axis] / 10)));
    if (!Number.isFinite(lambda)) break;
    const next = await solveLevel(problem, lambda, false);
    const quiet =
      logCounts(level) - logCounts(next) < QUIET && logCounts(next) < Math.log(matrix.data.length) - QUIET;
    growth = clamp(growth ** (quiet ? 1.7 : 0.6), leastGrowth, MOST_GROWTH);
    levels.push(next);
    level = next;
    report(1 - 0.9 ** levels.length);
  }
  return levels;
}

/** The path on given λ, in rising order. */
export async function retracePath(
  problem: ConvexProblem,
  lambdas: number[],
  report: Report,
): Promise<Level[]> {
  const levels: Level[] = [];
  for (const lambda of lambdas) {
    levels.push(await solveLevel(problem, lambda, levels.length === 0));
    report(levels.length / lambdas.length);
  }
  return levels;
}
