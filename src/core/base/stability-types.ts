import type { BiclusterOptions, CutOptions, Matrix } from './types';

/** The options that the fit was made with, and how to resample it. `seed` also seeds the draws. */
export interface StabilityOptions extends BiclusterOptions {
  /** How many times each axis is resampled. Default 10. */
  resamples?: number | undefined;
  /** For a result that was cut: that cut's options. Each new fit is cut on the same axes. */
  cut?: CutOptions | undefined;
  /** The axes to give a consensus matrix for, each of at most 5,000 items. Default: none. */
  consensus?: 'samples' | 'rows' | 'columns' | 'both' | undefined;
}

export interface ClusterStability {
  /** Its mean Jaccard similarity to the most similar cluster of a resample, from 0 to 1. Null if no resample counted. */
  jaccard: number | null;
  /** The resamples that held enough of it to count. */
  resamples: number;
  /** Those of them in which the similarity was 0.5 or less. */
  dissolved: number;
}

/** What the rule would have made of the number of clusters, which the resamples held. */
export interface CountStability {
  /** The resamples in which it chose as many clusters as the result has among the drawn items. */
  agreed: number;
  /** What it chose in the rest, by rising count. */
  others: { count: number; resamples: number }[];
}

/** An axis has no entries if it is one cluster, or if each of its items stands alone. */
export interface Stability {
  resamples: number;
  rows: ClusterStability[];
  columns: ClusterStability[];
  /** For each axis that has entries, unless its labels are one solve's groups. */
  counts?: { rows?: CountStability; columns?: CountStability };
  /**
   * For each axis that was asked for and has entries: the share of the resamples with both of two items in which they share
   * a cluster, in the input's order. NaN if none held both.
   */
  consensus?: { rows?: Matrix; columns?: Matrix };
}
