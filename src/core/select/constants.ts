// The constants of stage 1, with their reasons, under the files that use them.
// docs/accuracy.md says what the main ones are worth.

/** No more are found unasked. A figure could not show them. */
export const MOST_CLUSTERS = 100;
/** What is left beyond this share is within the error of the noise's estimate. */
export const ENOUGH = 0.95;
/** The most that items may vary about their centres, as a multiple of the noise's variance. */
export const MOST_DISPERSION = 1.6;
/** In standard deviations. The halves of a normal cloud lie 2.7 apart, so clusters must do better to be more than that. */
export const HALVES_GAP = 3;

// approximate-path.ts

/** The factor from one λ to the next, and the sweeps over the edges at each. A rough path's cuts are only starts, or votes. */
export const PATH_GROWTH = { fine: 1.07, rough: 1.2 };
export const PATH_SWEEPS = 3;
/** Ends count as fused within this share of λ, which is about how far its edges can move a point. */
export const FUSED_WITHIN = 0.02;

// checkerboard.ts

/** Of clustering each axis of a checkerboard on the other. It has nearly always settled by then. */
export const MOST_TURNS = 4;
/** The scores' noise is known less well than the profiles'. */
export const MOST_SCORE_DISPERSION = 2 * MOST_DISPERSION;
/** The pilot's own errors grow no smaller with more cells than this to an item, though the noise does. */
export const MOST_PRECISE = 10_000;

// cuts.ts

/** Among many items, this many that fuse with each other are a cluster, as a rare type of cell is. */
export const RARE = 6;

// density.ts

/** Where one value has more than this share of the cells, as in counts and ratings, the noise has no density. */
export const MOST_SHARED = 0.02;

// features.ts

/** Few are enough, since the path only starts groups that all features then move among. */
export const FOLLOWED_FEATURES = 400;
/** Enough items for the rarest markers. */
export const JUDGED_FEATURES = 5000;
/** As shares of one cluster's contrast: for each group, and for parting all of every cluster's strongest markers. */
export const FEATURE_PRICES = { group: 0.05, markers: 2 };
/** The share of the items that are a cluster's strongest markers. */
export const MARKER_SHARE = 0.01;

// gaps.ts

/** The least that counts as a gap. The halves of an even line lie 3.46 apart, and those of a ring 3.8. */
export const LEAST_GAP = 4;

// islands.ts

/** An item is a stray if its nearest is this many times as far away as is usual. */
export const STRAY_DISTANCE = 3;

// levels.ts

/** Coarser counts are offered up to this one. */
export const MOST_COARSE = 24;
/** The nearest two clusters of a level lie this many times as far apart as those of the next cut. */
export const LEVEL_JUMP = 1.5;

// pairs.ts

/** The pairs that are tested grow with the square of the features. */
export const MOST_PAIRED = { features: 200, samples: 1000 };
/** Of finding a pair among features that are all independent. */
export const PAIR_CHANCE = 0.005;

// profiles.ts

/** A variance is pulled towards a broader one as if by this many more cells. */
export const PRIOR_CELLS = 8;

// responses.ts

/**
 * A cluster's mean counts by this power of its size. At ½ each cell would count alike, and a small cluster's
 * markers little.
 */
export const SIZE_POWER = 0.25;
/** An item's noise is pulled towards that of all cells as if by this many more. */
export const RESPONSE_PRIOR_CELLS = 4;

// samples.ts

/** More, since their clusters are final. Features are moved afterwards. */
export const FOLLOWED_SAMPLES = 1600;
/** As a share of the signal, for each border that has no gap. Beyond so many items it falls as the error of a share does. */
export const BORDER_PRICE = { most: 0.03, items: 200 };
/** The same for cutting every link of the samples' graph. It keeps borders to where the samples are sparse. */
export const LINK_PRICE = 0.7;
/** In the directions in which samples are sliced. Scaling to one length widens gaps, so it is more than the least. */
export const FREE_GAP = 5;
/** The share of a mixture's clusters that gaps must part, if they are many for their directions. */
export const MOSTLY_PARTED = 0.9;
/** A cut that is worth this many borders less than the best has no say in a vote. */
export const VOTING_BORDERS = 4;
/** A count that is worth this much less than the best is offered too. */
export const NEAR_TIE = 0.02;
/** Times the least size of a cluster, for the cuts that are tried at a given count. */
export const SIZE_FACTORS = [1, 2, 4];

// shape.ts

/** A gradient has this share of the signal in one direction, and a cycle in two. */
export const MAIN_SHARE = 0.85;
/** A ring's mean radius over its standard deviation. A normal cloud has 1.9, and an even disc 2.8. */
export const THIN_RING = 4;

// sharpen.ts

/** With more cells than this, an item's means are as good as normal, and its cells would say nothing more. */
export const MOST_SHARPENED_CELLS = 1000;
/** In log-likelihood under normal noise. A cluster that an item's means disfavour by this much is not tried. */
export const CERTAIN = 12;

// tight.ts

/** A path follows so many items, and the others join the nearest cluster. */
export const FOLLOWED_IN_SCORES = 1000;
