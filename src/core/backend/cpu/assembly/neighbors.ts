// The nearest neighbours of each point in its group. Points are stored in panels: two vectors of them side by
// side, coordinate after coordinate.
import { Field } from './fields';
import { real } from './real';
import { add, div, isObserved, LANES, mul, REAL, scalar, share, splat, splatAt, sub, word } from './simd';

const PANEL: usize = 2 * LANES;

/** Puts a candidate into a list sorted by distance, then by how far after the point it comes. */
function insert(neighbors: usize, distances: usize, count: usize, after: u32, distance: real): void {
  let slot = count;
  for (; slot > 0; slot--) {
    const otherDistance = load<real>(distances + (slot - 1) * REAL);
    const otherAfter = load<u32>(neighbors + (slot - 1) * 4);
    if (otherDistance < distance || (otherDistance === distance && otherAfter < after)) break;
    if (slot === count) continue;
    store<real>(distances + slot * REAL, otherDistance);
    store<u32>(neighbors + slot * 4, otherAfter);
  }
  if (slot === count) return;
  store<real>(distances + slot * REAL, distance);
  store<u32>(neighbors + slot * 4, after);
}

function searchGroup(context: usize, point: usize, distances: usize): void {
  const points = word(context, Field.points);
  const panelBytes = word(context, Field.columns) * 32;
  const count = word(context, Field.count);
  const groupSize = word(context, Field.groupSize);
  const first = point - (point % groupSize);
  const size = min(groupSize, word(context, Field.rows) - first);
  const neighbors = word(context, Field.neighbors) + point * count * 4;
  const own = points + (point / PANEL) * panelBytes + (point % PANEL) * REAL;
  const cap = splat(scalar(context, Field.cap));
  const one = splat(1);
  const isPlain = word(context, Field.isPlain) !== 0;
  const lanes = distances + count * REAL;
  for (let slot: usize = 0; slot < count; slot++) {
    store<real>(distances + slot * REAL, Infinity);
    store<i32>(neighbors + slot * 4, -1);
  }

  for (let panel = first / PANEL; panel * PANEL < first + size; panel++) {
    const others = points + panel * panelBytes;
    let low = splat(0);
    let high = low;
    if (isPlain) {
      for (let at: usize = 0; at < panelBytes; at += 32) {
        const value = splatAt(own + at);
        const lowGap = sub(v128.load(others + at), value);
        const highGap = sub(v128.load(others + at, 16), value);
        low = add(low, mul(lowGap, lowGap));
        high = add(high, mul(highGap, highGap));
      }
    } else {
      let lowShared = low;
      let highShared = low;
      for (let at: usize = 0; at < panelBytes; at += 32) {
        const value = splatAt(own + at);
        const lowGap = sub(v128.load(others + at), value);
        const highGap = sub(v128.load(others + at, 16), value);
        const lowObserved = isObserved(lowGap);
        const highObserved = isObserved(highGap);
        low = add(low, v128.and(v128.pmin<real>(mul(lowGap, lowGap), cap), lowObserved));
        high = add(high, v128.and(v128.pmin<real>(mul(highGap, highGap), cap), highObserved));
        lowShared = add(lowShared, v128.and(one, lowObserved));
        highShared = add(highShared, v128.and(one, highObserved));
      }
      low = div(low, lowShared);
      high = div(high, highShared);
    }
    const worst = splatAt(lanes - REAL);
    if (!v128.any_true(v128.or(v128.le<real>(low, worst), v128.le<real>(high, worst)))) continue;
    v128.store(lanes, low);
    v128.store(lanes, high, 16);
    for (let lane: usize = 0; lane < PANEL; lane++) {
      const other = panel * PANEL + lane;
      const distance = load<real>(lanes + lane * REAL);
      if (other === point || other < first || other >= first + size) continue;
      if (!(distance <= load<real>(lanes - REAL))) continue;
      insert(
        neighbors,
        distances,
        count,
        (other > point ? other - point : other + size - point) as u32,
        distance,
      );
    }
  }

  for (let at = neighbors; at < neighbors + count * 4 && load<i32>(at) >= 0; at += 4) {
    store<u32>(at, (first + ((point - first + load<u32>(at)) % size)) as u32);
  }
}

/** Each task's scratch holds its list's distances and one panel's, with a strip to keep threads' lines apart. */
export function nearest(context: usize, task: usize): void {
  const distances = word(context, Field.distances) + task * (word(context, Field.count) * REAL + 128);
  const first = word(context, Field.firstPoint);
  const span = word(context, Field.endPoint) - first;
  for (let point = share(context, task, span), end = share(context, task + 1, span); point < end; point++) {
    searchGroup(context, first + point, distances);
  }
}
