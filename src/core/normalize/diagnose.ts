// What kind of values these are, and which axis holds the samples.
import { AXES, type AxisName, otherAxis, SINGULAR } from '../base/axes';
import type { Baseline, Matrix, Transform } from '../base/types';
import { clamp } from '../math/robust';
import type { Survey } from './survey';

/** Fewer features than this are a table of measurements. What they share in a sample is signal, not its depth. */
export const FEW_FEATURES = 20;
/** Instruments that give intensities give at least this many. */
const MANY_FEATURES = 100;
/** Sparse: even the rows and columns that hold the nonzero cells are about half zeros. */
const SPARSE = 0.6;
/** Amounts reach 0, which measurements seldom do. */
const SOME_ZEROS = 0.99;
/** The commonest features, or the deepest samples, stand at least this far above the median. */
const LEAST_PEAK = 1.7;
/** Counts reach a growth of ½ and intensities 1. Values that are logs already stay near 0. */
const LEAST_GROWTH = 0.35;
const LEAST_SKEW = 1.5;
/** Genes on one scale reach about 2.4. */
const UNEVEN = { many: 3, few: 2 };
/** A spread above this share of the level brings cells close to 0, where logarithms magnify noise. */
const NEAR_ZERO = 0.6;
/** Up to this range of levels, square roots leave no feature more than about 6 times as wide as another. */
const MODERATE_RANGE = 36;
/** Levels that spread less than this are no more than clusters differ by. */
const STRONG_LEVELS = 0.75;
/** What it counts for, as a logarithm, that features are usually the rows, and at most that they are usually many. */
const USUAL = { rows: 0.4, longer: 0.7 };

export interface Diagnosis {
  transform: Transform;
  reason: string;
}

export const isSparse = ({ hasNegatives, density }: Survey): boolean => !hasNegatives && density < SPARSE;

/** Features differ from each other in level and in spread more than samples do, most of all in sparse counts. */
export function inferSamples(matrix: Matrix, survey: Survey): AxisName {
  const variety = (axis: AxisName) => {
    const { unevenness, levelSpread, levelPeak } = survey[axis];
    const peak = survey.hasNegatives ? 1 : isSparse(survey) ? levelPeak : Math.sqrt(levelPeak);
    return Math.log(unevenness * Math.sqrt(0.5 + levelSpread) * peak);
  };
  // A very short axis is as likely to hold measurements as samples, and cells or documents are often the more numerous.
  const lengthTells = !isSparse(survey) && Math.min(matrix.rows, matrix.columns) >= FEW_FEATURES;
  const length = lengthTells
    ? clamp(0.4 * Math.log(matrix.rows / matrix.columns), -USUAL.longer, USUAL.longer)
    : 0;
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
