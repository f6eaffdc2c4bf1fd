// Fits a named transform to a matrix.
import { AXES, type Axes, type AxisName, otherAxis } from '../base/axes';
import { refuseOption } from '../base/option-rules';
import type { Matrix, Normalization, Transform } from '../base/types';
import { indices } from '../math/random';
import { noNormalization, normalized } from './apply';
import { FEW_FEATURES } from './diagnose';
import { fitFactors, fitLevels } from './margins';
import type { Order } from './order';
import { summariseItems } from './summaries';
import type { Survey } from './survey';

/** A depth below this share of the median is taken as that, so that a nearly empty sample is not blown up. */
export const LEAST_DEPTH = 0.05;

export function refuseNegatives({ data, columns }: Matrix, opening: string): never {
  const at = data.findIndex((value) => value < 0);
  refuseOption(
    `${opening}, which needs values from 0, but the cell at row ${Math.floor(at / columns)}, ` +
      `column ${at % columns} (counting from 0) is ${data[at]}. The data may be logs already.`,
  );
}

function setLevels(made: Normalization, levels: Partial<Axes<Float64Array>>): Normalization {
  for (const axis of AXES) made[axis].levels = levels[axis] ? Array.from(levels[axis]) : null;
  return made;
}

function fitAmounts(
  made: Normalization,
  matrix: Matrix,
  samples: AxisName,
  order: Order,
  survey: Survey,
): Normalization {
  if (survey.hasNegatives) refuseNegatives(matrix, `Option normalize is "${made.transform}"`);
  const features = otherAxis(samples);
  if (made.transform === 'log') made.offset = survey.small;
  if (matrix[features] < FEW_FEATURES)
    return setLevels(made, fitLevels(normalized(matrix, made), [features], order));

  const depths = fitFactors(matrix, samples, order, survey.modest)[samples];
  made[samples].depths = Array.from(depths, (depth) => (depth > 0 ? Math.max(LEAST_DEPTH, depth) : 1));
  const even = normalized(matrix, made);
  // The roots of sparse counts still rise with depth, in proportion to each feature's level.
  return made.transform === 'sqrt'
    ? setLevels(made, fitFactors(even, samples, order, Math.sqrt(survey.modest) / 2))
    : setLevels(made, fitLevels(even, [...AXES], order));
}

function fitUnits(made: Normalization, matrix: Matrix, order: Order, axis: AxisName): Normalization {
  const { levels, spreads } = summariseItems(matrix, axis, indices(matrix[axis]), order[otherAxis(axis)]);
  made[axis].scales = Array.from(spreads, (spread) => spread || 1);
  return setLevels(made, { [axis]: levels });
}

export function fitNormalization(
  matrix: Matrix,
  transform: Exclude<Transform, 'none'>,
  samples: AxisName,
  order: Order,
  survey: Survey,
): Normalization {
  const made: Normalization = { ...noNormalization(), transform };
  switch (transform) {
    case 'sqrt':
    case 'log':
      return fitAmounts(made, matrix, samples, order, survey);
    case 'scale-rows':
    case 'scale-columns':
      return fitUnits(made, matrix, order, transform === 'scale-rows' ? 'rows' : 'columns');
    case 'row-levels':
    case 'column-levels':
      return setLevels(made, fitLevels(matrix, [transform === 'row-levels' ? 'rows' : 'columns'], order));
    case 'levels':
      return setLevels(made, fitLevels(matrix, [...AXES], order));
  }
}
