import type { Entries } from '../base/answers';
import { AXES, otherAxis, perAxis, SINGULAR } from '../base/axes';
import { checkOptions, type Rule, refuseOption } from '../base/option-rules';
import type { BiclusterResult, Matrix, MatrixInput } from '../base/types';
import { checkedIndices } from '../input/sparse';
import { extentOfMatrix } from '../math/entries';
import { entryReader } from '../math/lazy';
import { clamp } from '../math/robust';
import { RatingsAnswers } from './answers/ratings';
import { fittedMatrix, newItems } from './fitted-matrix';

/** What it holds is checked as a matrix's is. */
const anything: Rule = [() => true, 'an array'];

/**
 * The model's value at each of some entries, observed or not, in the units of `x` and within its range. `x` is the matrix that
 * was fitted. For ratings, the indices of one axis may count through new `rows` or `columns`, which are placed first.
 *
 * @example
 * const x = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, null, 8, 7]];
 * const [value] = predict(await bicluster(x), x, { rowIndices: [3], columnIndices: [1] });
 */
export function predict(result: BiclusterResult, x: MatrixInput, entries: Entries): Float64Array {
  const given = checkOptions(entries, {
    rowIndices: anything,
    columnIndices: anything,
    rows: anything,
    columns: anything,
  });
  const matrix = fittedMatrix(result, x);
  const [axis = 'rows', second] = AXES.filter((each) => given[each] !== undefined);
  if (second) refuseOption('The new items must be either { rows } or { columns }.');
  const items = given[axis];
  const added = items && newItems(matrix, axis, items);
  const places = perAxis((each) => {
    const name = `${SINGULAR[each]}Indices` as const;
    const most = (added ?? matrix)[each] - 1;
    return checkedIndices(
      given[name],
      `Option ${name}`,
      most,
      each === 'columns' ? given.rowIndices.length : undefined,
      refuseOption,
    );
  });
  const expect = predictorsOf(result, matrix)(axis, added);
  return Float64Array.from(places[axis], (item, at) => expect(item, places[otherAxis(axis)][at]));
}

/** Builds the model once. A predictor takes an item of `axis`, or of those `added` to it, and one of the other axis. */
export function predictorsOf(result: BiclusterResult, matrix: Matrix): RatingsAnswers['predictor'] {
  if (result.normalization?.kind === 'ratings') {
    const answers = new RatingsAnswers(result, matrix);
    return (axis, added) => answers.predictor(axis, added);
  }
  const [least, most] = extentOfMatrix(matrix);
  return (axis, added) => {
    if (added)
      refuseOption(
        `New ${axis} can be predicted only from a fit of ratings. To place them in this one, use assign.`,
      );
    const fittedAt = entryReader(result.fitted, axis);
    return (item, other) => clamp(fittedAt(item, other), least, most);
  };
}
