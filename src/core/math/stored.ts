// A matrix that holds only some of its entries. All others have one value: 0, or NaN where they were never observed.

import { extent } from 'd3-array';
import type { Axes, AxisName } from '../base/axes';
import { RcbcError } from '../base/errors';
import type { Matrix } from '../base/types';
import { picked } from './dense';
import { Lazy, type Listing, plain, type Recipe, sizeOf, slabsOf } from './lazy';
import { inGroups, type Partition } from './partition';
import { indices } from './random';

/** The usual fit holds places among the entries in 32 bits. */
export const MOST_PLACES = 2 ** 31;

/** One axis's entries, item after item. Item i has those from `starts[i]` to `starts[i + 1]`, by rising item of the other axis. */
export interface Lists {
  starts: Int32Array;
  others: Int32Array;
  values: Float64Array;
}

export const lengthOf = ({ starts }: Lists, item: number): number => starts[item + 1] - starts[item];

/** The item of each entry. */
export function ownersOf({ starts }: Pick<Lists, 'starts'>): Int32Array {
  const owners = new Int32Array(starts[starts.length - 1]);
  for (let item = 0; item + 1 < starts.length; item++) owners.fill(item, starts[item], starts[item + 1]);
  return owners;
}

/** Where each of `items` items would begin, were these labels sorted. */
export function startsOf(labels: ArrayLike<number>, items: number): Int32Array {
  const starts = new Int32Array(items + 1);
  for (let at = 0; at < labels.length; at++) starts[labels[at] + 1]++;
  for (let item = 0; item < items; item++) starts[item + 1] += starts[item];
  return starts;
}

/** The same entries as the other axis has them. It has `items` items. */
export function turned({ starts, others, values }: Lists, items: number): Lists {
  const made = {
    starts: startsOf(others, items),
    others: new Int32Array(others.length),
    values: new Float64Array(others.length),
  };
  const next = made.starts.slice();
  for (let item = 0; item + 1 < starts.length; item++)
    for (let at = starts[item]; at < starts[item + 1]; at++) {
      const to = next[others[at]]++;
      made.others[to] = item;
      made.values[to] = values[at];
    }
  return made;
}

/** Each item's entries by rising item of the other axis, which has `items` items. */
export const sorted = (lists: Lists, items: number): Lists =>
  turned(turned(lists, items), lists.starts.length - 1);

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
  const [others, values] = [new Int32Array(starts[items.length]), new Float64Array(starts[items.length])];
  items.forEach((item, slot) => {
    for (let to = starts[slot], at = lists.starts[item]; to < starts[slot + 1]; to++, at++) {
      others[to] = lists.others[at];
      values[to] = lists.values[at];
    }
  });
  return { starts, others, values };
}

/** The first of an item's entries that lies at `other` or beyond. */
function placeFrom({ starts, others }: Lists, item: number, other: number): number {
  let low = starts[item];
  for (let end = starts[item + 1]; low < end; ) {
    const middle = (low + end) >>> 1;
    if (others[middle] < other) low = middle + 1;
    else end = middle;
  }
  return low;
}

/** The entries that some items have among some of the other axis's. */
function crossed(lists: Lists, items: Int32Array, among: Int32Array): Lists {
  const [first = 0, last = -1] = extent(among);
  const slots = new Int32Array(last + 1 - first).fill(-1);
  among.forEach((other, slot) => {
    slots[other - first] = slot;
  });
  const [from, to] = [first, last + 1].map((other) => items.map((item) => placeFrom(lists, item, other)));
  const starts = new Int32Array(items.length + 1);
  for (let line = 0, count = 0; line < items.length; starts[++line] = count)
    for (let at = from[line]; at < to[line]; at++) count += +(slots[lists.others[at] - first] >= 0);
  const [others, values] = [new Int32Array(starts[items.length]), new Float64Array(starts[items.length])];
  for (let line = 0, count = 0; line < items.length; line++)
    for (let at = from[line]; count < starts[line + 1]; at++) {
      // Each is written, and written over unless it is wanted. A branch would often be guessed wrong.
      const slot = slots[lists.others[at] - first];
      others[count] = slot;
      values[count] = lists.values[at];
      count += +(slot >= 0);
    }
  const some = { starts, others, values };
  return among.every((other, slot) => !(other < among[slot - 1])) ? some : sorted(some, among.length);
}

function recipeFor(lists: Lists, columns: number, absent: number): Recipe<Float64Array> {
  const { starts, others, values } = lists;
  const entryAt = (row: number, column: number): number => {
    const at = placeFrom(lists, row, column);
    return at < starts[row + 1] && others[at] === column ? values[at] : absent;
  };
  return {
    Data: Float64Array,
    fill(first, into) {
      into.fill(absent);
      for (let row = first, to = 0; to < into.length; row++, to += columns)
        for (let at = starts[row]; at < starts[row + 1]; at++) into[to + others[at]] = values[at];
    },
    pick(places, into) {
      for (let slot = 0; slot < places.length; slot++)
        into[slot] = entryAt(Math.floor(places[slot] / columns), places[slot] % columns);
    },
    entryAt,
  };
}

export class Stored extends Lazy<Float64Array> {
  readonly #lists: Partial<Axes<Lists>> & { rows: Lists };
  readonly #absent: number;

  /** No stored value is NaN unless the absent ones are 0. */
  constructor(shape: Axes<number>, byRows: Lists, absent: number, byColumns?: Lists) {
    const { rows, columns } = shape;
    const listing: Listing<Float64Array> = {
      entries: byRows.values.length,
      part(items) {
        const some = items.columns
          ? crossed(byRows, items.rows ?? indices(rows), items.columns)
          : ofItems(byRows, items.rows ?? indices(rows));
        return new Stored(
          { rows: items.rows?.length ?? rows, columns: items.columns?.length ?? columns },
          some,
          absent,
        );
      },
      turned: () => new Stored({ rows: columns, columns: rows }, this.along('columns'), absent, byRows),
    };
    super(shape, { ...recipeFor(byRows, columns, absent), listing });
    this.#lists = { rows: byRows, columns: byColumns };
    this.#absent = absent;
  }

  get absent(): number {
    return this.#absent;
  }

  along(axis: AxisName): Lists {
    this.#lists[axis] ??= turned(this.#lists.rows, this.columns);
    return this.#lists[axis];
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

/** As the usual fit takes it: entries that were never observed are filled in as gaps, while zeros stay out. */
export function withGaps(matrix: Matrix): Matrix {
  if (observedLists(matrix)) return plain(matrix);
  if (sizeOf(matrix) <= MOST_PLACES) return matrix;
  throw new RcbcError(
    'too-large',
    `A ${matrix.rows} × ${matrix.columns} matrix has too many entries. A fit works through its zeros too, and takes up to ${MOST_PLACES} in all. ` +
      "Keep fewer rows or columns. If the entries that are not listed were never observed, set absent: 'missing'.",
  );
}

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
