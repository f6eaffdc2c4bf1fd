// The edges between one axis's groups, in the ADMM on blocks. The blocks' values are a row-major table.
import type { Forces } from '../../backend/backend';
import { components } from '../../math/components';
import type { Graph } from '../../math/graph';
import type { Partition } from '../../math/partition';

/** A fused edge's ρ, over the curvature of its lighter end. */
const STIFFNESS = 3;

/** How an axis's groups lie in the table. */
export interface Layout {
  /** From one group to the next, and from one of a group's blocks to the next. */
  step: number;
  stride: number;
  /** The size of each of the other axis's groups. A distance between two groups counts each block that often. */
  sizes: Float64Array;
}

export class TableEdges {
  private readonly rho: Float64Array;
  private readonly lengths: Float64Array;
  /** V, and the dual Y unscaled, so that ρ can change. */
  private readonly splits: Float64Array;
  private readonly duals: Float64Array;

  constructor(
    private readonly graph: Graph,
    private readonly layout: Layout,
    values: Float64Array,
  ) {
    const edges = graph.from.length;
    this.rho = new Float64Array(edges).fill(1);
    this.lengths = new Float64Array(edges);
    this.splits = new Float64Array(edges * layout.sizes.length);
    this.duals = new Float64Array(this.splits.length);
    this.shrink(values, 0, 1);
  }

  /** The groups that edges connect whose V is within `near` of zero, as a root mean square over an item's cells. */
  fusedGroups(near: number): Partition {
    const most = near * Math.sqrt(this.layout.sizes.reduce((a, b) => a + b));
    return components(
      this.graph,
      this.lengths.map((length) => Number(length <= most)),
    );
  }

  forces(): Forces {
    const factors = new Float64Array(this.rho.length).fill(1);
    return { vectors: this.duals, pitch: this.layout.sizes.length, factors };
  }

  /** Sets each ρ from the curvature of its edge's term, and adds it to the system's diagonal. */
  reweigh(lambda: number, blockRho: Float64Array, diagonal: Float64Array): void {
    const { from, to, weights, nodes } = this.graph;
    const { step, stride, sizes } = this.layout;
    const length = sizes.reduce((a, b) => a + b);
    const curvatures = new Float64Array(nodes);
    for (let node = 0; node < nodes; node++)
      for (let k = 0; k < sizes.length; k++) curvatures[node] += blockRho[node * step + k * stride] / length;
    for (let edge = 0; edge < from.length; edge++) {
      const most = STIFFNESS * Math.min(curvatures[from[edge]], curvatures[to[edge]]);
      const rho = Math.max(
        1e-9 * most,
        Math.min(most, (lambda * weights[edge]) / this.lengths[edge] || most),
      );
      this.rho[edge] = rho;
      for (let k = 0; k < sizes.length; k++) {
        diagonal[from[edge] * step + k * stride] += rho * sizes[k];
        diagonal[to[edge] * step + k * stride] += rho * sizes[k];
      }
    }
  }

  /** Adds EᵀρE·values to `into`. With `isResidual` it adds Eᵀ(ρ(V − E·values) − Y) instead. */
  apply(values: Float64Array, into: Float64Array, isResidual: boolean): void {
    const { splits, duals } = this;
    const { from, to } = this.graph;
    const { step, stride, sizes } = this.layout;
    for (let edge = 0, at = 0; edge < from.length; edge++) {
      const rho = this.rho[edge];
      for (
        let k = 0, a = from[edge] * step, b = to[edge] * step;
        k < sizes.length;
        k++, at++, a += stride, b += stride
      ) {
        const gap = values[a] - values[b];
        const pull = sizes[k] * (isResidual ? rho * (splits[at] - gap) - duals[at] : rho * gap);
        into[a] += pull;
        into[b] -= pull;
      }
    }
  }

  /** Updates V and Y. Returns Σρ‖EU − V‖², with the old V. */
  shrink(values: Float64Array, lambda: number, relaxation: number): number {
    const { splits, duals } = this;
    const { from, to, weights } = this.graph;
    const { step, stride, sizes } = this.layout;
    let misfit = 0;
    for (let edge = 0, first = 0; edge < from.length; edge++, first += sizes.length) {
      const rho = this.rho[edge];
      let squares = 0;
      for (
        let k = 0, a = from[edge] * step, b = to[edge] * step;
        k < sizes.length;
        k++, a += stride, b += stride
      ) {
        const change = values[a] - values[b] - splits[first + k];
        misfit += rho * sizes[k] * change * change;
        splits[first + k] += relaxation * change + duals[first + k] / rho;
        squares += sizes[k] * splits[first + k] ** 2;
      }
      const kept = Math.max(0, 1 - (lambda * weights[edge]) / (rho * Math.sqrt(squares))) || 0;
      for (let at = first; at < first + sizes.length; at++) {
        duals[at] = rho * (1 - kept) * splits[at];
        splits[at] *= kept;
      }
      this.lengths[edge] = kept * Math.sqrt(squares);
    }
    return misfit;
  }
}
