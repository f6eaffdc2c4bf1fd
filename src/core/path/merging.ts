// The whole path of convex clustering of some points: squared loss, and edges on the points alone. What fuses is merged
// into one heavier point, so each λ costs less than the last.
import type { Graph } from '../backend/graph';
import type { Matrix } from '../base/types';
import { components } from '../graph/components';
import { squaredDistance } from '../math/dense';
import { Call } from '../math/kernels';
import { centroids, groupSizes, oneGroup, type Partition, singletons } from '../math/partition';
import { quantile } from '../math/robust';

/** The factor from one λ to the next, and the sweeps over the edges at each. */
const GROWTH = 1.07;
const SWEEPS = 3;
/** Ends count as fused within this share of λ, which is about how far its edges can move a point. */
const NEAR = 0.02;

/** The groups so far, with the edges between them, in the kernel's memory. */
class Groups {
  private readonly call = new Call();
  private readonly width: number;
  private readonly at: Record<'points' | 'masses' | 'from' | 'to' | 'weights' | 'forces' | 'closed', number>;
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
    };
    const points = call.reals(this.at.points, rows * this.width);
    for (let row = 0; row < rows; row++)
      points.set(data.subarray(row * columns, (row + 1) * columns), row * this.width);
  }

  /** Returns how the groups have fused. */
  tighten(lambda: number): Partition {
    const { call, edges, width } = this;
    const { points, masses, from, to, weights, forces, closed } = this.at;
    for (let sweep = 0; sweep < SWEEPS; sweep++)
      call.kernels.tighten(
        points,
        masses,
        width / 4,
        edges,
        from,
        to,
        weights,
        forces,
        closed,
        lambda,
        NEAR * Math.min(1, lambda),
        0,
      );
    const ends = { nodes: this.nodes, from: call.wholes(from, edges), to: call.wholes(to, edges) };
    return components(ends, call.wholes(closed, edges));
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
  }

  /** Edges between the same two groups add up, in weight and in force. */
  private mergeEdges(fused: Partition): void {
    const { labels, count } = fused;
    const sizes = groupSizes(fused);
    const { call, at, width, edges } = this;
    const [from, to] = [call.wholes(at.from, edges), call.wholes(at.to, edges)];
    const [weights, forces] = [call.reals(at.weights, edges), call.reals(at.forces, edges * width)];
    // Each group's edges to later groups, as a linked list. Only those with an end that has just fused can be twins.
    const [latest, earlier] = [new Int32Array(count).fill(-1), new Int32Array(edges)];
    let kept = 0;
    for (let edge = 0; edge < edges; edge++) {
      const a = labels[from[edge]];
      const b = labels[to[edge]];
      if (a === b) continue;
      const first = Math.min(a, b);
      const mayBeTwin = sizes[a] + sizes[b] > 2;
      let twin = mayBeTwin ? latest[first] : -1;
      while (twin >= 0 && from[twin] + to[twin] !== a + b) twin = earlier[twin];
      if (twin >= 0) {
        const sign = from[twin] === a ? 1 : -1;
        weights[twin] += weights[edge];
        for (let k = 0; k < width; k++) forces[twin * width + k] += sign * forces[edge * width + k];
        continue;
      }
      from[kept] = a;
      to[kept] = b;
      weights[kept] = weights[edge];
      if (kept < edge) for (let k = 0; k < width; k++) forces[kept * width + k] = forces[edge * width + k];
      if (mayBeTwin) {
        earlier[kept] = latest[first];
        latest[first] = kept;
      }
      kept++;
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
export function mergingPath(given: Matrix, graph: Graph): Partition[] {
  const points = standardised(given);
  const { data, rows, columns } = points;
  const lengths = Float64Array.from(graph.from, (from, edge) =>
    Math.sqrt(squaredDistance(data, from * columns, data, graph.to[edge] * columns, columns)),
  );
  const groups = new Groups(points, graph);
  const levels = [singletons(rows)];
  for (
    let lambda = Math.max(1e-5, quantile(lengths, 0.1) / 4);
    groups.edges > 0 && lambda < 1e12;
    lambda *= GROWTH
  ) {
    const fused = groups.tighten(lambda);
    const last = levels[levels.length - 1];
    if (fused.count === last.count) continue;
    groups.merge(fused);
    levels.push({ labels: last.labels.map((label) => fused.labels[label]), count: fused.count });
  }
  return levels;
}
