// A rough path of the whole problem: a few warm-started steps at each λ, from hardly any fusion to all that the graphs allow.
import { AXES, type Axes, otherAxis, perAxis } from '../base/axes';
import type { Report } from '../input/job';
import { components } from '../math/components';
import type { Partition } from '../math/partition';
import { clamp, mean } from '../math/robust';
import type { Continuation } from '../solver/continuation';
import type { Goal } from '../solver/termination';

/** The pull on a cell, as a share of the noise, at which little has fused yet. */
const FIRST_PULL = 0.04;
const MOST_POINTS = 400;

export interface Pace {
  /** The factor from one λ to the next. It is greater while little fuses. */
  leastGrowth: number;
  mostGrowth: number;
  /** Only the order in which groups fuse is wanted, and that settles long before U does. */
  goal: Goal;
  /** The steps at the first λ. */
  coldSteps: number;
}

export interface Level {
  lambda: number;
  partitions: Axes<Partition>;
}

export async function solveLevel(
  solver: Continuation,
  lambda: number,
  { goal, coldSteps }: Pace,
  cold: boolean,
): Promise<Level> {
  if (cold) solver.forget();
  return { lambda, partitions: await solver.stepAt(lambda, cold ? { ...goal, steps: coldSteps } : goal) };
}

const logCounts = ({ partitions }: Level): number =>
  Math.log(partitions.rows.count * partitions.columns.count);

/** Backs off while that undoes much fusion. Repeated rows fuse at any λ, so it cannot wait for none. */
async function firstLevel(solver: Continuation, lambda: number, pace: Pace): Promise<Level> {
  let level = await solveLevel(solver, lambda, pace, true);
  const muchFused = ({ partitions }: Level) =>
    AXES.some((axis) => partitions[axis].count < 0.75 * partitions[axis].labels.length);
  for (let tries = 0; tries < 3 && muchFused(level); tries++)
    level = await solveLevel(solver, level.lambda / 3, pace, true);
  return level;
}

/** `noise` is about the size of a residual, in the data's units. */
export async function followPath(
  solver: Continuation,
  noise: number,
  pace: Pace,
  report: Report,
): Promise<Level[]> {
  const { graphs, tau, matrix } = solver.problem;
  // Infinite for an axis with no edges.
  const starts = perAxis(
    (axis) =>
      (FIRST_PULL * Math.min(noise, tau) * Math.sqrt(matrix[otherAxis(axis)])) / mean(graphs[axis].weights),
  );
  const fewest = perAxis((axis) => components(graphs[axis]).count);
  const first = Math.min(starts.rows, starts.columns);
  const levels = [await firstLevel(solver, Number.isFinite(first) ? first : noise, pace)];
  let growth = pace.leastGrowth;
  for (let level = levels[0]; levels.length < MOST_POINTS; ) {
    const unfinished = AXES.filter((axis) => level.partitions[axis].count > fewest[axis]);
    // The paper's weights can put one axis's whole range far above the other's.
    const lambda = Math.max(level.lambda * growth, Math.min(...unfinished.map((axis) => starts[axis] / 10)));
    if (!Number.isFinite(lambda)) break;
    const next = await solveLevel(solver, lambda, pace, false);
    const isQuiet = logCounts(level) - logCounts(next) < 0.4 * Math.log(pace.leastGrowth);
    const hasBegun = logCounts(next) < Math.log(graphs.rows.nodes * graphs.columns.nodes) - 0.15;
    growth = clamp(growth ** (isQuiet ? 1.7 : 0.6), pace.leastGrowth, hasBegun ? pace.mostGrowth : 1.4);
    growth = Math.max(growth, pace.leastGrowth);
    levels.push(next);
    level = next;
    report(1 - (levels[0].lambda / lambda) ** 0.3);
  }
  return levels;
}
