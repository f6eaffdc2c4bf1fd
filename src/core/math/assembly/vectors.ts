// Long vectors of f64, whose length is a multiple of 4.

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
