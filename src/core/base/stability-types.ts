import type { BiclusterOptions, CutOptions } from './types';

/** The options that the fit was made with, and how to resample it. `seed` also seeds the draws. */
export interface StabilityOptions extends BiclusterOptions {
  /** How many times each axis is resampled. Default 10. */
  resamples?: number | undefined;
  /** For a result that was cut: where to cut each new fit. */
  cut?: CutOptions | undefined;
}

export interface ClusterStability {
  /** Its mean Jaccard similarity to the most similar cluster of a resample, from 0 to 1. Null if no resample counted. */
  jaccard: number | null;
  /** The resamples that held enough of it to count. */
  resamples: number;
  /** Those of them in which the similarity was 0.5 or less. */
  dissolved: number;
}

/** An axis has no entries if it is one cluster, or if each of its items stands alone. */
export interface Stability {
  resamples: number;
  rows: ClusterStability[];
  columns: ClusterStability[];
}
