// Exact medians of many values, without a copy of them. A sample brackets the answer, and one pass gathers what lies
// within the bracket (after Floyd and Rivest). NaN is left out.
import { bracketed } from './entries';
import { countOf, inPlace, type Values, valuesAt } from './lazy';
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
  values: Values,
  count: number,
  { origin, skipsTies }: Measure = {},
): Float64Array {
  const length = countOf(values);
  const places = new Int32Array(count < length ? count : 0);
  for (let slot = 0; slot < places.length; slot++) {
    const turns = slot * 0.6180339887498949;
    places[slot] = (turns - Math.floor(turns)) * length;
  }
  const sample = count >= length ? inPlace(values).slice() : valuesAt(values, places);
  let kept = 0;
  for (let slot = 0; slot < sample.length; slot++) {
    const measured = origin === undefined ? sample[slot] : Math.abs(sample[slot] - origin);
    if (!Number.isNaN(measured) && !(skipsTies && measured === 0)) sample[kept++] = measured;
  }
  return sample.subarray(0, kept);
}

export const observedValues = (values: Values): Float64Array => sampleValues(values, countOf(values));

/** NaN for no values. */
export function medianOf(values: Values, measure: Measure = {}): number {
  const length = countOf(values);
  if (length <= FEW) return median(sampleValues(values, FEW, measure));
  const sample = sampleValues(values, Math.ceil(length ** (2 / 3)), measure);
  const reach = Math.min(0.5, (REACH * 0.5) / Math.sqrt(sample.length));
  const [low, high] = [quantile(sample, 0.5 - reach), quantile(sample, 0.5 + reach)];
  const least = measure.skipsTies ? Number.MIN_VALUE : Number.NEGATIVE_INFINITY;
  const between = (low: number, high: number) =>
    bracketed(values, { origin: measure.origin, least, low, high });
  const { total, below, within, kept } = between(low, high);
  const place = (total - 1) / 2 - below;
  if (!(place >= 0 && place <= within - 1)) return median(between(least, Number.POSITIVE_INFINITY).kept);
  return low === high ? low : valueAt(kept, place);
}
