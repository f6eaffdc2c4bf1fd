// An entry-by-entry formula with numbers for each row and each column, as normalising and scaling both are.

import { type Axes, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { Curve } from './assembly/curve-names';
import { Join } from './assembly/names';
import { Call } from './call';
import { picked } from './dense';
import { entriesAt, Lazy, type Listing, listingOf, type Recipe, rowReader } from './lazy';
import type { Reals } from './robust';

/**
 * (curve(x/depth) − level)/scale, held to ±`bound`. An entry's depth and scale are its row's times its column's, and its level
 * their sum. The logarithm is to base 2, of its argument plus `offset`.
 */
export interface Formula {
  depths?: Axes<Float64Array>;
  curve?: Curve;
  offset?: number;
  levels?: Axes<Float64Array>;
  /** Whether an entry's level is a product too. */
  isProduct?: boolean;
  /** What an entry's level has beside that, in its scales. */
  more?: (row: number, column: number) => number;
  scales?: Axes<Float64Array>;
  /** The result is then less `center`, over `unit`. */
  center?: number;
  unit?: number;
  bound: number;
  /** Whether it is undone instead. Amounts, which have a curve or an offset, then stop at 0. */
  isBackwards?: boolean;
}

/** The slab's rows are those from `first` on. */
function mapSlab(slab: Float64Array, first: number, columns: number, formula: Formula, into: Reals): void {
  const { curve = Curve.none, isProduct = false, offset = 0, center = 0, unit = 1, bound } = formula;
  const { length } = slab;
  const rows = length / columns;
  const call = new Call();
  const { kernels } = call;
  const values = call.putDoubles(slab);
  const join = (how: Join, lists: Axes<Float64Array> | undefined, isTimes = true): void => {
    if (!lists) return;
    const numbers = call.putDoubles(lists.rows.subarray(first, first + rows), lists.columns);
    kernels.joinNumbers(values, rows, columns, numbers, isTimes, how);
  };
  if (formula.isBackwards) {
    join(Join.multiply, formula.scales);
    join(Join.add, formula.levels, isProduct);
    if (curve !== Curve.none || offset > 0) kernels.unbend(values, length, curve, offset);
    join(Join.multiply, formula.depths);
  } else {
    join(Join.divide, formula.depths);
    if (curve !== Curve.none) kernels.bend(values, length, curve, offset);
    join(Join.subtract, formula.levels, isProduct);
    join(Join.divide, formula.scales);
  }
  const isSingle = into instanceof Float32Array;
  kernels.finish(values, length, center, unit, bound, isSingle);
  into.set(isSingle ? call.reals(values, length) : call.doubles(values, length));
}

/** The formula of some places, as if they were one row. */
function alongPlaces(formula: Formula, places: Int32Array, columns: number): Formula {
  const joined = (lists: Axes<Float64Array>, isProduct = true): Axes<Float64Array> => {
    const own = new Float64Array(places.length);
    for (let slot = 0; slot < places.length; slot++) {
      const row = (places[slot] / columns) | 0;
      const down = lists.rows[row];
      const across = lists.columns[places[slot] - row * columns];
      own[slot] = isProduct ? down * across : down + across;
    }
    return { rows: Float64Array.of(Number(isProduct)), columns: own };
  };
  const { more, isProduct = false } = formula;
  const [depths, scales] = [formula.depths, formula.scales].map((lists) => lists && joined(lists));
  const levels = formula.levels && joined(formula.levels, isProduct);
  for (let slot = 0; more && levels && slot < places.length; slot++)
    levels.columns[slot] +=
      (scales?.columns[slot] ?? 1) * more((places[slot] / columns) | 0, places[slot] % columns);
  return { ...formula, depths, levels, scales };
}

function withLists(formula: Formula, change: (lists: Axes<Float64Array>) => Axes<Float64Array>): Formula {
  const [depths, levels, scales] = [formula.depths, formula.levels, formula.scales].map(
    (lists) => lists && change(lists),
  );
  return { ...formula, depths, levels, scales };
}

function listingUnder<Data extends Reals>(
  source: Listing<Float64Array>,
  formula: Formula,
  Data: Recipe<Data>['Data'],
): Listing<Data> {
  const { more } = formula;
  return {
    entries: source.entries,
    part(items) {
      const own = withLists(formula, (lists) =>
        perAxis((axis) => (items[axis] ? picked(lists[axis], items[axis]) : lists[axis])),
      );
      own.more = more && ((row, column) => more(items.rows?.[row] ?? row, items.columns?.[column] ?? column));
      return new Mapped(source.part(items), own, Data);
    },
    turned() {
      const own = withLists(formula, ({ rows, columns }) => ({ rows: columns, columns: rows }));
      own.more = more && ((row, column) => more(column, row));
      return new Mapped(source.turned(), own, Data);
    },
  };
}

/** A matrix under a formula. A backend that holds the source can work it out too. */
export class Mapped<Data extends Reals> extends Lazy<Data> {
  readonly #origin: { source: Matrix; formula: Formula };

  constructor(source: Matrix, formula: Formula, Data: Recipe<Data>['Data']) {
    const { columns } = source;
    const [read, listing] = [rowReader(source), listingOf(source)];
    const mapPlaces = (entries: Float64Array, places: Int32Array, into: Data) =>
      mapSlab(entries, 0, places.length, alongPlaces(formula, places, columns), into);
    super(source, {
      Data,
      listing: listing && listingUnder(listing, formula, Data),
      fill(first, into) {
        const slab = read(first, first + into.length / columns);
        if (!formula.more) return mapSlab(slab, first, columns, formula, into);
        mapPlaces(
          slab,
          new Int32Array(slab.length).map((_, at) => first * columns + at),
          into,
        );
      },
      pick: (places, into) => mapPlaces(entriesAt(source, places), places, into),
    });
    this.#origin = { source, formula };
  }

  get origin(): { source: Matrix; formula: Formula } {
    return this.#origin;
  }
}
