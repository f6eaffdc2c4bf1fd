// Where the groups of a problem on blocks fuse with each other as λ rises. Every λ here was solved.
import { perAxis } from '../base/axes';
import { joined } from '../math/components';
import { meet } from '../math/partition';
import type { Summary } from '../pilot/observations';
import { type ScaledProblem, scaleLambda } from '../solver/problem';
import { solve } from '../solver/solve';
import { MOST_TABLE_TOLERANCE, Termination } from '../solver/termination';
import { Warm } from '../solver/warm';
import type { Fit } from './fit';
import type { Level } from './rough-path';

/** A merge is found to within this factor. */
const RESOLUTION = 1.01;
const GROWTH = 1.5;
const MOST_RISES = 200;
const MOST_STEPS = 300;

const groupsIn = ({ partitions }: Level): number => partitions.rows.count + partitions.columns.count;

/**
 * The levels at which something has fused since the one before, from `first` on. The graphs must be connected, and
 * `fewest` is the count of groups that they then leave on both axes together.
 */
export async function findMerges(
  { backend, problem, settings, job }: Fit<Summary>,
  table: ScaledProblem,
  first: Level,
  fewest: number,
): Promise<Level[]> {
  const warm = new Warm({ backend, pause: job.pause });
  const goal = { tolerance: Math.min(settings.tolerance, MOST_TABLE_TOLERANCE), steps: MOST_STEPS };
  /** A tree cannot show a group that parts again, so each level lies between its neighbours. */
  const levelAt = async (lambda: number, low: Level, high?: Level): Promise<Level> => {
    const { partitions } = (
      await solve(table, scaleLambda(lambda, problem.scaled), warm, new Termination(goal))
    ).u;
    return {
      lambda,
      partitions: perAxis((axis) => {
        const grown = joined(low.partitions[axis], partitions[axis]);
        return high ? meet(grown, high.partitions[axis]) : grown;
      }),
    };
  };
  const merges: Level[] = [];
  const bisect = async (low: Level, high: Level): Promise<void> => {
    if (groupsIn(low) === groupsIn(high)) return;
    const lambda = Math.sqrt(low.lambda) * Math.sqrt(high.lambda);
    if (high.lambda < RESOLUTION * low.lambda) {
      merges.push({ ...high, lambda });
      return;
    }
    const middle = await levelAt(lambda, low, high);
    await bisect(low, middle);
    await bisect(middle, high);
  };
  for (
    let rises = 0, low = first;
    groupsIn(low) > fewest && rises < MOST_RISES && Number.isFinite(GROWTH * low.lambda);
    rises++
  ) {
    const high = await levelAt(GROWTH * low.lambda, low);
    await bisect(low, high);
    low = high;
  }
  return merges;
}
