// The kinds of values: how each is known from the summaries, and what is done to it. The first that fits is taken.
import { AXES, type AxisName, otherAxis, SINGULAR } from '../base/axes';
import type { Baseline, Matrix, Transform, ValueKind } from '../base/types';
import {
  FEW_FEATURES,
  LEAST_BALANCE,
  LEAST_GROWTH,
  LEAST_PEAK,
  LEAST_SKEW,
  LEAST_VARIATION,
  MANY_FEATURES,
  MODERATE_RANGE,
  NEAR_ZERO,
  SOME_ZEROS,
  STRONG_LEVELS,
  UNEVEN,
} from './constants';
import { isSparse, type Survey } from './survey';
import { areCovariances } from './symmetric';
import { isCentred, restsAtZero } from './zero';

export interface Facts {
  matrix: Matrix;
  survey: Survey;
  samples: AxisName;
  isSymmetric: boolean;
  /** What the table that the features were chosen from has shown the samples to have. */
  baseline?: Baseline | undefined;
}

export interface Diagnosis {
  kind: ValueKind;
  transform: Transform;
  reason: string;
}

interface Kind {
  fits(facts: Facts): boolean;
  treat(facts: Facts): [transform: Transform, reason: string];
}

function mayBeAmounts({ matrix, survey, samples, baseline }: Facts): boolean {
  const vary = AXES.some((axis) => survey[axis].levelPeak > LEAST_PEAK && !survey[axis].areLevelsGrouped);
  return (
    !survey.hasNegatives &&
    (baseline?.kind === 'depths' || (matrix[otherAxis(samples)] >= FEW_FEATURES && vary))
  );
}

function growWithLevel({ matrix, survey, samples }: Facts): boolean {
  const features = otherAxis(samples);
  const { growth, variation, relativeUnevenness } = survey[features];
  // Rare counts, scaled or not, vary more for their level than common ones. Other features that do so have
  // units of their own.
  const hasOneScale =
    survey.isWhole ||
    survey.density < SOME_ZEROS ||
    (relativeUnevenness < UNEVEN.many &&
      variation > (matrix[features] >= MANY_FEATURES ? LEAST_VARIATION.many : LEAST_VARIATION.some));
  return growth > LEAST_GROWTH && survey.skew > LEAST_SKEW && hasOneScale;
}

/** Whether an axis's levels say nothing of its clusters. A few measurements of a sample do not show its level. */
export const hasOwnLevels = (matrix: Matrix, survey: Survey, axis: AxisName, samples: AxisName): boolean =>
  !survey[axis].areLevelsGrouped && (axis !== samples || matrix[otherAxis(axis)] >= FEW_FEATURES);

const levelledAxes = ({ matrix, survey, samples }: Facts): AxisName[] =>
  AXES.filter((axis) => hasOwnLevels(matrix, survey, axis, samples));

/** What a reader of a table with both signs would see is then no longer what is drawn. */
const ifSigned = ({ survey }: Facts): string =>
  survey.balance > LEAST_BALANCE
    ? " Normalising can reverse an entry's sign. If zero is the reference, as in log fold changes, set normalize: 'changes'."
    : '';

/** Ratings come before all these, in ratings/table.ts, since they are known without a survey. */
type Surveyed = Exclude<ValueKind, 'ratings'>;

const KINDS: Record<Surveyed, Kind> = {
  covariances: {
    fits: ({ matrix, isSymmetric }) => isSymmetric && areCovariances(matrix),
    treat: () => ['correlations', 'The values look like covariances, whose sizes follow the variances.'],
  },
  symmetric: {
    fits: ({ isSymmetric }) => isSymmetric,
    treat: () => ['none', 'The matrix is symmetric, so its values are taken as they are.'],
  },
  binary: {
    fits: ({ survey }) => survey.isBinary,
    treat: () => ['none', 'There are only two values.'],
  },
  changes: {
    fits: ({ matrix, survey, samples }) => restsAtZero(matrix, survey) || isCentred(survey, samples),
    treat: () => [
      'none',
      'The values look like changes from zero, as log fold changes and z-scores are, so their signs and their common scale were kept. ' +
        "To remove levels instead, set normalize: 'levels'.",
    ],
  },
  sparse: {
    fits: (facts) => mayBeAmounts(facts) && isSparse(facts.survey),
    treat: () => ['sqrt', 'The values look like sparse counts.'],
  },
  amounts: {
    fits: (facts) => mayBeAmounts(facts) && (facts.baseline?.kind === 'depths' || growWithLevel(facts)),
    treat({ survey, samples }) {
      const { variation, levelRange } = survey[otherAxis(samples)];
      return [
        variation > NEAR_ZERO && levelRange < MODERATE_RANGE ? 'sqrt' : 'log',
        'The values look like counts or intensities, whose spread grows with their level.',
      ];
    },
  },
  units: {
    fits({ matrix, survey, samples }) {
      const { unevenness, areSpreadsGrouped } = survey[otherAxis(samples)];
      return matrix[otherAxis(samples)] < FEW_FEATURES
        ? unevenness > UNEVEN.few
        : unevenness > UNEVEN.many && !areSpreadsGrouped;
    },
    treat: (facts) => [
      `scale-${otherAxis(facts.samples)}`,
      `The ${otherAxis(facts.samples)} seem to be in different units.${ifSigned(facts)}`,
    ],
  },
  levels: {
    fits: (facts) => levelledAxes(facts).some((axis) => facts.survey[axis].levelSpread > STRONG_LEVELS),
    treat(facts) {
      const axes = levelledAxes(facts);
      return [
        axes.length === 2 ? 'levels' : `${SINGULAR[axes[0]]}-levels`,
        `The ${axes.join(' and ')} have levels of their own.${ifSigned(facts)}`,
      ];
    },
  },
  plain: {
    fits: () => true,
    treat: () => [
      'none',
      'The levels differ little, or only between groups as in a checkerboard, so they may be the signal.',
    ],
  },
};

export function diagnose(facts: Facts): Diagnosis {
  const kind = (Object.keys(KINDS) as Surveyed[]).find((name) => KINDS[name].fits(facts)) ?? 'plain';
  const [transform, reason] = KINDS[kind].treat(facts);
  return { kind, transform, reason };
}
