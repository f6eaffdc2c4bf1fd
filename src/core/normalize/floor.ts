// Entries that are missing because they were too low to be seen, as a protein's are where it is absent.
import { cross, mean, range, sum } from 'd3-array';
import { type AxisName, otherAxis } from '../base/axes';
import type { Floor, Matrix, ValueKind } from '../base/types';
import { toList } from '../math/dense';
import { sampleValues } from '../math/median';
import { indices } from '../math/random';
import { quantile } from '../math/robust';
import { orderBy } from '../math/sort';
import {
  FEATURES_PER_SAMPLE,
  FEW_FEATURES,
  LOW_EXCESS,
  MISSING_CHANCE,
  MOST_GRADES,
  PAIRED_SAMPLES,
  SHARED_EXCESS,
  SURVEYED_ITEMS,
  UNDER_SEEN,
} from './constants';
import type { Examined } from './normalize';
import { spreadSample, typicalCells } from './order';

/** Intensities are of these kinds, logged or not. */
const DETECTED: ValueKind[] = ['amounts', 'levels', 'plain'];

/** Each feature's number of missing entries, and the mean of its others. */
function lacksOf({ data, rows, columns }: Matrix, features: AxisName) {
  const [length, entries] = features === 'rows' ? [rows, columns] : [columns, rows];
  const [lacks, sums] = [new Float64Array(length), new Float64Array(length)];
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      lacks[features === 'rows' ? row : column] += +Number.isNaN(data[at]);
      sums[features === 'rows' ? row : column] += data[at] || 0;
    }
  }
  return { lacks, levels: sums.map((total, item) => total / (entries - lacks[item])) };
}

/** The fewest of so many entries that are seldom missing together, if each is missing at this rate. */
function beyondChance(entries: number, rate: number): number {
  let [count, logChance, left] = [0, entries * Math.log1p(-rate), 1];
  for (; left >= MISSING_CHANCE && count <= entries; count++) {
    left -= Math.exp(logChance);
    logChance += Math.log(((entries - count) * rate) / ((count + 1) * (1 - rate)));
  }
  return count;
}

/** Whether some features are missing in the same samples, beyond chance. */
function areShared({ matrix: { data, columns }, samples, order }: Examined, features: Int32Array): boolean {
  const some = spreadSample(order[samples], PAIRED_SAMPLES);
  const lines = Array.from(spreadSample(features, SURVEYED_ITEMS), (feature) =>
    some.map(
      (sample) =>
        +Number.isNaN(data[samples === 'rows' ? sample * columns + feature : feature * columns + sample]),
    ),
  );
  const pairs = cross(range(some.length), range(some.length)).filter(([a, b]) => a < b);
  const shared = pairs.map(([a, b]) => sum(lines, (line) => line[a] * line[b]));
  const usual = mean(shared) ?? 0;
  return (mean(shared, (count) => (count - usual) ** 2) ?? 0) > SHARED_EXCESS * usual;
}

/** Clearly under nearly all that was seen: by a factor for amounts, and by a share of their range for logs. */
function floorValue(seen: Float64Array): number {
  const [low, middle] = [0.01, 0.5].map((share) => quantile(seen, share));
  return Math.max(low - UNDER_SEEN.share * (middle - low), low >= 0 ? low / UNDER_SEEN.factor : -Infinity);
}

/** With `isTold` every missing entry is low. Otherwise they must follow the low values or groups of samples. */
export function findFloor(examined: Examined, kind: ValueKind, isTold: boolean): Floor | undefined {
  const { matrix, survey, samples, order } = examined;
  const axis = otherAxis(samples);
  if (!isTold && !(survey.hasMissing && DETECTED.includes(kind) && matrix[axis] >= FEW_FEATURES))
    return undefined;
  const seen = sampleValues(typicalCells(matrix, order), SURVEYED_ITEMS ** 2);
  const { lacks, levels } = lacksOf(matrix, axis);
  const entries = matrix[samples];
  const lacking = (items: Int32Array, least: number) => items.filter((item) => lacks[item] >= least);
  const toFloor = (items: Int32Array) =>
    items.length > 0 ? { value: floorValue(seen), axis, items: toList(items.toSorted()) } : undefined;
  if (isTold) return toFloor(lacking(indices(lacks.length), 1));
  // Shares and probabilities are missing where a measurement failed.
  if (new Set(seen).size <= MOST_GRADES || quantile(seen, 0.99) <= 1) return undefined;

  const observed = order[axis].filter((item) => lacks[item] < entries);
  const rising = orderBy(Float64Array.from(observed, (item) => levels[item])).map((at) => observed[at]);
  const third = Math.ceil(rising.length / 3);
  const thirds = [rising.subarray(0, third), rising.subarray(-third)];
  const [low, high] = thirds.map((items) => sum(items, (item) => lacks[item]));
  const [lowError, highError] = thirds.map((items) => Math.sqrt(sum(items, (item) => lacks[item] ** 2)));
  const followLevels = low > LOW_EXCESS * high && low - high > 3 * Math.hypot(lowError, highError);
  // The highest features show how often an entry is lost at random, once those that are beyond that are left out.
  let least = entries;
  for (let before = Infinity; least < before; ) {
    const usual = thirds[1].filter((item) => lacks[item] < least);
    const rate = (sum(usual, (item) => lacks[item]) + 1) / (usual.length * entries + 2);
    [before, least] = [least, Math.max(2, Math.min(least, beyondChance(entries, rate)))];
  }
  const items = lacking(order[axis], least);
  const isOfInstrument = !survey.hasNegatives && matrix[axis] >= FEATURES_PER_SAMPLE * entries;
  return followLevels || (isOfInstrument && areShared(examined, items)) ? toFloor(items) : undefined;
}
