// The pilot's dense products.
import { Field, STRIP } from './fields';
import { add, clamp, firstItem, mul, share, splat, splatAt, sub, word } from './simd';

/** Adds to a strip, from its byte `first` on. */
function addFrom(strip: usize, first: usize, a: v128, b: v128, c: v128, d: v128): void {
  for (let at = first; at < <usize>STRIP; at += 16)
    v128.store(strip + at, add(v128.load(strip + at), at < 32 ? (at < 16 ? a : b) : at < 48 ? c : d));
}

/** Rows `first` to `end` of left·right, two at a time, summed over inner indices `firstInner` to `endInner`. */
function multiplyRows(
  context: usize,
  first: usize,
  end: usize,
  firstInner: usize,
  endInner: usize,
  out: usize,
): void {
  const pitch = word(context, Field.pitch);
  const rowStep = word(context, Field.leftRowStep);
  const innerStep = word(context, Field.leftInnerStep);
  const left = word(context, Field.left) + firstInner * innerStep;
  const right = word(context, Field.right);
  const adds = word(context, Field.adds);
  for (let row = first; row < end; row += 2) {
    for (let next: usize = 0; next < pitch; next += STRIP) {
      const strip = min(next, pitch - STRIP);
      let a = splat(0);
      let b = a;
      let c = a;
      let d = a;
      let e = a;
      let f = a;
      let g = a;
      let h = a;
      let from = left + row * rowStep;
      const stop = right + endInner * pitch + strip;
      for (let at = right + firstInner * pitch + strip; at < stop; at += pitch, from += innerStep) {
        const upper = splatAt(from);
        const lower = splatAt(from + rowStep);
        let value = v128.load(at);
        a = add(a, mul(upper, value));
        e = add(e, mul(lower, value));
        value = v128.load(at, 16);
        b = add(b, mul(upper, value));
        f = add(f, mul(lower, value));
        value = v128.load(at, 32);
        c = add(c, mul(upper, value));
        g = add(g, mul(lower, value));
        value = v128.load(at, 48);
        d = add(d, mul(upper, value));
        h = add(h, mul(lower, value));
      }
      const target = out + row * pitch + strip;
      if (adds) {
        // A last strip overlaps the one before, whose part must not be added twice.
        const done = next - strip;
        addFrom(target, done, a, b, c, d);
        addFrom(target + pitch, done, e, f, g, h);
        continue;
      }
      v128.store(target, a);
      v128.store(target, b, 16);
      v128.store(target, c, 32);
      v128.store(target, d, 48);
      v128.store(target + pitch, e);
      v128.store(target + pitch, f, 16);
      v128.store(target + pitch, g, 32);
      v128.store(target + pitch, h, 48);
    }
  }
}

function firstPairedRow(context: usize, task: usize): usize {
  return 2 * share(context, task, word(context, Field.rows) / 2);
}

/** Tasks share the rows, or with `splitInner` the inner index, each then writing a whole partial product. */
export function multiply(context: usize, task: usize): void {
  const rows = word(context, Field.rows);
  const inner = word(context, Field.inner);
  const out = word(context, Field.out);
  if (word(context, Field.splitInner)) {
    const partial = out + task * rows * word(context, Field.pitch);
    multiplyRows(context, 0, rows, share(context, task, inner), share(context, task + 1, inner), partial);
  } else {
    multiplyRows(context, firstPairedRow(context, task), firstPairedRow(context, task + 1), 0, inner, out);
  }
}

/** Adds the partial products into the first. */
export function addParts(context: usize, task: usize): void {
  const bytes = word(context, Field.rows) * word(context, Field.pitch);
  const out = word(context, Field.out);
  const first = out + 16 * share(context, task, bytes / 16);
  const end = out + 16 * share(context, task + 1, bytes / 16);
  for (let offset = bytes; offset < bytes * word(context, Field.tasks); offset += bytes)
    for (let at = first; at < end; at += 16) v128.store(at, add(v128.load(at), v128.load(at + offset)));
}

/** Each task writes two rows to `table`: its sums of the squares of the factor at `left`, and the same under the first list's weights. */
export function sumSquares(context: usize, task: usize): void {
  const bytes: usize = 2 * STRIP;
  const sums = word(context, Field.table) + 2 * task * bytes;
  const first = firstItem(context, task);
  const end = firstItem(context, task + 1);
  const factor = word(context, Field.left);
  const weights = word(context, Field.longFirst);
  for (let at: usize = 0; at < 2 * bytes; at += 16) v128.store(sums + at, splat(0));
  for (let row = first; row < end; row++) {
    const weight = splatAt(weights + 4 * row);
    for (let at: usize = 0; at < bytes; at += 16) {
      const value = v128.load(factor + row * bytes + at);
      const square = mul(value, value);
      v128.store(sums + at, add(v128.load(sums + at), square));
      v128.store(sums + bytes + at, add(v128.load(sums + bytes + at), mul(weight, square)));
    }
  }
}

/** Shrinks the factor at `left` by the floors and caps at `right`. Each task writes the three rows of its peaks to `table`. */
export function shrinkFactor(context: usize, task: usize): void {
  const bytes: usize = 2 * STRIP;
  const peaks = word(context, Field.table) + 3 * task * bytes;
  const factor = word(context, Field.left);
  const bounds = word(context, Field.right);
  const end = factor + firstItem(context, task + 1) * bytes;
  for (let at: usize = 0; at < 3 * bytes; at += 16) v128.store(peaks + at, splat(0));
  for (let row = factor + firstItem(context, task) * bytes; row < end; row += bytes) {
    for (let at: usize = 0; at < bytes; at += 16) {
      const held = clamp(v128.load(row + at), v128.load(bounds + bytes + at));
      const value = sub(held, clamp(held, v128.load(bounds + at)));
      v128.store(row + at, value);
      const size = f32x4.abs(value);
      const first = v128.load(peaks + at);
      const second = peaks + bytes + at;
      const count = second + bytes;
      v128.store(peaks + at, f32x4.pmax(first, size));
      v128.store(second, f32x4.pmax(v128.load(second), f32x4.pmin(first, size)));
      v128.store(count, add(v128.load(count), v128.and(splat(1), f32x4.gt(size, splat(0)))));
    }
  }
}
