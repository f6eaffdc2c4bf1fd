// The model of ratings: an entry is its row's level, plus its column's, plus the value of their clusters' block, plus noise.
// An item has few entries, so its level is shrunk, and it has a share in each cluster: the chance that it belongs there.
import type { Scale } from '../backend/backend';
import { tailTable } from '../backend/tail';
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import { PLANES, SUMS, Terms } from '../math/assembly/list-names';
import { dot, picked, transpose } from '../math/dense';
import type { Partition } from '../math/partition';
import { indices } from '../math/random';
import { clamp, totalOf } from '../math/robust';
import { type Lists, lengthOf } from '../math/stored';
import { HALF_SURE, HEAVY_WITHIN, LEAST_NOISE, PRIOR_ENTRIES, REACH } from './constants';
import { heldMean } from './ends';
import { type Asking, copyRows, type Question } from './passes';

/** Some items of one axis: the table's own, or new ones. */
export interface Items {
  lists: Lists;
  /** A row for each item, and a column for each cluster. */
  shares: Float64Array;
  levels: Float64Array;
  /** The variance that is left in each level. */
  doubts: Float64Array;
  /** The mean square of each item's residuals, over the noise's variance. */
  roughness: Float64Array;
}

export interface Side extends Items {
  count: number;
  /** The clusters' shares of the items. */
  sizes: Float64Array;
  /** Levels lie about a line in the log of an item's entries, since popular items are often the better liked. */
  line: { intercept: number; slope: number; variance: number };
}

export interface Form {
  hasLevels: boolean;
  isHeavy: boolean;
  /** Where the values are stars. */
  scale?: Scale;
  /** A residual of this size counts in full, whatever the noise. */
  leastLimit?: number;
}

function newItems(lists: Lists, count: number): Items {
  const items = lists.starts.length - 1;
  const [levels, doubts, roughness] = [0, 0, 1].map((value) => new Float64Array(items).fill(value));
  return { lists, shares: new Float64Array(items * count).fill(1 / count), levels, doubts, roughness };
}

/** The width of a pass with a column for each cluster. */
const widthFor = (count: number): number => 4 * Math.ceil(count / 4);

export class Tastes {
  readonly sides: Axes<Side>;
  /** Row-major. */
  blocks: Float64Array;
  /** Of the noise. */
  variance = 1;

  /** A residual is held to ±`limit`, and then multiplied by `gain`, so that it still moves a mean as far as it should. */
  limit: number;
  private gain = 1;

  /** The values are in units of about their spread. */
  constructor(
    lists: Axes<Lists>,
    readonly form: Form,
  ) {
    this.limit = Math.max(form.leastLimit ?? 0, form.isHeavy ? 1 : REACH);
    this.blocks = new Float64Array(1);
    this.sides = perAxis((axis) => ({
      ...newItems(lists[axis], 1),
      count: 1,
      sizes: Float64Array.of(1),
      line: { intercept: 0, slope: 0, variance: 0.2 },
    }));
  }

  /** These levels, with no clusters, for some of the items. `lists` has those in the same order, with all of their entries. */
  among(lists: Axes<Lists>, items?: Axes<Int32Array>): Tastes {
    const made = new Tastes(lists, this.form);
    [made.variance, made.limit, made.gain, made.blocks] = [this.variance, this.limit, this.gain, this.blocks];
    for (const axis of AXES) {
      const [from, to] = [this.sides[axis], made.sides[axis]];
      for (const name of ['levels', 'doubts', 'roughness'] as const)
        to[name].set(items ? picked(from[name], items[axis]) : from[name]);
      to.line = { ...from.line };
    }
    return made;
  }

  /** A model that starts from these levels. The more entries an item has, the surer it is of its cluster. */
  *fittedFrom(partitions: Axes<Partition>, rounds: number): Asking<Tastes> {
    const made = this.among(perAxis((axis) => this.sides[axis].lists));
    for (const axis of AXES) {
      const side = made.sides[axis];
      const { labels, count } = partitions[axis];
      const shares = new Float64Array(labels.length * count);
      labels.forEach((label, item) => {
        const entries = lengthOf(side.lists, item);
        const sure = entries / (entries + HALF_SURE);
        shares.fill((1 - sure) / count, item * count, (item + 1) * count)[item * count + label] += sure;
      });
      fitSizes(Object.assign(side, { shares, count, sizes: new Float64Array(count) }));
    }
    made.blocks = new Float64Array(partitions.rows.count * partitions.columns.count);
    made.fitBlocks(yield made.pulls());
    return yield* made.improved(rounds);
  }

  /** Rounds of expectation and maximisation. */
  *improved(rounds: number): Asking<Tastes> {
    for (let round = 0; round < rounds; round++) {
      for (const axis of AXES) {
        const side = this.sides[axis];
        this.place(axis, side, yield this.misfits(axis, side));
        fitSizes(side);
        if (this.form.hasLevels) fitLine(side);
      }
      this.fitBlocks(yield this.pulls());
    }
    return this;
  }

