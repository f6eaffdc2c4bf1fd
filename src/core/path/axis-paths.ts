// Each axis's fused groups in the whole problem as λ rises, in many small, rough steps.
import type { Backend } from '../backend/backend';
import { type Axes, type AxisName, perAxis } from '../base/axes';
import { usingModel } from '../convex/convex';
import { joined } from '../graph/components';
import { isClustered, type Model } from '../graph/model';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import type { Partition } from '../math/partition';
import { followPath, type Level, type Pace } from './path';

const PACE: Pace = {
  leastGrowth: 1.15,
  mostGrowth: 2,
  goal: { tolerance: 0, steps: 2, cgSteps: 4 },
  coldSteps: 8,
};

/** Rising, each λ with its groups. What has fused stays so. */
export interface AxisPath {
  lambdas: number[];
  partitions: Partition[];
}

function toAxisPath(levels: Level[], axis: AxisName): AxisPath {
  const partitions: Partition[] = [];
  for (const level of levels)
    partitions.push(joined(partitions.at(-1) ?? level.partitions[axis], level.partitions[axis]));
  return { lambdas: levels.map(({ lambda }) => lambda), partitions };
}

/** Undefined for an axis that is not clustered. */
export async function followPaths(
  backend: Backend,
  model: Model,
  settings: Settings,
  report: Report,
): Promise<Axes<AxisPath | undefined>> {
  const noise = (await model.pilot()).tau * model.robust.unit;
  await model.release();
  // Dykstra's iteration fuses the same groups but for heavy tails, and a step of it costs a whole solve.
  const levels = await usingModel(backend, model, { ...settings, method: 'joint' }, (problem) =>
    followPath(problem, noise, PACE, report),
  );
  return perAxis((axis) => (isClustered(settings, axis) ? toAxisPath(levels, axis) : undefined));
}
