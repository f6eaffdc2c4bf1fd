// The pilot's vectors. Their lengths are multiples of 4.

export function dot(a: usize, b: usize, length: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (let at: usize = 0; at < 8 * length; at += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(a + at), v128.load(b + at)));
    high = f64x2.add(high, f64x2.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  low = f64x2.add(low, high);
  return f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
}

export function addTimes(to: usize, from: usize, length: usize, factor: f64): void {
  const times = f64x2.splat(factor);
  for (let at: usize = 0; at < 8 * length; at += 32) {
    v128.store(to + at, f64x2.add(v128.load(to + at), f64x2.mul(times, v128.load(from + at))));
    v128.store(to + at, f64x2.add(v128.load(to + at, 16), f64x2.mul(times, v128.load(from + at, 16))), 16);
  }
}

/** Takes from each value the product of a row of each of two factors, over their first `quads`. Those are f32. */
export function lessProducts(
  values: usize,
  count: usize,
  quads: usize,
  lefts: usize,
  leftRows: usize,
  leftWidth: usize,
  rights: usize,
  rightRows: usize,
  rightWidth: usize,
): void {
  for (let slot: usize = 0; slot < count; slot++) {
    const a = lefts + leftWidth * 4 * load<u32>(leftRows + 4 * slot);
    const b = rights + rightWidth * 4 * load<u32>(rightRows + 4 * slot);
    let sum = f32x4.splat(0);
    for (let at: usize = 0; at < quads * 16; at += 16)
      sum = f32x4.add(sum, f32x4.mul(v128.load(a + at), v128.load(b + at)));
    sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
    store<f64>(
      values + 8 * slot,
      load<f64>(values + 8 * slot) - (f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1)),
    );
  }
}
