// A matrix whose entries are worked out where they are read. A default fit reads samples and slabs of rows, and never needs
// the whole.
import { formatBytes, RcbcError } from '../base/errors';
import type { Reals } from './robust';

/** A slab stays in the processor's cache. */
export const SLAB_ENTRIES = 2 ** 15;

interface Shape {
  rows: number;
  columns: number;
}

export interface Table<Data extends Reals = Reals> extends Shape {
  data: Data;
}

/** What a matrix offers that rests on a list of entries. None of it costs more than that list. */
export interface Listing<Data extends Reals> {
  entries: number;
  /** Where some rows and columns cross. An axis that is not named stays whole. No item may be named twice. */
  part(items: Partial<Record<keyof Shape, Int32Array>>): Table<Data>;
  turned(): Table<Data>;
}

export interface Recipe<Data extends Reals> {
  Data: new (length: number) => Data;
  /** Writes as many rows, from `first` on, as there is room for. */
  fill(first: number, into: Data): void;
  /** Writes the entries at some places, in row-major order. Without it, the whole is made for that. */
  pick?(places: Int32Array, into: Data): void;
  /** One entry, for a matrix that may have too many for their places to fit in 32 bits. */
  entryAt?(row: number, column: number): number;
  listing?: Listing<Data> | undefined;
  /** Where the entries are copies of a few values: those, and the matrix that others in their place give. */
  few?: {
    values: Reals;
    partitions?: Record<keyof Shape, { labels: Int32Array; count: number }>;
    replaced(values: Float64Array): Table<Data>;
  };
}

const MOST_ENTRIES = 2 ** 30;
const MOST_COPIED = 2 ** 27;

function allocate<Data extends Reals>({ rows, columns }: Shape, Data: Recipe<Data>['Data']): Data {
  let cause: unknown;
  try {
    if (rows * columns <= MOST_ENTRIES) return new Data(rows * columns);
  } catch (error) {
    cause = error;
  }
  const message =
    `This needs every entry of the ${rows} × ${columns} matrix, which would take ${formatBytes(8 * rows * columns)}. ` +
    'Take fewer rows or columns. A default fit of a sparse matrix needs no such copy, and predict gives any of its fitted values.';
  throw new RcbcError('too-large', message, { cause });
}

/** Its own fields are its shape alone, so `{ ...lazy, data }` is a plain matrix. */
export class Lazy<Data extends Reals> implements Table<Data> {
  readonly rows: number;
  readonly columns: number;
  readonly #recipe: Recipe<Data>;
  #data?: Data;

  constructor({ rows, columns }: Shape, recipe: Recipe<Data>) {
    this.rows = rows;
    this.columns = columns;
    this.#recipe = recipe;
  }

  /** Undefined once the whole has been made. */
  get recipe(): Recipe<Data> | undefined {
    return this.#data ? undefined : this.#recipe;
  }

  get data(): Data {
    this.#data ??= this.writtenTo(allocate(this, this.#recipe.Data));
    return this.#data;
  }

  writtenTo(data: Data): Data {
    for (const [first, end] of slabSpans(this))
      this.#recipe.fill(first, data.subarray(first * this.columns, end * this.columns) as Data);
    return data;
  }
}

/** It goes by the member, since each bundle has its own copy of the class. */
export const recipeOf = <Data extends Reals>(table: Table<Data>): Recipe<Data> | undefined =>
  (table as Lazy<Data>).recipe;

export const listingOf = <Data extends Reals>(table: Table<Data>): Listing<Data> | undefined =>
  recipeOf(table)?.listing;

export const sizeOf = ({ rows, columns }: Shape): number => rows * columns;

const arrayOf = <Data extends Reals>(table: Table<Data>): Recipe<Data>['Data'] =>
  recipeOf(table)?.Data ?? (table.data.constructor as Recipe<Data>['Data']);

export const holdsDoubles = (table: Table): boolean => arrayOf(table) !== Float32Array;

/** With its entries in place, as a caller gets a matrix. */
export const plain = <Data extends Reals>({ data, rows, columns }: Table<Data>): Table<Data> => ({
  data,
  rows,
  columns,
});

/** For a matrix that is read many times: in place, unless that would outgrow the list of entries that it rests on. */
export const held = <Data extends Reals>(table: Table<Data>): Table<Data> =>
  listingOf(table) ? table : plain(table);

/** As a caller gets a matrix that may never be read. A copy of a large one leaves out `data`, and so does not make it. */
export const madeOnUse = <Data extends Reals>(table: Table<Data>): Table<Data> =>
  Object.defineProperties(
    { rows: table.rows, columns: table.columns },
    {
      data: { get: () => table.data, enumerable: sizeOf(table) <= MOST_COPIED },
      recipe: { get: () => recipeOf(table) },
    },
  ) as Table<Data>;

export function* slabSpans({ rows, columns }: Shape, leastRows = 1): Generator<[first: number, end: number]> {
  const step = Math.max(leastRows, Math.ceil(SLAB_ENTRIES / columns));
  for (let first = 0; first < rows; first += step) yield [first, Math.min(rows, first + step)];
}

