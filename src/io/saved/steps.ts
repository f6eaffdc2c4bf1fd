// A large fit is nearly flat where it is normalised and in drawn order. So it is rounded there to whole steps, and each
// cell is kept as its difference from its neighbours to the left and above, which is mostly 0. With no penalty the fit
// is the data, and is kept as its difference from that.
import { type BiclusterResult, type Matrix, normalized, restore } from '../../core/shared';
import { invalidFile } from '../limits';

/** A `step` of 0 stands for the difference from the data. */
export type Stepped = Matrix & { step: number };

/** Finer than the solver's own error. */
const STEPS_IN_TAU = 2 ** 12;
/** Past this, differences of whole numbers would not be exact. */
const MOST_STEPS = 2 ** 50;

/** Takes differences along both axes in place, or with a `sign` of 1 adds them up again. */
function difference(
  { data, columns }: Matrix,
  { rowOrder, columnOrder }: BiclusterResult,
  sign: 1 | -1,
): void {
  const along = (order: number[]) => {
    const places = Int32Array.from(sign > 0 ? order : order.toReversed());
    return sign > 0 ? [places.subarray(1), places] : [places.subarray(0, -1), places.subarray(1)];
  };
  const [[rows, above], [across, left]] = [along(rowOrder), along(columnOrder)];
  for (let start = 0; start < data.length; start += columns)
    for (let at = 0; at < across.length; at++) data[start + across[at]] += sign * data[start + left[at]];
  for (const [at, row] of rows.entries())
    for (let to = row * columns, from = above[at] * columns, end = to + columns; to < end; )
      data[to++] += sign * data[from++];
}

function addData(cells: Float64Array, { data }: Matrix, sign: 1 | -1): Float64Array {
  for (let at = 0; at < cells.length; at++) cells[at] += sign * (data[at] || 0);
  return cells;
}

/** Undefined where that would lose more than half a step. */
export function toSteps(result: BiclusterResult, matrix: Matrix): Stepped | undefined {
  const { fitted, normalization, tau, lambda } = result;
  if (lambda === 0) return { ...fitted, step: 0, data: addData(fitted.data.slice(), matrix, -1) };
  const step = tau / STEPS_IN_TAU;
  if (!(step > 0 && Number.isFinite(step))) return undefined;
  const even = normalized(fitted, normalization).data;
  const data = even === fitted.data ? even.slice() : even;
  for (let at = 0; at < data.length; at++) {
    // Adding 0 turns −0, which has bytes of its own, into 0.
    data[at] = Math.round(data[at] / step) + 0;
    if (!(Math.abs(data[at]) < MOST_STEPS)) return undefined;
  }
  const stepped = { ...fitted, step, data };
  difference(stepped, result, -1);
  return stepped;
}

/** The `fitted` of a result that was opened, made in place. */
export function fromSteps(result: BiclusterResult, matrix: Matrix): Matrix {
  if (!('step' in result.fitted)) return result.fitted;
  const { step, ...fitted } = result.fitted;
  if (step === 0) return { ...fitted, data: addData(fitted.data, matrix, 1) };
  if (!(typeof step === 'number' && step > 0 && Number.isFinite(step)))
    throw invalidFile('The saved result is damaged: result.fitted.step is not a number from 0.');
  difference(fitted, result, 1);
  for (let at = 0; at < fitted.data.length; at++) fitted.data[at] *= step;
  return restore(fitted, result.normalization);
}
