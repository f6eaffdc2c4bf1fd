// The influence function: how much of a residual is kept when cells are cleaned. Sizes are in standard deviations.

export const GROSS_ERROR = 9;
/** The most that one residual adds to its item's noise. */
export const MOST_SIZE = 6;

/** A residual's pull stops growing at `limit`, and from `fade` on it falls away to nothing. */
export interface Limits {
  limit: number;
  fade: number;
}

export interface ChosenInfluence extends Limits {
  /** It makes up for the residuals that no longer move a mean. */
  gain: number;
  /** Whether the noise's tails are so heavy that the narrow limits were taken. */
  isHeavy: boolean;
}

/** In real data a large residual is often signal, so the limits are wide where they can be. */
const WIDE: Limits = { limit: 3, fade: GROSS_ERROR };
const NARROW: Limits = { limit: 1.5, fade: 3 };
/** The narrow limits are for noise so heavy that the wide ones would leave this many times the variance in a mean. */
const MOST_LOSS = 1.7;

export function keptShare(size: number, { limit, fade }: Limits): number {
  if (size <= limit) return 1;
  const fading = Math.min(1, fade / size);
  return (limit / size) * fading * fading;
}

/** `variance` is that of one cleaned cell. */
function tryLimits(sizes: Float64Array, limits: Limits): Limits & { gain: number; variance: number } {
  const observed = sizes.length + 1;
  let within = 1;
  let squares = 0;
  for (let at = 0; at < sizes.length; at++) {
    if (sizes[at] <= limits.limit) within++;
    squares += (sizes[at] * keptShare(sizes[at], limits)) ** 2;
  }
  return { ...limits, gain: observed / within, variance: (squares * observed) / (within * within) };
}

/** No residual within `leastLimit` is held back. */
export function chooseInfluence(sizes: Float64Array, leastLimit = 0): ChosenInfluence {
  const [wide, narrow] = [WIDE, NARROW].map(({ limit, fade }) => {
    const stretch = Math.max(1, leastLimit / limit);
    return tryLimits(sizes, { limit: stretch * limit, fade: stretch * fade });
  });
  const isHeavy = wide.variance > MOST_LOSS * narrow.variance;
  return { ...(isHeavy ? narrow : wide), isHeavy };
}
