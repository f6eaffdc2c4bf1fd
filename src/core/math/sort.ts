// Sorting many items by a number, in linear time.
import { indices } from './random';
import type { Reals } from './robust';

const DIGIT_BITS = 11;
const DIGIT = 2 ** DIGIT_BITS - 1;

/** The indices in rising order of their keys, and among equals in their own. No key is NaN. */
export function orderBy(keys: Reals): Int32Array {
  const { length } = keys;
  // With the sign bit flipped, or all bits of a negative, an f32 sorts as a whole number. Adding 0 turns −0 into 0.
  const singles = new Float32Array(length);
  const bits = new Int32Array(singles.buffer);
  for (let at = 0; at < length; at++) {
    singles[at] = keys[at] + 0;
    bits[at] ^= (bits[at] >> 31) | (1 << 31);
  }
  let [order, next]: Int32Array[] = [indices(length), new Int32Array(length)];
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const starts = new Int32Array(DIGIT + 2);
    for (let at = 0; at < length; at++) starts[((bits[at] >>> shift) & DIGIT) + 1]++;
    for (let digit = 0; digit <= DIGIT; digit++) starts[digit + 1] += starts[digit];
    for (let at = 0; at < length; at++) next[starts[(bits[order[at]] >>> shift) & DIGIT]++] = order[at];
    [order, next] = [next, order];
  }
  for (let first = 0, end = 1; end <= length; end++) {
    if (end < length && bits[order[end]] === bits[order[first]]) continue;
    // Keys that are f32 already have been told apart in full.
    if (end - first > 1 && keys instanceof Float64Array)
      order.subarray(first, end).sort((a, b) => keys[a] - keys[b] || a - b);
    first = end;
  }
  return order;
}
