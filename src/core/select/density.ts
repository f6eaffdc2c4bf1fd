// The noise's own density, estimated from residuals. Its likelihood tells clusters apart better than the Huber
// loss can, most of all under skewed noise.
import { max, rollup } from 'd3-array';
import { medianOf } from '../math/median';
import { indices } from '../math/random';
import { MAD_TO_SD } from '../math/robust';
import { spreadSample } from '../normalize/order';
import { MOST_SHARED } from './constants';

/** The tables cover this many noise scales each side of 0, in steps of 1/STEPS_PER_SCALE. */
const REACH = 32;
const STEPS_PER_SCALE = 64;
const MIDDLE = REACH * STEPS_PER_SCALE;
/** The histogram is over asinh(r), so that its kernel widens in the tails, where residuals are few. */
const BINS = 256;
const BIN_WIDTH = (2 * Math.asinh(REACH)) / BINS;

export function hasDensity(cells: ArrayLike<number>): boolean {
  const some = spreadSample(indices(cells.length), 2000);
  const shared = rollup(
    some,
    (slots) => slots.length,
    (slot) => cells[slot],
  );
  return (max(shared.values()) ?? 0) <= 3 + MOST_SHARED * some.length;
}

export class Density {
  /** −log f at each step. */
  readonly costs = new Float32Array(2 * MIDDLE + 1);
  /** The slope of the cost, for each unit of the residual. */
  readonly pulls = new Float32Array(2 * MIDDLE + 1);
  /** The mean squared pull: Fisher's information about location. */
  readonly information: number;
  readonly stepsPerUnit: number;

  /** `leastScale` keeps the width from being 0 where many residuals are. */
  constructor(residuals: Float64Array, leastScale: number) {
    const scale = Math.max(leastScale, MAD_TO_SD * medianOf(residuals, { origin: 0 }));
    this.stepsPerUnit = STEPS_PER_SCALE / scale;
    const binOf = (standard: number) => Math.asinh(standard) / BIN_WIDTH + BINS / 2;
    const tally = new Float64Array(2 * MIDDLE + 1);
    for (let at = 0; at < residuals.length; at++) tally[this.stepOf(residuals[at])]++;
    const places = tally.map((_, step) => binOf((step - MIDDLE) / STEPS_PER_SCALE));
    const counts = new Float64Array(BINS + 1);
    // The first and last steps hold all that lies beyond the tables.
    for (let step = 1; step < 2 * MIDDLE; step++) counts[Math.round(places[step])] += tally[step];
    const width = (0.55 * residuals.length ** (-1 / 7)) / BIN_WIDTH;
    const kernel = counts.map((_, gap) => Math.exp(-0.5 * (gap / width) ** 2) / width);
    // A faint even floor keeps one far residual from deciding an item's cluster.
    const floor = (0.02 * residuals.length) / BINS;
    const logs = counts.map((_, bin) => {
      let sum = floor;
      for (let other = 0; other <= BINS; other++) sum += counts[other] * kernel[Math.abs(bin - other)];
      return Math.log(sum);
    });

    const { costs, pulls } = this;
    for (let step = 0; step < costs.length; step++) {
      const standard = (step - MIDDLE) / STEPS_PER_SCALE;
      const place = places[step];
      const bin = Math.max(0, Math.min(BINS - 1, Math.floor(place)));
      costs[step] =
        0.5 * Math.log(1 + standard * standard) - logs[bin] - (place - bin) * (logs[bin + 1] - logs[bin]);
    }
    for (let step = 1; step + 1 < costs.length; step++)
      pulls[step] = ((costs[step + 1] - costs[step - 1]) / 2) * this.stepsPerUnit;
    const squares = tally.reduce((sum, count, step) => sum + count * pulls[step] ** 2, 0);
    this.information = Math.max(squares / residuals.length, 0.25 / scale ** 2);
  }

  /** The place of a residual in the tables. NaN takes the first, like a far outlier: it favours no cluster. */
  stepOf(residual: number): number {
    const step = residual * this.stepsPerUnit + (MIDDLE + 0.5);
    return step > 0 ? (step < 2 * MIDDLE ? step | 0 : 2 * MIDDLE) : 0;
  }
}
