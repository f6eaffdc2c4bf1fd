// Stage 1: from the pilot's view of the matrix to one partition for each axis.
import type { Backend } from '../backend/backend';
import { AXES, type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import type { AxisStructure, Refinement } from '../base/types';
import { isClustered, neighborsOf } from '../graph/fixed';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { HANDFUL, isSamePartition, oneGroup, type Partition, restrict, singletons } from '../math/partition';
import { placesWithout, withOrigins } from '../normalize/faint';
import type { Observations } from '../pilot/observations';
import { buildTopology } from '../tree/build';
import { cutAtCount } from '../tree/walk';
import { findCheckerboard } from './checkerboard';
import type { Cuts, PathSource } from './cuts';
import { atCount, type Division, hasGaps, MOST_CLUSTERS, WIDE_GAP } from './division';
import { divideFeatures } from './features';
import { haveLinkedPair } from './pairs';
import { beforeBatches, profilesOf } from './profiles';
import { divideSamples } from './samples';

/** What was made of one clustered axis. */
export interface Choice {
  partition: Partition;
  cuts: Pick<Cuts, 'all' | 'items' | 'graph'>;
  structure: AxisStructure;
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

export const partitionsOf = (selection: Selection, { matrix }: Observations): Axes<Partition> =>
  perAxis((axis) => selection[axis]?.partition ?? singletons(matrix[axis]));

export const refinementsOf = (selection: Selection): Refinement[] => [
  ...new Set(AXES.flatMap((axis) => selection[axis]?.refinement ?? [])),
];

/** With no signal an axis is one cluster. But a handful of items cannot pass a test against noise, yet can be plain to the eye. */
const unlessNoise = (division: Division): Division =>
  division.partition.labels.length <= HANDFUL && hasGaps(division, WIDE_GAP)
    ? division
    : { ...division, partition: oneGroup(division.partition.labels.length), separation: null };

async function divide(
  observations: Observations,
  settings: Settings,
  counts: Counts,
  sources: Axes<PathSource>,
  { pause }: Job,
): Promise<Axes<Division | undefined>> {
  const { samples, gains, levelled, isSymmetric, isBinary, areAmounts, batches } = observations.traits;
  const features = otherAxis(samples);
  const hasSignal =
    (await observations.pilot()).rank > 0 || (isBinary && haveLinkedPair(observations, features));
  const lead = async (axis: AxisName) => {
    await pause();
    const division = await divideSamples(observations, axis, sources[axis]);
    return hasSignal ? division : unlessNoise(division);
  };
  if (isSymmetric) {
    const both = await lead(samples);
    return perAxis(() => both);
  }
  // Counts, and tables of two values, have noise that differs from feature to feature, so they are no checkerboard.
  const mayBeBoard = hasSignal && !isBinary && !areAmounts;
  const board = mayBeBoard && (await findCheckerboard(observations, sources, pause));
  if (board) return board;
  if (settings.axes !== 'both')
    return perAxisInTurn(async (axis) => (isClustered(settings, axis) ? lead(axis) : undefined));

  const leading = await lead(samples);
  const across = atCount(leading, counts[samples]);
  await pause();
  const following =
    hasSignal && across.count > 1
      ? await divideFeatures(
          beforeBatches(await profilesOf(await observations.cleaned(), features, across), batches),
          levelled[features],
          gains[features],
          sources[features],
        )
      : await lead(features);
  return perAxis((axis) => (axis === samples ? leading : following));
}

/** Clusters that the data does not support can fade as items move. The largest that are left are then split. */
function partitionAt(division: Division, count: number, order: Int32Array): Partition {
  const found = atCount(division, Math.min(count, MOST_CLUSTERS));
  return found.count === count ? found : cutAtCount(buildTopology(division.cuts.all, order, [found]), count);
}

function toChoice(division: Division, count: number | undefined, order: Int32Array): Choice {
  const { cuts, criterion, counts, separation } = division;
  const partition = count === undefined ? division.partition : partitionAt(division, count, order);
  const found = division.partition.count;
  const kind = found === 1 ? 'none' : hasGaps(division) && criterion !== 'explained' ? 'gaps' : 'continuum';
  const isMoved = !isSamePartition(restrict(partition, cuts.items), cuts.at(partition.count));
  return {
    partition,
    cuts,
    structure: { kind, separation, criterion, counts, chosen: found },
    refinement: isMoved && criterion !== 'spread' ? (criterion === 'bic' ? 'blocks' : 'profiles') : undefined,
    supported: criterion === 'bic' || found === 1 ? found : undefined,
  };
}

/** The faint features are one more cluster, unless only one is wanted. */
function withFaint(
  { partition, cuts, structure, supported, refinement }: Choice,
  faint: Int32Array,
  wanted?: number,
): Choice {
  const places = placesWithout(partition.labels.length + faint.length, faint);
  const labels = places.map((place) => (place < 0 ? partition.count : partition.labels[place]));
  return {
    partition: wanted === 1 ? oneGroup(labels.length) : { labels, count: partition.count + 1 },
    cuts: { ...cuts, all: withOrigins(cuts.all, faint) },
    structure: {
      ...structure,
      chosen: structure.chosen && structure.chosen + 1,
      counts: structure.counts.map(({ count, value }) => ({ count: count + 1, value })),
    },
    supported: supported && supported + 1,
    refinement,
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
  const hasFaint = (axis: AxisName) => axis !== traits.samples && traits.faint.length > 0;
  const counts = perAxis((axis) => wanted[axis] && Math.max(1, wanted[axis] - Number(hasFaint(axis))));
  job.begin('select', 0.5);
  const sources = perAxis((axis) => ({
    backend,
    order: order[axis],
    neighbors: settings.weights === 'auto' ? neighborsOf(settings, axis) : undefined,
    levels: levels?.[axis],
  }));
  const divisions = await divide(observations, settings, counts, sources, job);
  return perAxis((axis) => {
    const division = divisions[axis];
    if (!division || !isClustered(settings, axis)) return undefined;
    const choice = toChoice(division, counts[axis], order[axis]);
    return hasFaint(axis) ? withFaint(choice, traits.faint, wanted[axis]) : choice;
  });
}
