// Whether the matrix is a true checkerboard: blocks, and nothing else but noise. If so, its clusters.
import type { Pause } from '../backend/backend';
import { AXES, type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import { memoized } from '../base/memo';
import type { Matrix } from '../base/types';
import { isSamePartition } from '../math/partition';
import type { Observations } from '../pilot/observations';
import { HALVES_GAP, MOST_DISPERSION, MOST_PRECISE, MOST_SCORE_DISPERSION, MOST_TURNS } from './constants';
import type { PathSource } from './cuts';
import { centerProfiles, profilesOf, scoreProfiles } from './profiles';
import { Sharpener } from './sharpen';
import { isSliced, Mixtures, type Tight } from './tight';

/** An axis in the pilot's scores. */
export interface Scored {
  mixtures: Mixtures;
  /** The variance of the noise in each coordinate. */
  noise: number;
  /** Clusters that may leave little but noise there, for the other axis to confirm. */
  start(): Tight | undefined;
  /** Clusters that do so whatever the other axis has. */
  alone(): Tight | undefined;
}

export async function byScores(
  observations: Observations,
  axis: AxisName,
  source: PathSource,
): Promise<Scored> {
  const { matrix, traits } = observations;
  const { scores, deepScores } = await observations.pilot();
  const noise = Math.max(1, matrix[otherAxis(axis)] / MOST_PRECISE);
  const profilesIn = (points: Matrix) => ({
    ...scoreProfiles(points, traits.scaleErrors[axis]),
    noise: Math.sqrt(noise),
  });
  const mixtures = await Mixtures.of(profilesIn(scores[axis]), source);
  const start = memoized(() => mixtures.byBic(MOST_SCORE_DISPERSION));
  const alone = () => {
    const first = start();
    if (!first || isSliced(first)) return undefined;
    const found = [
      Mixtures.after(mixtures.cuts, profilesIn(deepScores(axis))).byChance(MOST_DISPERSION),
      mixtures.byBic(MOST_DISPERSION),
    ];
    // Enough slices of any cloud leave only noise, but they lie no further apart than its halves.
    const best = found.find((tight) => (tight?.separation ?? 0) > HALVES_GAP);
    return best && { ...best, criterion: 'mixture' as const };
  };
  return { mixtures, noise, start, alone };
}

/** Clusters each axis on its profiles in the other's clusters, in turn, until nothing changes. */
async function alternate(
  observations: Observations,
  start: Axes<Tight>,
  sources: Axes<PathSource>,
  pause: Pause,
): Promise<Axes<Tight> | undefined> {
  const { traits } = observations;
  const turns = [otherAxis(traits.samples), traits.samples];
  const cleaned = await observations.cleaned();
  const sharpener = new Sharpener(cleaned, await observations.pilot(), turns);
  const divisions = { ...start };
  const sharpen = async () => {
    if (observations.step > 0 || !observations.isRobust || !sharpener.isPossible) return;
    const moved = await sharpener.sharpen(perAxis((axis) => divisions[axis].partition));
    for (const axis of AXES) divisions[axis] = { ...divisions[axis], partition: moved[axis] };
  };
  await sharpen();
  for (let sweep = 0; sweep < MOST_TURNS; sweep++) {
    const before = perAxis((axis) => divisions[axis].partition);
    for (const axis of turns) {
      await pause();
      const profiles = await profilesOf(
        cleaned,
        axis,
        divisions[otherAxis(axis)].partition,
        traits.scaleErrors[axis],
      );
      // A level that was taken out leaves its error behind.
      if (traits.removed[axis]) centerProfiles(profiles);
      // A path is only a start here. On a long axis a new one would cost more than all else in a turn.
      const { cuts } = start[axis];
      const mixtures =
        cuts.items.length < cuts.all.rows
          ? Mixtures.after(cuts, profiles)
          : await Mixtures.of(profiles, sources[axis]);
      const next = mixtures.byBic(MOST_DISPERSION);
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
  scored: (axis: AxisName) => Promise<Scored>,
  sources: Axes<PathSource>,
  pause: Pause,
): Promise<Axes<Tight> | undefined> {
  const { samples } = observations.traits;
  if (!(await scored(samples)).start()) return undefined;
  const first = await perAxisInTurn(scored);
  const [rows, columns] = [first.rows.start(), first.columns.start()];
  const board = rows && columns && (await alternate(observations, { rows, columns }, sources, pause));
  // Profiles average away whatever the other axis's clusters do not follow. The scores still have it.
  return board &&
    AXES.every((axis) => first[axis].mixtures.dispersionOf(board[axis].partition) <= MOST_SCORE_DISPERSION)
    ? board
    : undefined;
}
