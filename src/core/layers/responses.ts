// How the search responds to an entry, by its distance from its feature's level in the feature's scales.
import { clamp, MAD_TO_SD } from '../math/robust';
import { CLIP, FAINT } from './constants';

export type Response = (entry: number) => number;

export const clipFor = (degrees: number): number => Math.min(CLIP.most, CLIP.least * degrees ** CLIP.power);

/**
 * Clipping shows a layer however far out it lies. Under heavy tails a faint one shows only to a response that is matched to it,
 * and so ignores the entries nearer and further than it. Then both are tried.
 */
export function responsesFor(degrees: number): Response[] {
  const limit = clipFor(degrees);
  const clipped: Response = (entry) => clamp(entry, -limit, limit);
  const breadth = degrees * MAD_TO_SD ** (-2 / degrees);
  const ratio = (entry: number) =>
    ((breadth + entry ** 2) / (breadth + (entry - FAINT.effect) ** 2)) ** FAINT.power;
  const matched: Response = (entry) => ratio(entry) - ratio(-entry);
  const height = matched(FAINT.effect) / FAINT.effect;
  return degrees < FAINT.degrees ? [clipped, (entry) => matched(entry) / height] : [clipped];
}
