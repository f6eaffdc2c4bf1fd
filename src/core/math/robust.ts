// Robust summaries of a list of numbers. Those that take order statistics reorder the list.

import { huberPull } from './entries';
import { countOf, inPlace, type Values } from './lazy';

export type Reals = Float32Array | Float64Array;

/** Makes the MAD estimate a normal standard deviation. */
export const MAD_TO_SD = 1.482602;
/** Huber's τ in standard deviations: 95% efficient under normal noise. */
export const HUBER_K = 1.345;

export const clamp = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, value));

/** Moves the values under `bound`, or up to it, to the front of a span, and returns where they end. No branch depends on a value. */
function moveUnder(values: Reals, low: number, end: number, bound: number, takesEqual: number): number {
  let next = low;
  for (let at = low; at < end; at++) {
    const value = values[at];
    values[at] = values[next];
    values[next] = value;
    next += +(value < bound) | (takesEqual & +(value <= bound));
  }
  return next;
}

/** Quickselect. A library's calls a comparator for each pair, which took a tenth of a small fit. */
function moveToRank(values: Reals, rank: number): void {
  for (let low = 0, end = values.length, round = 1; low + 1 < end; round++) {
    // Pivots at golden-ratio steps, so that no common ordering of the data is a worst case.
    const turns = round * 0.618034;
    const pivot = values[low + Math.floor((turns - Math.floor(turns)) * (end - low))];
    let split = moveUnder(values, low, end, pivot, 0);
    if (split === low) {
      split = moveUnder(values, low, end, pivot, 1);
      // NaN is neither under anything nor equal to it.
      if (rank < split || split === low) return;
    }
    if (rank < split) end = split;
    else low = split;
  }
}

/** The value at a place in rising order, interpolated. */
export function valueAt(values: Reals, position: number): number {
  const below = Math.floor(position);
  moveToRank(values, below);
  if (position === below) return values[below];
  let next = values[below + 1];
  for (let at = below + 2; at < values.length; at++) if (values[at] < next) next = values[at];
  // Weighting each end cannot overflow, as their difference can.
  return next === values[below] ? next : values[below] * (below + 1 - position) + next * (position - below);
}

/** As R's default. NaN for no values. */
export const quantile = (values: Reals, share: number): number =>
  values.length === 0 ? Number.NaN : valueAt(values, (values.length - 1) * share);

export const median = (values: Reals): number => quantile(values, 0.5);

/** A finite residual held to a finite ±τ, without a branch that would be guessed wrong for every third entry. */
export const huberPsi = (residual: number, tau: number): number =>
  +(Math.abs(residual) <= tau) * residual + (+(residual > tau) - +(residual < -tau)) * tau;

export function huberLoss(residual: number, tau: number): number {
  const size = Math.abs(residual);
  return size <= tau ? 0.5 * size * size : tau * (size - 0.5 * tau);
}

export function totalOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  let average = 0;
  for (let at = 0; at < values.length; at++) average += values[at] / values.length;
  return average;
}

/** Newton's step is exact but for the values that it carries across τ. Among many they leave about its square. */
export function isLastStep(step: number, within: number, tau: number): boolean {
  const share = Math.abs(step) / tau;
  return share * Math.max(share, 1 / Math.max(1, within)) <= 1e-9;
}

/** The value of least Huber loss. NaN is left out. */
export function huberLocation(values: Values, tau: number, middle = median(inPlace(values))): number {
  if (countOf(values) === 1) return inPlace(values)[0];
  const pullAt = (location: number) => huberPull(values, location, tau);
  return tau === Number.POSITIVE_INFINITY && !Number.isFinite(pullAt(middle)[0])
    ? mean(inPlace(values))
    : locationBy(pullAt, tau, middle);
}

/** Where the pull is 0, by Newton's method from the median, kept inside a shrinking bracket. */
export function locationBy(
  pullAt: (location: number) => [pull: number, within: number],
  tau: number,
  middle: number,
): number {
  let location = middle;
  let low = location - tau;
  let high = location + tau;
  for (let round = 0; round < 100; round++) {
    const [pull, within] = pullAt(location);
    if (!Number.isFinite(pull)) return location;
    const next = location + pull / Math.max(1, within);
    if (next === location || isLastStep(next - location, within, tau)) return next;
    if (pull > 0) low = location;
    else high = location;
    location = next > low && next < high ? next : (low + high) / 2;
  }
  return location;
}
