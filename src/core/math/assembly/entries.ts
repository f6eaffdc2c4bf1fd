// Passes over a slab of rows in f64, two entries at a time. math/entries.ts lays out their arrays, and says what each does.
// Every list of f64 has NaN after its end, so a lane beyond it counts as missing.
import { both, total, within } from './curves';

/** Of masks that were taken from zeros. */
function counted(pair: v128): f64 {
  return (i64x2.extract_lane(pair, 0) + i64x2.extract_lane(pair, 1)) as f64;
}

export function squash(
  from: usize,
  rows: usize,
  columns: usize,
  center: f64,
  unit: f64,
  rowWeights: usize,
  columnWeights: usize,
  rowSums: usize,
  columnSums: usize,
): void {
  const origin = both(center);
  const width = both(unit);
  // Terms are rounded to multiples of 2⁻³⁰. Their sums are then exact, in whatever order they are taken.
  const rounding = both(6291456);
  for (let row: usize = 0; row < rows; row++, from += 8 * columns) {
    const weight = v128.load64_splat(rowWeights + 8 * row);
    let sum = both(0);
    for (let at: usize = 0; at < 8 * columns; at += 16) {
      const away = f64x2.sub(v128.load(from + at), origin);
      const value = f64x2.div(away, f64x2.add(width, f64x2.abs(away)));
      const along = f64x2.sub(f64x2.add(f64x2.mul(value, v128.load(columnWeights + at)), rounding), rounding);
      const down = f64x2.sub(f64x2.add(f64x2.mul(value, weight), rounding), rounding);
      const observed = f64x2.eq(along, along);
      sum = f64x2.add(sum, v128.and(along, observed));
      v128.store(columnSums + at, f64x2.add(v128.load(columnSums + at), v128.and(down, observed)));
    }
    store<f64>(rowSums + 8 * row, total(sum));
  }
}

export function bracket(
  from: usize,
  length: usize,
  isFolded: bool,
  origin: f64,
  least: f64,
  low: f64,
  high: f64,
  kept: usize,
  counts: usize,
): void {
  const center = both(origin);
  const floor = both(least);
  const lows = both(low);
  const highs = both(high);
  let all = i64x2.splat(0);
  let fromLow = all;
  let between = all;
  for (const end = from + 8 * length; from < end; from += 16) {
    let value = v128.load(from);
    if (isFolded) value = f64x2.abs(f64x2.sub(value, center));
    const reaches = f64x2.ge(value, lows);
    const inside = v128.and(reaches, f64x2.le(value, highs));
    all = i64x2.sub(all, f64x2.ge(value, floor));
    fromLow = i64x2.sub(fromLow, reaches);
    between = i64x2.sub(between, inside);
    // Both are written, and written over unless they are inside. A branch would often be guessed wrong.
    const lanes = i64x2.bitmask(inside);
    v128.store64_lane(kept, value, 0);
    kept += 8 * (lanes & 1);
    v128.store64_lane(kept, value, 1);
    kept += 4 * (lanes & 2);
  }
  store<f64>(counts, counted(all));
  store<f64>(counts, counted(all) - counted(fromLow), 8);
  store<f64>(counts, counted(between), 16);
}

export function extent(from: usize, length: usize, ends: usize): void {
  let low = both(Infinity);
  let high = both(-Infinity);
  for (const end = from + 8 * length; from < end; from += 16) {
    low = f64x2.pmin(low, v128.load(from));
    high = f64x2.pmax(high, v128.load(from));
  }
  store<f64>(ends, min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1)));
  store<f64>(ends, max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1)), 8);
}

function addTo(sum: usize, value: v128): void {
  v128.store(sum, f64x2.add(v128.load(sum), value));
}

/** Adds each entry to four lists, `step` bytes apart, with a place for each column: itself, its square, whether it is above 0, and 1. */
export function addTotals(from: usize, rows: usize, columns: usize, lists: usize, step: usize): void {
  const one = v128.load64_splat(memory.data<f64>([1]));
  for (let row: usize = 0; row < rows; row++, from += 8 * columns) {
    for (let at: usize = 0; at < 8 * columns; at += 16) {
      const given = v128.load(from + at);
      const isSeen = f64x2.eq(given, given);
      const value = v128.and(given, isSeen);
      addTo(lists + at, value);
      addTo(lists + at + step, f64x2.mul(value, value));
      addTo(lists + at + 2 * step, v128.and(one, f64x2.gt(value, both(0))));
      addTo(lists + at + 3 * step, v128.and(one, isSeen));
    }
  }
}

