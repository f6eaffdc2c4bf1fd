// A normalisation's formula, forwards and backwards.
import { perAxis } from '../base/axes';
import type { AxisNormalization, Batches, Floor, Matrix, Normalization } from '../base/types';

/** Dividing by a tiny scale can overflow, and the fit needs room to take differences. */
const LARGEST = 1e305;

const untouched = (): AxisNormalization => ({ depths: null, levels: null, scales: null });

export const noNormalization = (): Normalization => ({
  transform: 'none',
  reason: '',
  offset: 0,
  ...perAxis(untouched),
});

/** Results made before there was normalising have no such field. */
export const isNormalized = (normalization: Normalization | undefined): boolean =>
  (normalization?.transform ?? 'none') !== 'none' || Boolean(normalization?.batches ?? normalization?.floor);

export const isOfAmounts = ({ transform }: Pick<Normalization, 'transform'>): boolean =>
  transform === 'log' || transform === 'sqrt';

/** With the entries that were too low to be seen at the floor. */
export function withFloor(matrix: Matrix, floor: Floor | undefined): Matrix {
  if (!floor) return matrix;
  const { axis, items, value } = floor;
  const data = matrix.data.slice();
  const [itemStep, step, length] =
    axis === 'rows' ? [matrix.columns, 1, matrix.columns] : [1, matrix.columns, matrix.rows];
  for (const item of items)
    for (let at = item * itemStep, end = at + step * length; at < end; at += step)
      if (Number.isNaN(data[at])) data[at] = value;
  return { ...matrix, data };
}

/** One row's cells, with what applies to each. */
interface Line {
  from: Float64Array;
  to: Float64Array;
  depths: Float64Array;
  levels: Float64Array;
  scales: Float64Array;
}

const bounded = (value: number): number => (Math.abs(value) > LARGEST ? Math.sign(value) * LARGEST : value);

function addBatchLevels(into: Float64Array, scales: Float64Array, row: number, batches: Batches): void {
  const { axis, labels, levels } = batches;
  for (let at = 0; at < into.length; at++)
    into[at] += scales[at] * (axis === 'rows' ? levels[labels[row]][at] : levels[labels[at]][row]);
}

/** `change` takes a whole row, since a call for each cell would cost more than its work. */
function mapRows(
  matrix: Matrix,
  { transform, rows, columns, batches }: Normalization,
  change: (line: Line) => void,
  data: Float64Array,
): Matrix {
  const isProduct = transform === 'sqrt' && rows.levels !== null && columns.levels !== null;
  const width = matrix.columns;
  const listOf = (values: number[] | null, otherwise: number) =>
    values ? new Float64Array(values) : new Float64Array(width).fill(otherwise);
  const across = {
    depths: listOf(columns.depths, 1),
    levels: listOf(columns.levels, 0),
    scales: listOf(columns.scales, 1),
  };
  const [depths, levels, scales] = [across.depths.slice(), across.levels.slice(), across.scales.slice()];
  for (let row = 0, start = 0; row < matrix.rows; row++, start += width) {
    if (rows.depths) for (let at = 0; at < width; at++) depths[at] = rows.depths[row] * across.depths[at];
    if (rows.scales) for (let at = 0; at < width; at++) scales[at] = rows.scales[row] * across.scales[at];
    const level = rows.levels?.[row] ?? 0;
    for (let at = 0; at < width; at++)
      levels[at] = isProduct ? level * across.levels[at] : level + across.levels[at];
    if (batches) addBatchLevels(levels, scales, row, batches);
    change({
      from: matrix.data.subarray(start, start + width),
      to: data.subarray(start, start + width),
      depths,
      levels,
      scales,
    });
  }
  return { ...matrix, data };
}

/** The cells as the fit saw them. */
export function normalized(matrix: Matrix, normalization: Normalization): Matrix {
  const { transform, offset } = normalization;
  if (!isNormalized(normalization)) return matrix;
  const [isLog, isRoot] = [transform === 'log', transform === 'sqrt'];
  // Most of a large matrix of counts is zeros, and a logarithm is most of the work.
  const logOfZero = Math.log2(offset);
  const logOf = (amount: number) => (amount === 0 ? logOfZero : Math.log2(amount + offset));
  const change = ({ from, to, depths, levels, scales }: Line) => {
    for (let at = 0; at < from.length; at++) {
      const amount = from[at] / depths[at];
      const even = isLog ? logOf(amount) : isRoot ? Math.sqrt(amount) : amount;
      to[at] = bounded((even - levels[at]) / scales[at]);
    }
  };
  const filled = withFloor(matrix, normalization.floor);
  return mapRows(
    filled,
    normalization,
    change,
    filled === matrix ? new Float64Array(matrix.data.length) : filled.data,
  );
}

/** Puts normalised values into the input's units, in place. Counts and intensities stop at 0. */
export function restore(matrix: Matrix, normalization: Normalization): Matrix {
  const { transform, offset } = normalization;
  if (!isNormalized(normalization)) return matrix;
  const [isLog, isRoot] = [transform === 'log', transform === 'sqrt'];
  const change = ({ from, to, depths, levels, scales }: Line) => {
    for (let at = 0; at < from.length; at++) {
      const even = from[at] * scales[at] + levels[at];
      const amount = isLog
        ? Math.max(0, Math.exp(Math.LN2 * even) - offset)
        : isRoot
          ? Math.max(0, even) ** 2
          : even;
      to[at] = bounded(depths[at] * amount);
    }
  };
  return mapRows(matrix, normalization, change, matrix.data);
}

/** The numbers of some of an axis's items. */
function numbersOf(axis: AxisNormalization, items: readonly number[]): AxisNormalization {
  const pick = (values: number[] | null) => values && items.map((item) => values[item]);
  return { depths: pick(axis.depths), levels: pick(axis.levels), scales: pick(axis.scales) };
}

export function restoreCell(
  value: number,
  row: number,
  column: number,
  normalization: Normalization,
): number {
  if (!isNormalized(normalization)) return value;
  const { batches } = normalization;
  const [sample, feature] = batches?.axis === 'rows' ? [row, column] : [column, row];
  const own = {
    rows: numbersOf(normalization.rows, [row]),
    columns: numbersOf(normalization.columns, [column]),
    batches: batches && {
      ...batches,
      labels: [0],
      levels: [[batches.levels[batches.labels[sample]][feature]]],
    },
  };
  return restore({ data: Float64Array.of(value), rows: 1, columns: 1 }, { ...normalization, ...own }).data[0];
}