  /** New items of an axis, with their shares and levels. */
  *placed(axis: AxisName, lists: Lists, rounds: number): Asking<Items> {
    const items = newItems(lists, this.sides[axis].count);
    for (let round = 0; round < rounds; round++) this.place(axis, items, yield this.misfits(axis, items));
    return items;
  }

  /** The mean rating of an item of `own` and one of the other axis's. */
  predictor(axis: AxisName, own: Items = this.sides[axis]): (item: number, other: number) => number {
    const { count } = this.sides[axis];
    const across = this.sides[otherAxis(axis)];
    const [means, squares, tail] = [this.momentsOf(axis, 1), this.momentsOf(axis, 2), tailTable()];
    const { scale } = this.form;
    return (item, other) => {
      const taste = dot(own.shares, item * count, means, other * count, count);
      const mean = own.levels[item] + across.levels[other] + taste;
      if (!scale) return mean;
      const doubt =
        dot(own.shares, item * count, squares, other * count, count) -
        taste * taste +
        own.doubts[item] +
        across.doubts[other];
      const noise = this.variance * this.noisiness(own, item) * this.noisiness(across, other);
      return heldMean(tail, mean, Math.sqrt(noise + doubt), scale);
    };
  }

  /** How much more noise than most an item has, as a variance. */
  noisiness({ lists, roughness }: Items, item: number): number {
    const entries = lengthOf(lists, item);
    return (entries * roughness[item] + PRIOR_ENTRIES) / (entries + PRIOR_ENTRIES);
  }

  /** Brings the items' shares and levels up to date. In each cluster an item's level is integrated out, by one Newton step. */
  private place(axis: AxisName, items: Items, sums: Float32Array): void {
    const { count, sizes, line } = this.sides[axis];
    const { lists, shares, levels, doubts, roughness } = items;
    const { gain } = this;
    const width = widthFor(count);
    const { hasLevels } = this.form;
    const [costs, steps, precisions, misfits] = [0, 0, 0, 0].map(() => new Float64Array(count));
    const rarities = sizes.map((size) => -2 * Math.log(size));
    for (let item = 0; item < levels.length; item++) {
      const entries = lengthOf(lists, item);
      const level = levels[item];
      const trust = 1 / this.noisiness(items, item);
      const spring = hasLevels
        ? (line.intercept + line.slope * Math.log1p(entries) - level) / line.variance
        : 0;
      let least = Number.POSITIVE_INFINITY;
      for (let k = 0; k < count; k++) {
        const at = SUMS * width * item + k;
        const loss = gain * sums[at];
        const squares = gain * gain * sums[at + width];
        const pull = gain * sums[at + 2 * width];
        const mass = sums[at + 3 * width];
        const logs = sums[at + 4 * width];
        precisions[k] = hasLevels ? trust * mass + 1 / line.variance : 1;
        steps[k] = hasLevels ? (trust * pull + spring) / precisions[k] : 0;
        misfits[k] =
          Math.max(0, squares - steps[k] * (2 * pull - steps[k] * mass)) +
          (hasLevels ? mass / precisions[k] : 0);
        costs[k] = rarities[k] + trust * loss - logs - steps[k] ** 2 * precisions[k];
        least = Math.min(least, costs[k]);
      }
      let total = 0;
      for (let k = 0; k < count; k++) {
        costs[k] = Math.exp((least - costs[k]) / 2) / Math.sqrt(precisions[k]);
        total += costs[k];
      }
      let step = 0;
      let doubt = 0;
      let misfit = 0;
      for (let k = 0; k < count; k++) {
        const share = costs[k] / total;
        shares[item * count + k] = share;
        step += share * steps[k];
        doubt += share / precisions[k];
        misfit += share * misfits[k];
      }
      levels[item] += step;
      doubts[item] = hasLevels ? doubt : 0;
      roughness[item] = entries > 0 ? misfit / entries : 1;
    }
  }

  /** Each item's likeliest cluster, as its place among those that are `offered`. */
  labelsOf(
    axis: AxisName,
    { shares, levels }: Items = this.sides[axis],
    offered = indices(this.sides[axis].count),
  ): Int32Array {
    const { count } = this.sides[axis];
    const labels = new Int32Array(levels.length);
    for (let item = 0; item < labels.length; item++)
      for (let k = 1; k < offered.length; k++)
        if (shares[item * count + offered[k]] > shares[item * count + offered[labels[item]]])
          labels[item] = k;
    return labels;
  }

  /** For each of the other axis's items and each cluster of this one, the mean of a power of their block's value. */
  private momentsOf(axis: AxisName, power: number): Float64Array {
    const { shares, count: width, levels } = this.sides[otherAxis(axis)];
    const { count } = this.sides[axis];
    const table = { data: this.blocks.map((value) => value ** power), rows: width, columns: count };
    const { data } = axis === 'rows' ? table : transpose(table);
    const moments = new Float64Array(levels.length * count);
    for (let other = 0, at = 0; other < levels.length; other++)
      for (let k = 0; k < count; k++) moments[at++] = dot(shares, other * width, data, k * width, width);
    return moments;
  }

  private question(terms: Terms, { lists, levels }: Items, width: number, across: Float32Array): Question {
    const { limit, form } = this;
    return { terms, lists, width, across, levels: new Float32Array(levels), limit, scale: form.scale };
  }

