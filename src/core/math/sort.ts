// Sorting many items by a number, in linear time.
import { indices } from './random';
import type { Reals } from './robust';

const DIGIT_BITS = 11;
const DIGIT = 2 ** DIGIT_BITS - 1;

function isRising(keys: Reals, order: Int32Array, first: number, end: number): boolean {
  for (let at = first + 1; at < end; at++) if (keys[order[at]] < keys[order[at - 1]]) return false;
  return true;
}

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
    // These are equal as f32.
    if (!isRising(keys, order, first, end))
      order.subarray(first, end).sort((a, b) => keys[a] - keys[b] || a - b);
    first = end;
  }
  return order;
}
