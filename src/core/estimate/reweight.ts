// Stage 2: weights on which the clusters are exactly the solution's fused groups, and keep their contrast.
//
// Each item gets one edge, of weight 2√(its length), to its cluster's most typical member, the hub. Weak edges join the
// hubs. No entry's pull differs from its block's mean pull by more than B, the lesser of 2τ and the data's range. So an
// item's edge has at most B√(its length) to carry, and its share of the hub's other edges. That is within its strength
// from λ = B/1.8 on. From there the problem on blocks is the whole problem.

import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import { expand } from '../math/expand';
import { emptyGraph, type Graph, strengths } from '../math/graph';
import type { Partition } from '../math/partition';
import { totalOf } from '../math/robust';
import type { ScaledLambda } from '../solver/problem';
import { solve } from '../solver/solve';
import { Termination } from '../solver/termination';
import { type Means, Warm } from '../solver/warm';
import { type Branches, linkBranches } from './branches';
import type { ClusterTable } from './cluster-table';

const STRENGTH = 2;
/** The most that a hub's edges to other hubs weigh, as a share of its members' edges. */
const MOST_OUTWARD = 0.1;
/** How far above the proven λ the fit's lies, so that it is still proven when it is printed and passed back. */
const MARGIN = 1.08;
/** The table's range is that of rounded entries. */
const ROUNDING = 1 + 1e-6;
/** The share of their distance by which two clusters may draw together, and of the contrast that must be left. */
const MOST_SHIFT = 0.08;
const LEAST_CONTRAST = 0.9;
const WEAKENING = { factor: 3, times: 12 };

export interface Reweighting {
  /** The problem on the clusters' blocks, with the edges between clusters. */
  table: ClusterTable & { graphs: Axes<Graph> };
  lambda: ScaledLambda;
  /** About where the clusters fuse with each other, in the table's units. */
  mergeLambdas: Axes<Float64Array>;
  /** From here on each cluster is proven to be fused. */
  provenLambda: ScaledLambda;
}

/** As strong as they may be: the first two clusters to fuse have come only a little of the way, and the hubs hold. */
function linkClusters(table: ClusterTable, axis: AxisName, lambda: ScaledLambda): Branches {
  const branches = linkBranches(table, axis);
  // Clusters that do not differ at all fuse whatever their weights.
  const firstLambda = branches.lambdas.find((each) => each > 0) ?? Number.POSITIVE_INFINITY;
  const own = STRENGTH * Math.sqrt(totalOf(table.masses[otherAxis(axis)]));
  const factor = strengths(branches.graph).reduce(
    (least, strength, node) => Math.min(least, (MOST_OUTWARD * own * table.masses[axis][node]) / strength),
    (MOST_SHIFT * firstLambda) / lambda.scaled,
  );
  return timesWeights(branches, factor);
}

const timesWeights = ({ graph, lambdas }: Branches, factor: number): Branches => ({
  graph: { ...graph, weights: graph.weights.map((weight) => weight * factor) },
  lambdas: lambdas.map((lambda) => lambda / factor),
});

/** The standard deviation over the cells of a matrix with these blocks. */
function contrastOf(values: Float64Array, { masses: sizes }: ClusterTable): number {
  const width = sizes.columns.length;
  const cells = values.map(
    (_, block) => sizes.rows[Math.floor(block / width)] * sizes.columns[block % width],
  );
  const mean = totalOf(values.map((value, block) => value * cells[block])) / totalOf(cells);
  return Math.sqrt(
    totalOf(values.map((value, block) => (value - mean) ** 2 * cells[block])) / totalOf(cells),
  );
}

/** `reach` is the most that τ can be. The weights are guessed for squared loss, then weakened until they do. */
export async function reweight(
  table: ClusterTable,
  isClustered: Axes<boolean>,
  reach: number,
  means: Means,
): Promise<Reweighting> {
  const proven = Math.min(2 * reach, table.loss.range || 1) / (STRENGTH * (1 - MOST_OUTWARD));
  const lambda = { scaled: MARGIN * proven };
  const branches = perAxis((axis) =>
    isClustered[axis]
      ? linkClusters(table, axis, lambda)
      : { graph: emptyGraph(table.masses[axis].length), lambdas: new Float64Array(0) },
  );
  const linked = () => ({ ...table, graphs: perAxis((axis) => branches[axis].graph) });
  const contrast = contrastOf(table.loss.locations, table);
  for (let tries = 0; tries < WEAKENING.times && contrast > 0; tries++) {
    const warm = new Warm(means);
    const keeps = async (times: number, share: number): Promise<boolean> => {
      const termination = new Termination({ tolerance: 1e-4 * contrast, steps: 100 });
      const { u } = await solve(linked(), { scaled: times * lambda.scaled }, warm, termination);
      return (
        AXES.every((axis) => u.partitions[axis].count === table.masses[axis].length) &&
        contrastOf(expand(u, Float64Array).data, table) >= share * contrast
      );
    };
    // At twice the λ too, so that no two clusters are on the point of fusing.
    if ((await keeps(1, LEAST_CONTRAST)) && (await keeps(2, 0))) break;
    for (const axis of AXES) branches[axis] = timesWeights(branches[axis], 1 / WEAKENING.factor);
  }
  return {
    table: linked(),
    lambda,
    mergeLambdas: perAxis((axis) => branches[axis].lambdas),
    provenLambda: { scaled: proven * ROUNDING },
  };
}

/** The graph of an axis's items. `length` is that of one item. */
export function starGraph(
  { labels, count }: Partition,
  hubs: Int32Array,
  between: Graph,
  length: number,
): Graph {
  const graph = emptyGraph(labels.length, labels.length - count + between.from.length);
  graph.weights.fill(STRENGTH * Math.sqrt(length)).set(between.weights);
  graph.from.set(between.from.map((cluster) => hubs[cluster]));
  graph.to.set(between.to.map((cluster) => hubs[cluster]));
  for (let item = 0, edge = between.from.length; item < labels.length; item++) {
    if (item === hubs[labels[item]]) continue;
    graph.from[edge] = hubs[labels[item]];
    graph.to[edge++] = item;
  }
  return graph;
}
