// From the λ path to one partition for each axis, with its tree.
import type { Backend } from '../backend/backend';
import { AXES, type Axes, perAxis, perAxisInTurn } from '../base/axes';
import type { AxisStructure, MergeTree, PathPoint, Refinement } from '../base/types';
import { isClustered, type Model } from '../graph/model';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { groupSizes, isSamePartition, leastSize, type Partition, singletons } from '../math/partition';
import type { Level } from '../path/path';
import { type AxisPath, buildTree } from '../path/tree/build';
import { cutAtCount } from '../path/tree/walk';
import { atCount, type Division, hasGaps, MOST_CLUSTERS, type PathCut } from './division';
import { pathScores } from './path-scores';
import { divide } from './rule';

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

/** The last level of lowest score: it has the fewest strays. */
function bestLevel(scores: (number | null)[]): number {
  const least = Math.min(...scores.map((score) => score ?? Number.POSITIVE_INFINITY));
  return scores.findLastIndex((score) => (score ?? Number.POSITIVE_INFINITY) === least);
}

/** The rule's partition, or the tree's cut at a count that the rule cannot give. */
function partitionOf(division: Division, count: number | undefined, pathCut: PathCut): Partition {
  if (count === undefined) return division.partition;
  const found = count <= MOST_CLUSTERS ? atCount(division, count) : undefined;
  return found?.count === count ? found : pathCut(count);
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
  fused: Partition[],
  pathCut: PathCut,
  division?: Division,
): Refinement[] {
  if (fused.some((groups) => isSamePartition(groups, partition))) return [];
  return !division || isSamePartition(pathCut(partition.count), partition)
    ? ['join-strays']
    : [REFINEMENTS[division.criterion]];
}

/** `fixed` holds the fused groups at a λ that is already settled. They then decide the counts that were not given. */
export async function select(
  backend: Backend,
  model: Model,
  levels: Level[],
  settings: Settings,
  fixed: Axes<Partition> | null,
  job: Job,
): Promise<Selection> {
  const { pause } = job;
  job.begin('select', 0.2)(1);
  const { scores } = await model.pilot();
  const lambdas = levels.map(({ lambda }) => lambda);
  const paths = perAxis(
    (axis): AxisPath => ({ lambdas, partitions: levels.map(({ partitions }) => partitions[axis]) }),
  );
  const pathCuts = await perAxisInTurn(async (axis): Promise<PathCut | undefined> => {
    if (!isClustered(settings, axis)) return undefined;
    await pause();
    const tree = buildTree(paths[axis], scores[axis]);
    return (count) => cutAtCount(tree, count);
  });
  const levelScores = perAxis((axis) =>
    pathCuts[axis]
      ? pathScores(paths[axis].partitions, scores[axis], model.order[axis])
      : levels.map(() => null),
  );
  const asked = wantedCounts(settings);
  const counts = perAxis(
    (axis) => asked[axis] ?? (fixed && settings.refine ? countCores(fixed[axis]) : undefined),
  );
  const divisions = settings.refine ? await divide(backend, model, { counts, pathCuts }, pause) : undefined;
  const partitions = perAxis((axis): Partition => {
    const [pathCut, count] = [pathCuts[axis], counts[axis]];
    if (!pathCut) return singletons(model.matrix[axis]);
    if (divisions) return partitionOf(divisions[axis], count, pathCut);
    if (count !== undefined) return pathCut(count);
    return fixed?.[axis] ?? paths[axis].partitions[bestLevel(levelScores[axis])];
  });
  const acted = AXES.flatMap((axis) => {
    const fused = [...paths[axis].partitions, ...(fixed ? [fixed[axis]] : [])];
    return pathCuts[axis] ? refinementOf(partitions[axis], fused, pathCuts[axis], divisions?.[axis]) : [];
  });
  const structures = perAxis((axis) => (divisions && pathCuts[axis] ? structureOf(divisions[axis]) : null));
  return {
    partitions,
    trees: await perAxisInTurn(async (axis) => {
      await pause();
      return pathCuts[axis] ? buildTree(paths[axis], scores[axis], partitions[axis]) : null;
    }),
    path: levels.map(({ lambda, partitions: fused }, at) => ({
      lambda,
      rowClusters: fused.rows.count,
      columnClusters: fused.columns.count,
      rowScore: levelScores.rows[at],
      columnScore: levelScores.columns[at],
    })),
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
