// Whether zero is the reference of the values, as it is for log fold changes, z-scores and copy-number ratios.
import { AXES, type AxisName, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { median, quantile } from '../math/robust';
import { orderBy } from '../math/sort';
import { CENTRED, LEAST_BALANCE, LOUD, MANY_UNITS, STRADDLING, UNEVEN } from './constants';
import type { Summaries } from './summaries';
import type { Survey } from './survey';

/** Where the items of one axis lie, seen from zero. */
export interface Bearing {
  /** How many of its own spreads a typical item lies from zero, and a typical one of the tenth that vary least. */
  offset: number;
  quietOffset: number;
  /** How much further from zero the quarter that vary most are than that tenth. */
  loudness: number;
  /** How much further from zero the furthest fiftieth are than a typical item. */
  peak: number;
}

export function bearingOf({ levels, spreads }: Summaries): Bearing {
  const rising = Float64Array.from(orderBy(spreads));
  const offsets = rising.map((item) => Math.abs(levels[item]) / spreads[item] || 0);
  const sizes = rising.map((item) => Math.hypot(levels[item], spreads[item]));
  const [quiet, loud] = [0.1, 0.25].map((share) => Math.ceil(share * sizes.length));
  return {
    offset: median(offsets.slice()),
    quietOffset: median(offsets.slice(0, quiet)),
    loudness: median(sizes.slice(-loud)) / median(sizes.slice(0, quiet)) || 1,
    peak: quantile(sizes.slice(), 0.98) / median(sizes.slice()) || 1,
  };
}

/** Items in different units lie evenly over many powers of ten, and the smallest are no quieter for that. */
function spanUnits(survey: Survey, axis: AxisName): boolean {
  const { unevenness, areSpreadsGrouped, bearing } = survey[axis];
  const areOthersAlike = survey[otherAxis(axis)].bearing.loudness < LOUD.ones;
  return (
    unevenness > MANY_UNITS.quartiles &&
    bearing.loudness > MANY_UNITS.ends &&
    !areSpreadsGrouped &&
    areOthersAlike
  );
}

/**
 * Items that do not change lie at zero, and others leave it far behind. Levels that only happen to average zero are as
 * large in quiet items as in any.
 */
export function restsAtZero(matrix: Matrix, survey: Survey): boolean {
  if (AXES.some((axis) => spanUnits(survey, axis))) return false;
  const isBalanced = survey.balance > LEAST_BALANCE;
  return AXES.some((axis) => {
    const { offset, quietOffset, loudness, peak } = survey[axis].bearing;
    // Logs of counts have features near zero too, but hardly a value below it. A sample that is near zero says more.
    const isSigned = isBalanced || (survey.hasNegatives && matrix[axis] < matrix[otherAxis(axis)]);
    const hasQuiet = quietOffset < STRADDLING && loudness > LOUD.ones;
    return isSigned && offset < STRADDLING && (hasQuiet || peak > LOUD.few);
  });
}

/** Whether each feature was centred already, as z-scores are, and none is in larger units. */
export function isCentred(survey: Survey, samples: AxisName): boolean {
  const { bearing, unevenness } = survey[otherAxis(samples)];
  return survey.hasNegatives && bearing.offset < CENTRED && unevenness < UNEVEN.few;
}
