// The sums of a pass over lists of entries, four columns at a time. The CPU backend runs this on its threads, and the host alone.
// backend/lists.ts makes the arrays.
import { PLANES, SUMS, TAIL_REACH, TAIL_STEPS, Terms } from './list-names';

/** a + b·c. */
function plus(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(a, f32x4.mul(b, c));
}

/** In every lane. */
function dotOf(a: usize, b: usize, bytes: usize): v128 {
  let sum = f32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) sum = plus(sum, v128.load(a + at), v128.load(b + at));
  sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
  return f32x4.add(sum, v128.shuffle<f32>(sum, sum, 1, 0, 3, 2));
}

/** The cost and the mean at one place in the table, and then at another. */
function tailsAt(first: usize, second: usize, place: v128): v128 {
  const below = v128.load64_lane(second, v128.load64_zero(first), 1);
  const above = v128.load64_lane(second + 8, v128.load64_zero(first + 8), 1);
  return plus(below, f32x4.sub(place, f32x4.floor(place)), f32x4.sub(above, below));
}

export function sumPieces(
  first: usize,
  end: usize,
  pieces: usize,
  others: usize,
  values: usize,
  tail: usize,
  settings: usize,
  levels: usize,
  shares: usize,
  across: usize,
  sums: usize,
): void {
  const terms = load<i32>(settings);
  const pitch: usize = 4 * load<usize>(settings, 4);
  const limit = v128.load32_splat(settings, 8);
  const low = load<f32>(settings, 16);
  const high = load<f32>(settings, 20);
  const one = f32x4.splat(1);
  const reach = f32x4.splat(TAIL_REACH as f32);
  for (let piece = first; piece < end; piece++) {
    const item = load<usize>(pieces + 8 * piece);
    const stop: usize = 4 * load<usize>(pieces + 8 * piece, 12);
    for (let lane: usize = 0; lane < pitch; lane += 16) {
      let losses = f32x4.splat(0);
      let squares = losses;
      let pulls = losses;
      let masses = losses;
      let logs = losses;
      for (let at: usize = 4 * load<usize>(pieces + 8 * piece, 4); at < stop; at += 4) {
        const value = load<f32>(values + at);
        const row = across + PLANES * pitch * load<usize>(others + at);
        let mean = v128.load(row + lane);
        const factor = v128.load(row + lane + pitch);
        let log = v128.load(row + lane + 2 * pitch);
        let residual = f32x4.splat(value);
        if (terms === Terms.products) {
          losses = plus(losses, residual, mean);
          squares = plus(squares, residual, factor);
          pulls = plus(pulls, residual, log);
          continue;
        }
        let weight = factor;
        if (terms === Terms.pulls) {
          mean = dotOf(shares + pitch * item, row, pitch);
          weight = v128.load32_splat(settings, 12);
          residual = f32x4.sub(residual, log);
        }
        residual = f32x4.sub(f32x4.sub(residual, v128.load32_splat(levels + 4 * item)), mean);
        const within = f32x4.pmin(f32x4.pmax(residual, f32x4.neg(limit)), limit);
        let pull = f32x4.mul(weight, within);
        let loss = f32x4.mul(pull, f32x4.sub(f32x4.add(residual, residual), within));
        let square = f32x4.mul(pull, within);
        if (value <= low || value >= high) {
          const root = f32x4.sqrt(weight);
          const signed = value >= high ? root : f32x4.neg(root);
          const z = f32x4.sub(f32x4.mul(residual, signed), f32x4.mul(v128.load32_splat(settings, 24), root));
          const near = f32x4.pmin(f32x4.pmin(z, f32x4.mul(limit, root)), reach);
          const place = f32x4.mul(
            f32x4.pmax(f32x4.add(near, reach), f32x4.splat(0)),
            f32x4.splat(TAIL_STEPS as f32),
          );
          const steps = i32x4.add(i32x4.splat(tail as i32), i32x4.shl(i32x4.trunc_sat_f32x4_s(place), 3));
          const front = tailsAt(
            i32x4.extract_lane(steps, 0),
            i32x4.extract_lane(steps, 1),
            v128.shuffle<f32>(place, place, 0, 0, 1, 1),
          );
          const back = tailsAt(
            i32x4.extract_lane(steps, 2),
            i32x4.extract_lane(steps, 3),
            v128.shuffle<f32>(place, place, 2, 2, 3, 3),
          );
          const beyond = v128.shuffle<f32>(front, back, 1, 3, 5, 7);
          loss = plus(
            v128.shuffle<f32>(front, back, 0, 2, 4, 6),
            f32x4.sub(z, near),
            f32x4.add(beyond, beyond),
          );
          square = plus(one, near, beyond);
          pull = f32x4.mul(signed, beyond);
          weight = f32x4.mul(f32x4.mul(weight, beyond), f32x4.sub(beyond, near));
          log = f32x4.splat(0);
        }
        if (terms === Terms.pulls) {
          loss = f32x4.mul(factor, mean);
          pull = f32x4.mul(factor, pull);
          weight = factor;
          log = v128.and(one, f32x4.eq(residual, within));
        }
        losses = f32x4.add(losses, loss);
        squares = f32x4.add(squares, square);
        pulls = f32x4.add(pulls, pull);
        masses = f32x4.add(masses, weight);
        logs = f32x4.add(logs, log);
      }
      const to = sums + SUMS * pitch * piece + lane;
      v128.store(to, losses);
      v128.store(to + pitch, squares);
      v128.store(to + 2 * pitch, pulls);
      v128.store(to + 3 * pitch, masses);
      v128.store(to + 4 * pitch, logs);
    }
  }
}
