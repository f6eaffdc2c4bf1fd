// What kind of values these are, and which axis holds the samples.
import { AXES, type AxisName, otherAxis, SINGULAR } from '../base/axes';
import type { Baseline, Matrix, Transform } from '../base/types';
import { clamp } from '../math/robust';
import {
  FEW_FEATURES,
  LEAST_GROWTH,
  LEAST_PEAK,
  LEAST_SKEW,
  MANY_FEATURES,
  MEASURED_SAMPLES,
  MODERATE_RANGE,
  NEAR_ZERO,
  SOME_ZEROS,
  SPARSE,
  STRONG_LEVELS,
  UNEVEN,
  USUAL,
} from './constants';
import type { Survey } from './survey';

export interface Diagnosis {
  transform: Transform;
  reason: string;
}

export const isSparse = ({ hasNegatives, density }: Survey): boolean => !hasNegatives && density < SPARSE;

/** Features differ from each other in level and in spread more than samples do, most of all in sparse counts. */
export function inferSamples(matrix: Matrix, survey: Survey): AxisName {
  const variety = (axis: AxisName) => {
    const { levelSpread, levelPeak, relativeUnevenness } = survey[axis];
    // A few samples of different depths are as uneven as measurements, but not for their levels.
    const isRelative = matrix[axis] < FEW_FEATURES && !survey.hasNegatives;
    const unevenness = Math.min(
      survey[axis].unevenness,
      (isRelative && relativeUnevenness) || Number.POSITIVE_INFINITY,
    );
    const peak = survey.hasNegatives ? 1 : isSparse(survey) ? levelPeak : Math.sqrt(levelPeak);
    return Math.log(unevenness * Math.sqrt(0.5 + levelSpread) * peak);
  };
  // Cells and documents are often the more numerous, and so are the samples of a few measurements, up to a point.
  const [short, long] = [Math.min(matrix.rows, matrix.columns), Math.max(matrix.rows, matrix.columns)];
  const excess = short < FEW_FEATURES ? long / MEASURED_SAMPLES : isSparse(survey) ? 1 : long / short;
  const length = Math.sign(matrix.rows - matrix.columns) * clamp(0.4 * Math.log(excess), 0, USUAL.longer);
  return variety('rows') - variety('columns') + length + USUAL.rows < 0 ? 'rows' : 'columns';
}

const asBinary = ({ isBinary }: Survey): Diagnosis | undefined =>
  isBinary ? { transform: 'none', reason: 'There are only two values.' } : undefined;

/** `areKnown` if the table that the features were chosen from has shown them to be amounts. */
function asAmounts(
  matrix: Matrix,
  survey: Survey,
  features: AxisName,
  areKnown: boolean,
): Diagnosis | undefined {
  const vary = AXES.some((axis) => survey[axis].levelPeak > LEAST_PEAK && !survey[axis].areLevelsGrouped);
  if (survey.hasNegatives || !(areKnown || (matrix[features] >= FEW_FEATURES && vary))) return undefined;
  if (isSparse(survey)) return { transform: 'sqrt', reason: 'The values look like sparse counts.' };
  const { growth, levelRange, variation, relativeUnevenness } = survey[features];
  // Rare counts, scaled or not, vary more for their level than common ones. Other features that do so have
  // units of their own.
  const hasOneScale =
    survey.isWhole ||
    survey.density < SOME_ZEROS ||
    (relativeUnevenness < UNEVEN.many && matrix[features] >= MANY_FEATURES && variation > 0.15);
  if (!(areKnown || (growth > LEAST_GROWTH && survey.skew > LEAST_SKEW && hasOneScale))) return undefined;
  return {
    transform: variation > NEAR_ZERO && levelRange < MODERATE_RANGE ? 'sqrt' : 'log',
    reason: 'The values look like counts or intensities, whose spread grows with their level.',
  };
}

function asUnits(matrix: Matrix, survey: Survey, features: AxisName): Diagnosis | undefined {
  const { unevenness, areSpreadsGrouped } = survey[features];
  const isTable = matrix[features] < FEW_FEATURES;
  if (!(isTable ? unevenness > UNEVEN.few : unevenness > UNEVEN.many && !areSpreadsGrouped)) return undefined;
  return { transform: `scale-${features}`, reason: `The ${features} seem to be in different units.` };
}

/** Whether an axis's levels say nothing of its clusters. A few measurements of a sample do not show its level. */
export const hasOwnLevels = (matrix: Matrix, survey: Survey, axis: AxisName, samples: AxisName): boolean =>
  !survey[axis].areLevelsGrouped && (axis !== samples || matrix[otherAxis(axis)] >= FEW_FEATURES);

function asLevels(matrix: Matrix, survey: Survey, samples: AxisName): Diagnosis | undefined {
  const axes = AXES.filter((axis) => hasOwnLevels(matrix, survey, axis, samples));
  if (!axes.some((axis) => survey[axis].levelSpread > STRONG_LEVELS)) return undefined;
  return {
    transform: axes.length === 2 ? 'levels' : `${SINGULAR[axes[0]]}-levels`,
    reason: `The ${axes.join(' and ')} have levels of their own.`,
  };
}

export const diagnose = (matrix: Matrix, survey: Survey, samples: AxisName, baseline?: Baseline): Diagnosis =>
  asBinary(survey) ??
  asAmounts(matrix, survey, otherAxis(samples), baseline?.kind === 'depths') ??
  asUnits(matrix, survey, otherAxis(samples)) ??
  asLevels(matrix, survey, samples) ?? {
    transform: 'none',
    reason:
      'The levels differ little, or only between groups as in a checkerboard, so they may be the signal.',
  };
