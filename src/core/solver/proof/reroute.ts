// Where the loss is a straight line, as for an outlier or a missing entry, the least error in the net force costs the
// bound dearly. Elsewhere it costs only its square. So the error is carried along edges to entries that can take it.
import { type AxisName, otherAxis } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { spanningForest } from '../../math/components';
import type { Graph } from '../../math/graph';
import { orderBy } from '../../math/sort';
import type { Frame } from './claim';
import type { Dual } from './forces';

/** The net force that each entry must have at U: 0 if it is missing, ±τ beyond τ, and NaN where any within τ will do. */
export function requiredForces(matrix: Matrix, fitted: Float64Array, { factor, tau }: Frame): Matrix {
  const data = new Float64Array(fitted.length);
  for (let at = 0; at < data.length; at++) {
    const residual = (matrix.data[at] - fitted[at]) * factor;
    if (Math.abs(residual) < tau) data[at] = Number.NaN;
    else if (!Number.isNaN(residual)) data[at] = residual > 0 ? tau : -tau;
  }
  return { ...matrix, data };
}

/** What one item's entries have too much of, on its way to another item. */
class Errors {
  private readonly values: Float64Array;
  /** From one item to the next, and from one of an item's entries to the next. */
  private readonly step: number;
  private readonly stride: number;

  constructor(
    private readonly net: Float64Array,
    private readonly required: Matrix,
    private readonly tau: number,
    axis: AxisName,
  ) {
    this.values = new Float64Array(required[otherAxis(axis)]);
    [this.step, this.stride] = axis === 'rows' ? [required.columns, 1] : [1, required.columns];
  }

  /** Returns whether there are any. */
  find(item: number): boolean {
    const { values, net, tau, stride } = this;
    const required = this.required.data;
    let size = 0;
    for (let k = 0, at = item * this.step; k < values.length; k++, at += stride) {
      const wanted = Number.isNaN(required[at]) ? net[at] : required[at];
      values[k] = net[at] - Math.max(-tau, Math.min(tau, wanted));
      size += Math.abs(values[k]);
    }
    return size > 0;
  }

  /** Drops those that this item cannot take, and returns the length of the rest over `limit`. */
  keepFor(item: number, limit: number): number {
    const { values, stride } = this;
    let squares = 0;
    for (let k = 0, at = item * this.step; k < values.length; k++, at += stride) {
      if (!Number.isNaN(this.required.data[at])) values[k] = 0;
      squares += (values[k] / limit) ** 2;
    }
    return Math.sqrt(squares);
  }

  /** The length, over `limit`, of the force `factor`·vector once it has carried them. */
  loadOn(vectors: ArrayLike<number>, first: number, factor: number, limit: number): number {
    const { values } = this;
    let squares = 0;
    for (let k = 0; k < values.length; k++) {
      const force = (factor * vectors[first + k] - values[k]) / limit;
      squares += force * force;
    }
    return Math.sqrt(squares);
  }

  move(from: number, to: number): void {
    const { values, net, stride } = this;
    const onwards = (to - from) * this.step;
    for (let k = 0, at = from * this.step; k < values.length; k++, at += stride) {
      net[at] -= values[k];
      net[at + onwards] += values[k];
    }
  }
}

/**
 * Changes `dual.net` along a forest of the axis's edges with the most to spare. A force may pass its limit by the share
 * `excess`. Returns the greatest load: the ratio of a changed force to its limit.
 */
export function reroute(
  { net, axes }: Dual,
  axis: AxisName,
  graph: Graph,
  required: Matrix,
  tau: number,
  excess: number,
): number {
  const { vectors, pitch, factors, lengths, limits } = axes[axis];
  const bySpare = orderBy(lengths.map((length, edge) => length - (1 + excess) * limits[edge]));
  const { edges, leaves } = spanningForest(graph, bySpare);
  const parents = edges.map((edge, turn) => graph.from[edge] + graph.to[edge] - leaves[turn]);
  const loads = edges.map((edge) => lengths[edge] / limits[edge]);
  const errors = new Errors(net, required, tau, axis);
  const isClear = new Uint8Array(graph.nodes);
  let most = 0;
  const carry = (turn: number, from: number, to: number, load: number): boolean => {
    if (!(load <= 1 + excess)) return false;
    errors.move(from, to);
    loads[turn] = load;
    most = Math.max(most, load);
    return true;
  };
  edges.forEach((edge, turn) => {
    const leaf = leaves[turn];
    const outwards = graph.from[edge] === leaf ? factors[edge] : -factors[edge];
    isClear[leaf] = +(
      !errors.find(leaf) ||
      carry(turn, leaf, parents[turn], errors.loadOn(vectors, edge * pitch, outwards, limits[edge]))
    );
  });
  // What has gathered where it could go no further goes back to whichever neighbour can take it.
  edges.forEach((edge, turn) => {
    const [leaf, parent] = [leaves[turn], parents[turn]];
    isClear[parent] ||= +!errors.find(parent);
    if (!isClear[parent]) carry(turn, parent, leaf, loads[turn] + errors.keepFor(leaf, limits[edge]));
  });
  return most;
}
