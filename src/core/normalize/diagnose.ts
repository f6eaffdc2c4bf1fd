// Which transform the values call for, if they are not a checkerboard already.
import { AXES, type AxisName, otherAxis } from '../base/axes';
import type { Matrix, Transform } from '../base/types';
import type { Survey } from './survey';

/** Fewer features than this are a table of measurements. What they share in a sample is signal, not its depth. */
export const FEW_FEATURES = 20;
/** Sparse: even the rows and columns that hold the nonzero cells are about half zeros. */
const SPARSE = 0.6;
/** Amounts reach 0, which measurements seldom do. */
const SOME_ZEROS = 0.99;
/** Counts reach a growth of ½ and intensities 1. Values that are logs already stay near 0. */
const LEAST_GROWTH = 0.35;
const LEAST_SKEW = 1.5;
/** Genes on one scale reach about 2.4, and the rows of a checkerboard 1.8. */
const UNEVEN = { surely: 3, perhaps: 2 };
/** A spread above this share of the level brings cells close to 0, where logarithms magnify noise. */
const NEAR_ZERO = 0.6;
/** Intensities vary by more than this share of their level, if only through depth. */
const LEAST_VARIATION = 0.15;
/** Up to this range of levels, square roots leave no feature more than about 6 times as wide as another. */
const MODERATE_RANGE = 36;
/** Levels that spread less than this, as after centring, say nothing of which axis is which. */
const MARKED_LEVELS = 0.5;

export interface Diagnosis {
  transform: Exclude<Transform, 'none'>;
  reason: string;
  /** Whether a fit without the transform would show little else. */
  isPlain: boolean;
}

const wider = (survey: Survey, measure: 'levelPeak' | 'unevenness'): AxisName =>
  survey.columns[measure] > survey.rows[measure] ? 'columns' : 'rows';

/**
 * The commonest genes or words stand further above the rest than the deepest samples do. The low end says little: rare
 * features are often left out, and some samples are nearly empty.
 */
export const featureAxis = (survey: Survey): AxisName => wider(survey, 'levelPeak');

const hasLeadingLevels = (survey: Survey, axis: AxisName): boolean =>
  survey[axis].levelSpread > Math.max(MARKED_LEVELS, 2 * survey[otherAxis(axis)].levelSpread);

function asAmounts(matrix: Matrix, survey: Survey): Diagnosis | undefined {
  if (survey.hasNegatives || matrix[featureAxis(survey)] < FEW_FEATURES) return undefined;
  if (survey.density < SPARSE)
    return { transform: 'sqrt', reason: 'The values look like sparse counts.', isPlain: true };
  const { growth, levelRange, variation, relativeUnevenness } = survey[featureAxis(survey)];
  // Rare counts, scaled or not, vary more for their level than common ones. Other features that do so have
  // units of their own.
  const hasOneScale =
    survey.isWhole ||
    survey.density < SOME_ZEROS ||
    (relativeUnevenness < UNEVEN.surely && variation > LEAST_VARIATION);
  if (!(growth > LEAST_GROWTH && survey.skew > LEAST_SKEW && hasOneScale)) return undefined;
  return {
    transform: variation > NEAR_ZERO && levelRange < MODERATE_RANGE ? 'sqrt' : 'log',
    reason: 'The values look like counts or intensities, whose spread grows with their level.',
    isPlain: true,
  };
}

export function asUnits(survey: Survey, least = UNEVEN.perhaps): Diagnosis | undefined {
  const axis = wider(survey, 'unevenness');
  if (!(survey[axis].unevenness > least)) return undefined;
  return { transform: `scale-${axis}`, reason: `The ${axis} seem to be in different units.`, isPlain: true };
}

function asLevels(matrix: Matrix, survey: Survey): Diagnosis | undefined {
  // A few measurements of a sample do not show its level, but a few samples show a gene's.
  const axes = AXES.filter(
    (axis) => matrix[otherAxis(axis)] >= FEW_FEATURES || hasLeadingLevels(survey, axis),
  );
  if (axes.length === 0) return undefined;
  return {
    transform: axes.length === 2 ? 'levels' : axes[0] === 'rows' ? 'row-levels' : 'column-levels',
    reason: `The ${axes.join(' and ')} have levels of their own.`,
    isPlain: axes.some((axis) => survey[axis].levelSpread > 1),
  };
}

/** Undefined for a matrix too small to have anything removed. */
export function diagnose(matrix: Matrix, survey: Survey): Diagnosis | undefined {
  const isTable = matrix[wider(survey, 'unevenness')] < FEW_FEATURES;
  return (
    asAmounts(matrix, survey) ??
    asUnits(survey, isTable ? UNEVEN.perhaps : UNEVEN.surely) ??
    asLevels(matrix, survey)
  );
}

/** The axis that holds the features, where a transform or the levels show it. */
export function featuresUnder(transform: Transform, survey: Survey): AxisName | undefined {
  if (transform === 'sqrt' || transform === 'log') return featureAxis(survey);
  if (transform === 'scale-rows' || transform === 'scale-columns')
    return transform === 'scale-rows' ? 'rows' : 'columns';
  return AXES.find((axis) => hasLeadingLevels(survey, axis));
}