/** Reads some rows at a time. What it gives holds until it is next called, and must not be changed. */
export function rowReader<Data extends Reals>(table: Table<Data>): (first: number, end: number) => Data {
  let scratch: Data | undefined;
  return (first, end) => {
    const recipe = recipeOf(table);
    if (!recipe) return table.data.subarray(first * table.columns, end * table.columns) as Data;
    const length = (end - first) * table.columns;
    if (!scratch || scratch.length < length) scratch = new recipe.Data(length);
    const slab = scratch.subarray(0, length) as Data;
    recipe.fill(first, slab);
    return slab;
  };
}

/** Each slab, with its first row and its number of rows. */
export function* slabsOf<Data extends Reals>(
  table: Table<Data>,
  leastRows = 1,
): Generator<[Data, number, number]> {
  const read = rowReader(table);
  for (const [first, end] of slabSpans(table, leastRows)) yield [read(first, end), first, end - first];
}

/** All entries, to be read once. A lazy matrix stays so. */
export const entriesOf = <Data extends Reals>(table: Table<Data>): Data => rowReader(table)(0, table.rows);

/** Visits each row, which begins at `start` in `data`. */
export function forEachRow<Data extends Reals>(
  table: Table<Data>,
  visit: (data: Data, start: number, row: number) => void,
): void {
  for (const [slab, first, rows] of slabsOf(table))
    for (let row = 0; row < rows; row++) visit(slab, row * table.columns, first + row);
}

/** Numbers whose places do not matter. */
export type Values = Float64Array | Table<Float64Array>;

export const countOf = (values: Values): number => ('rows' in values ? sizeOf(values) : values.length);

export const inPlace = (values: Values): Float64Array => ('rows' in values ? entriesOf(values) : values);

export const valuesAt = (values: Values, places: Int32Array): Float64Array =>
  entriesAt('rows' in values ? values : { data: values, rows: 1, columns: values.length }, places);

export function* piecesOf(values: Values): Generator<Float64Array> {
  if ('rows' in values) for (const [slab] of slabsOf(values)) yield slab;
  else
    for (let first = 0; first < values.length; first += SLAB_ENTRIES)
      yield values.subarray(first, first + SLAB_ENTRIES);
}

/** Reads single entries by their item on `axis` and their other one, without filling in a matrix that is held in fewer numbers. */
export function entryReader(
  table: Table,
  axis: keyof Shape = 'rows',
): (item: number, other: number) => number {
  const recipe = recipeOf(table);
  const [itemStep, step] = axis === 'rows' ? [table.columns, 1] : [1, table.columns];
  if (!recipe) {
    const { data } = table;
    return (item, other) => data[item * itemStep + other * step];
  }
  const { entryAt } = recipe;
  if (!entryAt) return (item, other) => entriesAt(table, Int32Array.of(item * itemStep + other * step))[0];
  return axis === 'rows' ? entryAt : (item, other) => entryAt(other, item);
}

export function entriesAt<Data extends Reals>(table: Table<Data>, places: Int32Array): Data {
  const entries = new (arrayOf(table))(places.length);
  const pick = recipeOf(table)?.pick;
  if (!pick) {
    const { data } = table;
    for (let slot = 0; slot < places.length; slot++) entries[slot] = data[places[slot]];
  }
  for (let first = 0; pick && first < places.length; first += SLAB_ENTRIES) {
    const end = first + SLAB_ENTRIES;
    pick(places.subarray(first, end), entries.subarray(first, end) as Data);
  }
  return entries;
}

/** The entries where some rows and columns cross. */
export function crossing<Data extends Reals>(
  table: Table<Data>,
  { rows, columns }: Record<keyof Shape, Int32Array>,
): Table<Data> {
  const shape = { rows: rows.length, columns: columns.length };
  const entryAt = recipeOf(table)?.entryAt;
  if (entryAt) {
    const data = new (arrayOf(table))(sizeOf(shape));
    for (let row = 0, at = 0; row < rows.length; row++)
      for (let column = 0; column < columns.length; column++)
        data[at++] = entryAt(rows[row], columns[column]);
    return { data, ...shape };
  }
  const places = new Int32Array(sizeOf(shape));
  for (let row = 0, at = 0; row < rows.length; row++) {
    const first = rows[row] * table.columns;
    for (let column = 0; column < columns.length; column++) places[at++] = first + columns[column];
  }
  return { data: entriesAt(table, places), ...shape };
}

/** One item's entries among some items of the other axis. */
export function entriesOfItem<Data extends Reals>(
  table: Table<Data>,
  axis: keyof Shape,
  item: number,
  among: ArrayLike<number>,
): Data {
  const [one, others] = [Int32Array.of(item), new Int32Array(among)];
  return crossing(table, axis === 'rows' ? { rows: one, columns: others } : { rows: others, columns: one })
    .data;
}