  /** How each item would fit each cluster. Doubt about the other item's cluster and level counts as noise. */
  private misfits(axis: AxisName, items: Items): Question {
    const others = this.sides[otherAxis(axis)];
    const { count } = this.sides[axis];
    const width = widthFor(count);
    const [means, squares] = [this.momentsOf(axis, 1), this.momentsOf(axis, 2)];
    const across = new Float32Array(others.levels.length * PLANES * width);
    for (let other = 0, at = 0; other < others.levels.length; other++) {
      const noise = this.variance * this.noisiness(others, other) + others.doubts[other];
      for (let k = 0, to = other * PLANES * width; k < count; k++, at++, to++) {
        const variance = noise + Math.max(0, squares[at] - means[at] * means[at]);
        across[to] = others.levels[other] + means[at];
        across[to + width] = 1 / variance;
        across[to + 2 * width] = -Math.log(variance);
      }
    }
    return this.question(Terms.misfits, items, width, across);
  }

  /** What each row's entries say of each cluster of the columns. */
  private pulls(): Question {
    const { rows, columns } = this.sides;
    const width = widthFor(Math.max(rows.count, columns.count));
    const across = new Float32Array(columns.levels.length * PLANES * width);
    const shares = new Float32Array(rows.levels.length * width);
    copyRows(rows.shares, rows.count, shares, width);
    copyRows(this.momentsOf('rows', 1), rows.count, across, PLANES * width);
    copyRows(columns.shares, columns.count, across.subarray(width), PLANES * width);
    columns.levels.forEach((level, column) => {
      across.fill(level, (column * PLANES + 2) * width, (column + 1) * PLANES * width);
    });
    return { ...this.question(Terms.pulls, rows, width, across), shares, weight: 1 / this.variance };
  }

  /** The blocks' values and the noise, from the entries with their outliers drawn back. */
  private fitBlocks(sums: Float32Array): void {
    const { rows, columns } = this.sides;
    const { gain, variance } = this;
    const width = widthFor(Math.max(rows.count, columns.count));
    const [totals, masses] = [0, 0].map(() => new Float64Array(this.blocks.length));
    let squares = 0;
    let inside = 0;
    for (let row = 0; row < rows.levels.length; row++) {
      const at = SUMS * width * row;
      squares += gain * gain * variance * sums[at + width];
      inside += sums[at + 4 * width];
      for (let l = 0; l < columns.count; l++) {
        const total = sums[at + l] + gain * variance * sums[at + 2 * width + l];
        for (let k = 0; k < rows.count; k++) {
          const share = rows.shares[row * rows.count + k];
          totals[k * columns.count + l] += share * total;
          masses[k * columns.count + l] += share * sums[at + 3 * width + l];
        }
      }
    }
    for (const { lists, doubts } of [rows, columns])
      for (let item = 0; item < doubts.length; item++) squares += lengthOf(lists, item) * doubts[item];
    const entries = rows.lists.values.length;
    this.variance = Math.max(LEAST_NOISE ** 2, squares / Math.max(1, entries));
    this.fitLimit(inside / (entries + 1));
    this.blocks = totals.map((total, block) => total / (masses[block] + 1));
  }

  /** `share` of the residuals lay within the last limit. */
  private fitLimit(share: number): void {
    const { isHeavy, leastLimit = 0 } = this.form;
    const own = isHeavy ? this.limit * clamp(HEAVY_WITHIN / share, 0.5, 2) : REACH * Math.sqrt(this.variance);
    this.limit = Math.max(LEAST_NOISE, leastLimit, own);
    this.gain = isHeavy && own > leastLimit ? 1 / HEAVY_WITHIN : 1;
  }
}

function fitSizes({ lists, shares, sizes, count, levels }: Side): void {
  sizes.fill(1);
  for (let item = 0; item < levels.length; item++)
    for (let k = 0; k < count && lengthOf(lists, item) > 0; k++) sizes[k] += shares[item * count + k];
  const total = totalOf(sizes);
  sizes.set(sizes.map((size) => size / total));
}

/** Empirical Bayes. Each item counts by the share of its level that its entries decide, as in MacKay's update. */
function fitLine({ lists, levels, doubts, line }: Side): void {
  let [mass, logs, logSquares, aways, products, squares] = [0, 0, 0, 0, 0, 0];
  for (let item = 0; item < levels.length; item++) {
    const log = Math.log1p(lengthOf(lists, item));
    const share = 1 - doubts[item] / line.variance;
    const away = levels[item] - line.intercept - line.slope * log;
    mass += share;
    logs += share * log;
    logSquares += share * log * log;
    aways += away;
    products += away * log;
    squares += away * away;
  }
  if (!(mass > 1)) return;
  // The 1 keeps the slope at 0 where all items have as many entries.
  const rise = (products - (aways * logs) / mass) / (logSquares - (logs * logs) / mass + 1);
  line.slope += rise;
  line.intercept += (aways - rise * logs) / mass;
  line.variance = Math.max(LEAST_NOISE ** 2, squares / mass);
}
