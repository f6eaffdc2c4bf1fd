// A matrix as the stages see it: scaled, with its pilot fit and what follows from that.
import type { Backend } from '../backend/backend';
import type { Axes } from '../base/axes';
import type { Matrix } from '../base/types';
import type { Settings } from '../input/options';
import { contentOrder, type Order } from '../normalize/order';
import { measureSpread, type Scaled, type Spread, standardise } from '../normalize/scale';
import { NO_TRAITS, type Traits } from '../normalize/traits';
import { type Cleaned, clean } from './clean';
import { type Contrasts, contrastsOf } from './contrasts';
import { fitPilot, type Pilot } from './pilot';

export interface Subject extends Pick<Spread, 'step' | 'tie'> {
  matrix: Matrix;
  /** The matrix in units of its robust scale. */
  robust: Scaled;
  order: Order;
  traits: Traits;
  /** False where the caller asked for squared loss. */
  isRobust: boolean;
  /** Fitted on first use. */
  pilot(): Promise<Pilot>;
  /** Made anew at each call, since it is as large as the matrix. */
  cleaned(): Promise<Cleaned>;
  contrasts(cleaned: Cleaned): Promise<Axes<Contrasts>>;
}

/** `known` is for a matrix that was derived from another. */
export function toSubject(
  backend: Backend,
  matrix: Matrix,
  { tau }: Settings,
  known?: Pick<Subject, 'order' | 'traits'>,
): Subject {
  const traits = known?.traits ?? NO_TRAITS;
  const { center, scale, step, tie } = measureSpread(matrix, traits.step);
  const robust = standardise(matrix, center, scale);
  const { cells } = robust;
  const order = known?.order ?? contentOrder(cells);
  // The pilot is no more robust than the caller's τ, so that squared loss behaves as squared loss throughout.
  const leastLimit = typeof tau === 'number' ? Math.min(tau / scale, 2 * robust.cap) : 0;
  let fitted: Promise<Pilot> | undefined;
  const pilot = () => {
    fitted ??= fitPilot(backend, cells, order, step / scale, leastLimit);
    return fitted;
  };
  return {
    matrix,
    robust,
    step,
    tie,
    order,
    traits,
    isRobust: tau !== Number.POSITIVE_INFINITY,
    pilot,
    cleaned: async () => clean(cells, await pilot(), leastLimit),
    contrasts: (cleaned) => contrastsOf(backend, cleaned, order),
  };
}
