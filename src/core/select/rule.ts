// The choice of clusters. An axis with gaps is cut at them, and an axis without explains the other's clusters.
import type { Backend, Pause } from '../backend/backend';
import { AXES, type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import { HANDFUL, nesting, oneGroup } from '../math/partition';
import { contrastsOf } from '../pilot/contrasts';
import type { Subject } from '../pilot/subject';
import { findCheckerboard } from './checkerboard';
import { byExplained } from './criteria/explained';
import { byModularity } from './criteria/modularity';
import { atCount, type Division, hasGaps, type PathCut, WIDE_GAP } from './division';
import { profilesOf } from './profiles';

/** What a hint is worth, as the logarithm of a ratio of separations. */
const HINT = 0.3;
/** The shorter axis usually holds the samples. It needs to be about 7 times shorter to count as a hint. */
const LENGTH_POWER = 0.15;
/** Groups respect a gap if this share of the items lie on their group's side of it. */
const LEAST_NESTING = 0.9;

/** What the caller asks for. */
export interface Request {
  samples?: AxisName;
  counts: Axes<number | undefined>;
  /** Absent for an axis that is not clustered. */
  pathCuts: Partial<Axes<PathCut>>;
}

/** The axis that is cut where it can best be, even without gaps: the better separated, with hints for a close call. */
function leadingAxis({ matrix, traits }: Subject, cuts: Axes<Division>, { counts }: Request): AxisName {
  const { features } = traits;
  // Where the values show that the features are the fewer, length says nothing.
  const lengthPower = features && matrix[features] < matrix[otherAxis(features)] ? 0 : LENGTH_POWER;
  const claim = (axis: AxisName) =>
    Math.log(cuts[axis].separation ?? 1) +
    (counts[axis] === undefined ? 0 : HINT) -
    (features === axis ? HINT : 0) -
    lengthPower * Math.log(matrix[axis]);
  return claim('rows') > claim('columns') ? 'rows' : 'columns';
}

export async function divide(
  backend: Backend,
  subject: Subject,
  request: Request,
  pause: Pause,
): Promise<Axes<Division>> {
  const [order, { traits }] = [subject.order(), subject];
  const { counts, pathCuts } = request;
  const hasSignal = (await subject.pilot()).rank > 0;
  // Where gains differ, even the members of a true cluster do.
  if (hasSignal && AXES.every((axis) => !traits.gains[axis])) {
    const divisions = await findCheckerboard(subject, pause);
    if (divisions) return divisions;
  }
  const contrasts = await contrastsOf(subject);
  const cuts = await perAxisInTurn((axis) =>
    byModularity(backend, contrasts[axis], order[axis], pathCuts[axis], pause),
  );
  if (!hasSignal) {
    // A handful of items cannot pass a test against noise, yet their groups can be plain to the eye.
    const isPlain = (axis: AxisName) => order[axis].length <= HANDFUL && hasGaps(cuts[axis], WIDE_GAP);
    return perAxis((axis) =>
      isPlain(axis)
        ? cuts[axis]
        : { ...cuts[axis], partition: oneGroup(order[axis].length), separation: null },
    );
  }
  if (AXES.some((axis) => !pathCuts[axis])) return cuts;

  const lead = request.samples ?? leadingAxis(subject, cuts, request);
  const other = otherAxis(lead);
  const across = atCount(cuts[lead], counts[lead]);
  if (across.count === 1) return cuts;
  await pause();
  const gaps = hasGaps(cuts[other]) ? cuts[other] : undefined;
  const profiles = await profilesOf(await subject.cleaned(), other, across);
  const groups = byExplained(profiles, order[other], traits.gains[other], gaps);
  // Profiles are blind to levels, and may miss a wide gap between them.
  const isBridged =
    hasGaps(cuts[other], WIDE_GAP) && nesting(groups.partition, cuts[other].partition) < LEAST_NESTING;
  return isBridged ? cuts : { ...cuts, [other]: groups };
}
