// The constants of normalising, with their reasons, under the files that use them.
// docs/accuracy.md says what the main ones are worth.

// baseline.ts

/** Enough of the whole table for a median of each sample. */
export const BASELINE_ROWS = 2000;
/** A ratio of counts is known well from this many of the smallest counts on, and a median of ratios from this many. */
export const LEAST_FOR_BASELINE = { count: 10, ratios: 10 };

// batches.ts

/** Enough samples for a feature's spread. */
export const SPREAD_SAMPLES = 200;

// depths.ts

/** More features than this seldom all change in one direction. */
export const MOST_CHOSEN = 200;
/** Enough of an axis for its leading pattern, and the power steps that find that. */
export const PATTERN_ITEMS = 400;
export const POWER_STEPS = 20;
/** The least share of the depths' variance that must go with a pattern. */
export const LEAST_PATTERN_SHARE = 0.6;

// faint.ts

/** A table is unfiltered if this share of its features hold no more than that share of its total, and are mostly zeros. */
export const UNFILTERED = { features: 0.1, total: 1e-4, zeros: 0.5 };
/** A feature is faint if its counts come in entries under this size. The faint ones hold at most that share of the total. */
export const FAINT = { count: 10, total: 0.01 };

// floor.ts

/** Values with no more than this many different ones are grades or ratings, which no instrument fails to detect. */
export const MOST_GRADES = 20;
/** The lowest third of the features lack at least this many times as many entries as the highest. */
export const LOW_EXCESS = 2;
/** The chance that a feature lacks so many entries at random, below which they are taken as too low to be seen. */
export const MISSING_CHANCE = 0.01;
/** Times what chance gives: how unevenly pairs of samples share the features that they lack. */
export const SHARED_EXCESS = 3;
/** An instrument gives at least this many times as many features as there are samples. */
export const FEATURES_PER_SAMPLE = 3;
/** So that even the faintest feature that is seen in some samples is several times as high there. */
export const UNDER_SEEN = { factor: 8, share: 0.5 };
/** Enough samples for the pairs of them. */
export const PAIRED_SAMPLES = 100;

// grouped.ts

/** Levels that fall into so few groups, of so many items or more, are those of a checkerboard. */
export const MOST_GROUPS = 5;
export const LEAST_GROUP = 3;
/** k even slices of a range leave 1/k² of its variance. Groups leave less than this share of that. */
export const TIGHT_GROUPS = 0.3;
/** Smaller groups than this are often tight by chance, so they must differ within by no more than that many errors. */
export const SMALL_GROUPS = { group: 12, errors: 1.5 };

// kinds.ts

/** Fewer features than this are a table of measurements. What they share in a sample is signal, not its depth. */
export const FEW_FEATURES = 20;
/** Instruments that give intensities give at least this many. */
export const MANY_FEATURES = 100;
/** Amounts reach 0, which measurements seldom do. */
export const SOME_ZEROS = 0.99;
/** The commonest features, or the deepest samples, stand at least this far above the median. */
export const LEAST_PEAK = 1.7;
/** Counts reach a growth of ½ and intensities 1. Values that are logs already stay near 0. */
export const LEAST_GROWTH = 0.35;
/** Amounts have a long upper tail. */
export const LEAST_SKEW = 1.5;
/** Of an amount's spread over its level. Fewer features must vary as much as uneven dilution makes them. */
export const LEAST_VARIATION = { many: 0.15, some: 0.5 };
/** Genes on one scale reach about 2.4. */
export const UNEVEN = { many: 3, few: 2 };
/** A spread above this share of the level brings cells close to 0, where logarithms magnify noise. */
export const NEAR_ZERO = 0.6;
/** Up to this range of levels, square roots leave no feature more than about 6 times as wide as another. */
export const MODERATE_RANGE = 36;
/** Levels that spread less than this are no more than clusters differ by. */
export const STRONG_LEVELS = 0.75;

// margins.ts

/** Of fitting the rows' and the columns' parts in turn. */
export const MARGIN_ROUNDS = 3;
/** Enough cells of an item to start from. */
export const START_CELLS = 64;
/** A cell counts towards a depth up to this many times what is expected of it. */
export const MOST_EXCESS = 4;

