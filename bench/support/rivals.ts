import type { BiclusterResult, Matrix } from '../../src/core';
import { normalized } from '../../src/core/normalize/apply';
import { runPython } from '../peers/python';

export const RIVALS = ['plain recipe', 'k-means', 'Ward', 'spectral'] as const;

export interface Clusters {
  rowLabels: number[];
  columnLabels: number[];
}

/** What each of the rivals finds in the values that rcbc's `fit` saw, with the counts that are the shape of `blocks`. */
export function clusterByRivals(x: Matrix, fit: BiclusterResult, blocks = fit.blocks): Clusters[] {
  const values = normalized(x, fit.normalization);
  const found = runPython<Record<string, Clusters>>('clusters.py', values, blocks.rows, blocks.columns);
  return RIVALS.map((name) => found[name]);
}
