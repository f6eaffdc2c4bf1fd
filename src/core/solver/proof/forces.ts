// The edges' forces as a feasible dual variable, and what they add up to in each entry.
import type { Forces } from '../../backend/backend';
import type { Axes } from '../../base/axes';
import { Call } from '../../math/call';
import { transpose } from '../../math/dense';
import type { Graph } from '../../math/graph';
import { SLAB_ENTRIES, slabSpans } from '../../math/lazy';
import { totalOf } from '../../math/robust';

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

/**
 * `sizes` are the masses along a force. Each force is taken `factor` times, or less if that would pass its limit. `net` has a
 * row for each item of the axis. It lasts until the next `Call`.
 */
function addForces(
  { nodes, from, to, weights }: Graph,
  { vectors, pitch, factors: given }: Forces,
  sizes: Float64Array,
  lambda: number,
  factor: number,
): [Feasible, net: Float64Array] {
  const { length } = sizes;
  const edges = from.length;
  const limits = weights.map((weight) => lambda * weight);
  const isSingle = vectors instanceof Float32Array;
  // The rounding of a force's length must not take it beyond its limit.
  const bounds = limits.map((limit) => limit * (1 - (length + 8) * Number.EPSILON));
  const call = new Call();
  const [masses, most, factors] = [
    sizes,
    bounds,
    new Float64Array(given).map((each) => Math.max(0, factor * each)),
  ].map((list) => call.putDoubles(list));
  const [tails, heads] = [from, to].map((ends) => call.put(edges, ends));
  const [lengths, room, net] = [edges, SLAB_ENTRIES + pitch, nodes * length + 1].map((count) =>
    call.reserveDoubles(count),
  );
  call.doubles(masses, length + 1)[length] = 0;
  call.doubles(net, nodes * length).fill(0);
  for (const [first, end] of slabSpans({ rows: edges, columns: pitch })) {
    const slab = vectors.subarray(first * pitch, end * pitch);
    (isSingle ? call.reals(room, slab.length) : call.doubles(room, slab.length)).set(slab);
    const ends = [tails + 4 * first, heads + 4 * first] as const;
    const numbers = [most + 8 * first, factors + 8 * first, lengths + 8 * first] as const;
    call.kernels.addForces(room, end - first, length, pitch, isSingle, masses, ...ends, ...numbers, net);
  }
  const found = {
    factors: call.doubles(factors, edges).slice(),
    lengths: call.doubles(lengths, edges).slice(),
  };
  const size = 2 * totalOf(found.lengths) * Math.sqrt(totalOf(sizes));
  return [{ vectors, pitch, ...found, limits, size }, call.doubles(net, nodes * length)];
}

/** Whatever the forces are, the result is feasible: nothing that an inner loop or a device gives is trusted. */
export function toDual(
  { graphs, masses }: { graphs: Axes<Graph>; masses: Axes<Float64Array> },
  forces: Axes<Forces>,
  lambda: number,
  factor: number,
): Dual {
  const [columns, turned] = addForces(graphs.columns, forces.columns, masses.rows, lambda, factor);
  const net = transpose({ data: turned, rows: masses.columns.length, columns: masses.rows.length }).data;
  const [rows, more] = addForces(graphs.rows, forces.rows, masses.columns, lambda, factor);
  for (let at = 0; at < net.length; at++) net[at] += more[at];
  return { axes: { rows, columns }, net };
}
