// From the λ path to one partition for each axis, with its tree.
import { type Axes, perAxis, perAxisInTurn } from '../base/axes';
import type { MergeTree, PathPoint, Refinement } from '../base/types';
import { isClustered, type Model } from '../graph/model';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { groupSizes, leastSize, type Partition, singletons } from '../math/partition';
import { seededRandom } from '../math/random';
import type { Level } from '../path/path';
import { type AxisPath, buildTree } from '../path/tree/build';
import { cutAtCount } from '../path/tree/walk';
import { AxisChooser } from './axis';
import { refine } from './refine';

export interface Selection {
  partitions: Axes<Partition>;
  trees: Axes<MergeTree | null>;
  path: PathPoint[];
  refinements: Refinement[];
  /** The count that the data supports, on an axis whose clusters are tight. */
  supported: Axes<number | undefined>;
}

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

/** `fixed` holds the fused groups at a λ that is already settled. They then decide the counts that were not given. */
export async function select(
  model: Model,
  levels: Level[],
  settings: Settings,
  fixed: Axes<Partition> | null,
  job: Job,
): Promise<Selection> {
  const { pause } = job;
  job.begin('select', 0.2)(1);
  const { scores } = await model.pilot();
  const random = seededRandom(settings.seed, 'select');
  const lambdas = levels.map(({ lambda }) => lambda);
  const paths = perAxis(
    (axis): AxisPath => ({ lambdas, partitions: levels.map(({ partitions }) => partitions[axis]) }),
  );
  const choosers = await perAxisInTurn(async (axis) => {
    await pause();
    return isClustered(settings, axis)
      ? new AxisChooser(paths[axis], scores[axis], model.graphs[axis], random, pause)
      : null;
  });
  const pathScores = perAxis((axis) => choosers[axis]?.pathScores() ?? levels.map(() => null));
  const asked = wantedCounts(settings);
  const counts = perAxis(
    (axis) => asked[axis] ?? (fixed && settings.refine ? countCores(fixed[axis]) : undefined),
  );
  const refined = settings.refine ? await refine(model, choosers, counts, random, pause) : undefined;
  const partitions = perAxis((axis): Partition => {
    const [chooser, count] = [choosers[axis], counts[axis]];
    if (refined) return refined[axis].partition;
    if (!chooser) return singletons(model.matrix[axis]);
    if (count !== undefined) return cutAtCount(chooser.tree, count);
    return fixed?.[axis] ?? paths[axis].partitions[bestLevel(pathScores[axis])];
  });
  const applied: Record<Refinement, unknown> = {
    'join-strays': refined ?? asked.rows ?? asked.columns,
    mixture: refined,
    blocks: refined?.rows.sharpened || refined?.columns.sharpened,
  };
  return {
    partitions,
    trees: await perAxisInTurn(async (axis) => {
      await pause();
      return choosers[axis] && buildTree(paths[axis], scores[axis], partitions[axis]);
    }),
    path: levels.map(({ lambda, partitions: fused }, at) => ({
      lambda,
      rowClusters: fused.rows.count,
      columnClusters: fused.columns.count,
      rowScore: pathScores.rows[at],
      columnScore: pathScores.columns[at],
    })),
    refinements: (Object.keys(applied) as Refinement[]).filter((step) => applied[step]),
    supported: perAxis((axis) => refined?.[axis].supported),
  };
}
