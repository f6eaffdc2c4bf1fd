// The features on a backend, with far entries held back and a variance of 1. Its products with a contrast of the samples are
// the features' loadings, which are standard normal where the contrast is chance.

import { type Backend, type Peaks, type Shrinkage, SKETCH_WIDTH, type Sketch } from '../backend/backend';
import { longFactor } from '../backend/long-factor';
import { shrinkOnHost } from '../backend/peaks';
import { oneGroup } from '../math/partition';
import { clamp } from '../math/robust';
import { fillFit } from '../pilot/low-rank';
import { CHANCE_FLOOR, FLOOR_SHARE, LEAST_SPREAD } from './constants';
import { rowOf, type Singles } from './features';
import { NO_FIT, onSketch } from './on-sketch';
import type { Response } from './responses';
import { likeness, toContrast } from './split';

/** A backend gets a response as a table, out to `reach` scales. */
const TABLE = { reach: 32, stepsPerUnit: 128 };

const UNCHANGED: Shrinkage = {
  floors: new Float32Array(SKETCH_WIDTH),
  caps: new Float32Array(SKETCH_WIDTH).fill(1e18),
};

function toFactor(vectors: Float32Array[]): Float32Array {
  const factor = new Float32Array(vectors[0].length * SKETCH_WIDTH);
  vectors.forEach((vector, k) => {
    for (let at = 0; at < vector.length; at++) factor[at * SKETCH_WIDTH + k] = vector[at];
  });
  return factor;
}

export function columnsOf(factor: Float32Array, count: number): Float32Array[] {
  return Array.from({ length: count }, (_, k) => {
    const vector = new Float32Array(factor.length / SKETCH_WIDTH);
    for (let at = 0; at < vector.length; at++) vector[at] = factor[at * SKETCH_WIDTH + k];
    return vector;
  });
}

/** No feature weighs more than the second strongest, since one alone is no layer. */
const shrinkageFor = ([, second]: Peaks): Shrinkage => ({
  floors: second.map((peak) => clamp(CHANCE_FLOOR.loading, FLOOR_SHARE * peak, CHANCE_FLOOR.share * peak)),
  caps: second,
});

/** One feature as a view has it, but of length 1. */
export function featureContrast(standard: Singles, feature: number, response: Response): Float32Array {
  const held = rowOf(standard, feature).slice();
  for (let at = 0; at < held.length; at++) held[at] = response(held[at]) || 0;
  return toContrast(held);
}

/** A sketch multiplies a factor of its short axis first, so the way round depends on whether that is the samples'. */
export class View {
  readonly isWide: boolean;

  constructor(
    readonly sketch: Sketch,
    readonly standard: Singles,
    readonly response: Response,
  ) {
    this.isWide = standard.columns > standard.rows;
  }

  /** Each feature's loading on each of up to `SKETCH_WIDTH` contrasts. */
  async loadings(contrasts: Float32Array[]): Promise<Float32Array[]> {
    const factor = toFactor(contrasts);
    return columnsOf(
      await (this.isWide ? this.sketch.multiplyBack(factor) : this.toLong(factor)),
      contrasts.length,
    );
  }

  /** For each contrast, the samples' scores: the sum of the features that load most on it, weighed by their loadings. */
  async scores(contrasts: Float32Array[]): Promise<Float32Array[]> {
    const { sketch } = this;
    const factor = toFactor(contrasts);
    const short = this.isWide ? await sketch.multiplyBack(factor) : undefined;
    if (!short) await sketch.project(factor);
    const shrink = async (by: Shrinkage) => (short ? shrinkOnHost(short, by) : sketch.shrink(by));
    const [, , counts] = await shrink(shrinkageFor(await shrink(UNCHANGED)));
    const sums = await (short ? this.toLong(short) : sketch.multiplyBack());
    return columnsOf(sums, contrasts.length).map((scores, k) => {
      // Features that were chosen for agreeing with a contrast echo it, even if they are noise: by Stein's lemma, once each.
      const echo = Math.min(counts[k], likeness(scores, contrasts[k]));
      for (let at = 0; at < scores.length; at++) scores[at] -= echo * contrasts[k][at];
      return scores;
    });
  }

  private toLong(factor: Float32Array): Promise<Float32Array> {
    return longFactor(this.sketch, factor, Math.max(this.standard.rows, this.standard.columns));
  }
}

export const withView = <Result>(
  backend: Backend,
  standard: Singles,
  response: Response,
  work: (view: View) => Promise<Result>,
): Promise<Result> =>
  onSketch(backend, standard, async (sketch) => {
    const { rows, columns } = standard;
    const middle = TABLE.reach * TABLE.stepsPerUnit;
    const table = new Float32Array(2 * middle + 1).map((_, at) =>
      response((at - middle) / TABLE.stepsPerUnit),
    );
    await fillFit(sketch, NO_FIT);
    await sketch.pullByTable(table, TABLE.stepsPerUnit);
    const [sums, squares] = await sketch.tally({ axis: 'rows', across: oneGroup(columns), terms: 'powers' });
    const weights = new Float32Array(rows).map((_, feature) => {
      const variance = squares[feature] / columns - (sums[feature] / columns) ** 2;
      return 1 / Math.sqrt(Math.max(variance, LEAST_SPREAD ** 2));
    });
    // A pull with no gain only weighs.
    await sketch.pull({
      limit: 1,
      fade: 1,
      gain: 0,
      weights: { rows: weights, columns: new Float32Array(columns).fill(1) },
    });
    return work(new View(sketch, standard, response));
  });
