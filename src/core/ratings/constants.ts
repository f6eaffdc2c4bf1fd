/** With at most this share of its entries observed, a table is taken for ratings. One with a few `levels`, as stars are, may have more. */
export const MOST_OBSERVED = { any: 0.1, stars: 1 / 3, levels: 21 };
/** Fewer entries leave too few to hold out. */
export const LEAST_ENTRIES = 500;
/** Values with heavy tails have their 1% and 99% quantiles this many times further apart than their quartiles. Normal ones have 3.4. */
export const HEAVY_TAILS = 5;
/** In ratings the items' numbers of entries have at least this many times the variance that chance gives. */
export const UNEVEN = 3;
/** A matrix with more entries than this is not filled in for the sake of the usual fit. */
export const MOST_FILLED = 2 ** 27;

/** In standard deviations: a residual counts in full up to here. Under heavy tails only this share of them do. */
export const REACH = 2.5;
export const HEAVY_WITHIN = 0.5;
/** In the values' own spread. No residual is taken to lie further out, and no noise to be less. */
export const MOST_VALUE = 1e4;
export const LEAST_NOISE = 1e-3;
/** An item's own noise is pulled towards the usual as if by this many more entries. */
export const PRIOR_ENTRIES = 12;

/** The rounds of a fit of the levels alone, of a candidate, of the chosen one, and of one from given labels. */
export const ROUNDS = { levels: 8, candidate: 12, final: 20, given: 6 };
/** An item with this many entries starts half sure of its cluster. */
export const HALF_SURE = 10;

/** As many as one pass of the least width multiplies. */
export const MOST_DIRECTIONS = 12;
export const POWER_STEPS = 12;
/** A direction must be this much stronger than the strongest with the signs drawn at random. */
export const OVER_CHANCE = 1.03;
/** The path follows this many of the items with the most entries. */
export const FOLLOWED = 1000;

export const HELD_OUT_SHARE = 0.2;
/** Counts are compared on about this many entries, of some of the longer axis's items. */
export const MOST_SEARCHED = 300_000;
/** In standard errors: what more clusters must gain on the held-out entries, and what any must gain over the levels alone. */
export const LEAST_GAIN = { more: 1.5, any: 2.5 };
/** And as a share of all that the clusters gain, and of the loss. Among many entries even a trifling gain is no chance. */
export const LEAST_SHARE = { gain: 0.02, loss: 0.001 };
/** The least share of the items that a cluster may hold. */
export const LEAST_SIZE = 0.02;
/** The search ends after this many steps that gain nothing. */
export const PATIENCE = 2;
