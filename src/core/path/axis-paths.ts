// Each axis's fused groups as λ rises, in many small steps.
import type { Backend } from '../backend/backend';
import { emptyGraph } from '../backend/graph';
import { AXES, type Axes, type AxisName, perAxis, perAxisInTurn } from '../base/axes';
import { usingModel } from '../convex/convex';
import { components } from '../graph/components';
import { isClustered, type Model } from '../graph/model';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import { groupMembers, type Partition } from '../math/partition';
import { indices } from '../math/random';
import { followPath, type Level, type Pace } from './path';
import { scoreProblem } from './score-problem';

const IN_SCORES: Pace = {
  leastGrowth: 1.1,
  mostGrowth: 1.5,
  goal: { tolerance: 0, steps: 1, cgSteps: 2 },
  coldSteps: 4,
};
const IN_FULL: Pace = {
  leastGrowth: 1.15,
  mostGrowth: 2,
  goal: { tolerance: 0, steps: 2, cgSteps: 4 },
  coldSteps: 8,
};

export interface AxisPath {
  /** The items that were followed: all, or a sample. */
  items: Int32Array;
  /** Rising, each with the groups among those items. What has fused stays so. */
  lambdas: number[];
  partitions: Partition[];
}

/** The caller's graph, or labels that are the path's own groups, need the path of the problem itself. */
export const needsFullPath = ({ weights, refine }: Settings): boolean => weights !== 'auto' || !refine;

/** The groups of items that are together in either. */
function joined(earlier: Partition, later: Partition): Partition {
  const firsts = groupMembers(earlier).map(([first]) => later.labels[first]);
  const links = {
    ...emptyGraph(later.count),
    from: later.labels,
    to: earlier.labels.map((label) => firsts[label]),
  };
  const { labels, count } = components(links);
  return { labels: later.labels.map((label) => labels[label]), count };
}

function toAxisPath(
  levels: Level[],
  axis: AxisName,
  items: Int32Array,
  toLambda = (lambda: number) => lambda,
): AxisPath {
  const partitions: Partition[] = [];
  for (const level of levels)
    partitions.push(joined(partitions.at(-1) ?? level.partitions[axis], level.partitions[axis]));
  return { items, lambdas: levels.map(({ lambda }) => toLambda(lambda)), partitions };
}

/** Undefined for an axis that is not clustered. */
export async function followPaths(
  backend: Backend,
  model: Model,
  settings: Settings,
  report: Report,
): Promise<Axes<AxisPath | undefined>> {
  if (needsFullPath(settings)) {
    const noise = (await model.pilot()).tau * model.robust.unit;
    await model.release();
    // Dykstra's iteration fuses the same groups but for heavy tails, and a step of it costs a whole solve.
    const levels = await usingModel(backend, model, { ...settings, method: 'joint' }, (problem) =>
      followPath(problem, noise, IN_FULL, report),
    );
    return perAxis((axis) =>
      isClustered(settings, axis) ? toAxisPath(levels, axis, indices(model.matrix[axis])) : undefined,
    );
  }
  return perAxisInTurn(async (axis) => {
    if (!isClustered(settings, axis)) return undefined;
    const { items, toLambda, using } = await scoreProblem(backend, model, settings, axis);
    const levels = await using((problem) =>
      followPath(problem, 1, IN_SCORES, (share) => report((AXES.indexOf(axis) + share) / 2)),
    );
    return toAxisPath(levels, 'rows', items, toLambda);
  });
}
