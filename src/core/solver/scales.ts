// The sizes by which a solve is steered and judged, as shares of the data's robust scale. That scale alone would not do:
// it can be a thousand times the noise, or the forces.
import { AXES, otherAxis } from '../base/axes';
import { median, totalOf } from '../math/robust';
import type { Problem } from './problem';

/** A size that is within this factor of the robust scale counts as that scale. */
const ORDINARY = 10;
const SAMPLED_DIFFERENCES = 500;

/** How much the entries differ that edges join. At most 1. */
export function differenceScale({ graphs, scaled: { cells } }: Problem): number {
  const sizes: number[] = [];
  for (const axis of AXES) {
    const { from, to } = graphs[axis];
    const [step, stride] = axis === 'rows' ? [cells.columns, 1] : [1, cells.columns];
    for (let draw = 0; from.length > 0 && draw < SAMPLED_DIFFERENCES; draw++) {
      // Multiples of these two numbers spread evenly over a square.
      const edge = Math.floor(((draw * 0.7548777) % 1) * from.length);
      const place = stride * Math.floor(((draw * 0.5698403) % 1) * cells[otherAxis(axis)]);
      const size = Math.abs(cells.data[from[edge] * step + place] - cells.data[to[edge] * step + place]);
      if (size > 0) sizes.push(size);
    }
  }
  return Math.min(1, ORDINARY * median(Float64Array.from(sizes))) || 1;
}

/** The force on an entry: no more than τ, nor than its edges can pull. At most 1. */
export function forceScale({ graphs, matrix, tau, scaled }: Problem, lambda: number): number {
  const strengths = AXES.map(
    (axis) => (2 * totalOf(graphs[axis].weights)) / (matrix[axis] * Math.sqrt(matrix[otherAxis(axis)])),
  );
  return Math.min(1, (ORDINARY * Math.min(tau, lambda * totalOf(strengths))) / scaled.unit);
}
