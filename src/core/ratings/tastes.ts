// The model of ratings: an entry is its row's level, plus its column's, plus the value of their clusters' block, plus noise.
// An item has few entries, so its level is shrunk, and it has a share in each cluster: the chance that it belongs there.
import { AXES, type Axes, type AxisName, otherAxis, perAxis } from '../base/axes';
import { dot, transpose } from '../math/dense';
import type { Partition } from '../math/partition';
import { clamp, totalOf } from '../math/robust';
import { type Lists, lengthOf } from '../math/stored';
import { HEAVY_WITHIN, LEAST_NOISE, PRIOR_ENTRIES, REACH } from './constants';
import { type Scale, Tail } from './ends';
import { Outlook, Sums } from './outlook';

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
  scale: Scale;
  /** A residual of this size counts in full, whatever the noise. */
  leastLimit?: number;
}

export function newItems(lists: Lists, count: number): Items {
  const items = lists.starts.length - 1;
  const [levels, doubts, roughness] = [0, 0, 1].map((value) => new Float64Array(items).fill(value));
  return { lists, shares: new Float64Array(items * count).fill(1 / count), levels, doubts, roughness };
}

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

  /** A model that starts from these levels, with each item `sureness` in its cluster, and otherwise in any. */
  withClusters(partitions: Axes<Partition>, sureness: (entries: number) => number): Tastes {
    const made = new Tastes(
      perAxis((axis) => this.sides[axis].lists),
      this.form,
    );
    [made.variance, made.limit, made.gain] = [this.variance, this.limit, this.gain];
    for (const axis of AXES) {
      const { lists, levels, doubts, roughness, line } = this.sides[axis];
      const { labels, count } = partitions[axis];
      const shares = new Float64Array(labels.length * count);
      labels.forEach((label, item) => {
        const sure = sureness(lengthOf(lists, item));
        shares.fill((1 - sure) / count, item * count, (item + 1) * count)[item * count + label] += sure;
      });
      const own = { levels: levels.slice(), doubts: doubts.slice(), roughness: roughness.slice() };
      made.sides[axis] = { lists, shares, ...own, count, sizes: new Float64Array(count), line: { ...line } };
      fitSizes(made.sides[axis]);
    }
    made.blocks = new Float64Array(partitions.rows.count * partitions.columns.count);
    made.fitBlocks();
    return made;
  }

  /** One round of expectation and maximisation. */
  improve(): void {
    for (const axis of AXES) {
      const side = this.sides[axis];
      this.place(axis, side);
      fitSizes(side);
      if (this.form.hasLevels) fitLine(side);
    }
    this.fitBlocks();
  }

  /** The mean rating of an item of `own` and one of the other axis's. */
  predictor(axis: AxisName, own: Items = this.sides[axis]): (item: number, other: number) => number {
    const { count } = this.sides[axis];
    const across = this.sides[otherAxis(axis)];
    const [means, squares, tail] = [this.momentsOf(axis, 1), this.momentsOf(axis, 2), new Tail()];
    return (item, other) => {
      const taste = dot(own.shares, item * count, means, other * count, count);
      const doubt =
        dot(own.shares, item * count, squares, other * count, count) -
        taste * taste +
        own.doubts[item] +
        across.doubts[other];
      const noise = this.variance * this.noisiness(own, item) * this.noisiness(across, other);
      return tail.rating(
        own.levels[item] + across.levels[other] + taste,
        Math.sqrt(noise + doubt),
        this.form.scale,
      );
    };
  }

  /** How much more noise than most an item has, as a variance. */
  noisiness({ lists, roughness }: Items, item: number): number {
    const entries = lengthOf(lists, item);
    return (entries * roughness[item] + PRIOR_ENTRIES) / (entries + PRIOR_ENTRIES);
  }

  /** Brings the items' shares and levels up to date. In each cluster an item's level is integrated out, by one Newton step. */
  place(axis: AxisName, items: Items): void {
    const { count, sizes, line } = this.sides[axis];
    const { lists, shares, levels, doubts, roughness } = items;
    const [outlook, sums] = [this.outlookOf(axis), new Sums()];
    const { limit, gain } = this;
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
        outlook.sum(lists, item, k, level, limit, sums);
        const { mass, logs } = sums;
        const loss = gain * sums.loss;
        const pull = gain * sums.pull;
        const squares = gain * gain * sums.squares;
        precisions[k] = hasLevels ? trust * mass + 1 / line.variance : 1;
        steps[k] = hasLevels ? (trust * pull + spring) / precisions[k] : 0;
        misfits[k] =
          Math.max(0, squares - steps[k] * (2 * pull - steps[k] * mass)) +
          (hasLevels ? mass / precisions[k] : 0);
        costs[k] =
          rarities[k] + trust * loss - logs - steps[k] ** 2 * precisions[k] + Math.log(precisions[k]);
        least = Math.min(least, costs[k]);
      }
      let total = 0;
      for (let k = 0; k < count; k++) {
        costs[k] = Math.exp((least - costs[k]) / 2);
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

  /** Each item's likeliest cluster. */
  labelsOf(axis: AxisName, { shares, levels }: Items = this.sides[axis]): Int32Array {
    const { count } = this.sides[axis];
    const labels = new Int32Array(levels.length);
    for (let item = 0; item < labels.length; item++)
      for (let k = 1; k < count; k++)
        if (shares[item * count + k] > shares[item * count + labels[item]]) labels[item] = k;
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

  /** Doubt about the other item's cluster and level counts as noise. */
  private outlookOf(axis: AxisName): Outlook {
    const across = this.sides[otherAxis(axis)];
    const { count } = this.sides[axis];
    const [means, squares] = [this.momentsOf(axis, 1), this.momentsOf(axis, 2)];
    const outlook = new Outlook(across.levels.length, count, this.form.scale);
    for (let other = 0, at = 0; other < across.levels.length; other++) {
      const noise = this.variance * this.noisiness(across, other) + across.doubts[other];
      for (let k = 0; k < count; k++, at++)
        outlook.set(
          k,
          other,
          across.levels[other] + means[at],
          noise + Math.max(0, squares[at] - means[at] * means[at]),
        );
    }
    return outlook;
  }

  /** The blocks' values and the noise, from the entries with their outliers drawn back. */
  private fitBlocks(): void {
    const { rows, columns } = this.sides;
    const { starts, others, values } = rows.lists;
    const { limit, gain } = this;
    const width = columns.count;
    const means = this.momentsOf('rows', 1);
    const [sums, masses] = [0, 0].map(() => new Float64Array(this.blocks.length));
    const [ownSums, ownMasses] = [0, 0].map(() => new Float64Array(width));
    const { shares, levels, doubts } = columns;
    const { low, high, margin } = this.form.scale;
    const [inside, tail, deviation] = [Int32Array.of(1), new Tail(), Math.sqrt(this.variance)];
    /** Returns the row's squares. */
    const addRow = (row: number): number => {
      let squares = 0;
      for (let l = 0; l < width; l++) ownSums[l] = ownMasses[l] = 0;
      for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
        const column = others[at];
        const mean = dot(rows.shares, row * rows.count, means, column * rows.count, rows.count);
        const residual = values[at] - rows.levels[row] - levels[column] - mean;
        const side = +(values[at] >= high) - +(values[at] <= low);
        const z = Math.min(side * residual - margin, limit) / deviation;
        const within = side ? side * deviation * tail.mean(z) : gain * clamp(residual, -limit, limit);
        inside[0] += +(Math.abs(residual) <= limit);
        squares +=
          (side ? deviation * (deviation + z * side * within) : within * within) +
          rows.doubts[row] +
          doubts[column];
        for (let l = 0; l < width; l++) {
          const share = shares[column * width + l];
          ownSums[l] += share * (mean + within);
          ownMasses[l] += share;
        }
      }
      return squares;
    };
    let squares = 0;
    for (let row = 0; row < rows.levels.length; row++) {
      squares += addRow(row);
      for (let k = 0, block = 0; k < rows.count; k++) {
        for (let l = 0; l < width; l++, block++) {
          sums[block] += rows.shares[row * rows.count + k] * ownSums[l];
          masses[block] += rows.shares[row * rows.count + k] * ownMasses[l];
        }
      }
    }
    this.variance = Math.max(LEAST_NOISE ** 2, squares / Math.max(1, values.length));
    this.fitLimit(inside[0] / (values.length + 1));
    this.blocks = sums.map((sum, block) => sum / (masses[block] + 1));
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
