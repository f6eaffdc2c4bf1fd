// A sketch's part in normalising: its formula, and the sums that fit its numbers. These run in f32 only.
import { Curve } from '../../../math/assembly/curve-names';
import { Field } from './fields';
import {
  add,
  clamp,
  div,
  firstItem,
  isObserved,
  mul,
  scalar,
  splat,
  splatAt,
  sub,
  total,
  word,
} from './simd';

/** To base 2, of values above 0. */
function logsOf(value: v128): v128 {
  const one = splat(1);
  // The bits of √½, so that the rest lies between that and √2.
  const exponent = i32x4.shr_s(i32x4.sub(value, i32x4.splat(0x3f3504f3)), 23);
  const rest = i32x4.sub(value, i32x4.shl(exponent, 23));
  const ratio = div(sub(rest, one), add(rest, one));
  const x = mul(ratio, ratio);
  const series = add(
    add(one, mul(x, splat(1.0 / 3))),
    mul(mul(x, x), add(splat(1.0 / 5), mul(x, splat(1.0 / 7)))),
  );
  return add(f32x4.convert_i32x4_s(exponent), mul(mul(ratio, splat(2 / Math.LN2)), series));
}

/** Each axis's first list holds its depths, and its second its levels. It writes to `table`, which is X or Y. */
export function mapCells(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const data = word(context, Field.data);
  const out = word(context, Field.table);
  const depths = word(context, Field.shortFirst);
  const levels = word(context, Field.shortSecond);
  const curve = word(context, Field.terms) as Curve;
  const isProduct = word(context, Field.isProduct);
  const offset = splat(scalar(context, Field.offset));
  const center = splat(scalar(context, Field.center));
  const gain = splat(scalar(context, Field.gain));
  const cap = splat(scalar(context, Field.cap));
  for (let row = firstItem(context, task), end = firstItem(context, task + 1); row < end; row++) {
    const depth = splatAt(word(context, Field.longFirst) + row * 4);
    const level = splatAt(word(context, Field.longSecond) + row * 4);
    for (let column: usize = 0, at = row * pitch; column < pitch; column += 16, at += 16) {
      const x = v128.load(data + at);
      let value = div(x, mul(depth, v128.load(depths + column)));
      if (curve === Curve.log) value = logsOf(add(value, offset));
      if (curve === Curve.root) value = f32x4.sqrt(value);
      const own = v128.load(levels + column);
      value = sub(value, isProduct ? mul(level, own) : add(level, own));
      v128.store(out + at, v128.bitselect(clamp(mul(sub(value, center), gain), cap), x, isObserved(x)));
    }
  }
}

/**
 * Each axis's lists hold its levels or factors, its shares and its weights. The sums and totals go in `table`: a pair for each
 * row, or with `splitInner` two rows for each task.
 */
export function sumMargin(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const y = word(context, Field.out);
  const numbers = word(context, Field.shortFirst);
  const shares = word(context, Field.shortSecond);
  const weights = word(context, Field.shortThird);
  const isProduct = word(context, Field.isProduct);
  const isDown = word(context, Field.splitInner);
  const limit = splat(scalar(context, Field.tau));
  const sums = word(context, Field.table) + 2 * task * pitch;
  const totals = sums + pitch;
  for (let at = sums; isDown && at < totals + pitch; at += 16) v128.store(at, splat(0));
  for (let row = firstItem(context, task), end = firstItem(context, task + 1); row < end; row++) {
    const number = splatAt(word(context, Field.longFirst) + row * 4);
    const share = splatAt(word(context, Field.longSecond) + row * 4);
    const weight = splatAt(word(context, Field.longThird) + row * 4);
    let sum = splat(0);
    let all = sum;
    for (let column: usize = 0, at = y + row * pitch; column < pitch; column += 16, at += 16) {
      const cell = v128.load(at);
      const own = v128.load(numbers + column);
      const observed = isObserved(cell);
      const term = v128.and(
        isProduct
          ? f32x4.pmin(cell, f32x4.pmax(limit, mul(number, own)))
          : clamp(sub(cell, add(number, own)), limit),
        observed,
      );
      if (isDown) {
        v128.store(sums + column, add(v128.load(sums + column), mul(term, share)));
        v128.store(totals + column, add(v128.load(totals + column), v128.and(weight, observed)));
      } else {
        sum = add(sum, mul(term, v128.load(shares + column)));
        all = add(all, v128.and(v128.load(weights + column), observed));
      }
    }
    if (isDown) continue;
    store<f32>(word(context, Field.table) + 8 * row, total(sum) as f32);
    store<f32>(word(context, Field.table) + 8 * row, total(all) as f32, 4);
  }
}
