// Checks a matrix that the caller gives as a list of entries.

import { AXES, type Axes, type AxisName, otherAxis, SINGULAR } from '../base/axes';
import { quote, RcbcError } from '../base/errors';
import { indices } from '../math/random';
import { filtered, type Lists, ownersOf, Stored, sorted, startsOf } from '../math/stored';

export function refuse(message: string): never {
  throw new RcbcError('invalid-matrix', message);
}

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** Indices are held in 32 bits. */
const MOST_ITEMS = 2 ** 30;

/** Whole numbers from 0 to `most`. `name` is the list's, after its owner's. */
export function checkedIndices(
  list: unknown,
  name: string,
  most: number,
  length?: number,
  reject: (message: string) => never = refuse,
): ArrayLike<number> {
  if (!isList(list)) reject(`${name} is ${quote(list)}, but must be an array of whole numbers.`);
  if (length !== undefined && list.length !== length)
    reject(`${name} has ${list.length} numbers, but must have ${length}.`);
  for (let at = 0; at < list.length; at++) {
    const index = list[at];
    if (!(typeof index === 'number' && Number.isInteger(index) && index >= 0 && index <= most))
      reject(`${name}[${at}] is ${quote(index)}, but must be a whole number from 0 to ${most}.`);
  }
  return list as ArrayLike<number>;
}

/** Each entry's item on one axis, from its own list or from where each item's entries begin. */
function itemsOf(
  given: Record<string, unknown>,
  axis: AxisName,
  items: number,
  entries: number,
): ArrayLike<number> {
  const [listed, compressed] = [`${SINGULAR[axis]}Indices`, `${SINGULAR[axis]}Starts`];
  if (given[compressed] === undefined)
    return checkedIndices(given[listed], `The matrix's ${listed}`, items - 1, entries);
  if (given[listed] !== undefined || given[`${SINGULAR[otherAxis(axis)]}Starts`] !== undefined)
    refuse(
      `A matrix with ${compressed} must have ${SINGULAR[otherAxis(axis)]}Indices, and no other list of places.`,
    );
  const starts = new Int32Array(
    checkedIndices(given[compressed], `The matrix's ${compressed}`, entries, items + 1),
  );
  if (starts[0] !== 0 || starts[items] !== entries)
    refuse(
      `The matrix's ${compressed} go from ${starts[0]} to ${starts[items]}, but must go from 0 to ${entries}, the number of values.`,
    );
  const fall = starts.findIndex((start, item) => start < starts[item - 1]);
  if (fall >= 0)
    refuse(`The matrix's ${compressed}[${fall}] is ${starts[fall]}, which is less than the one before.`);
  return ownersOf({ starts });
}

function checkValues(list: unknown): asserts list is ArrayLike<number | null> {
  if (!isList(list)) refuse(`The matrix's values is ${quote(list)}, but must be an array of entries.`);
  for (let at = 0; at < list.length; at++) {
    const value = list[at];
    if (value !== null && (typeof value !== 'number' || Math.abs(value) === Number.POSITIVE_INFINITY))
      refuse(
        `The matrix's values[${at}] is ${quote(value)}. An entry must be a finite number, or null or NaN if it is missing.`,
      );
  }
}

/** The first entry of a row that does not lie to the right of the one before. */
function firstOutOfOrder({ starts, others }: Lists): [row: number, column: number] | undefined {
  for (let row = 0; row + 1 < starts.length; row++)
    for (let at = starts[row] + 1; at < starts[row + 1]; at++)
      if (others[at] <= others[at - 1]) return [row, others[at]];
  return undefined;
}

function byRows(
  shape: Axes<number>,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  values: ArrayLike<number | null>,
): Lists {
  const starts = startsOf(rows, shape.rows);
  const lists = { starts, others: new Int32Array(rows.length), values: new Float64Array(rows.length) };
  const next = starts.slice();
  for (let at = 0; at < rows.length; at++) {
    const to = next[rows[at]]++;
    lists.others[to] = columns[at];
    lists.values[to] = values[at] ?? Number.NaN;
  }
  if (!firstOutOfOrder(lists)) return lists;
  const rising = sorted(lists, shape.columns);
  const [row, column] = firstOutOfOrder(rising) ?? [];
  if (row === undefined) return rising;
  const [earlier, later] = indices(rows.length).filter((at) => rows[at] === row && columns[at] === column);
  return refuse(
    `The entry at row ${row}, column ${column} (counting from 0) is listed twice, as values[${earlier}] and values[${later}]. ` +
      'Add them up, or keep one.',
  );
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
  const { values } = given;
  checkValues(values);
  const [rows, columns] = AXES.map((axis) => itemsOf(given, axis, shape[axis], values.length));
  const lists = byRows(shape, rows, columns, values);
  if (absent === 'zero') return new Stored(shape, lists, 0);
  const observed = lists.values.includes(Number.NaN)
    ? filtered(lists, (_row, _column, value) => !Number.isNaN(value))
    : lists;
  return new Stored(shape, observed, Number.NaN);
}
