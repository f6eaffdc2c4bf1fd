// Checks a matrix that the caller gives as a list of entries.
import { AXES, type Axes, type AxisName, otherAxis, SINGULAR } from '../base/axes';
import { quote, RcbcError } from '../base/errors';
import { picked } from '../math/dense';
import { inGroups } from '../math/partition';
import { filtered, type Lists, ownersOf, Stored, startsOf } from '../math/stored';

export function refuse(message: string): never {
  throw new RcbcError('invalid-matrix', message);
}

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** Indices are held in 32 bits. */
const MOST_ITEMS = 2 ** 30;

/** Whole numbers from 0 to `most`. `name` is the list's, after its owner's. */
export function toIndices(
  list: unknown,
  name: string,
  most: number,
  length?: number,
  reject: (message: string) => never = refuse,
): Int32Array {
  if (!isList(list)) reject(`${name} is ${quote(list)}, but must be an array of whole numbers.`);
  if (length !== undefined && list.length !== length)
    reject(`${name} has ${list.length} numbers, but must have ${length}.`);
  const indices = new Int32Array(list.length);
  for (let at = 0; at < list.length; at++) {
    const index = list[at];
    if (!(typeof index === 'number' && Number.isInteger(index) && index >= 0 && index <= most))
      reject(`${name}[${at}] is ${quote(index)}, but must be a whole number from 0 to ${most}.`);
    indices[at] = index;
  }
  return indices;
}

/** Each entry's item on one axis, from its own list or from where each item's entries begin. */
function itemsOf(
  given: Record<string, unknown>,
  axis: AxisName,
  items: number,
  values: Float64Array,
): Int32Array {
  const [listed, compressed] = [`${SINGULAR[axis]}Indices`, `${SINGULAR[axis]}Starts`];
  if (given[compressed] === undefined)
    return toIndices(given[listed], `The matrix's ${listed}`, items - 1, values.length);
  if (given[listed] !== undefined || given[`${SINGULAR[otherAxis(axis)]}Starts`] !== undefined)
    refuse(
      `A matrix with ${compressed} must have ${SINGULAR[otherAxis(axis)]}Indices, and no other list of places.`,
    );
  const starts = toIndices(given[compressed], `The matrix's ${compressed}`, values.length, items + 1);
  if (starts[0] !== 0 || starts[items] !== values.length)
    refuse(
      `The matrix's ${compressed} go from ${starts[0]} to ${starts[items]}, but must go from 0 to ${values.length}, the number of values.`,
    );
  const fall = starts.findIndex((start, item) => start < starts[item - 1]);
  if (fall >= 0)
    refuse(`The matrix's ${compressed}[${fall}] is ${starts[fall]}, which is less than the one before.`);
  return ownersOf({ starts, others: starts, values });
}

function toValues(list: unknown): Float64Array {
  if (!isList(list)) refuse(`The matrix's values is ${quote(list)}, but must be an array of entries.`);
  const values = new Float64Array(list.length);
  for (let at = 0; at < list.length; at++) {
    const value = list[at] === null ? Number.NaN : list[at];
    if (typeof value !== 'number' || Math.abs(value) === Number.POSITIVE_INFINITY)
      refuse(
        `The matrix's values[${at}] is ${quote(value)}. An entry must be a finite number, or null or NaN if it is missing.`,
      );
    values[at] = value;
  }
  return values;
}

export function fromSparse(given: Record<string, unknown>, shape: Axes<number>): Stored {
  const { absent } = given;
  if (absent !== 'zero' && absent !== 'missing')
    refuse(
      `The matrix's absent is ${quote(absent)}, but must say what an entry that is not listed means: 'zero', or 'missing' if it was never observed.`,
    );
  if (Math.max(shape.rows, shape.columns) > MOST_ITEMS)
    throw new RcbcError(
      'too-large',
      `The matrix is ${shape.rows} × ${shape.columns}, but an axis may have at most ${MOST_ITEMS} items.`,
    );
  const values = toValues(given.values);
  const [rows, columns] = AXES.map((axis) => itemsOf(given, axis, shape[axis], values));
  const byColumn = inGroups({ labels: columns, count: shape.columns });
  const order = picked(byColumn, inGroups({ labels: picked(rows, byColumn), count: shape.rows }));
  for (let slot = 1; slot < order.length; slot++) {
    const [earlier, at] = [order[slot - 1], order[slot]];
    if (rows[at] === rows[earlier] && columns[at] === columns[earlier])
      refuse(
        `The entry at row ${rows[at]}, column ${columns[at]} (counting from 0) is listed twice, as values[${earlier}] and values[${at}]. ` +
          'Add them up, or keep one.',
      );
  }
  const lists: Lists = {
    starts: startsOf(rows, shape.rows),
    others: picked(columns, order),
    values: picked(values, order),
  };
  if (absent === 'zero') return new Stored(shape, lists, 0);
  const observed = values.includes(Number.NaN)
    ? filtered(lists, (_row, _column, value) => !Number.isNaN(value))
    : lists;
  return new Stored(shape, observed, Number.NaN);
}
