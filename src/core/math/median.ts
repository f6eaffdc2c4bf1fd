// Exact medians of many values, without a copy of them. A sample brackets the answer, and one pass gathers what lies
// within the bracket (after Floyd and Rivest). NaN is left out.
import { median, quantile, valueAt } from './robust';

/** Up to this many values are simply copied. */
export const FEW = 8192;
/** In standard errors of the sample's median. Should the bracket miss, all values are copied. */
const REACH = 4;

/** What the median is of: the values, or their distances from `origin`, without those at it if `skipsTies`. */
export interface Measure {
  origin?: number;
  skipsTies?: boolean;
}

/** About `count` of the measured values. A golden-ratio step follows no period that a matrix's rows could have. */
export function sampleValues(
  values: Float64Array,
  count: number,
  { origin, skipsTies }: Measure = {},
): Float64Array {
  const sample = new Float64Array(Math.min(count, values.length));
  let kept = 0;
  for (let slot = 0; slot < sample.length; slot++) {
    const value =
      values[count >= values.length ? slot : Math.floor(((slot * 0.6180339887498949) % 1) * values.length)];
    const measured = origin === undefined ? value : Math.abs(value - origin);
    if (!Number.isNaN(measured) && !(skipsTies && measured === 0)) sample[kept++] = measured;
  }
  return sample.subarray(0, kept);
}

/** The values in a bracket, with the counts of all and of those below it. */
class Bracket {
  total = 0;
  below = 0;
  within = 0;
  kept = new Float64Array(2 * FEW);

  constructor(
    readonly low: number,
    readonly high: number,
  ) {}

  /** Takes up to `FEW` values. Comparisons are added up, since a branch on them would often be guessed wrong. */
  take(values: Float64Array, isFolded: boolean, origin: number, least: number): void {
    const { low, high } = this;
    if (this.within + FEW > this.kept.length && low < high) {
      const larger = new Float64Array(2 * this.kept.length);
      larger.set(this.kept);
      this.kept = larger;
    }
    const { kept } = this;
    const start = low < high ? this.within : 0;
    let end = start;
    let skipped = 0;
    let below = 0;
    let observed = 0;
    for (let at = 0; at < values.length; at++) {
      const measured = isFolded ? Math.abs(values[at] - origin) : values[at];
      observed += +(measured <= Number.POSITIVE_INFINITY);
      skipped += +(measured < least);
      below += +(measured < low);
      kept[end] = measured;
      end += +(measured >= low) & +(measured <= high);
    }
    this.total += observed - skipped;
    this.below += below - skipped;
    this.within += end - start;
  }
}

/** NaN for no values. */
export function medianOf(values: Float64Array, measure: Measure = {}): number {
  if (values.length <= FEW) return median(sampleValues(values, FEW, measure));
  const sample = sampleValues(values, Math.ceil(values.length ** (2 / 3)), measure);
  const reach = Math.min(0.5, (REACH * 0.5) / Math.sqrt(sample.length));
  const bracket = new Bracket(quantile(sample, 0.5 - reach), quantile(sample, 0.5 + reach));
  const least = measure.skipsTies ? Number.MIN_VALUE : Number.NEGATIVE_INFINITY;
  for (let first = 0; first < values.length; first += FEW)
    bracket.take(
      values.subarray(first, first + FEW),
      measure.origin !== undefined,
      measure.origin ?? 0,
      least,
    );
  const { low, high, total, below, within, kept } = bracket;
  const place = (total - 1) / 2 - below;
  if (!(place >= 0 && place <= within - 1)) return median(sampleValues(values, values.length, measure));
  return low === high ? low : valueAt(kept.subarray(0, within), place);
}
