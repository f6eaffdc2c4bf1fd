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

function gather(values: Float64Array, { origin, skipsTies }: Measure, low: number, high: number) {
  const [isFolded, shift, skipped] = [origin !== undefined, origin ?? 0, skipsTies ? 0 : Number.NaN];
  let kept = new Float64Array(FEW);
  let [total, below, within] = [0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const measured = isFolded ? Math.abs(values[at] - shift) : values[at];
    if (Number.isNaN(measured) || measured === skipped) continue;
    total++;
    // Comparisons are added up, since a branch on them would be guessed wrong every other time.
    below += +(measured < low);
    if ((+(measured >= low) & +(measured <= high)) === 0) continue;
    if (low < high && within === kept.length) {
      const larger = new Float64Array(2 * within);
      larger.set(kept);
      kept = larger;
    }
    if (low < high) kept[within] = measured;
    within++;
  }
  return { total, below, within, kept };
}

/** NaN for no values. */
export function medianOf(values: Float64Array, measure: Measure = {}): number {
  if (values.length <= FEW) return median(sampleValues(values, FEW, measure));
  const sample = sampleValues(values, Math.ceil(values.length ** (2 / 3)), measure);
  const reach = Math.min(0.5, (REACH * 0.5) / Math.sqrt(sample.length));
  const [low, high] = [quantile(sample, 0.5 - reach), quantile(sample, 0.5 + reach)];
  const { total, below, within, kept } = gather(values, measure, low, high);
  const place = (total - 1) / 2 - below;
  if (!(place >= 0 && place <= within - 1)) return median(sampleValues(values, values.length, measure));
  return low === high ? low : valueAt(kept.subarray(0, within), place);
}
