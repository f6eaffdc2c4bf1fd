// The peaks of a factor, from those of its parts.
import { type Peaks, SKETCH_WIDTH } from './backend';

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
