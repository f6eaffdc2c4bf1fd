// Points as the kernels compare them: in panels of eight, coordinate after coordinate, so that one point meets eight
// others at once. Everything is f32.

/** Bytes of one coordinate of a panel. */
export const LINE: usize = 32;

/** Where a point's first coordinate lies. The next lies a line further on. */
export function placeOf(panels: usize, point: usize, width: usize): usize {
  return panels + (point >> 3) * width * LINE + (point & 7) * 4;
}

/** Writes the squared distances from `point`, a plain row, to the `count` points of the panels and their padding. */
export function measure(point: usize, width: usize, panels: usize, count: usize, distances: usize): void {
  const end = point + 4 * width;
  for (let at = panels, to = distances; to < distances + 4 * count; to += LINE) {
    let low = f32x4.splat(0);
    let high = low;
    for (let from = point; from < end; from += 4, at += LINE) {
      const value = v128.load32_splat(from);
      const lowGap = f32x4.sub(v128.load(at), value);
      const highGap = f32x4.sub(v128.load(at, 16), value);
      low = f32x4.add(low, f32x4.mul(lowGap, lowGap));
      high = f32x4.add(high, f32x4.mul(highGap, highGap));
    }
    v128.store(to, low);
    v128.store(to, high, 16);
  }
}

/** Multiplies each distance by mass / (mass + weight), which makes it the cost of joining, for each unit of weight. */
export function toCosts(distances: usize, masses: usize, count: usize, weight: f32): void {
  const added = f32x4.splat(weight);
  for (let at: usize = 0; at < 4 * count; at += 16) {
    const mass = v128.load(masses + at);
    v128.store(distances + at, f32x4.div(f32x4.mul(v128.load(distances + at), mass), f32x4.add(mass, added)));
  }
}

/** The first of the least values, if it is below `bound`, or else `otherwise`. It overwrites the padding. */
export function leastBelow(values: usize, count: usize, bound: f32, otherwise: usize): usize {
  v128.store(values + 4 * count, f32x4.splat(Infinity));
  let lows = f32x4.splat(bound);
  for (let at: usize = 0; at < 4 * count; at += 16) lows = f32x4.pmin(lows, v128.load(values + at));
  lows = f32x4.pmin(lows, v128.shuffle<f32>(lows, lows, 2, 3, 0, 1));
  lows = f32x4.pmin(lows, v128.shuffle<f32>(lows, lows, 1, 0, 3, 2));
  if (!(f32x4.extract_lane(lows, 0) < bound)) return otherwise;
  let first: usize = 0;
  while (!v128.any_true(f32x4.eq(v128.load(values + 4 * first), lows))) first += 4;
  return first + ctz(i32x4.bitmask(f32x4.eq(v128.load(values + 4 * first), lows)));
}
