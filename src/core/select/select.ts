// Stage 1: from the pilot's view of the matrix to one partition for each axis.
import type { Backend } from '../backend/backend';
import { AXES, type Axes, perAxis } from '../base/axes';
import { memoized } from '../base/memo';
import type { AxisStructure, Refinement } from '../base/types';
import { isClustered, neighborsOf } from '../graph/fixed';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { isSamePartition, oneGroup, type Partition, restrict, singletons } from '../math/partition';
import { indices } from '../math/random';
import { placesWithout, withOrigins } from '../normalize/faint';
import type { Observations, Summary } from '../pilot/observations';
import { buildTopology } from '../tree/build';
import { cutAtCount } from '../tree/walk';
import { MOST_CLUSTERS } from './constants';
import type { Cuts } from './cuts';
import { divide } from './divide';
import { atCount, type Division, hasGaps } from './division';
import { type Levels, levelsOf } from './levels';

/** What was made of one clustered axis. */
export interface Choice {
  partition: Partition;
  cuts: Pick<Cuts, 'all' | 'items' | 'graph'>;
  structure: AxisStructure;
  levels(): Levels;
  /** What made the partition differ from the path's cut. */
  refinement?: Refinement;
  /** The count that the data supports, where all further splits follow noise. */
  supported?: number;
}

/** An axis that is not clustered has no choice. */
export type Selection = Axes<Choice | undefined>;

export type Counts = Axes<number | undefined>;

export const wantedCounts = (settings: Pick<Settings, 'rowClusters' | 'columnClusters'>): Counts => ({
  rows: settings.rowClusters,
  columns: settings.columnClusters,
});

export const partitionsOf = (selection: Selection, { matrix }: Summary): Axes<Partition> =>
  perAxis((axis) => selection[axis]?.partition ?? singletons(matrix[axis]));

export const refinementsOf = (selection: Selection): Refinement[] => [
  ...new Set(AXES.flatMap((axis) => selection[axis]?.refinement ?? [])),
];

/** Clusters that the data does not support can fade as items move. The largest that are left are then split. */
function partitionAt(division: Division, count: number, order: Int32Array): Partition {
  const found = atCount(division, Math.min(count, MOST_CLUSTERS));
  return found.count === count ? found : cutAtCount(buildTopology(division.cuts.all, order, [found]), count);
}

const REFINEMENTS: Partial<Record<Division['criterion'], Refinement>> = {
  bic: 'blocks',
  mixture: 'mixture',
  explained: 'profiles',
};

/** The `faint` features, which the division did not see, are one more cluster, unless only one is `wanted`. */
function toChoice(
  division: Division,
  count: number | undefined,
  order: Int32Array,
  faint: Int32Array,
  wanted?: number,
): Choice {
  const { cuts, criterion, counts, separation, shape } = division;
  const partition = count === undefined ? division.partition : partitionAt(division, count, order);
  const found = division.partition.count;
  const kind = found === 1 ? 'none' : hasGaps(division) ? 'gaps' : 'continuum';
  const isMoved = !isSamePartition(restrict(partition, cuts.items), cuts.at(partition.count));
  const added = Number(faint.length > 0);
  const places = placesWithout(order.length + faint.length, faint);
  const whole = ({ labels, count }: Partition): Partition => ({
    labels: places.map((place) => (place < 0 ? count : labels[place])),
    count: count + added,
  });
  return {
    partition: wanted === 1 ? oneGroup(places.length) : whole(partition),
    cuts: added ? { ...cuts, all: withOrigins(cuts.all, faint) } : cuts,
    structure: {
      kind,
      separation: found === 1 ? null : separation,
      criterion,
      counts: counts.map((each) => ({ ...each, count: each.count + added })),
      chosen: found + added,
      ...(kind === 'continuum' && shape && { shape }),
    },
    levels: memoized(() =>
      levelsOf(
        division,
        partition,
        whole,
        indices(places.length).filter((item) => places[item] >= 0),
      ),
    ),
    refinement: isMoved ? REFINEMENTS[criterion] : undefined,
    supported: criterion === 'bic' || criterion === 'mixture' || found === 1 ? found + added : undefined,
  };
}

export async function select(
  backend: Backend,
  whole: Observations,
  settings: Settings,
  wanted: Counts,
  job: Job,
  levels?: Axes<Partition[] | undefined>,
): Promise<Selection> {
  const observations = whole.informative ?? whole;
  const { order, traits } = observations;
  const faint = perAxis((axis) => (axis === traits.samples ? new Int32Array(0) : whole.traits.faint));
  const counts = perAxis(
    (axis) => wanted[axis] && Math.max(1, wanted[axis] - Number(faint[axis].length > 0)),
  );
  job.beginCounted('select', settings);
  const sources = perAxis((axis) => ({
    backend,
    order: order[axis],
    neighbors: settings.weights === 'auto' ? neighborsOf(settings, axis) : undefined,
    levels: levels?.[axis],
  }));
  const divisions = await divide(observations, settings, counts, sources, job);
  return perAxis((axis) => {
    const division = divisions[axis];
    return division && isClustered(settings, axis)
      ? toChoice(division, counts[axis], order[axis], faint[axis], wanted[axis])
      : undefined;
  });
}
