// Whether the matrix is a true checkerboard: blocks, and nothing else but noise. If so, its clusters.
import type { Pause } from '../backend/backend';
import { AXES, type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import { isSamePartition, restrict } from '../math/partition';
import { spreadSample } from '../normalize/order';
import type { Subject } from '../pilot/subject';
import { byBic } from './criteria/bic';
import { type Division, hasGaps, MOST_ITEMS, type PathCut } from './division';
import { Mixture } from './mixture';
import { centerProfiles, pickProfiles, profilesOf, scoreProfiles } from './profiles';
import { Sharpener } from './sharpen';

const MOST_SWEEPS = 4;
/** The most that items may vary about their centres, as a multiple of the noise's variance. */
const MOST_DISPERSION = 1.6;
/** The scores' noise is known less well than the profiles'. */
const MOST_SCORE_DISPERSION = 2 * MOST_DISPERSION;
/** In counts the scores' noise is this much more in some clusters. A start that split it on both axes would confirm itself. */
const UNEVEN_VARIANCE = 1.5;
/** k clusters span up to k − 1 directions, and the pilot may miss one. */
const UNSEEN_CLUSTERS = 2;

export interface Checkerboard {
  /** Undefined if it is none. */
  divisions?: Axes<Division>;
  /** Whether each axis, taken alone, has the gaps of one. */
  suits: Axes<boolean>;
}

/** Clusters each axis on its profiles in the other's clusters, in turn, until nothing changes. */
async function settle(
  subject: Subject,
  start: Axes<Division>,
  pause: Pause,
): Promise<Axes<Division> | undefined> {
  const { order, traits } = subject;
  const cleaned = await subject.cleaned();
  const sharpener = new Sharpener(cleaned, order, (await subject.pilot()).tau / 2);
  const divisions = { ...start };
  const sharpen = () => {
    if (subject.step > 0 || !subject.isRobust || !sharpener.isPossible) return;
    const moved = sharpener.sharpen(perAxis((axis) => divisions[axis].partition));
    for (const axis of AXES) divisions[axis] = { ...divisions[axis], partition: moved[axis] };
  };
  sharpen();
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = perAxis((axis) => divisions[axis].partition);
    for (const axis of AXES) {
      await pause();
      const profiles = profilesOf(
        cleaned,
        axis,
        divisions[otherAxis(axis)].partition,
        traits.scaleErrors[axis],
      );
      // A level that was taken out leaves its error behind.
      if (traits.levelled[axis]) centerProfiles(profiles);
      const next = byBic(profiles, order[axis], MOST_DISPERSION, (count) =>
        count === before[axis].count ? before[axis] : undefined,
      );
      if (!next) return undefined;
      divisions[axis] = next;
    }
    sharpen();
    if (AXES.every((axis) => isSamePartition(before[axis], divisions[axis].partition))) break;
  }
  return divisions;
}

export async function findCheckerboard(
  subject: Subject,
  pathCuts: Partial<Axes<PathCut>>,
  pause: Pause,
): Promise<Checkerboard> {
  const { order, traits } = subject;
  const { scores, rank } = await subject.pilot();
  const profiles = perAxis((axis) => scoreProfiles(scores[axis], traits.scaleErrors[axis]));
  const variance = subject.step > 0 ? UNEVEN_VARIANCE : 1;
  const first = await perAxisInTurn(async (axis) => {
    await pause();
    return byBic(
      { ...profiles[axis], noise: Math.sqrt(variance) },
      order[axis],
      MOST_SCORE_DISPERSION / variance,
      pathCuts[axis],
    );
  });
  const suits = perAxis((axis) => first[axis] !== undefined && hasGaps(first[axis]));
  if (!first.rows || !first.columns) return { suits };
  const divisions = await settle(subject, { rows: first.rows, columns: first.columns }, pause);
  if (!divisions) return { suits };

  // Fine enough slices of a cloud leave only noise too, but they are many and have no gaps.
  const areApart = AXES.every((axis) => hasGaps(divisions[axis]) || divisions[axis].partition.count === 1);
  const areFew = AXES.every((axis) => divisions[axis].partition.count <= rank + UNSEEN_CLUSTERS);
  const holds = (axis: AxisName) => {
    const { partition } = divisions[axis];
    // Profiles average away whatever the other axis's clusters do not follow. The scores still have it.
    const picked = spreadSample(order[axis], MOST_ITEMS);
    const [sample, part] = [pickProfiles(profiles[axis], picked), restrict(partition, picked)];
    return Mixture.of(sample, part).measure(sample, part.labels).dispersion <= MOST_SCORE_DISPERSION;
  };
  return (areApart || areFew) && AXES.every(holds) ? { divisions, suits } : { suits };
}
