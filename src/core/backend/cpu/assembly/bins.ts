// Sorts a sketch's X into bins, block by block. It runs in f32 only.
import { BIN_STEPS } from '../../constants';
import { Field } from './fields';
import { add, div, firstItem, mul, scalar, splat, sub, word } from './simd';

function count(bins: usize, block: u32, steps: i32, step: u32, x: f32): void {
  if (F32.isNaN(x)) return;
  const at = bins + 16 * ((block >> 2) * steps + step / <u32>BIN_STEPS);
  v128.store(at, i64x2.add(v128.load(at), i64x2.replace_lane(i64x2.splat(1), 1, step % <u32>BIN_STEPS)));
}

/**
 * Each axis's first list holds its items' offsets in the table of middles. Each task has `inner` bins of its own in `out`, and each
 * bin two i64: its cells, and the sum of their steps.
 */
export function binBlocks(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const table = word(context, Field.table);
  const offsets = word(context, Field.shortFirst);
  const size = word(context, Field.count) as i32;
  const bytes = 16 * word(context, Field.inner);
  const bins = word(context, Field.out) + task * bytes;
  const half = splat((BIN_STEPS * (size - 1)) / 2);
  const width = splat(scalar(context, Field.tau));
  for (let at = bins; at < bins + bytes; at += 16) v128.store(at, splat(0));
  for (let row = firstItem(context, task), end = firstItem(context, task + 1); row < end; row++) {
    const first = v128.load32_splat(word(context, Field.longFirst) + row * 4);
    const data = word(context, Field.data) + row * pitch;
    for (let at: usize = 0; at < pitch; at += 16) {
      const blocks = i32x4.add(first, v128.load(offsets + at));
      const a = i32x4.extract_lane(blocks, 0);
      const b = i32x4.extract_lane(blocks, 1);
      const c = i32x4.extract_lane(blocks, 2);
      const d = i32x4.extract_lane(blocks, 3);
      const x = v128.load(data + at);
      const away = sub(
        x,
        f32x4(load<f32>(table + a), load<f32>(table + b), load<f32>(table + c), load<f32>(table + d)),
      );
      const steps = i32x4.add(
        i32x4.trunc_sat_f32x4_s(f32x4.nearest(mul(half, div(away, add(width, f32x4.abs(away)))))),
        i32x4.splat((<i32>BIN_STEPS * (size - 1)) / 2),
      );
      count(bins, a, size, i32x4.extract_lane(steps, 0), f32x4.extract_lane(x, 0));
      count(bins, b, size, i32x4.extract_lane(steps, 1), f32x4.extract_lane(x, 1));
      count(bins, c, size, i32x4.extract_lane(steps, 2), f32x4.extract_lane(x, 2));
      count(bins, d, size, i32x4.extract_lane(steps, 3), f32x4.extract_lane(x, 3));
    }
  }
}
