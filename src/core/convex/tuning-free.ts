// The paper's Equation 9: Σ min(r², τ²)/τ² = (N − s)·log(N²)/N, for N observed cells and s open edges.
import type { Solver } from '../backend/backend';
import { ENDLESS_TAU } from './admm';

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
