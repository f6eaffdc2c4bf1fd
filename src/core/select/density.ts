// The noise's own density, estimated from residuals. Its likelihood tells clusters apart better than the Huber
// loss can, most of all under skewed noise.
import { MAD_TO_SD, median } from '../math/robust';

/** The tables cover this many noise scales each side of 0, in steps of 1/STEPS_PER_SCALE. */
const REACH = 32;
const STEPS_PER_SCALE = 64;
const MIDDLE = REACH * STEPS_PER_SCALE;
/** The histogram is over asinh(r), so that its kernel widens in the tails, where residuals are few. */
const BINS = 256;
const BIN_WIDTH = (2 * Math.asinh(REACH)) / BINS;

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
    const scale = Math.max(leastScale, MAD_TO_SD * median(residuals.map(Math.abs)));
    this.stepsPerUnit = STEPS_PER_SCALE / scale;
    const binOf = (standard: number) => Math.asinh(standard) / BIN_WIDTH + BINS / 2;
    const counts = new Float64Array(BINS + 1);
    for (const residual of residuals) {
      const bin = Math.round(binOf(residual / scale));
      if (bin >= 0 && bin <= BINS) counts[bin]++;
    }
    const width = (0.55 * residuals.length ** (-1 / 7)) / BIN_WIDTH;
    const kernel = counts.map((_, gap) => Math.exp(-0.5 * (gap / width) ** 2) / width);
    // A faint even floor keeps one far residual from deciding an item's cluster.
    const floor = (0.02 * residuals.length) / BINS;
    const logs = counts.map((_, bin) =>
      Math.log(counts.reduce((sum, count, other) => sum + count * kernel[Math.abs(bin - other)], floor)),
    );

    const { costs, pulls } = this;
    for (let step = 0; step < costs.length; step++) {
      const standard = (step - MIDDLE) / STEPS_PER_SCALE;
      const place = binOf(standard);
      const bin = Math.max(0, Math.min(BINS - 1, Math.floor(place)));
      costs[step] =
        0.5 * Math.log(1 + standard * standard) - logs[bin] - (place - bin) * (logs[bin + 1] - logs[bin]);
    }
    for (let step = 1; step + 1 < costs.length; step++)
      pulls[step] = ((costs[step + 1] - costs[step - 1]) / 2) * this.stepsPerUnit;
    const squares = residuals.reduce((sum, residual) => sum + pulls[this.stepOf(residual)] ** 2, 0);
    this.information = Math.max(squares / residuals.length, 0.25 / scale ** 2);
  }

  /** The place of a residual in the tables. NaN takes the first, like a far outlier: it favours no cluster. */
  stepOf(residual: number): number {
    const step = residual * this.stepsPerUnit + (MIDDLE + 0.5);
    return step > 0 ? (step < 2 * MIDDLE ? step | 0 : 2 * MIDDLE) : 0;
  }
}
