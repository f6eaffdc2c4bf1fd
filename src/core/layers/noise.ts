// What the pilot's residuals say of the noise: how heavy its tails are, and which samples have more of it.
import type { Backend, Sketch } from '../backend/backend';
import { perAxis } from '../base/axes';
import { type Limits, MOST_SIZE } from '../math/influence';
import { indices } from '../math/random';
import { clamp, HUBER_K, MAD_TO_SD, median, quantile } from '../math/robust';
import { fillFit, type LowRank } from '../pilot/low-rank';
import { oneGroup } from '../math/partition';
import { fitPilot } from '../pilot/pilot';
import { residualsOf } from '../pilot/residuals';
import { CLIP, CLIP_POWER, FADE, FADING_DEGREES, MOST_DEGREES } from './constants';
import type { Features, Singles } from './features';

/** The 95th percentile of a normal residual's size, over the median. */
const NORMAL_TAIL = 2.906;
/** About three standard errors of a sample's noise, times the root of the number of features. */
const NOISE_ERROR = 2.5;

const NO_FIT: LowRank = [{ factors: perAxis(() => ({ data: new Float32Array(0), width: 4 })), rank: 0 }];

async function onSketch<Result>(backend: Backend, cells: Singles, work: (sketch: Sketch) => Promise<Result>) {
  const sketch = await backend.sketch(cells);
  return work(sketch).finally(() => sketch.dispose());
}

/** Each sample's mean distance from a fit, times the noise that it has been divided by, over the median of those. */
async function noiseAbout(
  fit: LowRank,
  sketch: Sketch,
  features: Features,
  cap: number,
): Promise<Float32Array> {
  const { rows } = features.standard;
  await fillFit(sketch, fit);
  const [counts, sizes] = await sketch.tally({
    axis: 'columns',
    across: oneGroup(rows),
    terms: 'misfits',
    cap,
  });
  const noise = features.sampleNoise.map((before, sample) => (before * sizes[sample]) / counts[sample] || 0);
  const usual = median(noise.filter((size) => size > 0));
  return noise.map((size, sample) =>
    Math.max(1, size / usual - NOISE_ERROR / Math.sqrt(counts[sample]) || 1),
  );
}

/** Evens out the samples' noise. Returns the degrees of freedom of the t distribution with its tails: 1 is Cauchy's. */
export async function measureNoise(backend: Backend, features: Features): Promise<number> {
  const { standard, leastScales } = features;
  // The pilot would give a very noisy sample a direction of its own, and see no noise in it. So all its spread counts at first.
  features.setSampleNoise(
    await onSketch(backend, standard, (sketch) => noiseAbout(NO_FIT, sketch, features, 2 * MOST_SIZE)),
  );
  return onSketch(backend, standard, async (sketch) => {
    const step = median(leastScales.slice());
    const order = perAxis((axis) => indices(standard[axis]));
    const free = { rows: standard.rows, columns: standard.columns - 1 };
    const { fit, sample, tau } = await fitPilot(sketch, standard, order, { step, leastLimit: 0, free });
    const noise = await noiseAbout(fit, sketch, features, (MOST_SIZE * tau) / HUBER_K);
    const factors = features.sampleNoise.map((before, at) => before / noise[at]);
    const sizes = residualsOf(sample, fit).map(
      (residual, slot) => Math.abs(residual) * factors[sample.columns[slot]],
    );
    features.setSampleNoise(noise);
    const tail = quantile(sizes, 0.95) / Math.max(median(sizes), step / MAD_TO_SD);
    // This is within 3% of 1/ν for ν from 1 to 5.
    const heaviness = 0.75 * Math.log(Math.max(1, tail / NORMAL_TAIL || 1)) ** 0.8;
    return clamp(1 / heaviness, 1, MOST_DEGREES);
  });
}

/**
 * How the search holds back far entries. Clipping shows a layer however far out it lies. Under heavy tails a faint one shows
 * only once the farthest entries fade, so then both are tried.
 */
export function viewsFor(degrees: number): Limits[] {
  const limit = CLIP * degrees ** CLIP_POWER;
  const clipped = { limit, fade: Number.POSITIVE_INFINITY };
  return degrees < FADING_DEGREES ? [clipped, { limit, fade: FADE * limit }] : [clipped];
}
