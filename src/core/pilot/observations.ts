// A matrix as the stages see it: scaled, with its pilot fit and what follows from that.

import type { Backend, Sketch } from '../backend/backend';
import { sketchOf } from '../backend/streamed';
import { type Axes, otherAxis, perAxis } from '../base/axes';
import { memoized } from '../base/memo';
import type { Matrix } from '../base/types';
import type { Settings } from '../input/options';
import { orderWithout, placesWithout, withOrigins, without } from '../normalize/faint';
import { type Order, typicalCells } from '../normalize/order';
import type { Resident } from '../normalize/resident';
import { measureSpread, type Scaled, type Spread, standardise } from '../normalize/scale';
import { likenesses } from '../normalize/symmetric';
import type { Traits } from '../normalize/traits';
import { type Cleaned, planCleaning } from './clean';
import { fillFit } from './low-rank';
import { fitPilot, type Pilot } from './pilot';

/** What stage 2 and the result need to know of a matrix. */
export interface Summary {
  matrix: Matrix;
  /** The matrix in units of its robust scale. */
  robust: Scaled;
  order: Order;
  traits: Pick<Traits, 'samples' | 'isSymmetric' | 'faint'>;
  pilot(): Promise<Pick<Pilot, 'scores' | 'tau' | 'pull'>>;
  /** Frees what it holds on the backend, until that is next asked for. */
  release?(): Promise<void>;
}

/** What costs time or memory is made on first use. */
export interface Observations extends Summary, Pick<Spread, 'step'> {
  traits: Traits;
  /** False where the caller asked for squared loss. */
  isRobust: boolean;
  /** The cells on the backend. Whoever uses its Y fills it first. */
  sketch(): Promise<Sketch>;
  release(): Promise<void>;
  pilot(): Promise<Pilot>;
  /** Fills the sketch's Y with the cleaned cells, times their items' `weights`. */
  cleaned(weights?: Axes<Float32Array>): Promise<Cleaned>;
  /** What the clusters are found in, where that is not the matrix itself. The sketch and the cleaned cells are its own. */
  informative?: Observations;
}

/** What preparing the matrix found. */
interface Known extends Pick<Observations, 'order' | 'traits'> {
  /** The values without the faint features. */
  seen?: Matrix;
  /** What the backend has of those already. */
  resident?: Resident;
}

function plainObservations(
  backend: Backend,
  matrix: Matrix,
  { tau }: Settings,
  { order, traits, resident }: Known,
): Observations {
  const { center, scale, step } = measureSpread(typicalCells(matrix, order), traits.step);
  const robust = standardise(matrix, center, scale);
  const { cells } = robust;
  // The pilot is no more robust than the caller's τ, so that squared loss behaves as squared loss throughout.
  const leastLimit = typeof tau === 'number' ? Math.min(tau / scale, 2 * robust.cap) : 0;
  let loaded: Promise<Sketch> | undefined;
  const sketch = () => {
    loaded ??= (async () => (await resident?.take(matrix, robust)) ?? sketchOf(backend, cells))();
    return loaded;
  };
  const { samples, batches, removed } = traits;
  const free = perAxis((axis) =>
    Math.max(1, matrix[axis] - Math.max(Number(removed[otherAxis(axis)]), axis === samples ? batches : 0)),
  );
  const pilot = memoized(async () =>
    fitPilot(await sketch(), cells, order, { step: step / scale, leastLimit, free }),
  );
  const cleaning = memoized(async () => planCleaning(await sketch(), cells, await pilot(), leastLimit));
  return {
    matrix,
    robust,
    step,
    order,
    traits,
    isRobust: tau !== Number.POSITIVE_INFINITY,
    sketch,
    async release() {
      resident?.dispose();
      (await loaded)?.dispose();
      loaded = undefined;
    },
    pilot,
    async cleaned(weights) {
      const { influence, ...facts } = await cleaning();
      const [held, { fit }] = [await sketch(), await pilot()];
      await fillFit(held, fit);
      await held.pull({ ...influence, weights });
      return { ...facts, sketch: held, cells, isEven: false };
    },
  };
}

/** The pilot sees neither the faint features nor what sets a symmetric matrix's single items apart. The solver sees all. */
export function toObservations(
  backend: Backend,
  matrix: Matrix,
  settings: Settings,
  { order, traits, seen, resident }: Known,
): Observations {
  const { isSymmetric, faint, samples, gains } = traits;
  if (!isSymmetric && faint.length === 0)
    return plainObservations(backend, matrix, settings, { order, traits, resident });
  const features = otherAxis(samples);
  const places = placesWithout(matrix[features], faint);
  const informative = plainObservations(
    backend,
    isSymmetric ? likenesses(matrix, order) : (seen ?? without(matrix, features, faint)),
    settings,
    {
      resident,
      order: orderWithout(order, features, faint),
      traits: {
        ...traits,
        gains: { [features]: gains[features]?.filter((_, item) => places[item] >= 0) },
        copies: {
          ...traits.copies,
          [features]: traits.copies[features]
            .filter((_, item) => places[item] >= 0)
            .map((first) => places[first]),
        },
      },
    },
  );
  const pilot = memoized(async () => {
    const { scores, ...found } = await informative.pilot();
    const ofFeatures = isSymmetric ? scores[samples] : withOrigins(scores[features], faint);
    return { ...found, scores: { ...scores, [features]: ofFeatures } };
  });
  const robust = standardise(matrix, informative.robust.center, informative.robust.unit);
  return { ...informative, matrix, robust, order, traits, pilot, informative };
}
