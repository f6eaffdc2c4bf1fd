import { quantileSorted, range, tickStep } from 'd3-array';
import { interpolateRdBu, interpolateYlGnBu } from 'd3-scale-chromatic';
import { type ColorMap, toRamp } from './colors';

/** Colours in a ramp. One more index, for missing cells, still fits in a byte. */
export const levels = 127;
export const missingLevel = levels;
export const missingColor = 'rgb(140, 140, 140)';

const sampleSize = 50_000;
/** Ends are kept within this, and its inverse apart, so that no arithmetic on them overflows. */
const largest = 1e300;

export interface ColorScale {
  kind: 'diverging' | 'sequential';
  low: number;
  high: number;
  /** Whether values lie beyond each end, and take its colour. */
  clipsLow: boolean;
  clipsHigh: boolean;
  /** The share of cells that are missing. */
  missing: number;
  /** The user's colours, in place of those of its kind. */
  colorMap?: ColorMap;
}

export const ramp = (colorAt: (share: number) => string): string[] => [
  ...range(levels).map((level) => colorAt(level / (levels - 1))),
  missingColor,
];

// The darkest ends are left off, so that cluster boundaries show on them.
export const paletteOf = ({ kind, colorMap }: ColorScale): string[] =>
  ramp(
    toRamp(colorMap) ??
      ((share) =>
        kind === 'diverging' ? interpolateRdBu(0.95 - 0.9 * share) : interpolateYlGnBu(0.02 + 0.86 * share)),
  );

/** A scale that spans the bulk of the values, so that outliers cannot wash it out. */
export function colorScale(values: Float64Array, limits?: readonly [number, number]): ColorScale {
  let least = Infinity;
  let most = -Infinity;
  let missing = 0;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value < least) least = value;
    if (value > most) most = value;
    if (Number.isNaN(value)) missing++;
  }
  const sample = sortedSample(values, values.length - missing).map((value) =>
    Math.max(-largest, Math.min(largest, value)),
  );
  const kind = (limits?.[0] ?? quantile(sample, 0.01)) < 0 ? 'diverging' : 'sequential';
  const [low, high] = limits ?? (kind === 'diverging' ? aroundCenter(sample) : fromFloor(sample));
  return { kind, low, high, clipsLow: least < low, clipsHigh: most > high, missing: missing / values.length };
}

/** A scale for a measurement, such as a dose: from its least to its greatest value, but for those far from the rest. */
export function spanningScale(values: Float64Array): ColorScale {
  const sorted = values.filter((value) => Math.abs(value) <= largest).sort();
  const [lower, upper] = [quantile(sorted, 0.1), quantile(sorted, 0.9)];
  const near = sorted.filter(
    (value) => upper === lower || Math.abs(value - (lower + upper) / 2) <= 3 * (upper - lower),
  );
  const [low = 0, high = 1] = [near[0], near.at(-1)];
  return colorScale(values, high - low >= 1 / largest ? [low, high] : undefined);
}

/** Normalised values are drawn about 0, and at least `leastRadius` to each side. */
export function centeredScale(values: Float64Array, leastRadius: number): ColorScale {
  const { low, high } = colorScale(values);
  const radius = Math.max(leastRadius, (high - low) / 2);
  return colorScale(values, rounded(-radius, radius));
}

const quantile = (sorted: Float64Array, share: number): number =>
  quantileSorted(sorted as unknown as number[], share) ?? 0;

function sortedSample(values: Float64Array, observed: number): Float64Array {
  const count = Math.ceil((sampleSize * values.length) / Math.max(1, observed));
  if (count >= values.length) return values.filter((value) => !Number.isNaN(value)).sort();
  // Golden-ratio steps cannot fall into step with the columns, as a fixed stride can.
  const sample = new Float64Array(count);
  for (let k = 0; k < count; k++)
    sample[k] = values[Math.floor(((k * 0.6180339887498949) % 1) * values.length)];
  return sample.filter((value) => !Number.isNaN(value)).sort();
}

/** How far the bulk of these distances goes. Zeros are left out, because sparse data is mostly zeros. */
function reach(distances: Float64Array): number {
  const sorted = distances.filter((distance) => distance > 0).sort();
  return Math.min(quantile(sorted, 0.99), 1.7 * quantile(sorted, 0.75));
}

function aroundCenter(sample: Float64Array): [number, number] {
  const straddlesZero = quantile(sample, 0.2) <= 0 && quantile(sample, 0.8) >= 0;
  const center = straddlesZero ? 0 : quantile(sample, 0.5);
  const radius = reach(sample.map((value) => Math.abs(value - center))) || Math.abs(center) || 1;
  return rounded(center - radius, center + radius);
}

function fromFloor(sample: Float64Array): [number, number] {
  const median = quantile(sample, 0.5);
  const low = Math.max(quantile(sample, 0.01), median - reach(sample.map((value) => median - value)));
  const high = median + reach(sample.map((value) => value - median));
  return high > low ? rounded(low, high) : [0, Math.max(1, 2 * median)];
}

function rounded(low: number, high: number): [number, number] {
  if (high - low < 1 / largest) return [-1, 1];
  const step = tickStep(low, high, 16);
  const round = (value: number) =>
    Math.sign(value) * Number((Math.round(Math.abs(value) / step) * step).toPrecision(15));
  return round(low) < round(high) ? [round(low), round(high)] : [low, high];
}
