// When a solve stops, and whether it has converged. Nothing else decides either.
//
// Two tests must pass. A certificate must prove that the gap is a small share of F. But outliers can make F as large as
// they like, so the solve must also be exact beside the problem's own scales: by its residual, or else by its gap.
import type { Report } from '../input/job';
import { clamp } from '../math/robust';
import type { Loop } from './loops/loop';
import type { Blocks, ScaledLambda, Status } from './problem';
import { type Scales, UNIT_SCALES } from './scales';

/** The least share of the objective that a gap is held to. Below it, rounding in the proof itself could decide. */
const LEAST_RELATIVE_GAP = 1e-8;
/** No residual is asked to be smaller than this, which f64 can reach. */
const LEAST_RESIDUAL = 1e-12;
/** A merged solution is exact unless a group should have parted. The check of that may be this much looser. */
const CHECK_SLACK = 10;
/** After a proof fails, the residual must fall by a factor in this range before the next. */
const TIGHTENING = { least: 0.03, most: 0.5 };

/** A loose tolerance saves nothing on a table of blocks, and would merge clusters that lie close. */
export const MOST_TABLE_TOLERANCE = 1e-4;

/** Where the minimiser is not unique, U can wander long after F is at its minimum. So a long solve is judged now and then. */
const FIRST_LOOK = 100;
const MOST_MERGED_STEPS = 500;

export interface Goal {
  tolerance: number;
  steps: number;
  /** A limit on conjugate-gradient steps, for a solve that need only be rough. */
  cgSteps?: number;
}

export const allowedGap = (tolerance: number, objective: number): number =>
  Math.max(tolerance, LEAST_RELATIVE_GAP) * objective;

export interface Proof {
  objective: number;
  gap: number;
  /** The size that F would have if each entry added the square of the robust scale. */
  unit: number;
}

/** Bounds the gap of some U by a loop's forces. */
export type Prover = (u: Blocks, loop: Loop) => Promise<Proof>;

export interface Extras {
  scales?: Scales;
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
  private sharpness = 1;
  private residual = Number.POSITIVE_INFINITY;
  private nextLook = FIRST_LOOK;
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

  private get scales(): Scales {
    return this.extras.scales ?? UNIT_SCALES;
  }

  get left(): number {
    return this.goal.steps - this.iterations;
  }

  /** The residual at which to try for an end. Tiny forces do not take it below what the precision can reach. */
  get target(): number {
    return this.status ? this.sought : Math.min(this.nextProof, this.sharpness * this.sought);
  }

  /** The same for the check of a merged solution. */
  get checkTarget(): number {
    return Math.min(this.nextProof, CHECK_SLACK * this.sought);
  }

  private get sought(): number {
    const { tolerance } = this.goal;
    const sought = Math.min(
      tolerance * this.scales.differences,
      Math.max(tolerance * this.scales.forces, this.floor),
    );
    return Math.max(sought, LEAST_RESIDUAL);
  }

  /** Goes on with a loop, after any other that has stalled. */
  begin({ floor, sharpness = 1 }: Loop): void {
    this.status = undefined;
    this.done = 0;
    this.nextProof = Number.POSITIVE_INFINITY;
    this.floor = floor;
    this.sharpness = sharpness;
    this.mark = { residual: Number.POSITIVE_INFINITY, spent: this.spent };
  }

  /** For a merged problem on the way, which needs no proof of its own. */
  forMerged(): Termination {
    const { scales } = this;
    return new Termination(
      { tolerance: ((this.target / this.sought) * this.goal.tolerance) / 2, steps: MOST_MERGED_STEPS },
      { scales },
    );
  }

  /** Counts work that was done on a smaller problem. It always leaves a step for this one. */
  spend(steps: number): void {
    this.spent = Math.min(this.goal.steps - 1, this.spent + steps);
  }

  /** Runs one batch, and ends the solve if it cannot go on. Returns the residual. */
  async runBatch(loop: Loop, lambda: ScaledLambda): Promise<number> {
    const { done, left, target, scales, goal } = this;
    const { steps, residual } = await loop.run({
      lambda,
      done,
      left,
      target,
      scales,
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

  /** Whether to read U and judge it. */
  get isDue(): boolean {
    const isLate = this.extras.prove !== undefined && this.spent >= this.nextLook;
    return this.residual <= this.target || this.status !== undefined || isLate;
  }

  /** Judges a U whose residual had to meet `target`. If it did but the proof fails, later targets are lower. */
  async accepts(u: Blocks, loop: Loop, target = this.target): Promise<boolean> {
    const { residual, goal, scales } = this;
    const isSmall = residual <= target;
    const proof = await this.extras.prove?.(u, loop);
    this.nextLook = FIRST_LOOK + 2 * this.spent;
    if (!proof) {
      if (isSmall) this.status = 'converged';
      return isSmall;
    }
    const allowed = allowedGap(goal.tolerance, proof.objective);
    const isExact =
      isSmall || proof.gap <= goal.tolerance ** 2 * scales.differences * scales.forces * proof.unit;
    if (isExact && proof.gap <= allowed && Number.isFinite(proof.gap)) this.status = 'converged';
    else if (isSmall)
      this.nextProof =
        residual *
        (clamp((0.5 * allowed) / proof.gap, TIGHTENING.least, TIGHTENING.most) || TIGHTENING.least);
    return this.status === 'converged';
  }
}
