// A normalisation's formula, forwards and backwards.
import { type Axes, perAxis } from '../base/axes';
import type { AxisNormalization, Batches, Floor, Matrix, Normalization } from '../base/types';
import { Curve } from '../math/assembly/curve-names';
import { extentOf } from '../math/entries';
import { type Formula, Mapped } from '../math/formula';
import { held, plain, recipeOf } from '../math/lazy';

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

const batchLevels =
  ({ axis, labels, levels }: Batches): Formula['more'] =>
  (row, column) =>
    axis === 'rows' ? levels[labels[row]][column] : levels[labels[column]][row];

function formulaOf(shape: Axes<number>, normalization: Normalization): Formula {
  const { transform, offset, rows, columns, batches } = normalization;
  const listsOf = (part: keyof AxisNormalization, neutral: number, isNeeded = false) =>
    isNeeded || rows[part] || columns[part]
      ? perAxis((axis) => {
          const values = normalization[axis][part];
          return values ? new Float64Array(values) : new Float64Array(shape[axis]).fill(neutral);
        })
      : undefined;
  return {
    depths: listsOf('depths', 1),
    curve: transform === 'log' ? Curve.log : transform === 'sqrt' ? Curve.root : Curve.none,
    offset,
    levels: listsOf('levels', 0, Boolean(batches)),
    isProduct: transform === 'sqrt' && rows.levels !== null && columns.levels !== null,
    more: batches && batchLevels(batches),
    scales: listsOf('scales', 1),
    bound: LARGEST,
  };
}

/** The cells as the fit sees them, worked out where they are read. */
export const lazilyNormalized = (matrix: Matrix, normalization: Normalization): Matrix =>
  isNormalized(normalization)
    ? new Mapped(withFloor(matrix, normalization.floor), formulaOf(matrix, normalization), Float64Array)
    : matrix;

export const normalized = (matrix: Matrix, normalization: Normalization): Matrix =>
  isNormalized(normalization) ? held(lazilyNormalized(matrix, normalization)) : matrix;

/** Powers of 2 with exponents up to this size can be multiplied in threes. */
const MODEST_POWER = 300;

/** The power of a sum is a product. So logs that are copies of a few values need no power for each entry. */
function asProducts(matrix: Matrix, formula: Formula): [Matrix, Formula] {
  const few = recipeOf(matrix)?.few;
  const { curve, offset, levels, scales, more } = formula;
  if (!few || !levels || curve !== Curve.log || !offset || scales || more) return [matrix, formula];
  const lists = [few.values, levels.rows, levels.columns].map((list) => new Float64Array(list));
  if (lists.flatMap(extentOf).some((end) => Math.abs(end) > MODEST_POWER)) return [matrix, formula];
  const [values, rows, columns] = lists.map((list) => list.map((exponent) => 2 ** exponent));
  return [
    few.replaced(values),
    { ...formula, curve: Curve.none, levels: undefined, scales: { rows, columns } },
  ];
}

/** Normalised values in the input's units, worked out where they are read. Counts and intensities stop at 0. */
export function lazilyRestored(matrix: Matrix, normalization: Normalization): Matrix {
  if (!isNormalized(normalization)) return matrix;
  const formula = { ...formulaOf(matrix, normalization), isBackwards: true };
  return new Mapped<Float64Array>(...asProducts(matrix, formula), Float64Array);
}

/** The same at once, and in place if they have one. */
export function restore(matrix: Matrix, normalization: Normalization): Matrix {
  const restored = lazilyRestored(matrix, normalization);
  return restored instanceof Mapped && restored !== matrix && !recipeOf(matrix)
    ? { ...matrix, data: restored.writtenTo(matrix.data) }
    : plain(restored);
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
