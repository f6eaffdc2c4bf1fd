// The edges' forces as a feasible dual variable, and what they add up to in each entry.
import type { Forces } from '../../backend/backend';
import type { Axes } from '../../base/axes';
import { transpose } from '../../math/dense';
import type { Graph } from '../../math/graph';
import { totalOf } from '../../math/robust';

/** The squares of a shorter vector may have underflowed, so its length is not known. */
const LEAST_NORM = 1e-140;

/** One axis's forces, of which none is longer than its limit. */
export interface Feasible extends Forces {
  factors: Float64Array;
  lengths: Float64Array;
  /** λ·weight. */
  limits: Float64Array;
  /** At least the sum of the sizes of all that went into the net forces, which bounds their rounding. */
  size: number;
}

export interface Dual {
  axes: Axes<Feasible>;
  /** G = DᵀΛ, row-major: the force with which the edges pull each entry down, times its mass. */
  net: Float64Array;
}

/** `sizes` are the masses along a force. Adds each force, times `factor`, to the rows of `net` at its ends. */
function addForces(
  { from, to, weights }: Graph,
  { vectors, pitch, factors: given }: Forces,
  sizes: Float64Array,
  lambda: number,
  factor: number,
  net: Float64Array,
): Feasible {
  const { length } = sizes;
  const [factors, lengths] = [new Float64Array(from.length), new Float64Array(from.length)];
  const limits = weights.map((weight) => lambda * weight);
  /** Returns the vector's squared length. */
  function add(first: number, tail: number, head: number, times: number): number {
    let squares = 0;
    for (let k = 0; k < length; k++) {
      const part = sizes[k] * vectors[first + k];
      squares += part * vectors[first + k];
      net[tail + k] += times * part;
      net[head + k] -= times * part;
    }
    return squares;
  }
  // Rounding would take half of the forces that are at their limits beyond them, and each would need a second pass.
  const shrinkage = 1 - (vectors instanceof Float32Array ? 2 ** -21 : 2 ** -44);
  let total = 0;
  for (let edge = 0; edge < from.length; edge++) {
    const [first, tail, head] = [edge * pitch, from[edge] * length, to[edge] * length];
    const hoped = factor * given[edge] * shrinkage;
    const norm = Math.sqrt(add(first, tail, head, hoped));
    factors[edge] = norm > LEAST_NORM ? Math.min(hoped, limits[edge] / norm) : 0;
    lengths[edge] = factors[edge] * norm;
    if (factors[edge] < hoped) add(first, tail, head, factors[edge] - hoped);
    total += hoped * norm;
  }
  return { vectors, pitch, factors, lengths, limits, size: 2 * total * Math.sqrt(totalOf(sizes)) };
}

/** Whatever the forces are, the result is feasible: nothing that an inner loop or a device gives is trusted. */
export function toDual(
  { graphs, masses }: { graphs: Axes<Graph>; masses: Axes<Float64Array> },
  forces: Axes<Forces>,
  lambda: number,
  factor: number,
): Dual {
  const [rows, columns] = [masses.rows.length, masses.columns.length];
  const turned = new Float64Array(rows * columns);
  const ofColumns = addForces(graphs.columns, forces.columns, masses.rows, lambda, factor, turned);
  const net =
    graphs.columns.from.length > 0 ? transpose({ data: turned, rows: columns, columns: rows }).data : turned;
  const axes = {
    rows: addForces(graphs.rows, forces.rows, masses.columns, lambda, factor, net),
    columns: ofColumns,
  };
  return { axes, net };
}
