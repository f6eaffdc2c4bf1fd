// From the λ path to one partition for each axis, with its tree.
import type { Backend } from '../backend/backend';
import { AXES, type Axes, perAxis, perAxisInTurn } from '../base/axes';
import type { AxisStructure, MergeTree, PathPoint, Refinement } from '../base/types';
import type { Model } from '../graph/model';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { pickRows } from '../math/dense';
import {
  groupSizes,
  isSamePartition,
  leastSize,
  type Partition,
  restrict,
  singletons,
} from '../math/partition';
import { indices } from '../math/random';
import type { AxisPath } from '../path/axis-paths';
import { atCount, type Division, hasGaps, MOST_CLUSTERS, type PathCut, searchedItems } from './division';
import { pathScore } from './path-score';
import { divide } from './rule';
import { type AxisView, pathCutOf, pathPoints, treeOf } from './trees';

export interface Selection {
  partitions: Axes<Partition>;
  trees: Axes<MergeTree | null>;
  path: PathPoint[];
  refinements: Refinement[];
  structures: Axes<AxisStructure | null>;
  /** The count that the data supports, where all further splits follow noise. */
  supported: Axes<number | undefined>;
}

const REFINEMENTS: Record<Division['criterion'], Refinement> = {
  modularity: 'mixture',
  bic: 'blocks',
  explained: 'profiles',
};

export const wantedCounts = (
  settings: Pick<Settings, 'rowClusters' | 'columnClusters'>,
): Axes<number | undefined> => ({
  rows: settings.rowClusters,
  columns: settings.columnClusters,
});

const countCores = (partition: Partition): number =>
  Math.max(1, groupSizes(partition).filter((size) => size >= leastSize(partition.labels.length)).length);

/** The path's last groups of lowest score: they have the fewest strays. */
function bestGroups({ path, scores, order }: AxisView): Partition {
  const picked = searchedItems(order);
  const points = pickRows(scores, picked);
  const values = path.partitions.map(
    (fused) => pathScore(points, restrict(fused, picked)) ?? Number.POSITIVE_INFINITY,
  );
  return path.partitions[values.lastIndexOf(Math.min(...values))];
}

/** The rule's partition, or the path's cut at a count that the rule cannot give. */
function partitionOf(view: AxisView, division: Division | undefined, count: number): Partition {
  const found = division && count <= MOST_CLUSTERS ? atCount(division, count) : undefined;
  return found?.count === count ? found : pathCutOf(view, indices(view.scores.rows))(count);
}

function structureOf(division: Division): AxisStructure {
  const { criterion, counts, separation } = division;
  const isCut = criterion !== 'explained' && hasGaps(division);
  return {
    kind: division.partition.count === 1 ? 'none' : isCut ? 'gaps' : 'continuum',
    separation,
    criterion,
    counts,
  };
}

/** What made `partition` differ from the fused groups. */
function refinementOf(
  partition: Partition,
  { path, order }: AxisView,
  pathCut: PathCut,
  division?: Division,
): Refinement[] {
  const followed = restrict(partition, path.items);
  if (path.partitions.some((groups) => isSamePartition(groups, followed))) return [];
  return !division || isSamePartition(pathCut(partition.count), restrict(partition, searchedItems(order)))
    ? ['join-strays']
    : [REFINEMENTS[division.criterion]];
}

/** `fixed` holds the fused groups at a λ that is already settled. They then decide the counts that were not given. */
export async function select(
  backend: Backend,
  model: Model,
  paths: Axes<AxisPath | undefined>,
  settings: Settings,
  fixed: Axes<Partition> | null,
  job: Job,
): Promise<Selection> {
  const { pause } = job;
  job.begin('select', 0.4)(1);
  const { scores } = await model.pilot();
  const views = perAxis(
    (axis): AxisView | undefined =>
      paths[axis] && { path: paths[axis], scores: scores[axis], order: model.order()[axis] },
  );
  const pathCuts = perAxis((axis) => views[axis] && pathCutOf(views[axis], searchedItems(views[axis].order)));
  const asked = wantedCounts(settings);
  const counts = perAxis(
    (axis) => asked[axis] ?? (fixed && settings.refine ? countCores(fixed[axis]) : undefined),
  );
  const divisions = settings.refine ? await divide(backend, model, { counts, pathCuts, samples: settings.samples }, pause) : undefined;
  const partitions = perAxis((axis): Partition => {
    const [view, count] = [views[axis], counts[axis]];
    if (!view) return singletons(model.matrix[axis]);
    if (count !== undefined) return partitionOf(view, divisions?.[axis], count);
    return divisions?.[axis].partition ?? fixed?.[axis] ?? bestGroups(view);
  });
  const acted = AXES.flatMap((axis) => {
    const [view, pathCut] = [views[axis], pathCuts[axis]];
    if (!view || !pathCut || (fixed && isSamePartition(fixed[axis], partitions[axis]))) return [];
    return refinementOf(partitions[axis], view, pathCut, divisions?.[axis]);
  });
  const structures = perAxis((axis) => (divisions && views[axis] ? structureOf(divisions[axis]) : null));
  const trees = await perAxisInTurn(async (axis) => {
    await pause();
    return views[axis] ? treeOf(views[axis], partitions[axis], settings) : null;
  });
  return {
    partitions,
    trees,
    path: pathPoints(views, trees, partitions),
    refinements: (['join-strays', ...Object.values(REFINEMENTS)] as const).filter((step) =>
      acted.includes(step),
    ),
    structures,
    supported: perAxis((axis) =>
      structures[axis]?.criterion === 'bic' || structures[axis]?.kind === 'none'
        ? divisions?.[axis].partition.count
        : undefined,
    ),
  };
}