// normalize.ts

/** A depth below this share of the median is taken as that, so that a nearly empty sample is not blown up. */
export const LEAST_DEPTH = 0.05;

// order.ts

/** As a share of a value: 16 units in its last place. */
export const ROUNDING = 2 ** -48;
/** A matrix's spread is measured on all its cells up to this many, and beyond on a quarter as many. */
export const MOST_MEASURED = 2 ** 20;

// resident.ts

/** With fewer entries the host fits the levels in a few milliseconds. */
export const LEAST_RESIDENT = 2 ** 17;
/** For f32: the least noise as a share of the values, the largest noise or inverse of it, and where far values are held. */
export const IN_SINGLES = { noise: 1 / 256, range: 1e12, cap: 1e24 };

// samples-axis.ts

/** What it counts for, as a logarithm, that features are usually the rows, and at most that they are usually many. */
export const USUAL = { rows: 0.4, longer: 0.7 };
/** A table of a few measurements often has this many samples. */
export const MEASURED_SAMPLES = 200;

// scale.ts

/** Beyond τ the loss no longer sees how far a cell lies, so it can be pulled in to where f32 still has digits. */
export const CAP = { f32: 1e4, f64: 1e8 };
/** The share of cells at one value from which the data counts as sparse or discrete. */
export const TIED_SHARE = 0.25;

// summaries.ts

/** Cells further out than this many spreads count as lying there. */
export const REACH = 3;
/** Of holding the values within reach, and measuring them again. */
export const SUMMARY_ROUNDS = 3;

// survey.ts

/** Of each axis: enough for the quantiles that a diagnosis reads. */
export const SURVEYED_ITEMS = 400;
/** Sparse: even the rows and columns that hold the nonzero cells are about half zeros. */
export const SPARSE = 0.6;

// symmetric.ts

/** A smaller matrix is often symmetric by chance. */
export const LEAST_SYMMETRIC = 4;
/** As a share of the values' range: how far rounding may part two mirrored entries. */
export const ASYMMETRY = 1e-4;
/** Among more items than this the diagonal is too small a part of any cluster to need a stand-in. */
export const MOST_FILLED = 200;
/** Variances that differ less than this, as the ratio of the largest to the least, are as good as equal. */
export const EQUAL_VARIANCES = 1.5;
/** The most correlation that rounding, or pairs with different entries missing, may seem to give. */
export const ROUNDED_COVARIANCE = 1.1;

// traits.ts

/** Lower than the median, because in a sparse matrix gross errors can be nearly half of the cells that are not ties. */
export const STEP_QUANTILE = 0.35;
/** Where few entries change at all: the quantile of the sizes that is a large change, and the share of it that is no outlier. */
export const LARGE_CHANGE = { quantile: 0.98, share: 0.25 };
/**
 * Changes level off, and heavy tails do not. From the 95% quantile to the 99.5%, Cauchy's rise tenfold. Their large entries are 32 times
 * the median, so those that lie much further out are changes after all.
 */
export const HEAVY_TAILS = { rise: 2.5, reach: 100 };
/** As a share of the median gain. Below it a feature has too few cells for its own to be known. */
export const LEAST_GAIN = 0.25;
/** Levels that spread more than this share of an item's own spread confound the clusters, if they are left in. */
export const CONFOUNDING_LEVELS = 0.5;

// zero.ts

/** An item within this many of its own spreads from zero has entries on both sides of it, or at it. */
export const STRADDLING = 1.5;
/** The same for a feature that was centred. A mean of 70 entries comes this close by chance. */
export const CENTRED = 0.08;
/** Changes reach at least this far to one side of zero, as a share of the other. */
export const LEAST_BALANCE = 0.2;
/** How many times further from zero the loud items, or the few furthest, are. Normal levels reach 2.4 and 3.5. */
export const LOUD = { ones: 3, few: 4 };
/** Changes share a scale. Spreads that differ more than this, between their quartiles and between their ends, do not. */
export const MANY_UNITS = { quartiles: 10, ends: 100 };
