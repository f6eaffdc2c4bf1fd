// The nearest neighbours of each point in its group. Points are stored in panels: two vectors of them side by
// side, coordinate after coordinate.
import { Field } from './fields';
import { real } from './real';
import { add, div, isObserved, LANES, mul, REAL, scalar, share, splat, splatAt, sub, word } from './simd';

const PANEL: usize = 2 * LANES;

/** No candidate: an infinite distance, and the last of all places. */
const NONE: u64 = ((<u64>0x7f800000) << 32) | 0xffffffff;

/** Puts a key that is less than the last into a rising list. A key is a distance's bits, then how far after the point it comes. */
function insert(list: usize, count: usize, key: u64): void {
  let at = list + 8 * (count - 1);
  for (; at > list && load<u64>(at - 8) > key; at -= 8) store<u64>(at, load<u64>(at - 8));
  store<u64>(at, key);
}

function searchGroup(context: usize, point: usize, list: usize): void {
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
  const lanes = list + 8 * count;
  for (let at = list; at < lanes; at += 8) store<u64>(at, NONE);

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
    let near = i32x4.bitmask(v128.le<real>(low, worst)) | (i32x4.bitmask(v128.le<real>(high, worst)) << 4);
    if (near === 0) continue;
    v128.store(lanes, low);
    v128.store(lanes, high, 16);
    for (; near !== 0; near &= near - 1) {
      const lane: usize = ctz(near);
      const other = panel * PANEL + lane;
      if (other === point || other < first || other >= first + size) continue;
      const after = other > point ? other - point : other + size - point;
      const key = ((load<u32>(lanes + lane * REAL) as u64) << 32) | (after as u64);
      if (key < load<u64>(lanes - 8)) insert(list, count, key);
    }
  }

  for (let slot: usize = 0; slot < count; slot++) {
    const after: usize = load<u32>(list + 8 * slot);
    const isFound = load<u64>(list + 8 * slot) !== NONE;
    store<i32>(neighbors + 4 * slot, isFound ? ((first + ((point - first + after) % size)) as i32) : -1);
  }
}

/** Each task's scratch holds its list and one panel's distances, with a strip to keep threads' lines apart. */
export function nearest(context: usize, task: usize): void {
  const list = word(context, Field.distances) + task * (word(context, Field.count) * 8 + 128);
  const first = word(context, Field.firstPoint);
  const span = word(context, Field.endPoint) - first;
  for (let point = share(context, task, span), end = share(context, task + 1, span); point < end; point++) {
    searchGroup(context, first + point, list);
  }
}
