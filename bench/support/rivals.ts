import type { Matrix } from '../../src/core';
import { runPython } from '../peers/python';

export const RIVALS = ['k-means', 'Ward', 'spectral'] as const;

export interface Clusters {
  rowLabels: number[];
  columnLabels: number[];
}

/** What each of the rivals finds with these counts. */
export function clusterByRivals(x: Matrix, rowClusters: number, columnClusters: number): Clusters[] {
  const found = runPython<Record<string, Clusters>>('clusters.py', x, rowClusters, columnClusters);
  return RIVALS.map((name) => found[name]);
}
