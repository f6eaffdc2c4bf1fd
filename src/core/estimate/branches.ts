// Edges between one axis's clusters, on which they fuse like with like and one pair after another.
//
// With edges to its nearest alone, every cluster would reach the middle at about the same λ. Instead the two branches of
// each of Ward's merges are pulled together as units: each cluster bears a share of the weight equal to its share of its
// branch.

import { type AxisName, otherAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { transpose } from '../math/dense';
import type { Graph } from '../math/graph';
import { wardMerges } from '../math/kernels';
import type { ClusterTable } from './cluster-table';

/** A row for each of an axis's clusters, as far apart as their items are. */
function pointsOf({ loss, masses: sizes }: ClusterTable, axis: AxisName): Matrix {
  const blocks = { data: loss.locations, rows: sizes.rows.length, columns: sizes.columns.length };
  const points = axis === 'rows' ? blocks : transpose(blocks);
  const across = sizes[otherAxis(axis)];
  return { ...points, data: points.data.map((value, at) => value * Math.sqrt(across[at % across.length])) };
}

interface Branch {
  clusters: number[];
  size: number;
}

/** Pairs the clusters of two branches off in order. Each pair comes with the share of both branches that it covers. */
function* pairOff(a: Branch, b: Branch, sizes: Float64Array): Generator<[number, number, number]> {
  const shareOf = ({ clusters, size }: Branch, at: number) => sizes[clusters[at]] / size;
  let [left, right] = [shareOf(a, 0), shareOf(b, 0)];
  for (let i = 0, j = 0; i < a.clusters.length && j < b.clusters.length; ) {
    const share = Math.min(left, right);
    if (share > 1e-12) yield [a.clusters[i], b.clusters[j], share];
    const isLeftDone = left <= right;
    left = isLeftDone ? shareOf(a, ++i) : left - share;
    right = isLeftDone ? right - share : shareOf(b, ++j);
  }
}

/** Edges between clusters, and about the λ of each merge on them, rising. */
export interface Branches {
  graph: Graph;
  lambdas: Float64Array;
}

/** Were the other axis to stand still, two branches would fuse at about the root of Ward's cost. */
export function linkBranches(table: ClusterTable, axis: AxisName): Branches {
  const sizes = table.masses[axis];
  const { left, right, costs } = wardMerges(pointsOf(table, axis), sizes);
  const length = table.masses[otherAxis(axis)].reduce((a, b) => a + b);
  const branches = Array.from(sizes, (size, cluster): Branch => ({ clusters: [cluster], size }));
  const edges: [number, number, number][] = [];
  costs.forEach((cost, merge) => {
    const [a, b] = [branches[left[merge]], branches[right[merge]]];
    const mass = (a.size * b.size) / (a.size + b.size);
    // Beyond τ the loss resists no harder, however far the branches have to go.
    const resistance = Math.min(1, table.loss.tau * Math.sqrt((length * mass) / cost));
    for (const [from, to, share] of pairOff(a, b, sizes))
      edges.push([from, to, share * resistance * Math.sqrt(mass)]);
    branches.push({ clusters: [...a.clusters, ...b.clusters], size: a.size + b.size });
  });
  return {
    graph: {
      nodes: sizes.length,
      from: Int32Array.from(edges, ([from]) => from),
      to: Int32Array.from(edges, ([, to]) => to),
      weights: Float64Array.from(edges, ([, , weight]) => weight),
    },
    lambdas: Float64Array.from(costs, Math.sqrt).sort(),
  };
}
