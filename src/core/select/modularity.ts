import type { Graph } from '../backend/graph';
import type { Partition } from '../math/partition';

/** At Newman's 1, modularity slices a cloud with no gap in it. At a third, a cut must fall where edges are few. */
const RESOLUTION = 1 / 3;

/** The share of the weight that lies within clusters, less a part of what chance would put there. */
export function modularity({ from, to, weights }: Graph, { labels, count }: Partition): number {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const volumes = new Float64Array(count);
  let within = 0;
  weights.forEach((weight, edge) => {
    const [a, b] = [labels[from[edge]], labels[to[edge]]];
    volumes[a] += weight / (2 * total);
    volumes[b] += weight / (2 * total);
    if (a === b) within += weight / total;
  });
  return within - RESOLUTION * volumes.reduce((sum, volume) => sum + volume * volume, 0);
}
