// A few coordinates for each item, from the leading singular vectors of what the levels leave. They only start the model.
import type { Pause } from '../backend/backend';
import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { pickColumns, timesColumns } from '../math/dense';
import { eigenvectors } from '../math/eigen';
import { project } from '../math/kernels';
import { fixedRandom, indices } from '../math/random';
import { clamp } from '../math/robust';
import { type Lists, lengthOf } from '../math/stored';
import type { Order } from '../normalize/order';
import { MOST_DIRECTIONS, OVER_CHANCE, POWER_STEPS } from './constants';
import { entryDraws } from './table';
import type { Tastes } from './tastes';

/** The rows' lists times a factor with a row for each column, or their transpose times one with a row for each row. */
function times(
  { starts, others, values }: Lists,
  { data, columns: width }: Matrix,
  rows: number,
  isTurned: boolean,
): Matrix {
  const product = new Float64Array(rows * width);
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const from = (isTurned ? row : others[at]) * width;
      const to = (isTurned ? others[at] : row) * width;
      const value = values[at];
      for (let k = 0; k < width; k++) product[to + k] += value * data[from + k];
    }
  }
  return { data: product, rows, columns: width };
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
async function leading(
  lists: Lists,
  order: Order,
  width: number,
  pause: Pause,
): Promise<[Axes<Matrix>, Float64Array]> {
  const { rows, columns } = perAxis((axis) => order[axis].length);
  const random = fixedRandom('ratings');
  let right: Matrix = { data: new Float64Array(columns * width), rows: columns, columns: width };
  for (const column of order.columns)
    for (let k = 0; k < width; k++) right.data[column * width + k] = random() - 0.5;
  const unit = ([axes, lengths]: ReturnType<typeof principal>) =>
    timesColumns(
      axes,
      lengths.map((length) => (length > 1e-6 * lengths[0] ? 1 / length : 0)),
    );
  for (let step = 0; step < POWER_STEPS; step++) {
    await pause();
    right = unit(principal(times(lists, times(lists, right, rows, false), columns, true)));
  }
  const left = principal(times(lists, right, rows, false));
  return [{ rows: left[0], columns: times(lists, unit(left), columns, true) }, left[1]];
}

/** In units of a typical entry's noise. An item with few entries lies near the origin. */
export async function scoresOf(
  levels: Tastes,
  order: Order,
  seen: Order,
  pause: Pause,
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
  const [residuals, signed] = [0, 0].map(() => ({ ...lists, values: new Float64Array(values.length) }));
  const { limit, variance } = levels;
  for (let row = 0; row < order.rows.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const size = Math.sqrt(variance) * roots.rows[row] * roots.columns[others[at]];
      residuals.values[at] = clamp(values[at] - expected(row, others[at]), -limit, limit) / size;
      signed.values[at] = draw(row, others[at]) < 0.5 ? residuals.values[at] : -residuals.values[at];
    }
  }
  const width = Math.min(MOST_DIRECTIONS, order.rows.length, order.columns.length);
  const [vectors, strengths] = await leading(residuals, order, width, pause);
  const [, [byChance]] = await leading(signed, order, Math.min(2, width), pause);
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
