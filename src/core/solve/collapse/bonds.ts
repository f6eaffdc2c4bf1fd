// The edges within the fused groups of one axis, and between them.
import type { Cells } from '../../backend/backend';
import type { Graph } from '../../backend/graph';
import { groupSizes, type Partition } from '../../math/partition';
import { indices } from '../../math/random';

export function edgesWithin({ nodes, from, to, weights }: Graph, { labels }: Partition): Graph {
  const inner = indices(from.length).filter((edge) => labels[from[edge]] === labels[to[edge]]);
  return {
    nodes,
    from: inner.map((edge) => from[edge]),
    to: inner.map((edge) => to[edge]),
    weights: Float64Array.from(inner, (edge) => weights[edge]),
  };
}

export interface Bonds {
  /** For each two groups, the force of their edges for each unit of their difference. */
  pulls: Float64Array;
  /** The distance between each two groups that edges join. */
  distances: Float64Array;
  /** The most that the edges add to the curvature of a group's cell. */
  stiffness: number;
}

/** `values` has a column for each group. */
export function bondsOf(
  { data, columns: count }: Cells,
  { from, to, weights }: Graph,
  groups: Partition,
  lambda: number,
): Bonds {
  const pulls = new Float64Array(count * count);
  const distances = new Float64Array(count * count);
  weights.forEach((weight, edge) => {
    const [a, b] = [groups.labels[from[edge]], groups.labels[to[edge]]];
    if (a === b) return;
    if (pulls[a * count + b] === 0) {
      let squares = 0;
      for (let start = 0; start < data.length; start += count)
        squares += (data[start + a] - data[start + b]) ** 2;
      distances[a * count + b] = distances[b * count + a] = Math.sqrt(squares);
    }
    pulls[b * count + a] = pulls[a * count + b] += (lambda * weight) / distances[a * count + b];
  });
  const stiffnesses = Array.from(groupSizes(groups), (size, group) =>
    pulls.subarray(group * count, (group + 1) * count).reduce((sum, pull) => sum + pull / size, 0),
  );
  return { pulls, distances, stiffness: Math.max(...stiffnesses) };
}
