// A matrix that holds only some of its entries. All others have one value: 0, or NaN where they were never observed.
import type { Axes, AxisName } from '../base/axes';
import type { Matrix, SparseMatrix } from '../base/types';
import { picked } from './dense';
import { Lazy, plain, type Recipe, slabsOf } from './lazy';
import { groupSizes, inGroups, type Partition } from './partition';

/** One axis's entries, item after item. Item i has those from `starts[i]` to `starts[i + 1]`, by rising item of the other axis. */
export interface Lists {
  starts: Int32Array;
  others: Int32Array;
  values: Float64Array;
}

export const lengthOf = ({ starts }: Lists, item: number): number => starts[item + 1] - starts[item];

/** The item of each entry. */
export function ownersOf({ starts, values }: Lists): Int32Array {
  const owners = new Int32Array(values.length);
  for (let item = 0; item + 1 < starts.length; item++) owners.fill(item, starts[item], starts[item + 1]);
  return owners;
}

/** Where each of `items` items would begin, were these labels sorted. */
export function startsOf(labels: Int32Array, items: number): Int32Array {
  const starts = new Int32Array(items + 1);
  groupSizes({ labels, count: items }).forEach((size, item) => {
    starts[item + 1] = starts[item] + size;
  });
  return starts;
}

/** The same entries as the other axis has them. It has `items` items. */
export function turned(lists: Lists, items: number): Lists {
  const order = inGroups({ labels: lists.others, count: items });
  return {
    starts: startsOf(lists.others, items),
    others: picked(ownersOf(lists), order),
    values: picked(lists.values, order),
  };
}

export function filtered(
  { starts, others, values }: Lists,
  keeps: (item: number, other: number, value: number) => boolean,
): Lists {
  const kept = new Int32Array(values.length);
  const ends = new Int32Array(starts.length);
  let count = 0;
  for (let item = 0; item + 1 < starts.length; ends[++item] = count)
    for (let at = starts[item]; at < starts[item + 1]; at++)
      if (keeps(item, others[at], values[at])) kept[count++] = at;
  const places = kept.subarray(0, count);
  return { starts: ends, others: picked(others, places), values: picked(values, places) };
}

export function ofItems(lists: Lists, items: Int32Array): Lists {
  const starts = new Int32Array(items.length + 1);
  items.forEach((item, slot) => {
    starts[slot + 1] = starts[slot] + lengthOf(lists, item);
  });
  const places = new Int32Array(starts[items.length]);
  items.forEach((item, slot) => {
    for (let at = starts[slot]; at < starts[slot + 1]; at++)
      places[at] = lists.starts[item] + at - starts[slot];
  });
  return { starts, others: picked(lists.others, places), values: picked(lists.values, places) };
}

function recipeFor({ starts, others, values }: Lists, columns: number, absent: number): Recipe<Float64Array> {
  const entryAt = (row: number, column: number): number => {
    let [low, end] = [starts[row], starts[row + 1]];
    while (low < end) {
      const middle = (low + end) >>> 1;
      if (others[middle] === column) return values[middle];
      if (others[middle] < column) low = middle + 1;
      else end = middle;
    }
    return absent;
  };
  return {
    Data: Float64Array,
    fill(first, into) {
      into.fill(absent);
      for (let row = first, to = 0; to < into.length; row++, to += columns)
        for (let at = starts[row]; at < starts[row + 1]; at++) into[to + others[at]] = values[at];
    },
    pick: (places, into) =>
      into.set(Float64Array.from(places, (at) => entryAt(Math.floor(at / columns), at % columns))),
    entryAt,
  };
}

export class Stored extends Lazy<Float64Array> {
  readonly #lists: Partial<Axes<Lists>> & { rows: Lists };
  readonly #absent: number;

  /** No stored value is NaN unless the absent ones are 0. */
  constructor(shape: Axes<number>, byRows: Lists, absent: number) {
    super(shape, recipeFor(byRows, shape.columns, absent));
    this.#lists = { rows: byRows };
    this.#absent = absent;
  }

  get absent(): number {
    return this.#absent;
  }

  along(axis: AxisName): Lists {
    this.#lists[axis] ??= turned(this.#lists.rows, this.columns);
    return this.#lists[axis];
  }

  /** As a caller gives a sparse matrix. Each bundle has its own copy of this class, and they all take that. */
  listed(): SparseMatrix {
    const { starts, others, values } = this.#lists.rows;
    const absent = this.#absent === 0 ? 'zero' : 'missing';
    return {
      rows: this.rows,
      columns: this.columns,
      rowStarts: starts,
      columnIndices: others,
      values,
      absent,
    };
  }

  /** With each stored entry changed. */
  mapped(change: (value: number, row: number, column: number) => number): Stored {
    const { starts, others, values: given } = this.#lists.rows;
    const values = new Float64Array(given.length);
    for (let row = 0; row < this.rows; row++)
      for (let at = starts[row]; at < starts[row + 1]; at++) values[at] = change(given[at], row, others[at]);
    return new Stored(this, { starts, others, values }, this.#absent);
  }
}

/** With every entry in place. */
export const inFull = (matrix: Matrix): Matrix => (matrix instanceof Stored ? plain(matrix) : matrix);

/** The entries of a matrix that stores exactly those that were observed. */
export const observedLists = (matrix: object): Lists | undefined =>
  matrix instanceof Stored && Number.isNaN(matrix.absent) ? matrix.along('rows') : undefined;

/** Any matrix in that form. Undefined if it has more than `most` observed entries. */
export function asObserved(matrix: Matrix): Stored;
export function asObserved(matrix: Matrix, most: number): Stored | undefined;
export function asObserved(matrix: Matrix, most = Number.POSITIVE_INFINITY): Stored | undefined {
  const own = observedLists(matrix);
  if (own) return own.values.length <= most ? (matrix as Stored) : undefined;
  const { columns } = matrix;
  const starts = new Int32Array(matrix.rows + 1);
  for (const [slab, first, rows] of slabsOf(matrix)) {
    for (let row = first, at = 0; row < first + rows; row++) {
      let count = starts[row];
      for (const end = at + columns; at < end; at++) count += +!Number.isNaN(slab[at]);
      if (count > most) return undefined;
      starts[row + 1] = count;
    }
  }
  const [others, values] = [new Int32Array(starts[matrix.rows]), new Float64Array(starts[matrix.rows])];
  for (const [slab, first] of slabsOf(matrix)) {
    for (let at = 0, to = starts[first]; at < slab.length; at++) {
      if (Number.isNaN(slab[at])) continue;
      others[to] = at % columns;
      values[to++] = slab[at];
    }
  }
  return new Stored(matrix, { starts, others, values }, Number.NaN);
}

/** The rows' entries, block after block in row-major order. */
export function byBlock(lists: Lists, { rows, columns }: Axes<Partition>): Omit<Lists, 'others'> {
  const blocks = ownersOf(lists);
  for (let at = 0; at < blocks.length; at++)
    blocks[at] = rows.labels[blocks[at]] * columns.count + columns.labels[lists.others[at]];
  const count = rows.count * columns.count;
  return {
    starts: startsOf(blocks, count),
    values: picked(lists.values, inGroups({ labels: blocks, count })),
  };
}
