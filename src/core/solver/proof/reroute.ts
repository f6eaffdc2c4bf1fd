// Where the loss is a straight line, as for an outlier or a missing entry, the least error in the net force costs the
// bound dearly. Elsewhere it costs only its square. So the error is carried along edges to entries that can take it.
import { type AxisName, otherAxis } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { spanningForest } from '../../math/components';
import type { Graph } from '../../math/graph';
import { huberPsi } from '../../math/robust';
import { orderBy } from '../../math/sort';
import type { Dual } from './forces';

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

  /** Returns whether there are any. An outlier's force may fall short of τ at little cost, so that can be let pass. */
  find(item: number, countsShortfall: boolean): boolean {
    const { values, net, tau, stride } = this;
    const required = this.required.data;
    let size = 0;
    for (let k = 0, at = item * this.step; k < values.length; k++, at += stride) {
      const wanted = (countsShortfall ? Number.isNaN(required[at]) : required[at] !== 0)
        ? net[at]
        : required[at];
      values[k] = net[at] - huberPsi(wanted, tau);
      size += Math.abs(values[k]);
    }
    return size > 0;
  }

  /** Cuts them to what this item's entries have room for, and returns their length over `limit`. */
  keepFor(item: number, limit: number): number {
    const { values, stride } = this;
    let squares = 0;
    for (let k = 0, at = item * this.step; k < values.length; k++, at += stride) {
      const room = Number.isNaN(this.required.data[at]) ? Math.max(0, this.tau - Math.abs(this.net[at])) : 0;
      values[k] = Math.max(-room / 2, Math.min(room / 2, values[k]));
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

  move(from: number, to: number, share: number): void {
    const { values, net, stride } = this;
    const onwards = (to - from) * this.step;
    for (let k = 0, at = from * this.step; k < values.length; k++, at += stride) {
      net[at] -= share * values[k];
      net[at + onwards] += share * values[k];
    }
  }
}

/**
 * Changes `dual.net` along a forest of the axis's edges with the most to spare. A force may pass its limit by the share
 * `excess`. `required` has the forces of `huberSum`. Returns the greatest load: the ratio of a changed force to its limit.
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
  const errors = new Errors(net, required, Math.min(tau, Number.MAX_VALUE), axis);
  const isClear = new Uint8Array(graph.nodes);
  let most = 0;
  const carry = (turn: number, from: number, to: number, load: number, share = 1): void => {
    errors.move(from, to, share);
    loads[turn] = load;
    most = Math.max(most, load);
  };
  const clearLeaf = (turn: number, countsShortfall: boolean): boolean => {
    const [edge, leaf] = [edges[turn], leaves[turn]];
    if (!errors.find(leaf, countsShortfall)) return true;
    const outwards = graph.from[edge] === leaf ? factors[edge] : -factors[edge];
    const load = errors.loadOn(vectors, edge * pitch, outwards, limits[edge]);
    if (load <= 1 + excess) carry(turn, leaf, parents[turn], load);
    return load <= 1 + excess;
  };
  edges.forEach((_, turn) => {
    // An edge at its limit can still take away a force that is too great, since that shortens its own.
    isClear[leaves[turn]] = +((loads[turn] < 1 - excess && clearLeaf(turn, true)) || clearLeaf(turn, false));
  });
  // What has gathered where it could go no further is shared among the neighbours that can take it.
  edges.forEach((edge, turn) => {
    const [leaf, parent] = [leaves[turn], parents[turn]];
    isClear[parent] ||= +!errors.find(parent, false);
    if (isClear[parent]) return;
    const added = errors.keepFor(leaf, limits[edge]);
    const share = Math.min(1, (1 + excess - loads[turn]) / added);
    if (added > 0 && share > 0) carry(turn, parent, leaf, loads[turn] + share * added, share);
  });
  return most;
}
