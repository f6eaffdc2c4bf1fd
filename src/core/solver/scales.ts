// The sizes by which a solve is steered and judged, as shares of the data's robust scale. That scale alone would not do:
// it can be a thousand times the noise, or the forces.
import { AXES, otherAxis } from '../base/axes';
import { entriesAt } from '../math/lazy';
import { clamp, median, totalOf } from '../math/robust';
import { observedLists } from '../math/stored';
import type { Problem } from './problem';

/** A size that is within this factor of the robust scale counts as that scale. */
const ORDINARY = 10;
const SAMPLED_DIFFERENCES = 500;

/** f32 still holds the squares of what follows from a scale this small. */
const LEAST_SCALE = 1e-12;

/** Each is at most 1. */
export interface Scales {
  /** How much the entries differ that edges join. */
  differences: number;
  /** The force on an entry: no more than τ, nor than its edges can pull. */
  forces: number;
}

export const UNIT_SCALES: Scales = { differences: 1, forces: 1 };

export function differenceScale({ graphs, scaled: { cells } }: Problem): number {
  // Two items seldom have an entry in the same place.
  if (observedLists(cells)) return 1;
  const [tails, heads]: number[][] = [[], []];
  for (const axis of AXES) {
    const { from, to } = graphs[axis];
    const [step, stride] = axis === 'rows' ? [cells.columns, 1] : [1, cells.columns];
    for (let draw = 0; from.length > 0 && draw < SAMPLED_DIFFERENCES; draw++) {
      // Multiples of these two numbers spread evenly over a square.
      const edge = Math.floor(((draw * 0.7548777) % 1) * from.length);
      const place = stride * Math.floor(((draw * 0.5698403) % 1) * cells[otherAxis(axis)]);
      tails.push(from[edge] * step + place);
      heads.push(to[edge] * step + place);
    }
  }
  const [first, second] = [tails, heads].map((places) => entriesAt(cells, Int32Array.from(places)));
  return (
    median(Float64Array.from(first, (cell, at) => Math.abs(cell - second[at])).filter((size) => size > 0)) ||
    1
  );
}

function forceScale({ graphs, matrix, tau, scaled }: Problem, lambda: number): number {
  const strengths = AXES.map(
    (axis) => (2 * totalOf(graphs[axis].weights)) / (matrix[axis] * Math.sqrt(matrix[otherAxis(axis)])),
  );
  return Math.min(tau, lambda * totalOf(strengths)) / scaled.unit;
}

const toScale = (size: number): number => clamp(ORDINARY * size, LEAST_SCALE, 1) || 1;

export const scalesOf = (problem: Problem, lambda: number): Scales => ({
  differences: toScale(differenceScale(problem)),
  forces: toScale(forceScale(problem, lambda)),
});
