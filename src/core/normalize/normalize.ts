// Fits a named transform to a matrix.
import { AXES, type AxisName, otherAxis } from '../base/axes';
import { refuseOption } from '../base/option-rules';
import type { Matrix, Normalization, Transform } from '../base/types';
import { indices } from '../math/random';
import { noNormalization, normalized } from './apply';
import { FEW_FEATURES, featureAxis } from './diagnose';
import { fitFactors, fitLevels } from './margins';
import type { Order } from './order';
import { summariseItems } from './summaries';
import type { Survey } from './survey';

/** A depth below this share of the median is taken as that, so that a nearly empty sample is not blown up. */
const LEAST_DEPTH = 0.05;

function refuseNegatives({ data, columns }: Matrix, transform: Transform): void {
  const at = data.findIndex((value) => value < 0);
  if (at < 0) return;
  refuseOption(
    `Option normalize is "${transform}", which needs values from 0, but the cell at row ${Math.floor(at / columns)}, ` +
      `column ${at % columns} (counting from 0) is ${data[at]}. The data may be logs already.`,
  );
}

export function fitNormalization(
  matrix: Matrix,
  transform: Exclude<Transform, 'none'>,
  order: Order,
  survey: Survey,
): Normalization {
  const made: Normalization = { ...noNormalization(), transform };
  const removeLevels = (values: Matrix, axes: AxisName[]) => {
    const levels = fitLevels(values, axes, order);
    for (const axis of axes) made[axis].levels = Array.from(levels[axis] ?? []);
  };
  if (transform === 'sqrt' || transform === 'log') {
    refuseNegatives(matrix, transform);
    const features = featureAxis(survey);
    const samples = otherAxis(features);
    if (transform === 'log') made.offset = survey.small;
    const hasDepths = matrix[features] >= FEW_FEATURES;
    if (hasDepths) {
      const depths = fitFactors(matrix, samples, order, survey.modest)[samples];
      made[samples].depths = Array.from(depths, (depth) => (depth > 0 ? Math.max(LEAST_DEPTH, depth) : 1));
    }
    const even = normalized(matrix, made);
    if (transform === 'log' || !hasDepths) removeLevels(even, hasDepths ? [...AXES] : [features]);
    else {
      const factors = fitFactors(even, samples, order, Math.sqrt(survey.modest) / 2);
      for (const axis of AXES) made[axis].levels = Array.from(factors[axis]);
    }
  } else if (transform === 'scale-rows' || transform === 'scale-columns') {
    const axis = transform === 'scale-rows' ? 'rows' : 'columns';
    const { levels, spreads } = summariseItems(matrix, axis, indices(matrix[axis]), order[otherAxis(axis)]);
    made[axis].levels = Array.from(levels);
    made[axis].scales = Array.from(spreads, (spread) => spread || 1);
  } else {
    removeLevels(
      matrix,
      transform === 'levels' ? [...AXES] : [transform === 'row-levels' ? 'rows' : 'columns'],
    );
  }
  return made;
}
