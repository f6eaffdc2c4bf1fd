// Solves one problem at one λ after another, each from what the last one left, and proves each solution.

import type { Backend, Pause } from '../backend/backend';
import { AXES, type Axes, perAxis, perAxisInTurn } from '../base/axes';
import { isTooLarge } from '../base/errors';
import type { Report } from '../input/job';
import type { Settings } from '../input/options';
import { components } from '../math/components';
import { expand } from '../math/expand';
import { holdsDoubles, sizeOf } from '../math/lazy';
import { coarsened, type Partition } from '../math/partition';
import { inDoublePrecision } from '../normalize/scale';
import { blocksOf } from './contract';
import { unscale } from './fitted';
import type { Loop } from './loops/loop';
import { TableLoss } from './loops/table-loss';
import { gatherPoints } from './loops/table-points';
import {
  type Blocks,
  type Collapse,
  isSquared,
  type Problem,
  type ScaledProblem,
  type Solution,
  scaleLambda,
  wholeProblem,
} from './problem';
import { certify } from './proof/certificate';
import type { Certificate } from './proof/claim';
import { scalesOf } from './scales';
import { solve, takeSteps } from './solve';
import { allowedGap, type Goal, MOST_TABLE_TOLERANCE, type Proof, Termination } from './termination';
import { TuningFree } from './tuning-free';
import { Warm } from './warm';

/** The tolerance of the solve that shows how far Dykstra's iteration has ended from the minimum. */
const YARDSTICK_TOLERANCE = 1e-3;

export type Method = Pick<Settings, 'method' | 'tau'>;

/** One form of the problem, with its state. */
interface Attempt {
  problem: Problem;
  scaled: ScaledProblem;
  warm: Warm;
  collapse?: Collapse;
}

export class Continuation {
  private readonly whole: Attempt;
  private readonly tuning?: TuningFree;
  private fewest?: Axes<number>;
  /** A solution in which all that the graphs connect has fused. Its forces hold it at every greater λ too. */
  private final?: Omit<Solution, 'fitted'> & { u: Blocks };

  constructor(
    readonly backend: Backend,
    readonly problem: Problem,
    private readonly how: Method,
    private readonly pause: Pause,
  ) {
    const scaled = wholeProblem(problem);
    this.tuning = how.tau === 'tuning-free' ? new TuningFree(scaled.loss) : undefined;
    const means = { backend, pause, method: how.method, tuning: this.tuning };
    this.whole = { problem, scaled, warm: new Warm(means) };
  }

  /** The next solve depends on λ alone, not on the solves before. */
  forget(): void {
    this.whole.warm.forget();
  }

  /** The fused groups, by the residual alone and with no proof. */
  async groupsAt(lambda: number, goal: Goal): Promise<Axes<Partition>> {
    const { scaled, warm, collapse } = this.attemptAt(lambda);
    const { u } = await solve(scaled, scaleLambda(lambda, this.problem.scaled), warm, new Termination(goal));
    return within(collapse, u.partitions);
  }

  /** The same after plain steps on the whole matrix, from wherever the last left off. */
  stepAt(lambda: number, goal: Goal): Promise<Axes<Partition>> {
    const { scaled, warm } = this.whole;
    return takeSteps(scaled, scaleLambda(lambda, this.problem.scaled), warm, new Termination(goal));
  }

  async solveAt(lambda: number, goal: Goal, report?: Report): Promise<Solution> {
    const { final, problem, how } = this;
    if (final && lambda >= final.lambda)
      return { ...final, fitted: expand(final.u, Float64Array), lambda, iterations: 0 };
    // Where Equation 9 ends depends on where it starts, and so does Dykstra's iteration. At λ = 0 the start is the end.
    if (this.tuning || lambda === 0 || (how.method === 'dykstra' && !isSquared(wholeProblem(problem).loss)))
      this.forget();
    const solution = await this.solveProved(lambda, goal, report);
    if (how.method === 'dykstra') solution.gap = await this.gapBesideJoint(solution, goal);
    const { fitted, ...facts } = solution;
    if (facts.status === 'converged' && this.isFinal(facts.partitions))
      this.final = { ...facts, u: blocksOf(fitted, facts.partitions) };
    return solution;
  }

  /** Whether all that the graphs connect has fused. */
  isFinal(partitions: Axes<Partition>): boolean {
    this.fewest ??= perAxis((axis) => components(this.problem.graphs[axis]).count);
    return AXES.every((axis) => partitions[axis].count === this.fewest?.[axis]);
  }

  dispose(): void {
    this.whole.warm.dispose();
  }

