// The passes over the entries that stay on the host, in f64 with SIMD: reading the input, the proof, and what is synchronous.
import type { Axes, AxisName } from '../base/axes';
import type { Matrix } from '../base/types';
import { Call } from './call';
import { countOf, piecesOf, SLAB_ENTRIES, sizeOf, slabsOf, type Values } from './lazy';
import { groupMembers, type Partition } from './partition';
import { type Lists, observedLists, Stored } from './stored';

const WORTH_A_CALL = 512;

/** The least and the greatest value. NaN is left out. */
export function extentOf(values: Values): [least: number, most: number] {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const piece of piecesOf(values)) {
    const call = new Call();
    const ends = call.reserveDoubles(2);
    call.kernels.extent(call.putDoubles(piece), piece.length, ends);
    const [low, high] = call.doubles(ends, 2);
    [least, most] = [Math.min(least, low), Math.max(most, high)];
  }
  return [least, most];
}

const extents = new WeakMap<Matrix, [least: number, most: number]>();

/** The same, found once for each matrix. A caller's own object is never given, so its entries cannot have changed. */
export function extentOfMatrix(matrix: Matrix): [least: number, most: number] {
  let extent = extents.get(matrix);
  if (!extent) {
    const stored = matrix instanceof Stored && matrix.along('rows').values;
    const hasZeros = stored && matrix.absent === 0 && stored.length < sizeOf(matrix);
    const [least, most] = extentOf(stored || matrix);
    extent = hasZeros ? [Math.min(0, least), Math.max(0, most)] : [least, most];
    extents.set(matrix, extent);
  }
  return extent;
}

/**
 * For each item of amounts: the sum of its entries and of their squares, and how many are above 0 and observed. The matrix must
 * not be under a formula, whose calls would end this one.
 */
export function totalsOf(
  matrix: Matrix,
  axis: AxisName,
): Record<'sums' | 'squares' | 'filled' | 'observed', Float64Array> {
  const { columns } = matrix;
  const items = matrix[axis];
  const call = new Call();
  // A lane beyond a row of odd length needs a place too.
  const pitch = items + 1;
  const [lists, room] = [4 * pitch, SLAB_ENTRIES + columns].map((length) => call.reserveDoubles(length));
  call.doubles(lists, 4 * pitch).fill(0);
  for (const [slab, first, rows] of slabsOf(matrix)) {
    call.doubles(room, slab.length).set(slab);
    if (axis === 'rows') call.kernels.rowTotals(room, rows, columns, lists + 8 * first, 8 * pitch);
    else call.kernels.addTotals(room, rows, columns, lists, 8 * pitch);
  }
  const [sums, squares, filled, observed] = [0, 1, 2, 3].map((list) =>
    call.doubles(lists + 8 * list * pitch, items).slice(),
  );
  return { sums, squares, filled, observed };
}

/** Puts `mark` in place of each NaN. */
export function markMissing(values: Float32Array, mark: number): void {
  const call = new Call();
  const at = call.reserve(values.length);
  call.reals(at, values.length).set(values);
  if (call.kernels.markMissing(at, values.length, mark)) values.set(call.reals(at, values.length));
}

/**
 * Counts the values from `least` up, and those of them under `low` and from there to `high`, and keeps those last unless they
 * are all equal. With an `origin`, the values are their distances from it.
 */
export function bracketed(
  values: Values,
  { origin, least, low, high }: { origin?: number; least: number; low: number; high: number },
): { total: number; below: number; within: number; kept: Float64Array } {
  const found = { total: 0, below: 0, within: 0, kept: new Float64Array(0) };
  let seen = 0;
  for (const piece of piecesOf(values)) {
    seen += piece.length;
    const call = new Call();
    const [from, kept, counts] = [
      call.putDoubles(piece),
      ...[piece.length, 3].map((n) => call.reserveDoubles(n)),
    ];
    call.kernels.bracket(
      from,
      piece.length,
      origin !== undefined,
      origin ?? 0,
      least,
      low,
      high,
      kept,
      counts,
    );
    const [total, below, within] = call.doubles(counts, 3);
    if (low < high && found.within + within > found.kept.length) {
      // As many as the whole will give at this pace, and some more.
      const larger = new Float64Array(Math.ceil(((found.within + within) * 1.2 * countOf(values)) / seen));
      larger.set(found.kept);
      found.kept = larger;
    }
    if (low < high) found.kept.set(call.doubles(kept, within), found.within);
    found.total += total;
    found.below += below;
    found.within += within;
  }
  return { ...found, kept: found.kept.subarray(0, found.within) };
}

/**
 * Each item's sum of d/(unit + |d|), where d is an entry less `center`, weighted by the other axis. With weights of at most 3
 * the sums are exact, so they do not depend on the order of the items.
 */
export function squashedSums(
  matrix: Matrix,
  center: number,
  unit: number,
  weights: Axes<Float64Array>,
): Axes<Float64Array> {
  const { columns } = matrix;
  const sums = { rows: new Float64Array(matrix.rows), columns: new Float64Array(columns) };
  for (const [slab, first, rows] of slabsOf(matrix)) {
    const call = new Call();
    const [rowSums, columnSums] = [call.reserveDoubles(rows), call.putDoubles(sums.columns)];
    const lists = [
      call.putDoubles(weights.rows.subarray(first, first + rows)),
      call.putDoubles(weights.columns),
    ] as const;
    call.kernels.squash(call.putDoubles(slab), rows, columns, center, unit, ...lists, rowSums, columnSums);
    sums.rows.set(call.doubles(rowSums, rows), first);
    sums.columns.set(call.doubles(columnSums, columns));
  }
  return sums;
}

