// Stage 2: weights on which the clusters are exactly the solution's fused groups, and keep their contrast.
//
// Each item gets one edge, of weight 2√(its length), to its cluster's most typical member, the hub. Weak edges join the
// hubs. No entry's pull differs from its block's mean pull by more than B, the lesser of 2τ and the data's range. So an
// item's edge has at most B√(its length) to carry, and its share of the hub's other edges. That is within its strength
// from λ = B/1.8 on. From there the problem on blocks is the whole problem.
import { emptyGraph, type Graph, strengths } from '../backend/graph';
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Partition } from '../math/partition';
import type { Board } from './board';
import { linkBranches } from './branches';
import { BlockProblem } from './problem';

const STRENGTH = 2;
/** The most that a hub's edges to other hubs weigh, as a share of its members' edges. */
const MOST_OUTWARD = 0.1;
/** How far above the proven λ the fit's lies, so that it is still proven when it is printed and passed back. */
const MARGIN = 1.08;
/** The share of their distance by which two clusters may draw together, and of the contrast that must be left. */
const MOST_SHIFT = 0.08;
const LEAST_CONTRAST = 0.9;
const WEAKENING = { factor: 3, times: 12 };

/** All in the units of the board. */
export interface Binding {
  board: Board;
  /** The graphs of the clusters. */
  between: Axes<Graph>;
  lambda: number;
  /** From here on each cluster is proven to be fused. */
  provenLambda: number;
}

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** As strong as they may be: the first two clusters to fuse have come only a little of the way, and the hubs hold. */
function linkClusters(board: Board, axis: AxisName, lambda: number): Graph {
  const { graph, firstLambda } = linkBranches(board, axis);
  const own = STRENGTH * Math.sqrt(total(board.sizes[otherAxis(axis)]));
  const factor = strengths(graph).reduce(
    (least, strength, node) => Math.min(least, (MOST_OUTWARD * own * board.sizes[axis][node]) / strength),
    (MOST_SHIFT * firstLambda) / lambda,
  );
  return scaled(graph, factor);
}

const scaled = (graph: Graph, factor: number): Graph => ({
  ...graph,
  weights: graph.weights.map((weight) => weight * factor),
});

/** The standard deviation over the cells of a matrix with these blocks. */
function contrastOf(values: Float64Array, { sizes }: Board): number {
  const width = sizes.columns.length;
  const cells = values.map(
    (_, block) => sizes.rows[Math.floor(block / width)] * sizes.columns[block % width],
  );
  const mean = total(values.map((value, block) => value * cells[block])) / total(cells);
  return Math.sqrt(total(values.map((value, block) => (value - mean) ** 2 * cells[block])) / total(cells));
}

/** `reach` is the most that τ can be. The weights are guessed for squared loss, then weakened until they do. */
export function bind(board: Board, isClustered: Axes<boolean>, reach: number): Binding {
  const provenLambda = Math.min(2 * reach, board.loss.range || 1) / (STRENGTH * (1 - MOST_OUTWARD));
  const lambda = MARGIN * provenLambda;
  let between = perAxis((axis) =>
    isClustered[axis] ? linkClusters(board, axis, lambda) : emptyGraph(board.sizes[axis].length),
  );
  const contrast = contrastOf(board.locations, board);
  for (let tries = 0; tries < WEAKENING.times; tries++) {
    const problem = new BlockProblem(board, between);
    // At twice the λ, so that no two clusters are on the point of fusing.
    const keeps = (at: number, share: number) => {
      const { partitions } = problem.solve(at, { tolerance: 1e-4 * contrast, steps: 100 });
      return (
        AXES.every((axis) => partitions[axis].count === between[axis].nodes) &&
        contrastOf(problem.values, board) >= share * contrast
      );
    };
    if (contrast === 0 || (keeps(lambda, LEAST_CONTRAST) && keeps(2 * lambda, 0))) break;
    const stronger = between;
    between = perAxis((axis) => scaled(stronger[axis], 1 / WEAKENING.factor));
  }
  return { board, between, lambda, provenLambda };
}

/** The graph of an axis's items. `length` is that of one item. */
export function boundGraph(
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