  /** A table of blocks is so small that it is always solved afresh, and so gives the same U for the same λ. */
  private attemptAt(lambda: number): Attempt {
    const { problem, backend, pause } = this;
    const { collapse } = problem;
    return collapse && lambda >= collapse.from
      ? { problem, scaled: collapse.table, warm: new Warm({ backend, pause }), collapse }
      : this.whole;
  }

  private async solveProved(lambda: number, goal: Goal, report?: Report): Promise<Solution> {
    const { problem, pause, tuning } = this;
    let attempt = this.attemptAt(lambda);
    let proved: { u: Blocks; certificate: Certificate } | undefined;
    const tauNow = (): number => (tuning ? tuning.tau * problem.scaled.unit : problem.tau);
    const prove = async (u: Blocks, loop: Loop): Promise<Certificate & Proof> => {
      const { collapse } = attempt;
      const current = { ...attempt.problem, tau: tauNow() };
      const claim = {
        problem: current,
        lambda,
        collapse,
        u: unscale({ ...u, partitions: within(collapse, u.partitions) }, current),
        forces: await perAxisInTurn((axis) => loop.forces(axis)),
      };
      const certificate = await certify(claim, goal.tolerance, pause);
      proved = { u, certificate };
      return {
        ...certificate,
        unit: sizeOf(problem.matrix) * (problem.scaled.unit * certificate.factor) ** 2,
      };
    };
    // A block of an entry or two lags behind the rest, and its value is returned too.
    const tolerance = attempt.collapse ? Math.min(goal.tolerance, MOST_TABLE_TOLERANCE / 2) : goal.tolerance;
    const isJoint = this.how.method === 'joint';
    const termination = new Termination(
      { ...goal, tolerance },
      isJoint ? { scales: scalesOf(problem, lambda), prove, report } : { report },
    );
    const scaledLambda = scaleLambda(lambda, problem.scaled);
    const finish = async (): Promise<Solution> => {
      const { u, loop } = await solve(attempt.scaled, scaledLambda, attempt.warm, termination);
      const { status = 'stalled', iterations } = termination;
      const { fitted, objective, gap, factor } = proved?.u === u ? proved.certificate : await prove(u, loop);
      return {
        lambda,
        tau: tauNow(),
        fitted,
        partitions: within(attempt.collapse, u.partitions),
        objective: objective / factor / factor,
        gap: gap / factor / factor,
        iterations,
        status,
        rootless: tuning?.isRootless ?? false,
      };
    };

    const single = await finish();
    if (single.status !== 'stalled' || !isJoint || holdsDoubles(problem.scaled.cells)) return single;
    try {
      attempt = this.inDoublePrecision(attempt);
      return await finish();
    } catch (error) {
      if (isTooLarge(error)) return single;
      throw error;
    } finally {
      if (attempt !== this.whole) attempt.warm.dispose();
    }
  }

  /** Where f32 has stalled, the CPU goes on from there with the entries unrounded. */
  private inDoublePrecision({ warm: before, collapse }: Attempt): Attempt {
    const problem = { ...this.problem, scaled: inDoublePrecision(this.problem.matrix, this.problem.scaled) };
    const whole = wholeProblem(problem);
    const warm = new Warm({ ...before.means, backend: this.backend.small }, before.last);
    const scaled = collapse
      ? {
          ...collapse.table,
          loss: new TableLoss(
            gatherPoints(whole.loss.cells, collapse.partitions, whole.loss.tau),
            whole.loss.tau,
          ),
        }
      : whole;
    return { problem, scaled, warm, collapse };
  }

  /** Dykstra's own forces give a loose bound unless it has reached the minimum. The joint method's give a close one. */
  private async gapBesideJoint(
    { lambda, tau, objective, gap }: Solution,
    { tolerance, steps }: Goal,
  ): Promise<number> {
    if (gap <= allowedGap(Math.max(tolerance, YARDSTICK_TOLERANCE), objective)) return gap;
    // The two need not fit in memory together, and the next solve starts afresh in any case.
    this.dispose();
    const joint = new Continuation(
      this.backend,
      { ...this.problem, tau },
      { method: 'joint', tau },
      this.pause,
    );
    try {
      const best = await joint.solveAt(lambda, {
        tolerance: Math.max(tolerance, YARDSTICK_TOLERANCE),
        steps,
      });
      return Math.min(gap, Math.max(0, objective - best.objective + best.gap) + 1e-12 * objective) || gap;
    } finally {
      joint.dispose();
    }
  }
}

/** The whole matrix's groups, from those of a table. */
const within = (collapse: Collapse | undefined, groups: Axes<Partition>): Axes<Partition> =>
  collapse ? perAxis((axis) => coarsened(collapse.partitions[axis], groups[axis])) : groups;
