// The constants of the search for layers, with their reasons, under the files that use them.
import { SKETCH_WIDTH } from '../backend/backend';

/** Fewer samples are outliers, and one feature alone is no pattern. */
export const LEAST_SAMPLES = 3;
export const LEAST_FEATURES = 2;
/** The correlation from which two splits are the same. */
export const SAME_SPLIT = 0.9;
/** A feature steers a layer if it has this share of the strongest ones' loading. Features that follow a larger layer would pull it away. */
export const FLOOR_SHARE = 0.5;
/** The least deviation to believe of a feature with many ties, as a share of its step. A rare count is thus not made to look strong. */
export const LEAST_SPREAD = 0.3;

// features.ts

/** In a feature's units: what f32 can tell from no noise, and how far out it still holds squares. */
export const LEAST_SCALE = 1e-3;
export const FARTHEST = 1e6;
/**
 * A feature that is mostly tied, as a rare count is, splits the samples perfectly by itself, and can hide every real layer. So
 * a second search sees its noise made up to this many `steps`. It is a second chance for noise too, so its bar has more `margins`.
 */
export const BLUR = { steps: 0.5, margins: 2 };

// members.ts

/** More add nothing to the samples' scores. */
export const CORE_FEATURES = 100;
/** A feature with less than this share of the strongest ones' loading is not fitted. */
export const LOADING_SHARE = 0.3;

// noise.ts

/** Light tails are fitted as these, which costs little and bounds the pull of a rare error. */
export const MOST_DEGREES = 8;
/** A flat sample is not magnified without end. */
export const LEAST_SAMPLE_NOISE = 1 / 3;

// peel.ts

/** A layer must exceed `factor` times the copy's best, plus `margin` or the root of the number of samples, as gains scatter so. */
export const BAR = { factor: 1.2, margin: 10 };
/** Each round takes up to `SKETCH_WIDTH` layers. */
export const MOST_ROUNDS = 4;
/** The share of its loadings that a split must keep, once the stronger layers are subtracted. */
export const INTACT = 0.8;
/** Layers that share features are fitted in turn. After fewer, what they leave passes for another layer. */
export const SWEEPS = 2;

// responses.ts

/** Entries are clipped at `least` scales under Cauchy's tails, and further out as a `power` of the degrees of freedom. */
export const CLIP = { least: 2, power: 0.7, most: 6 };
/** Under fewer `degrees` of freedom a second search is matched to this `effect`, in scales, by a `power` of the likelihood ratio. */
export const FAINT = { degrees: 2.5, effect: 1.6, power: 0.5 };

// search.ts

/** Steps for each start, and how many distinct ones go on. Most starts soon meet, or show that they lead nowhere. */
export const STAGES = [
  { steps: 2, kept: 2 * SKETCH_WIDTH },
  { steps: 2, kept: SKETCH_WIDTH },
  { steps: 4, kept: SKETCH_WIDTH },
];
/** At this share of the labels' cost, normal scores split equally well everywhere. At all of it, a faint start shrinks to a tail. */
export const ROAMING_PRICE = 0.75;

// split.ts

/** How far before the scores a log-normal may start, in their deviations: from very skewed to nearly normal. */
export const SKEW_STARTS = [0.1, 0.3, 1, 3];

// starts.ts

/** A faint layer lies at the edge of the noise, where directions settle slowly. */
export const SUBSPACE_STEPS = 6;
export const BEST_FEATURES = 3 * SKETCH_WIDTH;
export const RANDOM_FEATURES = SKETCH_WIDTH;
/** The correlation from which two features would lead to one layer, and how many are looked at for ones that would not. */
export const SAME_START = 0.7;
export const CONSIDERED_FEATURES = 5 * BEST_FEATURES;

// view.ts

/** Smaller loadings are mostly chance. Among few samples none is much larger, so the floor is then a `share` of the strongest. */
export const CHANCE_FLOOR = { loading: 2, share: 0.75 };
