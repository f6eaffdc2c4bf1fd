// Each axis's fused groups in the whole problem as λ rises, in many small, rough steps.
import { type Axes, type AxisName, perAxis } from '../base/axes';
import { isClustered } from '../graph/fixed';
import type { Report } from '../input/job';
import { joined } from '../math/components';
import type { Partition } from '../math/partition';
import type { AxisPath } from '../tree/heights';
import { type Fit, withSolver } from './fit';
import { followPath, type Level, type Pace } from './rough-path';

const PACE: Pace = {
  leastGrowth: 1.15,
  mostGrowth: 2,
  goal: { tolerance: 0, steps: 2, cgSteps: 4 },
  coldSteps: 8,
};

function toAxisPath(levels: Level[], axis: AxisName): AxisPath {
  const partitions: Partition[] = [];
  for (const level of levels)
    partitions.push(joined(partitions.at(-1) ?? level.partitions[axis], level.partitions[axis]));
  return { lambdas: levels.map(({ lambda }) => lambda), partitions };
}

/** Undefined for an axis that is not clustered. */
export async function followPaths(fit: Fit, report: Report): Promise<Axes<AxisPath | undefined>> {
  const { observations, settings } = fit;
  const noise = (await observations.pilot()).tau * observations.robust.unit;
  // Dykstra's iteration fuses the same groups but for heavy tails, and a step of it costs a whole solve.
  const levels = await withSolver(fit, { ...settings, method: 'joint' }, (solver) =>
    followPath(solver, noise, PACE, report),
  );
  return perAxis((axis) => (isClustered(settings, axis) ? toAxisPath(levels, axis) : undefined));
}
