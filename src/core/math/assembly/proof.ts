// The passes of a whole problem's proof, in f64. solver/proof lays out their arrays, and says what each does.
import { both, total, within } from './curves';

/** The squares of a shorter vector may have underflowed, so its length is not known. */
const LEAST_NORM: f64 = 1e-140;

/** Two values of a vector, or 0 in place of one that lies beyond its end. */
function pairOf(vector: usize, k: usize, length: usize, isSingle: bool): v128 {
  const pair = isSingle
    ? f64x2.promote_low_f32x4(v128.load64_zero(vector + 4 * k))
    : v128.load(vector + 8 * k);
  return k + 1 < length ? pair : f64x2.replace_lane(pair, 1, 0);
}

/** `sizes` ends in 0. `factors` come in as they are hoped for, and go out as the limits allow. */
export function addForces(
  vectors: usize,
  edges: usize,
  length: usize,
  pitch: usize,
  isSingle: bool,
  sizes: usize,
  tails: usize,
  heads: usize,
  limits: usize,
  factors: usize,
  lengths: usize,
  net: usize,
): void {
  for (let edge: usize = 0; edge < edges; edge++, vectors += pitch * (isSingle ? 4 : 8)) {
    let squares = both(0);
    for (let k: usize = 0; k < length; k += 2) {
      const pair = inline.always(pairOf(vectors, k, length, isSingle));
      squares = f64x2.add(squares, f64x2.mul(f64x2.mul(v128.load(sizes + 8 * k), pair), pair));
    }
    const norm = sqrt(total(squares));
    const factor =
      norm > LEAST_NORM ? min(load<f64>(factors + 8 * edge), load<f64>(limits + 8 * edge) / norm) : 0;
    store<f64>(factors + 8 * edge, factor);
    store<f64>(lengths + 8 * edge, factor * norm);
    const times = both(factor);
    const tail = net + 8 * length * load<u32>(tails + 4 * edge);
    const head = net + 8 * length * load<u32>(heads + 4 * edge);
    for (let k: usize = 0; factor !== 0 && k < length; k += 2) {
      const pair = inline.always(pairOf(vectors, k, length, isSingle));
      const force = f64x2.mul(times, f64x2.mul(v128.load(sizes + 8 * k), pair));
      v128.store(tail + 8 * k, f64x2.add(v128.load(tail + 8 * k), force));
      v128.store(head + 8 * k, f64x2.sub(v128.load(head + 8 * k), force));
    }
  }
}

function lossOf(residual: v128, reach: v128, half: v128): v128 {
  const held = within(residual, reach);
  return f64x2.mul(held, f64x2.sub(residual, f64x2.mul(half, held)));
}

/** Returns the loss. Each value of `fitted` becomes the force that its entry requires. */
export function misfits(entries: usize, fitted: usize, length: usize, factor: f64, tau: f64): f64 {
  const times = both(factor);
  const reach = both(tau);
  const half = v128.load64_splat(memory.data<f64>([0.5]));
  let loss = both(0);
  for (let at: usize = 0; at < 8 * length; at += 16) {
    const misfit = f64x2.mul(f64x2.sub(v128.load(entries + at), v128.load(fitted + at)), times);
    const residual = v128.and(misfit, f64x2.eq(misfit, misfit));
    loss = f64x2.add(loss, lossOf(residual, reach, half));
    // All bits set is NaN.
    v128.store(fitted + at, v128.or(within(residual, reach), f64x2.lt(f64x2.abs(misfit), reach)));
  }
  return total(loss);
}

/** Writes the sum of the terms, that of their sizes, and the largest force beyond τ. */
export function dualTerms(
  entries: usize,
  net: usize,
  length: usize,
  share: f64,
  center: f64,
  factor: f64,
  tau: f64,
  low: f64,
  high: f64,
  sums: usize,
): void {
  const shares = both(share);
  const origin = both(center);
  const times = both(factor);
  const reach = both(tau);
  const lows = both(low);
  const highs = both(high);
  const half = v128.load64_splat(memory.data<f64>([0.5]));
  let value = both(0);
  let size = value;
  let largest = value;
  if (length & 1) store<f64>(net + 8 * length, 0);
  for (let at: usize = 0; at < 8 * length; at += 16) {
    const x = f64x2.mul(f64x2.sub(v128.load(entries + at), origin), times);
    const force = f64x2.mul(shares, v128.load(net + at));
    const end = v128.bitselect(lows, highs, f64x2.gt(force, both(0)));
    const atEnd = f64x2.mul(force, end);
    const isSeen = f64x2.eq(x, x);
    const isBeyond = v128.and(isSeen, f64x2.gt(f64x2.abs(force), reach));
    const seen = v128.bitselect(
      f64x2.add(lossOf(f64x2.sub(x, end), reach, half), atEnd),
      f64x2.mul(force, f64x2.sub(x, f64x2.mul(half, force))),
      isBeyond,
    );
    const term = v128.bitselect(seen, atEnd, isSeen);
    value = f64x2.add(value, term);
    size = f64x2.add(size, f64x2.add(f64x2.abs(term), v128.and(f64x2.abs(atEnd), isBeyond)));
    largest = f64x2.pmax(largest, v128.and(f64x2.abs(force), isBeyond));
  }
  store<f64>(sums, total(value));
  store<f64>(sums, total(size), 8);
  store<f64>(sums, max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)), 16);
}
