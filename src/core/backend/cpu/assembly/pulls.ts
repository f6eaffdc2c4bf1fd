// A sketch's Y, cell by cell: filled with blocks, and pulled towards the data. These run in f32 only.
import { Field } from './fields';
import { add, clamp, div, firstItem, isObserved, mul, scalar, splat, splatAt, sub, word } from './simd';

/** Each axis's first list holds its items' offsets in the table. */
export function fillBlocks(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const offsets = word(context, Field.shortFirst);
  for (let row = firstItem(context, task), end = firstItem(context, task + 1); row < end; row++) {
    const values = word(context, Field.table) + load<u32>(word(context, Field.longFirst) + row * 4);
    const y = word(context, Field.out) + row * pitch;
    for (let at: usize = 0; at < pitch; at += 4)
      store<u32>(y + at, load<u32>(values + load<u32>(offsets + at)));
  }
}

/** Each axis's first list holds its noise, and its second its weights. */
export function pullCells(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const data = word(context, Field.data);
  const y = word(context, Field.out);
  const noises = word(context, Field.shortFirst);
  const weights = word(context, Field.shortSecond);
  const gain = splat(scalar(context, Field.gain));
  const fades = scalar(context, Field.fade) < Infinity;
  for (let row = firstItem(context, task), end = firstItem(context, task + 1); row < end; row++) {
    const rowNoise = splatAt(word(context, Field.longFirst) + row * 4);
    const limit = mul(rowNoise, splat(scalar(context, Field.tau)));
    const fade = mul(rowNoise, splat(scalar(context, Field.fade)));
    const weight = splatAt(word(context, Field.longSecond) + row * 4);
    for (let column: usize = 0, at = row * pitch; column < pitch; column += 16, at += 16) {
      const x = v128.load(data + at);
      const fit = v128.load(y + at);
      const noise = v128.load(noises + column);
      const residual = sub(x, fit);
      let pull = mul(gain, clamp(residual, mul(limit, noise)));
      if (fades) {
        const start = mul(fade, noise);
        const fading = div(start, f32x4.pmax(start, f32x4.abs(residual)));
        pull = mul(pull, mul(fading, fading));
      }
      const pulled = add(fit, v128.and(pull, isObserved(x)));
      v128.store(y + at, mul(pulled, mul(weight, v128.load(weights + column))));
    }
  }
}

/** The table has `count` entries, and `gain` of them for each unit of the residual. */
export function pullByTable(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const data = word(context, Field.data);
  const y = word(context, Field.out);
  const table = word(context, Field.table);
  const stepsPerUnit = splat(scalar(context, Field.gain));
  const middle = (scalar(context, Field.count) - 1) / 2;
  const reach = splat(middle);
  // Adding 2²³ leaves the nearest whole number in the low bits.
  const rounding = splat(8388608 + middle);
  const lowBits = i32x4.splat(0xffff);
  for (
    let at = firstItem(context, task) * pitch, end = firstItem(context, task + 1) * pitch;
    at < end;
    at += 16
  ) {
    const x = v128.load(data + at);
    const fit = v128.load(y + at);
    const observed = isObserved(x);
    const steps = clamp(v128.and(mul(sub(x, fit), stepsPerUnit), observed), reach);
    const offsets = i32x4.shl(v128.and(add(steps, rounding), lowBits), 2);
    let pull = splatAt(table + i32x4.extract_lane(offsets, 0));
    pull = v128.load32_lane(table + i32x4.extract_lane(offsets, 1), pull, 1);
    pull = v128.load32_lane(table + i32x4.extract_lane(offsets, 2), pull, 2);
    pull = v128.load32_lane(table + i32x4.extract_lane(offsets, 3), pull, 3);
    v128.store(y + at, add(fit, v128.and(pull, observed)));
  }
}
