// The peaks of a factor, from those of its parts.
import { type Peaks, type Shrinkage, SKETCH_WIDTH } from './backend';

/** A kernel writes this many rows for each part, in the order of `Peaks`. */
export const PEAK_ROWS = 3;

export const noPeaks = (): Peaks => [
  new Float32Array(SKETCH_WIDTH),
  new Float32Array(SKETCH_WIDTH),
  new Float32Array(SKETCH_WIDTH),
];

export function joinPeaks(parts: ArrayLike<number>): Peaks {
  const [first, second, counts] = noPeaks();
  for (let at = 0; at < parts.length; at += PEAK_ROWS * SKETCH_WIDTH) {
    for (let k = 0; k < SKETCH_WIDTH; k++) {
      second[k] = Math.max(second[k], Math.min(first[k], parts[at + k]), parts[at + SKETCH_WIDTH + k]);
      first[k] = Math.max(first[k], parts[at + k]);
      counts[k] += parts[at + 2 * SKETCH_WIDTH + k];
    }
  }
  return [first, second, counts];
}

/** `Sketch.shrink`, for a factor that is on the host. */
export function shrinkOnHost(factor: Float32Array, { floors, caps }: Shrinkage): Peaks {
  const [first, second, counts] = noPeaks();
  for (let at = 0; at < factor.length; at++) {
    const k = at % SKETCH_WIDTH;
    const size = Math.max(0, Math.min(Math.abs(factor[at]), caps[k]) - floors[k]);
    factor[at] = Math.sign(factor[at]) * size;
    second[k] = Math.max(second[k], Math.min(first[k], size));
    first[k] = Math.max(first[k], size);
    counts[k] += Math.sign(size);
  }
  return [first, second, counts];
}
