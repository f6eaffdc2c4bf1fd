// A sketch's tallies: four sums for each item and each run of the other axis's items. These run in f32 only.
// The long axis's first list holds the runs' members, and its second their starts. The sums go in the table.
import { Field, STRIP } from './fields';
import { add, BLOCK, div, firstRow, isObserved, mul, scalar, share, splat, sub, word } from './simd';
import { blockToTile, tileOf } from './tiles';

// The places of `TERMS`.
const VALUES: usize = 0;
const POWERS: usize = 1;

/** Sums one run for the four items from `item` on. Their cells of member m lie m·stride after `x` and `y`. */
function tallyRun(context: usize, run: usize, item: usize, x: usize, y: usize, stride: usize): void {
  const members = word(context, Field.longFirst);
  const first = members + 4 * load<u32>(word(context, Field.longSecond) + run * 4);
  const end = members + 4 * load<u32>(word(context, Field.longSecond) + run * 4, 4);
  const terms = word(context, Field.terms);
  const one = splat(1);
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  if (terms === VALUES) {
    const origin = v128.load(y + load<u32>(first) * stride);
    for (let member = first; member < end; member += 4) {
      const at = load<u32>(member) * stride;
      const value = v128.load(y + at);
      const observed = isObserved(v128.load(x + at));
      const offset = v128.and(sub(value, origin), observed);
      a = add(a, value);
      b = add(b, v128.and(one, observed));
      c = add(c, offset);
      d = add(d, mul(offset, offset));
    }
    const shift = div(c, f32x4.pmax(b, one));
    d = sub(d, mul(shift, c));
    c = add(origin, shift);
  } else if (terms === POWERS) {
    for (let member = first; member < end; member += 4) {
      const value = v128.load(y + load<u32>(member) * stride);
      const square = mul(value, value);
      a = add(a, value);
      b = add(b, square);
      c = add(c, mul(square, value));
      d = add(d, mul(square, square));
    }
  } else {
    const cap = splat(scalar(context, Field.cap));
    for (let member = first; member < end; member += 4) {
      const at = load<u32>(member) * stride;
      const residual = sub(v128.load(x + at), v128.load(y + at));
      const observed = isObserved(residual);
      const size = v128.and(f32x4.pmin(f32x4.abs(residual), cap), observed);
      a = add(a, v128.and(one, observed));
      b = add(b, size);
      c = add(c, mul(size, size));
    }
  }
  const step = 16 * word(context, Field.count);
  const target = word(context, Field.table) + item * step + 16 * run;
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(target, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  v128.store(target + step, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  v128.store(target + 2 * step, v128.shuffle<f64>(highAb, highCd, 0, 2));
  v128.store(target + 3 * step, v128.shuffle<f64>(highAb, highCd, 1, 3));
}

export function tallyRows(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const x = tileOf(context, task, 0);
  const y = tileOf(context, task, 1);
  for (let row = firstRow(context, task), end = firstRow(context, task + 1); row < end; row += BLOCK) {
    blockToTile(word(context, Field.data) + row * pitch, pitch, x);
    blockToTile(word(context, Field.out) + row * pitch, pitch, y);
    for (let run: usize = 0; run < word(context, Field.count); run++) {
      for (let at: usize = 0; at < (STRIP as usize); at += 16)
        tallyRun(context, run, row + at / 4, x + at, y + at, STRIP);
    }
  }
}

export function tallyColumns(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const x = word(context, Field.data);
  const y = word(context, Field.out);
  const runs = word(context, Field.count);
  for (let run = share(context, task, runs), end = share(context, task + 1, runs); run < end; run++) {
    for (let at: usize = 0; at < pitch; at += 16) tallyRun(context, run, at / 4, x + at, y + at, pitch);
  }
}
