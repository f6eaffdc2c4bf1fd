// The two methods on top of the ADMM, with τ fixed or following Equation 9.
import { clamp } from '../math/robust';
import type { Admm, Goal, Loss, Outcome } from './admm';
import { solveEquation9 } from './tuning-free';

export interface Run {
  admm: Admm;
  /** Its τ is overwritten as Equation 9 moves it. */
  loss: Loss;
  goal: Goal;
  /** The count of observed cells, if τ follows Equation 9. */
  tuningFreeCells?: number;
  onResidual?: (residual: number) => void;
}

export interface Status {
  iterations: number;
  converged: boolean;
  /** Whether Equation 9 had no root at the end, so that τ kept its last value. */
  rootless: boolean;
  /** Whether Dykstra's iteration was stopped for making no progress. */
  stalled?: boolean;
}

/** The most steps of one of Dykstra's one-way solves. */
const INNER_STEPS = 1000;
/**
 * A far outlier creeps in at an even pace, and the residual stands still until it arrives. So the iterations that are
 * allowed without halving the residual are many where they are cheap.
 */
const PATIENCE = { cells: 1e7, least: 50, most: 1000 };

/** Moves τ to Equation 9's root, and returns its relative change. */
async function retune(
  { admm, loss, tuningFreeCells }: Run,
  openEdges: number,
  status: Status,
): Promise<number> {
  if (tuningFreeCells === undefined) return 0;
  const root = await solveEquation9(admm.solver, tuningFreeCells, openEdges);
  status.rootless = root === null;
  const before = loss.tau;
  loss.tau = root ?? before;
  return Math.abs(loss.tau - before) / Math.max(1, before);
}

/** One ADMM with both axes active. It minimises the objective. */
async function joint(run: Run): Promise<Status> {
  const status = { iterations: 0, converged: false, rootless: false };
  const { steps, residual } = await run.admm.converge('joint', run.loss, run.goal, (outcome: Outcome) => {
    run.onResidual?.(outcome.residual);
    return retune(run, Math.min(outcome.openRowEdges, outcome.openColumnEdges), status);
  });
  // The first step only sets the duals going, so its residual is 0 whatever the problem.
  return { ...status, iterations: steps, converged: steps > 1 && residual <= run.goal.tolerance };
}

/** The paper's Algorithms 1 and 2: columns, then rows, until the two solutions agree. */
async function dykstra(run: Run): Promise<Status> {
  const { admm, loss, goal } = run;
  const status = { iterations: 0, converged: false, rootless: false, stalled: false };
  const patience = clamp(PATIENCE.cells / admm.cellCount, PATIENCE.least, PATIENCE.most);
  let gap = 0.01;
  let mark = { residual: Number.POSITIVE_INFINITY, iterations: 0 };
  while (!status.converged && !status.stalled && status.iterations < goal.steps) {
    // A one-way solve need only be sharper than the gap that it is closing.
    const inner = { ...goal, tolerance: Math.max(goal.tolerance, 0.1 * gap), steps: INNER_STEPS };
    const columns = await admm.converge('columns', loss, inner);
    await admm.solver.handOver('rows');
    const rows = await admm.converge('rows', loss, inner);
    gap = Math.sqrt((await admm.solver.handOver('columns')) / admm.cellCount);
    const moved = await retune(run, Math.min(rows.openRowEdges, columns.openColumnEdges), status);
    const residual = Math.max(gap, columns.residual, rows.residual, moved);
    run.onResidual?.(residual);
    status.iterations++;
    status.converged = residual <= goal.tolerance;
    if (residual <= mark.residual / 2) mark = { residual, iterations: status.iterations };
    status.stalled = !status.converged && status.iterations >= mark.iterations + patience;
  }
  return status;
}

export const METHODS = { joint, dykstra };
