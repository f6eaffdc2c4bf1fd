// Stage 1's approximate path of convex clustering, under squared loss. Each λ gets three sweeps and no more, and what
// fuses is merged for good. It solves no problem to a tolerance: stopping early is part of the estimator.

import type { Matrix } from '../base/types';
import { STRETCH } from '../math/assembly/names';
import { Call } from '../math/call';
import { components } from '../math/components';
import { squaredDistance } from '../math/dense';
import type { Graph } from '../math/graph';
import { centroids, coarsened, oneGroup, type Partition, singletons } from '../math/partition';
import { quantile } from '../math/robust';
import { contractEdges } from '../solver/contract';
import { FUSED_WITHIN, PATH_GROWTH, PATH_SWEEPS } from './constants';

/** The groups so far, with the edges between them, in the kernel's memory. */
class MergedPoints {
  private readonly call = new Call();
  private readonly width: number;
  private readonly at: Record<
    'points' | 'masses' | 'from' | 'to' | 'weights' | 'forces' | 'closed' | 'order' | 'scratch',
    number
  >;
  private nodes: number;
  edges: number;

  constructor({ data, rows, columns }: Matrix, graph: Graph) {
    const { call } = this;
    this.width = 4 * Math.ceil(columns / 4);
    this.nodes = rows;
    this.edges = graph.from.length;
    this.at = {
      points: call.put(rows * this.width),
      masses: call.put(rows, undefined, 1),
      from: call.put(this.edges, graph.from),
      to: call.put(this.edges, graph.to),
      weights: call.put(this.edges, graph.weights),
      forces: call.put(this.edges * this.width),
      closed: call.reserve(this.edges),
      order: call.reserve(this.edges),
      scratch: call.reserve(rows + 2 * STRETCH),
    };
    const points = call.reals(this.at.points, rows * this.width);
    for (let row = 0; row < rows; row++)
      points.set(data.subarray(row * columns, (row + 1) * columns), row * this.width);
    this.schedule();
  }

  /** Returns how the groups have fused. */
  tighten(lambda: number): Partition {
    const { call, edges, width } = this;
    const { points, masses, from, to, weights, forces, closed, order } = this.at;
    for (let sweep = 0; sweep < PATH_SWEEPS; sweep++)
      call.kernels.tighten(
        points,
        masses,
        width / 4,
        edges,
        order,
        from,
        to,
        weights,
        forces,
        closed,
        lambda,
        FUSED_WITHIN * Math.min(1, lambda),
      );
    const ends = { nodes: this.nodes, from: call.integers(from, edges), to: call.integers(to, edges) };
    return components(ends, call.integers(closed, edges));
  }

  /** Groups are numbered by first appearance, so everything moves towards the front, in place. */
  merge(fused: Partition): void {
    const { call, at, width, nodes } = this;
    const [points, masses] = [call.reals(at.points, nodes * width), call.reals(at.masses, nodes)];
    for (let node = 0, made = 0; node < nodes; node++) {
      const group = fused.labels[node];
      const mass = masses[node];
      masses[group] = group < made ? masses[group] + mass : mass;
      made = Math.max(made, group + 1);
      const share = mass / masses[group];
      for (let k = 0; k < width; k++)
        points[group * width + k] += share * (points[node * width + k] - points[group * width + k]);
    }
    this.nodes = fused.count;
    this.mergeEdges(fused);
    this.schedule();
  }

  private schedule(): void {
    const { call, at, nodes, edges } = this;
    call.integers(at.scratch, nodes).fill(0);
    call.kernels.schedule(edges, at.from, at.to, at.scratch, at.scratch + 4 * nodes, at.order);
  }

  /** Edges between the same two groups add up, in weight and in force. */
  private mergeEdges(fused: Partition): void {
    const { labels } = fused;
    const { call, at, width, edges } = this;
    const [from, to] = [call.integers(at.from, edges), call.integers(at.to, edges)];
    const weights = call.reals(at.weights, edges);
    const { mix } = call.kernels;
    const targets = contractEdges({ from, to }, fused);
    let kept = 0;
    for (let edge = 0; edge < edges; edge++) {
      const target = targets[edge];
      if (target === kept) {
        from[kept] = labels[from[edge]];
        to[kept] = labels[to[edge]];
        weights[kept] = weights[edge];
        if (kept < edge) mix(at.forces + 4 * kept * width, at.forces + 4 * edge * width, width, 0, 1);
        kept++;
      } else if (target >= 0) {
        const sign = from[target] === labels[from[edge]] ? 1 : -1;
        weights[target] += weights[edge];
        mix(at.forces + 4 * target * width, at.forces + 4 * edge * width, width, 1, sign);
      }
    }
    this.edges = kept;
  }
}

/** Centred, with a mean square length of 1. */
function standardised(points: Matrix): Matrix {
  const { data, rows, columns } = points;
  const center = centroids(points, oneGroup(rows)).data;
  const centred = data.map((value, at) => value - center[at % columns]);
  const size = Math.sqrt(centred.reduce((sum, value) => sum + value * value, 0) / rows) || 1;
  return { ...points, data: centred.map((value) => value / size) };
}

/** The groups at each λ at which some fuse, from single points to one group. Each point's weights add up to about 1. */
export function approximatePath(given: Matrix, graph: Graph, isRough = false): Partition[] {
  const points = standardised(given);
  const { data, rows, columns } = points;
  const lengths = new Float64Array(graph.from.length);
  for (let edge = 0; edge < lengths.length; edge++)
    lengths[edge] = Math.sqrt(
      squaredDistance(data, graph.from[edge] * columns, data, graph.to[edge] * columns, columns),
    );
  const groups = new MergedPoints(points, graph);
  const levels = [singletons(rows)];
  for (
    let lambda = Math.max(1e-5, quantile(lengths, 0.1) / 4);
    groups.edges > 0 && lambda < 1e12;
    lambda *= PATH_GROWTH[isRough ? 'rough' : 'fine']
  ) {
    const fused = groups.tighten(lambda);
    const last = levels[levels.length - 1];
    if (fused.count === last.count) continue;
    groups.merge(fused);
    levels.push(coarsened(last, fused));
  }
  return levels;
}
