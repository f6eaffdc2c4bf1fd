// The steps of a formula, each over a slab in place. The engine runs one long loop with branches at half their speed.
import { Curve } from './curve-names';
import { both, logsOf, powersOf, within } from './curves';
import { Join } from './names';

/** Joins each value with its row's number times, or plus, its column's. `numbers` has the rows' and then the columns'. */
export function joinNumbers(
  values: usize,
  rows: usize,
  columns: usize,
  numbers: usize,
  isProduct: bool,
  join: Join,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const own = v128.load64_splat(numbers + 8 * row);
    const end = values + 8 * columns;
    // A row of odd length spoils the next one's first value.
    const next = load<f64>(end);
    for (let across = numbers + 8 * rows; values < end; values += 16, across += 16) {
      const number = isProduct ? f64x2.mul(own, v128.load(across)) : f64x2.add(own, v128.load(across));
      const value = v128.load(values);
      if (join === Join.subtract) v128.store(values, f64x2.sub(value, number));
      else if (join === Join.multiply) v128.store(values, f64x2.mul(value, number));
      else if (join === Join.divide) v128.store(values, f64x2.div(value, number));
      else v128.store(values, f64x2.add(value, number));
    }
    values = end;
    store<f64>(end, next);
  }
}

export function bend(at: usize, length: usize, curve: Curve, offset: f64): void {
  const shift = both(offset);
  const end = at + 8 * length;
  if (curve === Curve.root) for (; at < end; at += 16) v128.store(at, f64x2.sqrt(v128.load(at)));
  else for (; at < end; at += 16) v128.store(at, inline.always(logsOf(f64x2.add(v128.load(at), shift))));
}

/** Amounts stop at 0. Without a curve, only the offset is undone. */
export function unbend(at: usize, length: usize, curve: Curve, offset: f64): void {
  const shift = both(curve === Curve.root ? 0 : offset);
  for (const end = at + 8 * length; at < end; at += 16) {
    let value = v128.load(at);
    if (curve === Curve.log) value = inline.always(powersOf(value));
    value = f64x2.pmax(f64x2.sub(value, shift), both(0));
    v128.store(at, curve === Curve.root ? f64x2.mul(value, value) : value);
  }
}

/** Less `center`, over `unit`, and held to ±`bound`. As f32 they take the first half of the room. */
export function finish(at: usize, length: usize, center: f64, unit: f64, bound: f64, isSingle: bool): void {
  const origin = both(center);
  const width = both(unit);
  const limit = both(bound);
  const end = at + 8 * length;
  if (center !== 0 || unit !== 1)
    for (let to = at; to < end; to += 16) v128.store(to, f64x2.div(f64x2.sub(v128.load(to), origin), width));
  if (!isSingle) for (; at < end; at += 16) v128.store(at, within(v128.load(at), limit));
  for (let to = at; at < end; at += 16, to += 8)
    v128.store64_lane(to, f32x4.demote_f64x2_zero(within(v128.load(at), limit)), 0);
}
