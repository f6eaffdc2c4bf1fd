// Makes each axis's candidates, and keeps the best. The samples lead, and the features follow their clusters.
import { type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import { memoized } from '../base/memo';
import { isClustered } from '../graph/fixed';
import type { Job } from '../input/job';
import type { Settings } from '../input/options';
import { HANDFUL, oneGroup, type Partition, toPartition } from '../math/partition';
import { LEAST_NOISE } from '../pilot/constants';
import type { Observations } from '../pilot/observations';
import { byScores, findCheckerboard } from './checkerboard';
import type { PathSource } from './cuts';
import { atCount, type Division, hasGaps } from './division';
import { divideFeatures } from './features';
import { gapsIn } from './islands';
import { haveLinkedPair } from './pairs';
import { beforeBatches, profilesOf } from './profiles';
import { responsesOf } from './responses';
import { divideSamples } from './samples';
import type { Tight } from './tight';

/** With no signal an axis is one cluster. But a handful of items cannot pass a test against noise, yet can be plain to the eye. */
const unlessNoise = (division: Division): Division =>
  division.partition.labels.length <= HANDFUL && hasGaps(division)
    ? division
    : {
        ...division,
        partition: oneGroup(division.partition.labels.length),
        separation: null,
        rivals: undefined,
      };

/** Slices could part items that are the same. They go where the first of them is. */
function withCopiesJoined(division: Division, firsts: Int32Array): Division {
  const joined = ({ labels }: Partition) => toPartition(firsts.map((first) => labels[first]));
  return {
    ...division,
    partition: joined(division.partition),
    withCount: (count) => joined(division.withCount(count)),
  };
}

export async function divide(
  observations: Observations,
  settings: Settings,
  counts: Axes<number | undefined>,
  sources: Axes<PathSource>,
  { pause }: Job,
): Promise<Axes<Division | undefined>> {
  const { samples, gains, levelled, isSymmetric, isBinary, areAmounts, batches, copies } =
    observations.traits;
  const features = otherAxis(samples);
  const hasSignal =
    (await observations.pilot()).rank > 0 || (isBinary && haveLinkedPair(observations, features));
  const scored = memoized(async (axis: AxisName) => {
    await pause();
    return byScores(observations, axis, sources[axis]);
  });
  // Counts, and tables of two values, have noise that differs from feature to feature, so they are no checkerboard.
  const mayBeBoard = hasSignal && !isBinary && !areAmounts && !isSymmetric;
  const board = mayBeBoard ? await findCheckerboard(observations, scored, sources, pause) : undefined;
  const lead = async (axis: AxisName) => {
    const { mixtures, noise, alone } = await scored(axis);
    const onBoard = board?.[axis];
    const own = mayBeBoard && !(onBoard && hasGaps(onBoard)) ? alone() : undefined;
    // Finer slices have narrower gaps, so finer clusters with wider ones show that a board with none was too coarse.
    const widthOf = ({ partition }: Tight) => (own && gapsIn(own.terrain, partition).separation()) ?? 0;
    const isBoardKept =
      onBoard && !(own && own.partition.count > onBoard.partition.count && widthOf(own) > widthOf(onBoard));
    const tight = isBoardKept ? onBoard : own;
    const division = await divideSamples(
      observations,
      axis,
      sources[axis],
      mixtures.cuts,
      hasSignal ? noise : LEAST_NOISE ** 2,
      tight,
    );
    return withCopiesJoined(hasSignal ? division : unlessNoise(division), copies[axis]);
  };
  if (isSymmetric) {
    const both = await lead(samples);
    return perAxis(() => both);
  }
  if (settings.axes !== 'both')
    return perAxisInTurn(async (axis) => (isClustered(settings, axis) ? lead(axis) : undefined));

  const leading = await lead(samples);
  const across = atCount(leading, counts[samples]);
  await pause();
  const responses = async () =>
    responsesOf(
      beforeBatches(await profilesOf(await observations.cleaned(), features, across), batches),
      levelled[features],
      gains[features],
    );
  const tight = leading.criterion === 'bic' ? board?.[features] : undefined;
  const following =
    hasSignal && across.count > 1
      ? withCopiesJoined(
          await divideFeatures(responses, across.count, sources[features], tight),
          copies[features],
        )
      : await lead(features);
  return perAxis((axis) => (axis === samples ? leading : following));
}
