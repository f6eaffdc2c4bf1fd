// A few coordinates for each item, from the leading singular vectors of what the levels leave. They only start the model.
import { AXES, type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { PLANES, SUMS, Terms } from '../math/assembly/list-names';
import { pickColumns, timesColumns } from '../math/dense';
import { eigenvectors } from '../math/eigen';
import { project } from '../math/kernels';
import { fixedRandom, indices } from '../math/random';
import { clamp } from '../math/robust';
import { type Lists, lengthOf, turned } from '../math/stored';
import type { Order } from '../normalize/order';
import { MOST_DIRECTIONS, OVER_CHANCE, POWER_STEPS } from './constants';
import { type Asking, copyRows, type Passes } from './passes';
import { entryDraws } from './table';
import type { Tastes } from './tastes';

/** An axis's lists times a factor with a row for each item of the other axis. */
function* times(lists: Lists, factor: Matrix): Asking<Matrix> {
  const { columns } = factor;
  const width = MOST_DIRECTIONS / PLANES;
  const across = new Float32Array(factor.rows * MOST_DIRECTIONS);
  copyRows(factor.data, columns, across, MOST_DIRECTIONS);
  const sums = yield { terms: Terms.products, lists, width, across };
  const rows = lists.starts.length - 1;
  const data = new Float64Array(rows * columns);
  for (let row = 0, at = 0; row < rows; row++)
    for (let k = 0; k < columns; k++) data[at++] = sums[row * SUMS * width + k];
  return { data, rows, columns };
}

/** The factor turned to its principal axes, the longest first, with their lengths. */
function principal(factor: Matrix): [Matrix, lengths: Float64Array] {
  const { data, columns: width } = factor;
  const gram = new Float64Array(width * width);
  for (let first = 0; first < data.length; first += width)
    for (let a = 0, at = 0; a < width; a++)
      for (let b = 0; b < width; b++) gram[at++] += data[first + a] * data[first + b];
  const axes = project(factor, { data: eigenvectors(gram, width), rows: width, columns: width });
  const squares = new Float64Array(width);
  for (let at = 0; at < data.length; at++) squares[at % width] += axes.data[at] ** 2;
  return [axes, squares.map(Math.sqrt)];
}

/** Each axis's singular vectors, as long as their singular values. */
function* leading(lists: Axes<Lists>, order: Order, width: number): Asking<[Axes<Matrix>, Float64Array]> {
  const columns = order.columns.length;
  const random = fixedRandom('ratings');
  let right: Matrix = { data: new Float64Array(columns * width), rows: columns, columns: width };
  for (const column of order.columns)
    for (let k = 0; k < width; k++) right.data[column * width + k] = random() - 0.5;
  const unit = ([axes, lengths]: ReturnType<typeof principal>) =>
    timesColumns(
      axes,
      lengths.map((length) => (length > 1e-6 * lengths[0] ? 1 / length : 0)),
    );
  for (let step = 0; step < POWER_STEPS; step++)
    right = unit(principal(yield* times(lists.columns, yield* times(lists.rows, right))));
  const left = principal(yield* times(lists.rows, right));
  return [{ rows: left[0], columns: yield* times(lists.columns, unit(left)) }, left[1]];
}

/** In units of a typical entry's noise. An item with few entries lies near the origin. */
export async function scoresOf(
  levels: Tastes,
  order: Order,
  seen: Order,
  passes: Passes,
): Promise<Axes<Matrix>> {
  const { lists } = levels.sides.rows;
  const { starts, others, values } = lists;
  // Dividing by these keeps the items with the most entries from making directions of their own.
  const roots = perAxis((axis) =>
    new Float64Array(order[axis].length).map((_, item) =>
      Math.sqrt(lengthOf(levels.sides[axis].lists, item) + values.length / seen[axis].length),
    ),
  );
  const [expected, draw] = [levels.predictor('rows'), entryDraws(order, 1)];
  const residuals = { ...lists, values: new Float64Array(values.length) };
  const { limit, variance } = levels;
  for (let row = 0; row < order.rows.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const size = Math.sqrt(variance) * roots.rows[row] * roots.columns[others[at]];
      residuals.values[at] = clamp(values[at] - expected(row, others[at]), -limit, limit) / size;
    }
  }
  const width = Math.min(MOST_DIRECTIONS, order.rows.length, order.columns.length);
  const both = { rows: residuals, columns: turned(residuals, order.columns.length) };
  const [vectors, strengths] = await passes.answer(leading(both, order, width));
  // The backend must not keep the values, whose signs are now drawn at random.
  passes.release();
  for (const axis of AXES) {
    const { starts, others, values } = both[axis];
    for (let item = 0; item < order[axis].length; item++)
      for (let at = starts[item]; at < starts[item + 1]; at++)
        if ((axis === 'rows' ? draw(item, others[at]) : draw(others[at], item)) >= 0.5) values[at] *= -1;
  }
  const [, [byChance]] = await passes.answer(leading(both, order, Math.min(2, width)));
  passes.release();
  const kept = indices(Math.max(1, strengths.filter((strength) => strength > OVER_CHANCE * byChance).length));
  return perAxis((axis) => {
    const points = pickColumns(vectors[axis], kept);
    const mass = Math.sqrt(2 * values.length);
    return {
      ...points,
      data: points.data.map((value, at) => (value * mass) / roots[axis][Math.floor(at / kept.length)]),
    };
  });
}
