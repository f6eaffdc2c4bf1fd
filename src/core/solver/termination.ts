// When a solve stops, and whether it has converged. Nothing else decides either.
//
// Two tests must pass. The residual must be small beside the forces in the problem, which outliers cannot bring about
// however large they make F. And a certificate must prove that F is within the tolerance of its minimum.
import type { Report } from '../input/job';
import { clamp } from '../math/robust';
import type { Loop } from './loops/loop';
import type { Blocks, ScaledLambda, Status } from './problem';

/** The least share of the objective that a gap is held to. Below it, rounding in the proof itself could decide. */
const LEAST_RELATIVE_GAP = 1e-8;
/** A merged solution is exact unless a group should have parted. The check of that may be this much looser. */
const CHECK_SLACK = 10;
/** After a proof fails, the residual must fall by a factor in this range before the next. */
const TIGHTENING = { least: 0.03, most: 0.5 };

/** A loose tolerance saves nothing on a table of blocks, and would merge clusters that lie close. */
export const MOST_TABLE_TOLERANCE = 1e-4;

const MOST_MERGED_STEPS = 500;

export interface Goal {
  tolerance: number;
  steps: number;
  /** A limit on conjugate-gradient steps, for a solve that need only be rough. */
  cgSteps?: number;
}

export const allowedGap = (tolerance: number, objective: number): number =>
  Math.max(tolerance, LEAST_RELATIVE_GAP) * objective;

/** Bounds the gap of some U by a loop's forces. */
export type Prover = (u: Blocks, loop: Loop) => Promise<{ objective: number; gap: number }>;

export interface Extras {
  /** The problem's scales, as scales.ts gives them. Default 1. */
  differences?: number;
  forces?: number;
  /** Without it, the residual alone decides. */
  prove?: Prover;
  report?: Report;
}

export class Termination {
  /** Undefined while the solve goes on. */
  status?: Status;
  /** The steps of the present loop, and all the work so far in such steps. */
  private done = 0;
  private spent = 0;
  private floor = 0;
  private residual = Number.POSITIVE_INFINITY;
  private nextProof = Number.POSITIVE_INFINITY;
  /** When the residual last fell to half of the mark before. */
  private mark = { residual: Number.POSITIVE_INFINITY, spent: 0 };

  constructor(
    private readonly goal: Goal,
    private readonly extras: Extras = {},
  ) {}

  get iterations(): number {
    return Math.ceil(this.spent);
  }

  get differences(): number {
    return this.extras.differences ?? 1;
  }

  get left(): number {
    return this.goal.steps - this.iterations;
  }

  /** The residual at which to try for an end. Tiny forces do not take it below what the precision can reach. */
  get target(): number {
    return Math.min(this.nextProof, this.sought);
  }

  /** The same for the check of a merged solution. */
  get checkTarget(): number {
    return Math.min(this.nextProof, CHECK_SLACK * this.sought);
  }

  private get sought(): number {
    const { tolerance } = this.goal;
    return Math.min(
      tolerance * this.differences,
      Math.max(tolerance * (this.extras.forces ?? 1), this.floor),
    );
  }

  /** Goes on with a loop, after any other that has stalled. */
  begin({ floor }: Loop): void {
    this.status = undefined;
    this.done = 0;
    this.floor = floor;
    this.mark = { residual: Number.POSITIVE_INFINITY, spent: this.spent };
  }

  /** For a merged problem on the way, which needs no proof of its own. */
  forMerged(residual: number): Termination {
    const { differences } = this;
    return new Termination({ tolerance: residual / differences, steps: MOST_MERGED_STEPS }, { differences });
  }

  /** Counts work that was done on a smaller problem. It always leaves a step for this one. */
  spend(steps: number): void {
    this.spent = Math.min(this.goal.steps - 1, this.spent + steps);
  }

  /** Runs one batch, and ends the solve if it cannot go on. Returns the residual. */
  async runBatch(loop: Loop, lambda: ScaledLambda): Promise<number> {
    const { done, left, target, differences, goal } = this;
    const { steps, residual } = await loop.run({
      lambda,
      done,
      left,
      target,
      differences,
      cgSteps: goal.cgSteps,
    });
    this.done += steps;
    this.spent += steps;
    this.residual = residual;
    this.extras.report?.(clamp(Math.log(residual) / Math.log(this.sought), 0, 1) || 0);
    if (residual <= this.mark.residual / 2) this.mark = { residual, spent: this.spent };
    const patience = loop.patience(residual, this.mark.spent);
    if (this.left <= 0) this.status = 'out-of-steps';
    else if (!(residual > loop.floor / 2) || this.spent >= this.mark.spent + patience)
      this.status = 'stalled';
    return residual;
  }

  /** For a U whose residual has met its target. If that is not proved, the target is lowered. */
  async accepts(u: Blocks, loop: Loop): Promise<boolean> {
    const proof = await this.extras.prove?.(u, loop);
    const allowed = proof ? allowedGap(this.goal.tolerance, proof.objective) : 0;
    if (!proof || (proof.gap <= allowed && Number.isFinite(proof.gap))) this.status = 'converged';
    else
      this.nextProof =
        this.residual *
        (clamp((0.5 * allowed) / proof.gap, TIGHTENING.least, TIGHTENING.most) || TIGHTENING.least);
    return this.status === 'converged';
  }
}
