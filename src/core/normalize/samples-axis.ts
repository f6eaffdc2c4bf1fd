// Which axis holds the samples, as far as the values say.
import type { AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
import { clamp } from '../math/robust';
import { FEW_FEATURES, MEASURED_SAMPLES, USUAL } from './constants';
import { isSparse, type Survey } from './survey';
import { restsAtZero } from './zero';

/** Features differ from each other in level and in spread more than samples do, most of all in sparse counts. */
export function inferSamples(matrix: Matrix, survey: Survey): AxisName {
  // Among changes a quiet sample is as narrow as a flat feature, so only custom is left.
  if (restsAtZero(matrix, survey)) return 'columns';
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
