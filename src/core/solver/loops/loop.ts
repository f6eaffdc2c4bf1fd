// An inner loop: one way of stepping towards a problem's minimum. It holds a state, and never decides when to stop.
import type { Forces } from '../../backend/backend';
import type { Axes, AxisName } from '../../base/axes';
import type { Partition } from '../../math/partition';
import type { Reals } from '../../math/robust';
import type { Blocks, ScaledLambda } from '../problem';
import type { Scales } from '../scales';

/** What a batch of steps may know of its solve. */
export interface Request {
  lambda: ScaledLambda;
  /** The steps taken since the solve began or the state was last set, and the most that may follow. */
  done: number;
  left: number;
  /** The residual that is aimed at. */
  target: number;
  scales: Scales;
  /** A limit on conjugate-gradient steps, for a solve that need only be rough. */
  cgSteps?: number;
}

export interface Progress {
  steps: number;
  /** The root-mean-square distance from a fixed point, in the units of the scaled entries. */
  residual: number;
}

export interface Loop {
  /** The least residual that its precision can reach. */
  readonly floor: number;
  /** The share of the tolerance to go on to while there are steps left, if they cost next to nothing. Default 1. */
  readonly sharpness?: number;
  /** The steps that it may take without halving this residual, which it reached after `steps`. */
  patience(residual: number, steps: number): number;
  /** Sets the state from the data, or from a U. The edges inside that U's groups keep their forces. */
  start(lambda: ScaledLambda, from?: Blocks): Promise<void>;
  /** Takes up a change in the problem's entries. */
  reload?(): void;
  /** Takes one batch of steps. */
  run(request: Request): Promise<Progress>;
  /** The groups that fused edges connect. */
  groups(): Promise<Axes<Partition>>;
  /** U, row-major. */
  values(): Promise<Reals>;
  forces(axis: AxisName): Promise<Forces>;
  dispose(): void;
}

/** The least residuals that f32 and f64 reach on entries of about unit size. */
export const FLOORS = { f32: 1e-6, f64: 1e-14 };

/** An ADMM's first step only sets the duals going, so its residual is 0 whatever the problem. */
export const afterFirstStep = ({ done }: Request, { steps, residual }: Progress): Progress => ({
  steps,
  residual: done + steps > 1 ? residual : Number.POSITIVE_INFINITY,
});
