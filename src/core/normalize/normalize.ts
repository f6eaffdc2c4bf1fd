// Fits a named transform to a matrix.
import { AXES, type Axes, type AxisName, otherAxis } from '../base/axes';
import { refuseOption } from '../base/option-rules';
import type { Baseline, Matrix, Normalization } from '../base/types';
import { toList } from '../math/dense';
import { indices } from '../math/random';
import { clamp, median } from '../math/robust';
import { lazilyNormalized, noNormalization } from './apply';
import type { Asking } from './asking';
import { FEW_FEATURES, LEAST_DEPTH } from './constants';
import { fitFactors, fitLevels } from './margins';
import type { Order } from './order';
import { summariseItems } from './summaries';
import { isSparse, type Survey } from './survey';
import { deviationsOf } from './symmetric';

export function refuseNegatives({ data, columns }: Matrix, opening: string): never {
  const at = data.findIndex((value) => value < 0);
  refuseOption(
    `${opening}, which needs values from 0, but the entry at row ${Math.floor(at / columns)}, ` +
      `column ${at % columns} (counting from 0) is ${data[at]}. The data may be logs already.`,
  );
}

function setLevels(made: Normalization, levels: Partial<Axes<Float64Array>>): Normalization {
  for (const axis of AXES) if (levels[axis]) made[axis].levels = toList(levels[axis]);
  return made;
}

/** A matrix, and what is known of it. */
export interface Examined {
  matrix: Matrix;
  order: Order;
  survey: Survey;
  samples: AxisName;
}

export type Treatment = Pick<Normalization, 'kind' | 'transform' | 'reason'>;

/** Where the samples' depths and levels come from: the matrix itself if undefined, or nowhere. */
export type Shifts = Baseline | 'keep' | undefined;

export const toDepths = (sizes: ArrayLike<number>, usual = 1): number[] =>
  toList(sizes).map((size) => (size > 0 ? Math.max(LEAST_DEPTH, size / usual) : 1));

/** The part of some factors that goes with a power of the depths. */
export function followingDepths(factors: ArrayLike<number>, depths: number[], own = depths): Float64Array {
  let [products, squares] = [0, 0];
  depths.forEach((depth, item) => {
    if (!(factors[item] > 0)) return;
    products += Math.log(depth) * Math.log(factors[item]);
    squares += Math.log(depth) ** 2;
  });
  return Float64Array.from(own, (depth) => depth ** clamp(products / squares || 0, 0, 0.5));
}

function* fitAmounts(
  made: Normalization,
  { matrix, order, survey, samples }: Examined,
  shifts: Shifts,
): Asking<Normalization> {
  if (survey.hasNegatives) refuseNegatives(matrix, `Option normalize is "${made.transform}"`);
  const features = otherAxis(samples);
  if (made.transform === 'log') made.offset = survey.small;
  const isGiven = typeof shifts === 'object' && shifts.kind === 'depths';
  if (isGiven) made.baseline = median(Float64Array.from(shifts.values).filter((depth) => depth > 0)) || 1;
  else if (shifts === 'keep' || matrix[features] < FEW_FEATURES)
    return setLevels(made, yield* fitLevels(lazilyNormalized(matrix, made), [features], order));

  const depths = toDepths(
    isGiven ? shifts.values : (yield* fitFactors(matrix, samples, order, survey.modest))[samples],
    made.baseline,
  );
  made[samples].depths = depths;
  const even = lazilyNormalized(matrix, made);
  if (isGiven && !isSparse(survey)) return setLevels(made, yield* fitLevels(even, [features], order));
  if (made.transform === 'log')
    return setLevels(made, yield* fitLevels(even, isGiven ? [features] : [...AXES], order, features));
  // The roots of sparse counts still rise with depth, in proportion to each feature's level.
  const factors = yield* fitFactors(even, samples, order, Math.sqrt(survey.modest) / 2);
  if (isGiven) factors[samples] = followingDepths(factors[samples], depths);
  return setLevels(made, factors);
}

function fitUnits(made: Normalization, { matrix, order }: Examined, axis: AxisName): Normalization {
  const { levels, spreads } = summariseItems(matrix, axis, indices(matrix[axis]), order[otherAxis(axis)]);
  made[axis].scales = Array.from(spreads, (spread) => spread || 1);
  return setLevels(made, { [axis]: levels });
}

function fitCorrelations(made: Normalization, { matrix }: Examined): Normalization {
  const deviations = deviationsOf(matrix);
  if (matrix.rows !== matrix.columns || deviations.some(Number.isNaN))
    refuseOption(
      'Option normalize is "correlations", which needs a square matrix with a variance, from 0, in each place of its diagonal.',
    );
  for (const axis of AXES) made[axis].scales = Array.from(deviations, (deviation) => deviation || 1);
  return made;
}

function* fitSums(
  made: Normalization,
  { matrix, order, samples }: Examined,
  axes: AxisName[],
  shifts: Shifts,
): Asking<Normalization> {
  const isGiven = typeof shifts === 'object' && shifts.kind === 'levels' && axes.includes(samples);
  if (isGiven) {
    const usual = median(Float64Array.from(shifts.values));
    made.baseline = usual;
    made[samples].levels = shifts.values.map((level) => level - usual);
  }
  const own = axes.filter((axis) => axis !== samples || !(isGiven || shifts === 'keep'));
  return own.length > 0
    ? setLevels(
        made,
        yield* fitLevels(isGiven ? lazilyNormalized(matrix, made) : matrix, own, order, otherAxis(samples)),
      )
    : made;
}

export function* fitNormalization(
  examined: Examined,
  treatment: Treatment,
  shifts: Shifts,
): Asking<Normalization> {
  const made: Normalization = { ...noNormalization(), ...treatment };
  const { transform } = treatment;
  switch (transform) {
    case 'none':
      return made;
    case 'sqrt':
    case 'log':
      return yield* fitAmounts(made, examined, shifts);
    case 'scale-rows':
    case 'scale-columns':
      return fitUnits(made, examined, transform === 'scale-rows' ? 'rows' : 'columns');
    case 'correlations':
      return fitCorrelations(made, examined);
    case 'row-levels':
    case 'column-levels':
      return yield* fitSums(made, examined, [transform === 'row-levels' ? 'rows' : 'columns'], shifts);
    case 'levels':
      return yield* fitSums(made, examined, [...AXES], shifts);
  }
}
