// Where the loss is a straight line, as for an outlier or a missing entry, the least error in the net force costs the
// bound dearly. Elsewhere it costs only its square. So the error is carried along edges to entries that can take it.
import { type AxisName, otherAxis } from '../../base/axes';
import type { Matrix } from '../../base/types';
import { spanningForest } from '../../math/components';
import type { Graph } from '../../math/graph';
import { orderBy } from '../../math/sort';
import type { Dual } from './forces';

/** The entries, U, and τ in the units that `factor` turns a residual into. */
export interface Residuals {
  matrix: Matrix;
  fitted: Float64Array;
  tau: number;
  factor: number;
}

/**
 * Changes `dual.net` along a forest of the axis's edges with the most to spare. A force may pass its limit by the share
 * `excess`. Returns the greatest ratio of a changed force to its limit.
 */
export function reroute(
  { net, axes }: Dual,
  axis: AxisName,
  graph: Graph,
  { matrix, fitted, tau, factor }: Residuals,
  excess: number,
): number {
  const { vectors, pitch, factors, lengths, limits } = axes[axis];
  const [step, stride] = axis === 'rows' ? [matrix.columns, 1] : [1, matrix.columns];
  const x = matrix.data;
  const errors = new Float64Array(matrix[otherAxis(axis)]);
  const isCurved = (at: number): boolean => Math.abs(x[at] - fitted[at]) * factor < tau;
  /** Sets `errors` to what an item has too much of, and returns how many there are. */
  function findErrors(item: number): number {
    let count = 0;
    for (let k = 0, at = item * step; k < errors.length; k++, at += stride) {
      const wanted = isCurved(at) ? net[at] : (x[at] - fitted[at]) * factor || 0;
      errors[k] = net[at] - Math.max(-tau, Math.min(tau, wanted));
      count += +(errors[k] !== 0);
    }
    return count;
  }
  let load = 0;
  /** Moves `errors` along an edge, if its force may then be this share of its limit. */
  function carry(edge: number, from: number, to: number, ratio: number): boolean {
    if (!(ratio <= 1 + excess)) return false;
    load = Math.max(load, ratio);
    lengths[edge] = ratio * limits[edge];
    for (let k = 0; k < errors.length; k++) {
      net[from * step + k * stride] -= errors[k];
      net[to * step + k * stride] += errors[k];
    }
    return true;
  }

  const bySpare = orderBy(lengths.map((length, edge) => length - (1 + excess) * limits[edge]));
  const { edges, leaves } = spanningForest(graph, bySpare);
  const parents = edges.map((edge, turn) => graph.from[edge] + graph.to[edge] - leaves[turn]);
  const isClear = new Uint8Array(graph.nodes);
  edges.forEach((edge, turn) => {
    const leaf = leaves[turn];
    const outwards = graph.from[edge] === leaf ? factors[edge] : -factors[edge];
    findErrors(leaf);
    let squares = 0;
    for (let k = 0; k < errors.length; k++) {
      const force = (outwards * vectors[edge * pitch + k] - errors[k]) / limits[edge];
      squares += force * force;
    }
    isClear[leaf] = +carry(edge, leaf, parents[turn], Math.sqrt(squares));
  });
  // What has gathered where it could go no further goes back to whichever neighbour can take it.
  edges.forEach((edge, turn) => {
    const [leaf, parent] = [leaves[turn], parents[turn]];
    if (isClear[parent]) return;
    isClear[parent] = +(findErrors(parent) === 0);
    let squares = 0;
    for (let k = 0; k < errors.length; k++) {
      if (!isCurved(leaf * step + k * stride)) errors[k] = 0;
      squares += (errors[k] / limits[edge]) ** 2;
    }
    carry(edge, parent, leaf, lengths[edge] / limits[edge] + Math.sqrt(squares));
  });
  return load;
}
