// The public questions about a fit.
import type { Assignment, Confidence, Markers, NewItems, Outliers } from '../base/answers';
import { AXES, SINGULAR } from '../base/axes';
import { checkOptions, type Rule, refuseOption, whole, wholeFrom } from '../base/option-rules';
import type { BiclusterResult, MatrixInput } from '../base/types';
import { RULES } from '../input/options';
import { type Answers, answersAbout } from './answers/answers';
import { fittedMatrix, newItems } from './fitted-matrix';

const answersOf = (result: BiclusterResult, x: MatrixInput): Answers =>
  answersAbout(result, fittedMatrix(result, x));

/**
 * How sure each label is, from 0 to 1, given the number of clusters. `x` is the matrix that was fitted.
 *
 * @example
 * const x = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, 1, 8, 7]];
 * const { rows, columns } = confidence(await bicluster(x), x);
 */
export function confidence(
  result: BiclusterResult,
  x: MatrixInput,
  options: { seed?: number | undefined } = {},
): Confidence {
  const { seed } = checkOptions(options, { seed: whole });
  return answersOf(result, x).confidence(seed);
}

/**
 * What marks each cluster: up to `count` (100) of the other axis's items that are higher in it, and as many that are lower.
 *
 * @example
 * const x = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, 1, 8, 7]];
 * const [{ item, effect }] = markers(await bicluster(x), x).columns[0]; // The best row for column cluster 0.
 */
export function markers(
  result: BiclusterResult,
  x: MatrixInput,
  options: { count?: number | undefined } = {},
): Markers {
  const { count } = checkOptions(options, { count: wholeFrom(1) });
  return answersOf(result, x).markers(count);
}

/**
 * The `count` (1,000) most outlying cells, and the rows and columns that fit no cluster.
 *
 * @example
 * const x = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, 1, 8, 7]];
 * const { cells, rows, columns } = outliers(await bicluster(x), x);
 */
export function outliers(
  result: BiclusterResult,
  x: MatrixInput,
  options: { count?: number | undefined } = {},
): Outliers {
  const { count } = checkOptions(options, { count: wholeFrom(1) });
  return answersOf(result, x).outliers(count);
}

/** Its cells are checked as a matrix's are. */
const anyMatrix: Rule = [() => true, 'a matrix'];

/**
 * Places new rows or new columns in a fit's clusters. They are in the units of `x`, and are normalised as it was.
 *
 * @example
 * const x = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, 1, 8, 7]];
 * const { labels, confidence, fits } = assign(await bicluster(x), x, { columns: [[9], [0], [null], [1]] });
 */
export function assign(result: BiclusterResult, x: MatrixInput, items: NewItems): Assignment {
  const given = checkOptions(items, {
    rows: anyMatrix,
    columns: anyMatrix,
    batch: RULES.batch,
    baseline: RULES.baseline,
  });
  const [axis, second] = AXES.filter((each) => each in given);
  if (!axis || second) refuseOption('The new items must be either { rows } or { columns }.');
  const matrix = fittedMatrix(result, x);
  const added = newItems(matrix, axis, given[axis] as MatrixInput);
  if (result.blocks[axis] === matrix[axis] && !result[`${SINGULAR[axis]}Tree`])
    refuseOption(
      `Each ${SINGULAR[axis]} of this result stands alone, so there are no clusters to place new ${axis} in.`,
    );
  return answersAbout(result, matrix).assign(axis, added, given);
}
