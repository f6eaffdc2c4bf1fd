// What the pilot's residuals say of the noise: how heavy its tails are, and which samples have more of it.
import type { Backend } from '../backend/backend';
import { perAxis } from '../base/axes';
import type { Limits } from '../math/influence';
import { indices } from '../math/random';
import { clamp, MAD_TO_SD, median, quantile } from '../math/robust';
import { planCleaning } from '../pilot/clean';
import { fitPilot } from '../pilot/pilot';
import { residualsOf } from '../pilot/residuals';
import { CLIP, CLIP_POWER, FADE, FADING_DEGREES, MOST_DEGREES } from './constants';
import type { Features } from './features';

/** The 95th percentile of a normal residual's size, over the median. */
const NORMAL_TAIL = 2.906;
/** About three standard errors of a sample's noise, times the root of the number of features. */
const NOISE_ERROR = 2.5;

export interface Noise {
  /** The degrees of freedom of the t distribution with such tails. 1 is Cauchy's. */
  degrees: number;
  sampleNoise: Float32Array;
}

export async function measureNoise(backend: Backend, { standard, leastScales }: Features): Promise<Noise> {
  const step = median(leastScales.slice());
  const sketch = await backend.sketch(standard);
  try {
    const order = perAxis((axis) => indices(standard[axis]));
    const free = { rows: standard.rows, columns: standard.columns - 1 };
    const pilot = await fitPilot(sketch, standard, order, { step, leastLimit: 0, free });
    const { noise } = (await planCleaning(sketch, standard, pilot, 0)).influence;
    const sampleNoise = new Float32Array(standard.columns).map((_, sample) =>
      Math.max(1, (noise?.columns[sample] ?? 1) - NOISE_ERROR / Math.sqrt(standard.rows)),
    );
    const sizes = residualsOf(pilot.sample, pilot.fit).map(
      (residual, slot) => Math.abs(residual) / sampleNoise[pilot.sample.columns[slot]],
    );
    const tail = quantile(sizes, 0.95) / Math.max(median(sizes), step / MAD_TO_SD);
    // This is within 3% of 1/ν for ν from 1 to 5.
    const heaviness = 0.75 * Math.log(Math.max(1, tail / NORMAL_TAIL || 1)) ** 0.8;
    return { degrees: clamp(1 / heaviness, 1, MOST_DEGREES), sampleNoise };
  } finally {
    sketch.dispose();
  }
}

/**
 * How the search holds back far entries. Clipping shows a layer however far out it lies. Under heavy tails a faint one shows
 * only once the farthest entries fade, so then both are tried.
 */
export function viewsFor({ degrees }: Noise): Limits[] {
  const limit = CLIP * degrees ** CLIP_POWER;
  const clipped = { limit, fade: Number.POSITIVE_INFINITY };
  return degrees < FADING_DEGREES ? [clipped, { limit, fade: FADE * limit }] : [clipped];
}
