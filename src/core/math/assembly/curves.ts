// Logarithms and powers of 2 on pairs of f64, to within a few units in the last place. NaN stays NaN.

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function within(value: v128, limit: v128): v128 {
  return f64x2.pmin(f64x2.pmax(value, f64x2.neg(limit)), limit);
}

/** a + b·c. */
function plus(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

// Constants are loaded, since the engine would build each anew in every turn of a loop.
const ODD_INVERSES = memory.data<f64>([
  1,
  1.0 / 3,
  1.0 / 5,
  1.0 / 7,
  1.0 / 9,
  1.0 / 11,
  1.0 / 13,
  1.0 / 15,
  1.0 / 17,
  1.0 / 19,
]);
const INVERSE_FACTORIALS = memory.data<f64>([
  1,
  1,
  0.5,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800,
]);

function linear(x: v128, terms: usize): v128 {
  return plus(v128.load64_splat(terms), v128.load64_splat(terms, 8), x);
}

/** Terms are paired, since one long chain would leave the processor waiting. */
function cubic(x: v128, square: v128, terms: usize): v128 {
  return plus(linear(x, terms), linear(x, terms + 16), square);
}

/** Adding it leaves a whole number in the low bits. */
const WHOLE: f64 = 4503599627370496;

enum Named {
  one,
  half,
  whole,
  biased,
  tiny,
  tinyShift,
  mostPower,
  leastPower,
  ln2,
  twiceLog2e,
}
const NAMED = memory.data<f64>([
  1,
  0.5,
  WHOLE,
  WHOLE + 1023,
  1e-300,
  52,
  1100,
  -1100,
  Math.LN2,
  2 / Math.LN2,
]);
/** The bits of 1 less those of √½. */
const TO_ROOT = memory.data<u64>([0x00095f619980c433]);

function named(name: Named): v128 {
  return v128.load64_splat(NAMED + 8 * name);
}

/** Of values above 0. */
export function logsOf(value: v128): v128 {
  const one = named(Named.one);
  let normal = value;
  let bias = named(Named.biased);
  const isTiny = f64x2.lt(value, named(Named.tiny));
  if (v128.any_true(isTiny)) {
    normal = v128.bitselect(f64x2.mul(value, named(Named.whole)), value, isTiny);
    bias = f64x2.add(bias, v128.and(named(Named.tinyShift), isTiny));
  }
  // The rest lies between √½ and √2.
  const exponent = i64x2.shr_u(i64x2.add(normal, v128.load64_splat(TO_ROOT)), 52);
  const rest = i64x2.sub(normal, i64x2.sub(i64x2.shl(exponent, 52), one));
  const ratio = f64x2.div(f64x2.sub(rest, one), f64x2.add(rest, one));
  const x = f64x2.mul(ratio, ratio);
  const square = f64x2.mul(x, x);
  const fourth = f64x2.mul(square, square);
  let series = plus(cubic(x, square, ODD_INVERSES + 32), linear(x, ODD_INVERSES + 64), fourth);
  series = plus(cubic(x, square, ODD_INVERSES), series, fourth);
  const whole = f64x2.sub(v128.or(exponent, named(Named.whole)), bias);
  return v128.or(plus(whole, f64x2.mul(ratio, named(Named.twiceLog2e)), series), f64x2.ne(value, value));
}

function wholePowers(whole: v128): v128 {
  return i64x2.shl(f64x2.add(whole, named(Named.biased)), 52);
}

export function powersOf(value: v128): v128 {
  const held = f64x2.pmin(f64x2.pmax(value, named(Named.leastPower)), named(Named.mostPower));
  const whole = f64x2.nearest(held);
  const x = f64x2.mul(f64x2.sub(held, whole), named(Named.ln2));
  const square = f64x2.mul(x, x);
  const fourth = f64x2.mul(square, square);
  let series = plus(cubic(x, square, INVERSE_FACTORIALS + 64), linear(x, INVERSE_FACTORIALS + 96), fourth);
  series = plus(cubic(x, square, INVERSE_FACTORIALS + 32), series, fourth);
  series = plus(cubic(x, square, INVERSE_FACTORIALS), series, fourth);
  // In two steps, since one factor cannot hold every power that is finite.
  const half = f64x2.nearest(f64x2.mul(whole, named(Named.half)));
  return f64x2.mul(f64x2.mul(series, wholePowers(half)), wholePowers(f64x2.sub(whole, half)));
}
