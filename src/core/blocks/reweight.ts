// Stage 2: weights on which the clusters are exactly the solution's fused groups, and keep their contrast.
//
// Each item gets one edge, of weight 2√(its length), to its cluster's most typical member, the hub. Weak edges join the
// hubs. No entry's pull differs from its block's mean pull by more than B, the lesser of 2τ and the data's range. So an
// item's edge has at most B√(its length) to carry, and its share of the hub's other edges. That is within its strength
// from λ = B/1.8 on. From there the problem on blocks is the whole problem.
import type { Backend } from '../backend/backend';
import { emptyGraph, type Graph, strengths } from '../backend/graph';
import { AXES, type Axes, type AxisName, otherAxis, perAxis, perAxisInTurn } from '../base/axes';
import type { Matrix } from '../base/types';
import { bridge } from '../graph/link';
import { nearestGraph } from '../graph/neighbors';
import { squaredDistance, transpose } from '../math/dense';
import type { Partition } from '../math/partition';
import type { Board } from './board';
import { BlockProblem } from './problem';

const STRENGTH = 2;
/** The most that a hub's edges to other hubs weigh, as a share of its members' edges. */
const MOST_OUTWARD = 0.1;
/** How far above the proven λ the fit's lies, so that it is still proven when it is printed and passed back. */
const MARGIN = 1.08;
const NEIGHBORS = 4;
/** Weights between hubs fall as the square of the distance, but no lower than this share of the nearest pair's. */
const LEAST_LIKENESS = 0.02;
/** The share of the way to its nearest neighbour that a cluster may be pulled, and of the contrast that must be left. */
const MOST_SHIFT = 0.04;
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

/** A row for each of an axis's clusters, as far apart as their items are. */
function linesOf({ locations, sizes }: Board, axis: AxisName): Matrix {
  const table = { data: locations, rows: sizes.rows.length, columns: sizes.columns.length };
  const lines = axis === 'rows' ? table : transpose(table);
  return {
    ...lines,
    data: lines.data.map((value, at) => value * Math.sqrt(sizes[otherAxis(axis)][at % lines.columns])),
  };
}

async function linkClusters(backend: Backend, board: Board, axis: AxisName, lambda: number): Promise<Graph> {
  const lines = linesOf(board, axis);
  const sizes = board.sizes[axis];
  const graph = bridge(await nearestGraph(backend, lines, NEIGHBORS), lines);
  const { from, to, weights } = graph;
  const distances = weights.map((_, edge) =>
    Math.sqrt(
      squaredDistance(
        lines.data,
        from[edge] * lines.columns,
        lines.data,
        to[edge] * lines.columns,
        lines.columns,
      ),
    ),
  );
  // Clusters that do not differ at all fuse whatever their weights.
  const nearest = new Float64Array(graph.nodes).fill(Number.POSITIVE_INFINITY);
  distances.forEach((distance, edge) => {
    for (const end of distance > 0 ? [from[edge], to[edge]] : [])
      nearest[end] = Math.min(nearest[end], distance);
  });
  const closest = nearest.reduce((a, b) => Math.min(a, b));
  distances.forEach((distance, edge) => {
    const likeness = Math.max(LEAST_LIKENESS, Math.min(1, (closest / distance) ** 2));
    weights[edge] = likeness / (1 / sizes[from[edge]] + 1 / sizes[to[edge]]);
  });
  const own = STRENGTH * Math.sqrt(total(board.sizes[otherAxis(axis)]));
  const factor = strengths(graph).reduce(
    (least, strength, node) =>
      Math.min(
        least,
        (Math.min(MOST_OUTWARD * own, (MOST_SHIFT * nearest[node]) / lambda) * sizes[node]) / strength,
      ),
    Number.POSITIVE_INFINITY,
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
export async function bind(
  backend: Backend,
  board: Board,
  isClustered: Axes<boolean>,
  reach: number,
): Promise<Binding> {
  const provenLambda = Math.min(2 * reach, board.loss.range || 1) / (STRENGTH * (1 - MOST_OUTWARD));
  const lambda = MARGIN * provenLambda;
  let between = await perAxisInTurn(async (axis) =>
    isClustered[axis] ? linkClusters(backend, board, axis, lambda) : emptyGraph(board.sizes[axis].length),
  );
  const contrast = contrastOf(board.locations, board);
  for (let tries = 0; tries < WEAKENING.times; tries++) {
    const problem = new BlockProblem(board, between);
    // At twice the λ, so that no two clusters are on the point of fusing.
    const keeps = (at: number, share: number) => {
      const { partitions } = problem.solve(at, { tolerance: 1e-3 * contrast, steps: 100 });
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
