// The passes over the entries that the fits of levels and depths ask for.

import type { Margin } from '../backend/backend';
import { answerAtOnce } from '../base/asking';
import { otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { forEachRow } from '../math/lazy';
import { clamp } from '../math/robust';

export interface Question extends Margin {
  values: Matrix;
}

/** It is told each item's sum over its total, or 0 where it has no cells. */
export type Asking<Result> = Generator<Question, Result, Float64Array>;

export function meansOnHost(question: Question): Float64Array {
  const { values, axis, numbers, isProduct, limit, weights, shares } = question;
  const { columns } = values;
  const [sums, totals] = [new Float64Array(values[axis]), new Float64Array(values[axis])];
  const [isAlongRows, across] = [axis === 'rows', numbers.columns];
  forEachRow(values, (data, start, row) => {
    const number = numbers.rows[row];
    for (let column = 0; column < columns; column++) {
      const cell = data[start + column];
      if (Number.isNaN(cell)) continue;
      const term = isProduct
        ? Math.min(cell, Math.max(limit, number * across[column]))
        : clamp(cell - number - across[column], -limit, limit);
      const item = isAlongRows ? row : column;
      const other = isAlongRows ? column : row;
      sums[item] += shares[other] * term;
      totals[item] += weights[other];
    }
  });
  return sums.map((sum, item) => sum / totals[item] || 0);
}

export const onHost = <Result>(asking: Asking<Result>): Result => answerAtOnce(asking, meansOnHost);

/** The mean of each item's residuals from both axes' levels, held to ±`limit`. */
export function pullsOn(
  values: Matrix,
  axis: Margin['axis'],
  levels: Margin['numbers'],
  limit: number,
  weights: Float64Array = new Float64Array(values[otherAxis(axis)]).fill(1),
): Question {
  return { values, axis, numbers: levels, isProduct: false, limit, weights, shares: weights };
}
