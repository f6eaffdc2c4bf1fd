// What `findLayers` takes and gives. The result is plain data, which JSON holds whole.
import type { BiclusterOptions, Normalization } from './types';

/** Each means what it does for `bicluster`. */
export type LayerOptions = Pick<
  BiclusterOptions,
  | 'normalize'
  | 'samples'
  | 'missingMeans'
  | 'keepDepths'
  | 'baseline'
  | 'batch'
  | 'backend'
  | 'device'
  | 'threads'
  | 'seed'
  | 'signal'
  | 'onProgress'
>;

/** Features that are together higher or lower in a set of samples. That set is the smaller side of the split. */
export interface Layer {
  /** Indices from 0, rising. */
  rows: number[];
  columns: number[];
  /** For each of the layer's features, in their order: its level in the layer's samples less that in the others, once normalised. */
  effects: number[];
  /** For every sample of the matrix: the share of those effects that it shows. The layer's samples are those over 0.5. */
  scores: number[];
  /** The log-likelihood that is gained by taking the samples as two groups rather than one. */
  strength: number;
  /** The greatest strength that the same search found in a copy of the data with no groups, for half as many samples or more. At least 0. */
  chance: number;
}

export interface LayersResult {
  /** Strongest first. */
  layers: Layer[];
  /** The axis that held the samples. The other held the features. */
  samples: 'rows' | 'columns';
  normalization: Normalization;
  backend: 'cpu' | 'gpu';
  warnings: string[];
}
