// Between a problem and the smaller one in which each of some groups is held together as one item.

import type { Cells } from '../backend/backend';
import { type Axes, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';

import { components } from '../math/components';
import { emptyGraph, type Graph } from '../math/graph';
import { crossing } from '../math/lazy';
import { coarsened, firstMembers, groupSizes, type Partition } from '../math/partition';
import { huberPsi, type Reals, totalOf } from '../math/robust';
import type { Blocks, EntryLoss, ScaledProblem } from './problem';

type Ends = Pick<Graph, 'from' | 'to'>;

/**
 * The edge between groups that each edge becomes part of, or −1 if it lies inside a group. They are numbered by first
 * appearance.
 */
export function contractEdges({ from, to }: Ends, groups: Partition): Int32Array {
  const { labels, count } = groups;
  const edges = from.length;
  const sizes = groupSizes(groups);
  const targets = new Int32Array(edges);
  // Each group's edges to later groups, as a linked list. An edge between two single items is left as it is.
  const [heads, nexts] = [new Int32Array(count).fill(-1), new Int32Array(edges)];
  for (let edge = edges - 1; edge >= 0; edge--) {
    const tail = labels[from[edge]];
    const head = labels[to[edge]];
    targets[edge] = tail === head ? -1 : edge;
    if (tail === head || sizes[tail] + sizes[head] === 2) continue;
    nexts[edge] = heads[Math.min(tail, head)];
    heads[Math.min(tail, head)] = edge;
  }
  const [seenFrom, firstEdges] = [new Int32Array(count).fill(-1), new Int32Array(count)];
  for (let low = 0; low < count; low++) {
    for (let edge = heads[low]; edge >= 0; edge = nexts[edge]) {
      const high = labels[from[edge]] + labels[to[edge]] - low;
      if (seenFrom[high] !== low) firstEdges[high] = edge;
      seenFrom[high] = low;
      targets[edge] = firstEdges[high];
    }
  }
  for (let edge = 0, made = 0; edge < edges; edge++)
    if (targets[edge] >= 0) targets[edge] = targets[edge] === edge ? made++ : targets[targets[edge]];
  return targets;
}

/** Edges between the same two groups add up. */
export function contractGraph(graph: Graph, groups: Partition): Graph {
  const targets = contractEdges(graph, groups);
  let count = 0;
  for (let edge = 0; edge < targets.length; edge++) if (targets[edge] === count) count++;
  const contracted = emptyGraph(groups.count, count);
  for (let edge = 0; edge < targets.length; edge++) {
    const target = targets[edge];
    if (target < 0) continue;
    contracted.from[target] = groups.labels[graph.from[edge]];
    contracted.to[target] = groups.labels[graph.to[edge]];
    contracted.weights[target] += graph.weights[edge];
  }
  return contracted;
}

/** 1 for each edge that lies inside a group. */
export function edgesInside({ from, to }: Ends, { labels }: Partition): Uint8Array {
  const inside = new Uint8Array(from.length);
  for (let edge = 0; edge < from.length; edge++) inside[edge] = +(labels[from[edge]] === labels[to[edge]]);
  return inside;
}

function contractMasses(masses: Float64Array, { labels, count }: Partition): Float64Array {
  const sums = new Float64Array(count);
  for (let item = 0; item < labels.length; item++) sums[labels[item]] += masses[item];
  return sums;
}

const isSingletons = ({ labels, count }: Partition): boolean => count === labels.length;

/** Divides each block's sum by its mass. */
function toMeans(sums: Float64Array, masses: Axes<Float64Array>, partitions: Axes<Partition>): Float64Array {
  const { rows, columns } = perAxis((axis) => contractMasses(masses[axis], partitions[axis]));
  for (let row = 0, at = 0; row < rows.length; row++)
    for (let column = 0; column < columns.length; column++) sums[at++] /= rows[row] * columns[column];
  return sums;
}

/** The groups, joined also by each edge whose ends are within `near` of each other, as a root mean square. */
export function withNearEdges(
  values: Reals,
  graphs: Axes<Graph>,
  groups: Axes<Partition>,
  near: number,
): Axes<Partition> {
  return perAxis((axis) => {
    const { from, to } = graphs[axis];
    const { labels, count } = groups[axis];
    const length = graphs[otherAxis(axis)].nodes;
    const [itemStep, step] = axis === 'rows' ? [length, 1] : [1, labels.length];
    const isNear = from.map((tail, edge) => {
      let left = labels[tail] === labels[to[edge]] ? -1 : near * near * length;
      for (let at = 0; at < length * step && left >= 0; at += step)
        left -= (values[tail * itemStep + at] - values[to[edge] * itemStep + at]) ** 2;
      return Number(left >= 0);
    });
    const [tails, heads] = [from, to].map((ends) => ends.map((end) => labels[end]));
    return coarsened(groups[axis], components({ nodes: count, from: tails, to: heads }, isNear));
  });
}

/** Fused entries agree only to the tolerance, and a large λ would magnify what is left. So each block takes its mean. */
export function levelled(values: Reals, masses: Axes<Float64Array>, partitions: Axes<Partition>): Blocks {
  if (isSingletons(partitions.rows) && isSingletons(partitions.columns)) return { values, partitions };
  const { labels, count: width } = partitions.columns;
  const across = masses.columns;
  const sums = new Float64Array(partitions.rows.count * width);
  for (let row = 0, at = 0; row < masses.rows.length; row++) {
    const [first, mass] = [partitions.rows.labels[row] * width, masses.rows[row]];
    for (let column = 0; column < labels.length; column++)
      sums[first + labels[column]] += mass * across[column] * values[at++];
  }
  return { values: toMeans(sums, masses, partitions), partitions };
}

/** The way back, for a matrix that has one value in each block. */
export const blocksOf = (matrix: Matrix, partitions: Axes<Partition>): Blocks<Float64Array> => ({
  values: crossing(
    matrix,
    perAxis((axis) => firstMembers(partitions[axis])),
  ).data,
  partitions,
});

/** The root mean square of the differences over the whole matrix. */
export function distanceBetween(
  entries: Reals,
  { values, partitions }: Blocks,
  masses: Axes<Float64Array>,
): number {
  const { labels, count: width } = partitions.columns;
  const across = masses.columns;
  let squares = 0;
  for (let row = 0, at = 0; row < masses.rows.length; row++) {
    const first = partitions.rows.labels[row] * width;
    let sum = 0;
    for (let column = 0; column < labels.length; column++) {
      const difference = entries[at++] - values[first + labels[column]];
      sum += across[column] * difference * difference;
    }
    squares += masses.rows[row] * sum;
  }
  return Math.sqrt(squares / (totalOf(masses.rows) * totalOf(across)));
}

/**
 * Each block's mean of U + ψ(X − U), where ψ holds a residual to ±τ and is 0 in a missing entry. The squared loss about
 * that value bounds the block's own loss from above, and touches it at U.
 */
export function workingEntries(
  { loss, masses }: ScaledProblem<EntryLoss>,
  { values, partitions }: Blocks,
): Cells {
  const { cells, tau } = loss;
  const { data } = cells;
  const reach = Math.min(tau, Number.MAX_VALUE);
  const { labels, count: width } = partitions.columns;
  const across = masses.columns;
  const sums = new Float64Array(partitions.rows.count * width);
  for (let row = 0, at = 0; row < cells.rows; row++) {
    const [first, mass] = [partitions.rows.labels[row] * width, masses.rows[row]];
    for (let column = 0; column < labels.length; column++) {
      const u = values[first + labels[column]];
      const x = data[at++];
      const working = Number.isNaN(x) ? u : u + huberPsi(x - u, reach);
      sums[first + labels[column]] += mass * across[column] * working;
    }
  }
  const means = toMeans(sums, masses, partitions);
  return {
    data: data instanceof Float32Array ? new Float32Array(means) : means,
    rows: partitions.rows.count,
    columns: width,
  };
}

/** The problem on the blocks of `at`, under squared loss about their working entries. */
export const contract = (problem: ScaledProblem<EntryLoss>, at: Blocks): ScaledProblem<EntryLoss> => ({
  masses: perAxis((axis) => contractMasses(problem.masses[axis], at.partitions[axis])),
  graphs: perAxis((axis) => contractGraph(problem.graphs[axis], at.partitions[axis])),
  loss: { cells: workingEntries(problem, at), tau: Number.POSITIVE_INFINITY },
});
