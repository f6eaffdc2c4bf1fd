// One axis of a table of blocks, in the kernels' memory: its groups as points with masses, and the force in each edge.
// Each coordinate is multiplied by the root of its own group's mass, so that plain distances are those of the whole lines.
import type { Graph } from '../backend/graph';
import { components } from '../graph/components';
import type { Call } from '../math/kernels';
import type { Partition } from '../math/partition';

/** f32 holds the squares of these. No force reaches the greater, and one below the lesser moves nothing. */
const LIMITS = { least: 1e-15, most: 1e15 };
/** The ρ of a short edge, as high as the backends' ADMM starts it. */
const STIFFNESS = 4;

export const quadsOf = (length: number): number => Math.ceil(length / 4);

type ArrayName = 'points' | 'masses' | 'roots' | 'from' | 'to' | 'limits' | 'forces' | 'closed' | 'inside';

export class Side {
  readonly at: Record<ArrayName, number>;
  readonly edges: number;
  /** Of one point. */
  readonly quads: number;
  /** The numbers in a table of points, with its padding. */
  readonly size: number;

  constructor(
    private readonly call: Call,
    readonly graph: Graph,
    readonly masses: Float64Array,
    length: number,
  ) {
    this.edges = graph.from.length;
    this.quads = quadsOf(length);
    this.size = 16 * quadsOf(graph.nodes) * this.quads;
    this.at = {
      points: call.put(this.size),
      masses: call.put(graph.nodes, masses),
      roots: call.put(graph.nodes, masses.map(Math.sqrt), 1),
      from: call.put(this.edges, graph.from),
      to: call.put(this.edges, graph.to),
      limits: call.reserve(this.edges),
      forces: call.put(4 * this.quads * this.edges),
      closed: call.reserve(this.edges),
      inside: call.reserve(this.edges),
    };
  }

  setLambda(lambda: number): void {
    const limits = this.call.reals(this.at.limits, this.edges);
    const { weights } = this.graph;
    for (let edge = 0; edge < limits.length; edge++) {
      const limit = lambda * weights[edge];
      limits[edge] = limit < LIMITS.least ? 0 : Math.min(limit, LIMITS.most);
    }
  }

  /** Marks the edges that lie inside these groups, and returns how many do not. */
  enclose({ labels }: Partition): number {
    const inside = this.call.wholes(this.at.inside, this.edges);
    const { from, to } = this.graph;
    let crossing = inside.length;
    for (let edge = 0; edge < inside.length; edge++) {
      inside[edge] = +(labels[from[edge]] === labels[to[edge]]);
      crossing -= inside[edge];
    }
    return crossing;
  }

  /** An edge with force to spare is closed however far apart its ends still are, since every merge is checked. */
  tighten(insideOnly: boolean): void {
    const { points, masses, from, to, limits, forces, closed, inside } = this.at;
    const edges = [this.edges, from, to, limits, forces, closed];
    const [lambda, near] = [1, Number.POSITIVE_INFINITY];
    this.call.kernels.tighten(points, masses, this.quads, ...edges, lambda, near, insideOnly ? inside : 0);
  }

  push(): void {
    const { points, masses, from, to, forces } = this.at;
    this.call.kernels.push(points, masses, this.quads, this.edges, from, to, forces);
  }

  /** The squared residual of the edges between groups, if the points were those of `table`. */
  misfit(table: number): number {
    const { masses, from, to, limits, forces, inside } = this.at;
    return this.call.kernels.misfit(
      table,
      masses,
      this.quads,
      this.edges,
      from,
      to,
      limits,
      forces,
      inside,
      STIFFNESS,
    );
  }

  /** The groups that closed edges connect. */
  fused(): Partition {
    return components(this.graph, this.call.wholes(this.at.closed, this.edges));
  }
}
