import { quantileSorted, range, tickStep, ticks } from 'd3-array';
import { interpolateBlues, interpolateRdBu, interpolateYlGnBu } from 'd3-scale-chromatic';
import { countOf, extentOf, type Values, valuesAt } from '../../core/shared';
import { type ColorMap, type Ramp, toRamp } from './colors';

/** Colours in a ramp. One more index, for missing cells, still fits in a byte. */
export const levels = 127;
export const missingLevel = levels;
export const missingColor = 'rgb(140, 140, 140)';

const sampleSize = 50_000;
const mostTried = 2 ** 24;
/** Ends are kept within this, and its inverse apart, so that no arithmetic on them overflows. */
const largest = 1e300;
/** In multiples of the bulk, so that gross errors cannot stretch a sparse table's scale. */
const furthestReach = 20;

export interface ColorScale {
  kind: 'diverging' | 'sequential' | 'binary';
  low: number;
  high: number;
  /** The colours follow the values up to about this far from 0, and their logs beyond. Unset on an even scale. */
  knee?: number;
  /** Of all the values. Those beyond an end take its colour. */
  least: number;
  most: number;
  /** The share of entries that are missing. */
  missing: number;
  /** The user's colours, in place of those of its kind. */
  colorMap?: ColorMap;
}

export const ramp = (colorAt: (share: number) => string): string[] => [
  ...range(levels).map((level) => colorAt(level / (levels - 1))),
  missingColor,
];

// The darkest ends are left off, so that cluster boundaries show on them.
const ownColors: Record<ColorScale['kind'], Ramp> = {
  diverging: (share) => interpolateRdBu(0.95 - 0.9 * share),
  sequential: (share) => interpolateYlGnBu(0.02 + 0.86 * share),
  binary: (share) => interpolateBlues(0.03 + 0.8 * share),
};

export const paletteOf = ({ kind, colorMap }: ColorScale): string[] =>
  ramp(toRamp(colorMap) ?? ownColors[kind]);

/** Where a value lies on a scale, from 0 to 1. */
export function shareOn({ low, high, knee }: ColorScale): (value: number) => number {
  const bent = (value: number) => (knee ? Math.asinh(value / knee) : value);
  const [from, to] = [bent(low), bent(high)];
  return (value) => Math.min(1, Math.max(0, (bent(value) - from) / (to - from)));
}

/** Round values between a scale's ends, those that most deserve a label first. */
export function ticksOf({ low, high, knee }: ColorScale): number[] {
  if (!knee) return ticks(low, high, 4).filter((value) => value > low && value < high);
  const powers = range(Math.floor(Math.log10(knee)), Math.log10(Math.max(high, -low))).reverse();
  const sizes = [1, 3].flatMap((digit) => powers.map((power) => Number(`${digit}e${power}`)));
  return [0, ...sizes.flatMap((size) => [size, -size])].filter((value) => value > low && value < high);
}

/** An even scale between the user's ends, if there are any. */
export const withLimits = (scale: ColorScale, limits?: readonly [number, number]): ColorScale =>
  limits
    ? {
        ...scale,
        kind: limits[0] < 0 ? 'diverging' : 'sequential',
        low: limits[0],
        high: limits[1],
        knee: undefined,
      }
    : scale;

/** A scale that spans the bulk of the values, so that outliers cannot wash it out. */
export function colorScale(values: Float64Array, limits?: readonly [number, number]): ColorScale {
  const sample = sortedSample(values);
  const kind = quantile(sample, 0.01) < 0 ? 'diverging' : 'sequential';
  const [low, high] = kind === 'diverging' ? aroundCenter(sample) : fromFloor(sample);
  const [least, most] = extentOf(values);
  const missing = values.filter(Number.isNaN).length / values.length;
  return withLimits({ kind, low, high, least, most, missing }, limits);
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

/** About 0, and as far as the larger changes go. Most entries are at 0, so the bulk's reach would show only their noise. */
export function changesScale(values: Float64Array): ColorScale {
  const sizes = sortedSample(values.map(Math.abs)).filter((size) => size > 0);
  const radius = Math.min(quantile(sizes, 0.99), 4 * quantile(sizes, 0.95));
  return colorScale(values, rounded(-radius, radius));
}

/** For a table whose values, such as correlations, all count: about 0 where they have both signs. */
export function fullScale(values: Float64Array): ColorScale {
  const scale = spanningScale(values);
  const radius = Math.max(-scale.low, scale.high);
  return withLimits(
    scale,
    scale.low < 0 && scale.high > 0 ? rounded(-radius, radius) : rounded(scale.low, scale.high),
  );
}

/**
 * The bulk of sparse data is its zeros, and the few other entries have a long tail. So the scale goes on, ever more
 * slowly, to nearly all of those, while the faint means of blocks keep their colour.
 */
export function reachingOut(scale: ColorScale, others: Float64Array): ColorScale {
  const bulk = Math.max(scale.high, -scale.low);
  const far = Math.min(furthestReach * bulk, quantile(sortedSample(others.map(Math.abs)), 0.98));
  if (far <= 1.5 * bulk || scale.low > 0 || scale.high <= 0) return scale;
  const [low, high] = rounded(scale.low < 0 ? -far : 0, far);
  return { ...scale, low, high, knee: bulk / 5 };
}

const quantile = (sorted: Float64Array, share: number): number =>
  quantileSorted(sorted as unknown as number[], share) ?? 0;

/** Up to `sampleSize` of the observed values that `keeps` takes, from all over them. */
export function sampleOf(values: Values, keeps: (cell: number) => boolean = () => true): Float64Array {
  const length = countOf(values);
  const sample: number[] = [];
  // A step of the golden ratio cannot fall in with the columns, and one that shares no factor meets each entry once.
  let step = Math.round(0.6180339887498949 * length);
  while (commonFactor(step, length) > 1) step++;
  for (
    let tried = 0, cell = 0, most = Math.min(length, mostTried);
    tried < most && sample.length < sampleSize;
  ) {
    const cells: number[] = [];
    for (; tried < most && sample.length + cells.length < sampleSize; tried++, cell = (cell + step) % length)
      if (keeps(cell)) cells.push(cell);
    for (const value of valuesAt(values, Int32Array.from(cells)))
      if (!Number.isNaN(value)) sample.push(value);
  }
  return Float64Array.from(sample);
}

const commonFactor = (a: number, b: number): number => (b === 0 ? a : commonFactor(b, a % b));

const sortedSample = (values: Float64Array): Float64Array =>
  sampleOf(values)
    .map((value) => Math.max(-largest, Math.min(largest, value)))
    .sort();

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