/** The sum of the residuals held to ±τ, and the count of those within it. NaN is left out. */
export function huberPull(values: Values, location: number, tau: number): [pull: number, within: number] {
  let [sum, within, balance] = [0, 0, 0];
  if (!('rows' in values) && values.length < WORTH_A_CALL) {
    for (let at = 0; at < values.length; at++) {
      const residual = values[at] - location;
      // Comparisons are added up, since a branch on them would often be guessed wrong.
      const isWithin = +(Math.abs(residual) <= tau);
      balance += +(residual > tau) - +(residual < -tau);
      within += isWithin;
      if (Math.abs(residual) < Number.POSITIVE_INFINITY) sum += isWithin * residual;
    }
  } else {
    for (const piece of piecesOf(values)) {
      const call = new Call();
      const to = call.reserveDoubles(3);
      call.kernels.pullSum(call.putDoubles(piece), piece.length, location, tau, to);
      const sums = call.doubles(to, 3);
      [sum, within, balance] = [sum + sums[0], within + sums[1], balance + sums[2]];
    }
  }
  return [balance === 0 ? sum : sum + balance * tau, within];
}

/** Of each block's residuals, row-major. */
export interface BlockPulls {
  /** Their sum, each held to ±τ. */
  pulls: Float64Array;
  /** The number of those within τ, and the sum of their sizes. */
  counts: Float64Array;
  sizes: Float64Array;
  /** The Huber loss of all blocks, summed row by row. */
  loss: number;
}

/** Gives each of some rows its group's row of a table. */
function spread(table: Float64Array, labels: Int32Array, width: number, into: Float64Array): void {
  for (let row = 0, at = 0; row < labels.length; row++)
    for (let from = labels[row] * width, end = from + width; from < end; ) into[at++] = table[from++];
}

function addRows(sums: Float64Array, labels: Int32Array, width: number, into: BlockPulls): void {
  const { pulls, counts, sizes } = into;
  for (let row = 0, at = 0; row < labels.length; row++) {
    let loss = 0;
    for (let block = labels[row] * width, end = block + width; block < end; block++, at += 4) {
      pulls[block] += sums[at];
      counts[block] += sums[at + 1];
      sizes[block] += sums[at + 2];
      loss += sums[at + 3];
    }
    into.loss += loss;
  }
}

/** As `pulls` in assembly/entries.ts, for one row of a matrix that stores its observed entries. */
function sumListed(
  { starts, others, values }: Lists,
  row: number,
  labels: Int32Array,
  fits: Float64Array,
  { factor, reach }: { factor: number; reach: number },
  sums: Float64Array,
): void {
  sums.fill(0);
  for (let at = starts[row]; at < starts[row + 1]; at++) {
    const group = labels[others[at]];
    const residual = (values[at] - fits[group]) * factor;
    const held = Math.max(-reach, Math.min(reach, residual));
    sums[4 * group] += held;
    sums[4 * group + 1] += +(held === residual);
    sums[4 * group + 2] += held === residual ? Math.abs(held) : 0;
    sums[4 * group + 3] += held * (residual - held / 2);
  }
}

/** A residual is an entry less its block's value, times `factor`. τ is in the units that this gives. */
export function blockPulls(
  matrix: Matrix,
  partitions: Axes<Partition>,
  values: Float64Array,
  tau: number,
  factor = 1,
): BlockPulls {
  const { labels } = partitions.rows;
  const width = partitions.columns.count;
  const [members, starts] = [new Int32Array(matrix.columns), new Int32Array(width + 1)];
  groupMembers(partitions.columns).forEach((columns, group) => {
    members.set(
      columns.map((column) => 8 * column),
      starts[group],
    );
    starts[group + 1] = starts[group] + columns.length;
  });
  const [pulls, counts, sizes] = [0, 0, 0].map(() => new Float64Array(values.length));
  const reach = Math.min(tau, Number.MAX_VALUE);
  const found = { pulls, counts, sizes, loss: 0 };
  const [lists, sums] = [observedLists(matrix), new Float64Array(4 * width)];
  for (let row = 0; lists && row < matrix.rows; row++) {
    sumListed(
      lists,
      row,
      partitions.columns.labels,
      values.subarray(labels[row] * width),
      { factor, reach },
      sums,
    );
    addRows(sums, labels.subarray(row, row + 1), width, found);
  }
  for (const [slab, first, rows] of lists ? [] : slabsOf(matrix)) {
    const call = new Call();
    const groups = [call.put(members.length, members), call.put(starts.length, starts), width] as const;
    const [from, fits, to] = [
      call.putDoubles(slab),
      ...[1, 4].map((each) => call.reserveDoubles(each * rows * width)),
    ];
    const own = labels.subarray(first, first + rows);
    spread(values, own, width, call.doubles(fits, rows * width));
    call.kernels.pulls(from, rows, matrix.columns, ...groups, fits, factor, reach, to);
    addRows(call.doubles(to, 4 * rows * width), own, width, found);
  }
  return Number.isNaN(found.loss) ? { ...found, loss: Number.POSITIVE_INFINITY } : found;
}