/** The same with a place for each row, which is written and not added to. */
export function rowTotals(from: usize, rows: usize, columns: usize, lists: usize, step: usize): void {
  for (let row: usize = 0; row < rows; row++, from += 8 * columns, lists += 8) {
    let sum = both(0);
    let squares = sum;
    let above = sum;
    let seen = sum;
    for (let at: usize = 0; at < 8 * columns; at += 16) {
      let given = v128.load(from + at);
      if (at + 8 === 8 * columns) given = f64x2.replace_lane(given, 1, NaN);
      const isSeen = f64x2.eq(given, given);
      const value = v128.and(given, isSeen);
      sum = f64x2.add(sum, value);
      squares = f64x2.add(squares, f64x2.mul(value, value));
      above = i64x2.sub(above, f64x2.gt(value, both(0)));
      seen = i64x2.sub(seen, isSeen);
    }
    store<f64>(lists, total(sum));
    store<f64>(lists + step, total(squares));
    store<f64>(lists + 2 * step, counted(above));
    store<f64>(lists + 3 * step, counted(seen));
  }
}

/**
 * Counts each whole number under `size` in the tallies that its row's and its column's offsets add up to. Returns how many
 * other values there were, whose places it lists.
 */
export function tallyWholes(
  from: usize,
  rows: usize,
  columns: usize,
  rowOffsets: usize,
  columnOffsets: usize,
  size: u32,
  others: usize,
): u32 {
  // Adding it leaves a whole number in the low bits.
  const whole = load<f64>(memory.data<f64>([4503599627370496]));
  let count: u32 = 0;
  for (let row: usize = 0, place: usize = 0; row < rows; row++) {
    const tallies = load<u32>(rowOffsets + 4 * row);
    for (let column: usize = 0; column < columns; column++, place++) {
      const value = load<f64>(from + 8 * place);
      const number = reinterpret<u64>(value + whole) - reinterpret<u64>(whole);
      if (number < size && value + whole - whole === value) {
        const tally = tallies + load<u32>(columnOffsets + 4 * column) + 4 * (number as u32);
        store<u32>(tally, load<u32>(tally) + 1);
      } else if (!Number.isNaN(value)) store<u32>(others + 4 * count++, place as u32);
    }
  }
  return count;
}

/** `members` has the columns' offsets, group after group, and `starts` each group's place among them. */
export function pulls(
  from: usize,
  rows: usize,
  columns: usize,
  members: usize,
  starts: usize,
  groups: usize,
  fits: usize,
  factor: f64,
  tau: f64,
  sums: usize,
): void {
  const times = both(factor);
  const reach = both(tau);
  const half = both(0.5);
  const missing = both(NaN);
  for (let row: usize = 0; row < rows; row++, from += 8 * columns) {
    for (let group: usize = 0; group < groups; group++, fits += 8, sums += 32) {
      const fit = v128.load64_splat(fits);
      let pull = both(0);
      let loss = pull;
      let sizes = pull;
      let count = pull;
      const end = members + 4 * load<u32>(starts + 4 * group, 4);
      for (let at = members + 4 * load<u32>(starts + 4 * group); at < end; at += 8) {
        let value = v128.load64_lane(from + load<u32>(at), missing, 0);
        if (at + 4 < end) value = v128.load64_lane(from + load<u32>(at, 4), value, 1);
        const misfit = f64x2.mul(f64x2.sub(value, fit), times);
        const size = f64x2.abs(misfit);
        const isWithin = f64x2.le(size, reach);
        const residual = v128.and(misfit, f64x2.eq(misfit, misfit));
        const held = within(residual, reach);
        pull = f64x2.add(pull, held);
        loss = f64x2.add(loss, f64x2.mul(held, f64x2.sub(residual, f64x2.mul(half, held))));
        sizes = f64x2.add(sizes, v128.and(size, isWithin));
        count = i64x2.sub(count, isWithin);
      }
      store<f64>(sums, total(pull));
      store<f64>(sums, counted(count), 8);
      store<f64>(sums, total(sizes), 16);
      store<f64>(sums, total(loss), 24);
    }
  }
}

export function pullSum(from: usize, length: usize, location: f64, tau: f64, sums: usize): void {
  const center = both(location);
  const reach = both(tau);
  let sum = both(0);
  let count = sum;
  let balance = sum;
  for (const end = from + 8 * length; from < end; from += 16) {
    const residual = f64x2.sub(v128.load(from), center);
    const isWithin = f64x2.le(f64x2.abs(residual), reach);
    sum = f64x2.add(sum, v128.and(residual, isWithin));
    count = i64x2.sub(count, isWithin);
    balance = i64x2.add(i64x2.sub(balance, f64x2.gt(residual, reach)), f64x2.lt(residual, f64x2.neg(reach)));
  }
  store<f64>(sums, total(sum));
  store<f64>(sums, counted(count), 8);
  store<f64>(sums, counted(balance), 16);
}

/** In f32, in whole quads. Returns whether any was missing. */
export function markMissing(at: usize, length: usize, mark: f32): bool {
  let any = f32x4.splat(0);
  for (const end = at + 4 * length; at < end; at += 16) {
    const value = v128.load(at);
    const isMissing = f32x4.ne(value, value);
    any = v128.or(any, isMissing);
    v128.store(at, v128.bitselect(f32x4.splat(mark), value, isMissing));
  }
  return v128.any_true(any);
}
