// What a sample of the matrix shows of its values, and of how its rows and its columns differ.

import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import type { Matrix } from '../base/types';
import { extentOfMatrix, totalsOf } from '../math/entries';
import { crossing } from '../math/lazy';
import { observedValues } from '../math/median';
import { indices } from '../math/random';
import { median, quantile, valueAt } from '../math/robust';
import { SPARSE, SURVEYED_ITEMS } from './constants';
import { areGrouped } from './grouped';
import { type Order, spreadSample } from './order';
import { countAround } from './scale';
import { type Summaries, summarise, summariseItems } from './summaries';
import { type Bearing, bearingOf } from './zero';

/** How the items of one axis differ. Items that do not vary are left out. */
export interface AxisSurvey {
  /** The standard deviation of their levels, over a typical item's spread on the axis where that is less. */
  levelSpread: number;
  /** Whether the levels, and the spreads, fall into a few tight groups. */
  areLevelsGrouped: boolean;
  areSpreadsGrouped: boolean;
  /** The ratio of their spreads' quartiles, or a tenth of the ratio of the widest spreads to the middle one. */
  unevenness: number;
  /** These five mean something only where no cell is negative. The 95% quantile of the levels over the 5%. */
  levelRange: number;
  /** Their 98% quantile over their median. */
  levelPeak: number;
  /** The power of the level that the spread follows: ½ in counts, 1 in intensities. */
  growth: number;
  /** A typical item's spread over its level, and the ratio of that measure's quartiles. */
  variation: number;
  relativeUnevenness: number;
  /** Of all the items, constant or not. */
  bearing: Bearing;
}

export interface Survey extends Axes<AxisSurvey> {
  hasNegatives: boolean;
  hasZeros: boolean;
  hasMissing: boolean;
  isWhole: boolean;
  isBinary: boolean;
  /** How much further the high values lie above the median than the low ones below it. */
  skew: number;
  /** How far the values reach to the shorter side of 0, as a share of the longer. Negative if they keep to one side. */
  balance: number;
  /** How far from 0 the values reach, but for the outermost, and a typical item's spread on the axis where that is less. */
  size: number;
  spread: number;
  /** Quantiles of the values above 0: the 5% and the 25%. */
  small: number;
  modest: number;
  /** Beside a typical nonzero cell, the share of its row, or if more its column, that is nonzero too. */
  density: number;
}

export const isSparse = ({ hasNegatives, density }: Survey): boolean => !hasNegatives && density < SPARSE;

const ratio = (values: Float64Array, share: number): number =>
  quantile(values.slice(), 1 - share) / quantile(values.slice(), share);

const typicalSpread = ({ spreads }: Summaries): number => median(spreads.filter((spread) => spread > 0));

function surveyAxis(sample: Matrix, axis: AxisName, summaries: Axes<Summaries>): AxisSurvey {
  const all = summaries[axis];
  const varying = indices(sample[axis])
    .filter((item) => all.spreads[item] > 0)
    .sort((a, b) => all.levels[a] - all.levels[b]);
  const levels = Float64Array.from(varying, (item) => all.levels[item]);
  const spreads = Float64Array.from(varying, (item) => all.spreads[item]);
  const relative = spreads.map((spread, at) => spread / levels[at]);
  const half = varying.length >> 1;
  const rise = (values: Float64Array) => Math.log(median(values.slice(half)) / median(values.slice(0, half)));
  // Spreads from a handful of cells differ anyway.
  const byChance = 1 + 4 / sample[otherAxis(axis)];
  const relativeError = 1 / Math.sqrt(sample[otherAxis(axis)]);
  const typical = typicalSpread(all);
  const narrower = Math.min(typical, typicalSpread(summaries[otherAxis(axis)]) || typical);
  // Beside a few very high levels all others look like one group, but not as logarithms.
  const softLogs = levels.map((level) => Math.log(level + levels[half] / 4));
  return {
    levelSpread: summarise(levels.slice(), levels.slice())[1] / narrower || 0,
    areLevelsGrouped:
      areGrouped(levels, narrower * relativeError) &&
      (!(levels[0] > 0) || areGrouped(softLogs, Number.POSITIVE_INFINITY)),
    areSpreadsGrouped: areGrouped(spreads.map(Math.log), relativeError),
    unevenness:
      Math.max(ratio(spreads, 0.25), quantile(spreads.slice(), 0.98) / typical / 10) / byChance || 1,
    levelRange: ratio(levels, 0.05) || 1,
    levelPeak: quantile(levels.slice(), 0.98) / median(levels.slice()) || 1,
    growth: rise(spreads) / rise(levels) || 0,
    variation: median(relative.slice()),
    relativeUnevenness: ratio(relative, 0.25),
    bearing: bearingOf(all),
  };
}

function density(matrix: Matrix, axis: AxisName): number {
  const { filled, observed } = totalsOf(matrix, axis);
  const total = filled.reduce((sum, count) => sum + count);
  return filled.reduce((sum, count, item) => sum + ((count * count) / observed[item] / total || 0), 0);
}

export function survey(matrix: Matrix, order: Order): Survey {
  const sample = crossing(
    matrix,
    perAxis((axis) => spreadSample(order[axis], SURVEYED_ITEMS)),
  );
  const values = observedValues(sample);
  const [least, low, middle, high, most] = [0, 0.05, 0.5, 0.95, 1].map((share) => quantile(values, share));
  const [under, over] = [-quantile(values, 0.01), quantile(values, 0.99)];
  const { at: zeros, above } = countAround(values, 0);
  const amongPositives = (share: number) =>
    above > 0 ? valueAt(values, values.length - above + (above - 1) * share) : 1;
  const summaries = perAxis((axis) =>
    summariseItems(sample, axis, indices(sample[axis]), indices(sample[otherAxis(axis)])),
  );
  return {
    ...perAxis((axis) => surveyAxis(sample, axis, summaries)),
    hasNegatives: low < 0 || extentOfMatrix(matrix)[0] < 0,
    hasZeros: zeros > 0,
    hasMissing: values.length < sample.data.length,
    isBinary: least < most && values.every((value) => value === least || value === most),
    isWhole: values.every(Number.isInteger),
    skew: (high - middle) / (middle - low),
    balance: Math.min(under, over) / Math.max(under, over) || 0,
    size: Math.max(-low, high),
    spread: Math.min(...AXES.map((axis) => typicalSpread(summaries[axis]))),
    small: amongPositives(0.05),
    modest: amongPositives(0.25),
    density: Math.max(density(sample, 'rows'), density(sample, 'columns')) || 1,
  };
}
