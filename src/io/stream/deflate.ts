import { Inflate } from 'fflate';
import { concatenate } from './buffers';

/** Deflate expands about 1000-fold at most, so one step cannot take much memory. */
const STEP = { whole: 2 ** 15, start: 2 ** 9 };

/** Unpacks raw deflate step by step, so that the caller can stop at a limit. */
export function* inflated(packed: Uint8Array, step = STEP.whole): Generator<Uint8Array, void> {
  const ready: Uint8Array[] = [];
  const inflater = new Inflate((part) => ready.push(part));
  for (let at = 0; at < packed.length; at += step) {
    inflater.push(packed.subarray(at, at + step), at + step >= packed.length);
    yield* ready.splice(0);
  }
}

/** Enough of the start to hold an array's header, by which the array is chosen or refused before it is unpacked. */
export function inflatedStart(packed: Uint8Array, length = 1024): Uint8Array {
  let start: Uint8Array = new Uint8Array(0);
  for (const part of inflated(packed, STEP.start)) {
    start = concatenate([start, part]);
    if (start.length >= length) break;
  }
  return start.slice(0, length);
}
