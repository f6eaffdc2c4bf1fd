// The paper's Equation 9: Σ min(r², τ²)/τ² = (N − s)·log(N²)/N, for N observed cells and s open edges.
import type { Solver } from '../backend/backend';
import type { EntryLoss } from './problem';

/** The τ of squared loss: f32 holds it, and no scaled residual reaches it. */
export const ENDLESS_TAU = 1e18;
/** Residuals this small, in robust scales, are rounding error. */
const LEAST_TAU = 1e-6;

/**
 * The root, or null where there is none: when no more residuals are nonzero than the right side asks for.
 * The left side is concave and piecewise linear in 1/τ², so Newton's method from τ = ∞ ends exactly.
 */
export async function solveEquation9(
  solver: Pick<Solver, 'residualSums'>,
  observed: number,
  openEdges: number,
): Promise<number | null> {
  const goal = ((observed - openEdges) * 2 * Math.log(observed)) / observed;
  let tau = ENDLESS_TAU;
  let beyond = -1;
  while (true) {
    const { squaresWithin, countBeyond } = await solver.residualSums(tau);
    if (countBeyond <= beyond) return tau;
    if (countBeyond >= goal) return null;
    beyond = countBeyond;
    tau = Math.sqrt(squaresWithin / (goal - beyond));
    if (!(tau > LEAST_TAU)) return null;
  }
}

/** A τ that follows Equation 9, in the units of the scaled entries. */
export class TuningFree {
  tau: number;
  isRootless = false;
  private observed = 0;

  constructor(private readonly start: EntryLoss) {
    const { data } = start.cells;
    this.tau = start.tau;
    for (let at = 0; at < data.length; at++) if (!Number.isNaN(data[at])) this.observed++;
  }

  reset(): void {
    this.tau = this.start.tau;
  }

  /** Moves τ to the root, if there is one, and returns its relative change. */
  async update(solver: Solver, openEdges: number): Promise<number> {
    const before = this.tau;
    const root = await solveEquation9(solver, this.observed, openEdges);
    this.isRootless = root === null;
    this.tau = root ?? before;
    return Math.abs(this.tau - before) / Math.max(1, before);
  }
}
