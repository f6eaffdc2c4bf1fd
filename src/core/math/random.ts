import { randomLcg } from 'd3-random';

export type Random = () => number;

/** Uniform numbers in [0, 1). Each `purpose` has its own stream, so one stage's draws never shift another's. */
export function seededRandom(seed: number, purpose: string): Random {
  let state = 0x811c9dc5;
  for (const letter of `${seed} ${purpose}`) state = Math.imul(state ^ letter.charCodeAt(0), 0x01000193);
  return randomLcg((state >>> 0) / 2 ** 32);
}

/** A stream that no seed changes, for draws that only have to be spread evenly. */
export const fixedRandom = (purpose: string): Random => seededRandom(0, purpose);

export function indices(length: number): Int32Array {
  const list = new Int32Array(length);
  for (let at = 0; at < length; at++) list[at] = at;
  return list;
}

/** At most `most` distinct indices below `length`, in rising order. */
export function sampleIndices(length: number, most: number, random: Random): Int32Array {
  if (length <= most) return indices(length);
  const start = (slot: number) => Math.floor((slot * length) / most);
  const sample = new Int32Array(most);
  for (let slot = 0; slot < most; slot++)
    sample[slot] = start(slot) + Math.floor(random() * (start(slot + 1) - start(slot)));
  return sample;
}
