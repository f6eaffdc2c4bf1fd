// A rating at an end of its scale says only that the liking lay beyond that end. Without this, the users who reach an end would
// seem to have milder tastes than the rest, and would make clusters of their own.
import type { Scale } from '../backend/backend';
import { TAIL_REACH, TAIL_STEPS } from '../math/assembly/list-names';

/** The mean of what a standard normal value has beyond z. */
function excessOver(tail: Float32Array, z: number): number {
  if (z > TAIL_REACH) return 0;
  const place = Math.max(0, z + TAIL_REACH) * TAIL_STEPS;
  const at = 2 * Math.floor(place);
  const part = place - at / 2;
  const cost = tail[at] + part * (tail[at + 2] - tail[at]);
  return Math.exp(-0.5 * cost) * (tail[at + 1] + part * (tail[at + 3] - tail[at + 1]) - z);
}

/** The mean of a normal value once it is held to the scale. */
export const heldMean = (tail: Float32Array, mean: number, deviation: number, { low, high }: Scale): number =>
  mean +
  deviation * (excessOver(tail, (mean - low) / deviation) - excessOver(tail, (high - mean) / deviation));
