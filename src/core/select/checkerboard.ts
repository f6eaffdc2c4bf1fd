// Whether the matrix is a true checkerboard: blocks, and nothing else but noise. If so, its clusters.
import type { Pause } from '../backend/backend';
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { pickRows } from '../math/dense';
import { isSamePartition, restrict } from '../math/partition';
import type { Observations } from '../pilot/observations';
import { byBic } from './bic';
import type { PathSource } from './cuts';
import { type Division, GAP, hasGaps, WIDE_GAP } from './division';
import { Mixture } from './mixture';
import { centerProfiles, type Profiles, profilesOf, scoreProfiles } from './profiles';
import { Sharpener } from './sharpen';

const MOST_SWEEPS = 4;
/** The most that items may vary about their centres, as a multiple of the noise's variance. */
const MOST_DISPERSION = 1.6;
/** The scores' noise is known less well than the profiles'. */
const MOST_SCORE_DISPERSION = 2 * MOST_DISPERSION;
/**
 * In counts the scores' noise is this much more in some clusters. A start that split it on both axes would
 * confirm itself.
 */
const UNEVEN_VARIANCE = 1.5;
/** k clusters span up to k − 1 directions, and the pilot may miss one. */
const UNSEEN_CLUSTERS = 2;
/** Slices of fewer items than this often have gaps by chance. */
const SMALL_CLUSTER = 10;
/** The pilot's own errors grow no smaller with more cells than this to an item, though the noise does. */
const MOST_PRECISE = 10_000;

/** Some of an axis's scores, with noise that is `variance` times as much as the pilot expects. */
function asProfiles(
  { matrix, traits }: Observations,
  axis: AxisName,
  scores: Matrix,
  variance = 1,
): Profiles {
  const noise = Math.sqrt(variance * Math.max(1, matrix[otherAxis(axis)] / MOST_PRECISE));
  return { ...scoreProfiles(scores, traits.scaleErrors[axis]), noise };
}

/** One axis's clusters in the pilot's scores, if they leave little but noise there. */
async function byScores(
  observations: Observations,
  axis: AxisName,
  source: PathSource,
): Promise<Division | undefined> {
  const { scores } = await observations.pilot();
  const variance = observations.step > 0 ? UNEVEN_VARIANCE : 1;
  return byBic(
    asProfiles(observations, axis, scores[axis], variance),
    source,
    MOST_SCORE_DISPERSION / variance,
  );
}

/** Clusters each axis on its profiles in the other's clusters, in turn, until nothing changes. */
async function alternate(
  observations: Observations,
  start: Axes<Division>,
  sources: Axes<PathSource>,
  pause: Pause,
): Promise<Axes<Division> | undefined> {
  const { traits } = observations;
  const cleaned = await observations.cleaned();
  const sharpener = new Sharpener(cleaned, await observations.pilot());
  const divisions = { ...start };
  const sharpen = async () => {
    if (observations.step > 0 || !observations.isRobust || !sharpener.isPossible) return;
    const moved = await sharpener.sharpen(perAxis((axis) => divisions[axis].partition));
    for (const axis of AXES) divisions[axis] = { ...divisions[axis], partition: moved[axis] };
  };
  await sharpen();
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = perAxis((axis) => divisions[axis].partition);
    for (const axis of AXES) {
      await pause();
      const profiles = await profilesOf(
        cleaned,
        axis,
        divisions[otherAxis(axis)].partition,
        traits.scaleErrors[axis],
      );
      // A level that was taken out leaves its error behind.
      if (traits.removed[axis]) centerProfiles(profiles);
      const next = await byBic(profiles, sources[axis], MOST_DISPERSION);
      if (!next) return undefined;
      divisions[axis] = next;
    }
    await sharpen();
    if (AXES.every((axis) => isSamePartition(before[axis], divisions[axis].partition))) break;
  }
  return divisions;
}

/** Undefined if the matrix is none. */
export async function findCheckerboard(
  observations: Observations,
  sources: Axes<PathSource>,
  pause: Pause,
): Promise<Axes<Division> | undefined> {
  const { order } = observations;
  const { scores, rank } = await observations.pilot();
  const first: Partial<Axes<Division>> = {};
  // The shorter axis is the quicker to fail.
  for (const axis of AXES.toSorted((a, b) => order[a].length - order[b].length)) {
    await pause();
    first[axis] = await byScores(observations, axis, sources[axis]);
    if (!first[axis]) break;
  }
  const divisions =
    first.rows &&
    first.columns &&
    (await alternate(observations, { rows: first.rows, columns: first.columns }, sources, pause));
  if (!divisions) return undefined;

  // Fine enough slices of a cloud leave only noise too, but they are many and have no gaps, or only those of chance.
  const isFew = (axis: AxisName) => divisions[axis].partition.count <= rank + UNSEEN_CLUSTERS;
  const isApart = (axis: AxisName) => {
    const { count, labels } = divisions[axis].partition;
    return (
      count === 1 ||
      hasGaps(divisions[axis], isFew(axis) || labels.length >= SMALL_CLUSTER * count ? GAP : WIDE_GAP)
    );
  };
  // Profiles average away whatever the other axis's clusters do not follow. The scores still have it.
  const leavesNoise = (axis: AxisName) => {
    const picked = divisions[axis].cuts.items;
    const sample = asProfiles(observations, axis, pickRows(scores[axis], picked));
    const partition = restrict(divisions[axis].partition, picked);
    return (
      new Mixture(sample, partition).measure(sample, partition.labels).dispersion <= MOST_SCORE_DISPERSION
    );
  };
  // Gaps on one axis vouch for the directions that both axes' clusters span, where the pilot saw fewer.
  const counts = AXES.map((axis) => divisions[axis].partition.count);
  const directions = Math.max(rank, AXES.some(isApart) ? Math.min(...counts) - 1 : 0);
  const areReal = AXES.every(isApart) || Math.max(...counts) <= directions + UNSEEN_CLUSTERS;
  return areReal && AXES.every(leavesNoise) ? divisions : undefined;
}
