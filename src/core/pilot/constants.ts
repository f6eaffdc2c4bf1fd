// The constants of the pilot, with their reasons, under the files that use them.
// docs/accuracy.md says what the main ones are worth.
import { HUBER_K } from '../math/robust';

/** The last few directions of a subspace settle slowly. */
export const UNSETTLED = 4;
/** What f32 can tell from no noise at all, in robust scales. */
export const LEAST_NOISE = 1e-3;

// contrasts.ts

/** With two, the clusters of a subsample differ far more. */
export const POWER_STEPS = 4;
/** The components' spreads are taken to this power, so that one strong gradient cannot hide the rest. */
export const SPREAD_POWER = 0.75;
/** By how much a component is shrunk that is just the items' own levels, where those were left in the values. */
export const LEVEL_DAMPING = 0.6;
/** As a share of the mean, what is added to a point's squared length. One at the centre has no direction. */
export const LEAST_SQUARE = 0.1;

// low-rank.ts

/** The leverage from which an item has a direction of the fit to itself. */
export const OWN_DIRECTION = 0.8;

// narrow.ts

/** Enough for the closest tenth of them to give the noise. */
export const NARROW_PAIRS = 8000;

// pilot.ts

/** As many as the most clusters need. */
export const MOST_DIRECTIONS = 100;
/** In robust scales, where residuals are clipped to show rare markers, and throughout under light tails. */
export const WIDE_LIMIT = 6;
/** A round moves the fit by at most its limit, so the first reaches twice as far as Huber would. */
export const FIRST_LIMIT = 2 * HUBER_K;
/** The factor from one limit to the next, down to τ. */
export const NARROWING = 0.6;
/** A subspace whose last direction has this share of a leading one's strength gets another beside it. */
export const FLAT_SPECTRUM = 0.75;
/** With no entry missing. */
export const ROUNDS = 7;
/** Residuals whose root mean square is under this many times their MAD have no outliers to clip. */
export const LIGHT_TAILS = 1.1;

// residuals.ts

/** Enough for a MAD to within 1%. */
export const SAMPLED_CELLS = 32_768;

// scores.ts

/** Directions just under the noise edge still hold part of the weakest contrasts. */
export const EXTRA_DIRECTIONS = 3;
/** A direction is weak under this many times the strongest one of noise. */
export const WEAK_DIRECTION = 2;

// spectrum.ts

/** In a longer matrix the edge would lie closer to the noise's level than that level is known, or is even. */
export const MOST_ASPECT = 200;
