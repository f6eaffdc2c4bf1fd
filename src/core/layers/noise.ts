// What the pilot says of all that is no layer: how heavy the noise's tails are, which samples have more of it, and the smooth factors.
import type { Backend, Sketch } from '../backend/backend';
import { perAxis } from '../base/axes';
import { MOST_SIZE } from '../math/influence';
import { oneGroup } from '../math/partition';
import { indices } from '../math/random';
import { clamp, HUBER_K, huberPsi, MAD_TO_SD, median, quantile } from '../math/robust';
import { fillFit, type LowRank } from '../pilot/low-rank';
import { fitPilot, type Pilot } from '../pilot/pilot';
import { residualsOf } from '../pilot/residuals';
import { LEAST_SAMPLE_NOISE, LEAST_SPREAD, MOST_DEGREES } from './constants';
import type { Features } from './features';
import { NO_FIT, onSketch } from './on-sketch';

/** The 95th percentile of a normal residual's size, over the median. */
const NORMAL_TAIL = 2.906;
/** About three standard errors of a sample's noise, times the root of the number of features. */
const NOISE_ERROR = 2.5;

/** Far finer than an estimate's error, and far coarser than a backend's rounding, so all backends go on with the same bits. */
const LOG_STEP = 1 / 64;

const onSteps = (log: number): number => Math.exp(LOG_STEP * Math.round(log / LOG_STEP));

const usualStep = ({ leastScales }: Features): number => median(leastScales.slice());

function pilotOn(sketch: Sketch, features: Features): Promise<Pilot> {
  const { standard } = features;
  const order = perAxis((axis) => indices(standard[axis]));
  const free = { rows: standard.rows, columns: standard.columns - 1 };
  return fitPilot(sketch, standard, order, { step: usualStep(features), leastLimit: 0, free });
}

/** The smooth factors of what is left of the features, in the units of `standard`. */
export const smoothPart = (backend: Backend, features: Features): Promise<LowRank> =>
  onSketch(backend, features.standard, async (sketch) =>
    (await pilotOn(sketch, features)).fit.filter(({ rank }) => rank > 0),
  );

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
  const least = LEAST_SPREAD * usualStep(features);
  const noise = features.sampleNoise.map((before, sample) =>
    Math.max(least, (before * sizes[sample]) / counts[sample]),
  );
  const usual = median(noise.filter(Number.isFinite));
  return noise.map((size, sample) => {
    const excess = Math.log(size / usual);
    const beyondError = excess - huberPsi(excess, NOISE_ERROR / Math.sqrt(counts[sample]));
    return Math.max(LEAST_SAMPLE_NOISE, onSteps(beyondError)) || 1;
  });
}

/** Evens out the samples' noise. Returns the degrees of freedom of the t distribution with its tails: 1 is Cauchy's. */
export async function measureNoise(backend: Backend, features: Features): Promise<number> {
  const { standard } = features;
  // The pilot would give a very noisy sample a direction of its own, and see no noise in it. So all its spread counts at first.
  features.setSampleNoise(
    await onSketch(backend, standard, (sketch) => noiseAbout(NO_FIT, sketch, features, 2 * MOST_SIZE)),
  );
  return onSketch(backend, standard, async (sketch) => {
    const { fit, sample, tau } = await pilotOn(sketch, features);
    const noise = await noiseAbout(fit, sketch, features, (MOST_SIZE * tau) / HUBER_K);
    const factors = features.sampleNoise.map((before, at) => before / noise[at]);
    const sizes = residualsOf(sample, fit).map(
      (residual, slot) => Math.abs(residual) * factors[sample.columns[slot]],
    );
    features.setSampleNoise(noise);
    const tail = quantile(sizes, 0.95) / Math.max(median(sizes), usualStep(features) / MAD_TO_SD);
    // This is within 5% of 1/ν for ν from 1 to 5.
    const heaviness = 0.75 * Math.log(Math.max(1, tail / NORMAL_TAIL || 1)) ** 0.8;
    return clamp(onSteps(-Math.log(heaviness)), 1, MOST_DEGREES);
  });
}
