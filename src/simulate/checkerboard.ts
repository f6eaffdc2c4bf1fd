import { cumsum, range, shuffler } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import type { Matrix } from '../core/shared';
import {
  checkOptions,
  either,
  notNegative,
  numberThat,
  oneOf,
  quote,
  RcbcError,
  type Rule,
  refuseOption,
  whole,
  wholeFrom,
  yesOrNo,
} from '../core/shared';
import { BATCH_SD, dealBatches } from './batches';
import { counter, countings, disguises, isCounting, type Model, markerFolds } from './models';
import { type Noise, noises } from './noise';

export interface SimulateOptions {
  /**
   * `'checkerboard'` (default) is the paper's. `'levels'` adds a level to each row and column, and `'units'` gives each
   * row its own origin and unit. `'counts'` and `'words'` are counts, with marker rows among flat ones.
   */
  model?: Model | undefined;
  /** Default 100, and more for counts and words. */
  rows?: number | undefined;
  columns?: number | undefined;
  /** A number of equal clusters (default 4), or the relative size of each, such as `[6, 3, 1]`. */
  rowClusters?: number | readonly number[] | undefined;
  columnClusters?: number | readonly number[] | undefined;
  /** The heavy-tailed noise added to every cell. Default `'cauchy'`. */
  noise?: Noise | undefined;
  /** The standard deviation of the Gaussian noise under it. Default 2. */
  sigma?: number | undefined;
  /** Deals the columns of each cluster into this many batches, in each of which every row has a level of its own. Default 1. */
  batches?: number | undefined;
  /** The share of cells left missing, from 0 (default) to below 1. */
  missing?: number | undefined;
  /** Whether to put rows and columns in random order. Default true. */
  shuffle?: boolean | undefined;
  /** A whole number. Default 0. */
  seed?: number | undefined;
}

export interface Simulation {
  matrix: Matrix;
  /** The true cluster of each row, from 0. */
  rowLabels: number[];
  columnLabels: number[];
  /** Only with several batches: each column's, from 0. */
  batch?: number[];
  /**
   * The mean of each bicluster before heavy-tailed noise, or for counts its fold change: row clusters by
   * column clusters.
   */
  means: Matrix;
}

const defaults: Required<SimulateOptions> = {
  model: 'checkerboard',
  rows: 100,
  columns: 100,
  rowClusters: 4,
  columnClusters: 4,
  noise: 'cauchy',
  sigma: 2,
  batches: 1,
  missing: 0,
  shuffle: true,
  seed: 0,
};
const maxCells = 2 ** 28;

const countOrSizes = either(wholeFrom(1), [
  (value) =>
    Array.isArray(value) && value.length > 0 && value.every((size) => Number.isFinite(size) && size > 0),
  'a list of positive sizes',
]);
const rules: Record<keyof SimulateOptions, Rule> = {
  model: oneOf(...Object.keys(disguises), ...Object.keys(countings)),
  rows: wholeFrom(1),
  columns: wholeFrom(1),
  rowClusters: countOrSizes,
  columnClusters: countOrSizes,
  noise: oneOf(...Object.keys(noises)),
  sigma: notNegative,
  batches: wholeFrom(1),
  missing: numberThat((value) => value >= 0 && value < 1, 'from 0 to below 1'),
  shuffle: yesOrNo,
  seed: whole,
};

/**
 * Draws a checkerboard as the paper's simulations do: each cell is N(its bicluster's mean, σ²) plus noise.
 *
 * No two biclusters share a mean. Up to 21 means are drawn from −5, −4.5, …, 5, and up to 25 from
 * −6, −5.5, …, 6. More than 25 are spaced equally from −6 to 6.
 *
 * @example
 * const { matrix, rowLabels } = simulate({ rowClusters: 5, columnClusters: 5, noise: 't', seed: 1 });
 */
export function simulate(options: SimulateOptions = {}): Simulation {
  const { model, rows, columns, rowClusters, columnClusters, noise, sigma, batches, missing, shuffle, seed } =
    withDefaults(options);
  const uniform = randomLcg(scramble(seed));
  const permute = shuffler(uniform);

  const rowLabels = assignClusters(rows, rowClusters, 'rowClusters');
  const columnLabels = assignClusters(columns, columnClusters, 'columnClusters');
  const shape = { rows: rowLabels[rows - 1] + 1, columns: columnLabels[columns - 1] + 1 };
  const blocks = shape.rows * shape.columns;
  const values = isCounting(model)
    ? markerFolds(shape.rows, shape.columns, countings[model].fold)
    : Float64Array.from(permute(candidateMeans(blocks)).slice(0, blocks));
  const means = { data: values, ...shape };
  if (shuffle) {
    permute(rowLabels);
    permute(columnLabels);
  }

  const gaussian = randomNormal.source(uniform)(0, sigma);
  const heavy = noises[noise](uniform);
  const { batch, shiftAt } = dealBatches(rows, columnLabels, batches, uniform);
  const count = isCounting(model) && counter(countings[model], { rows, columns }, uniform);
  const draw = (row: number, column: number, mean: number) =>
    count
      ? count(row, column, mean * 2 ** (BATCH_SD.folds * shiftAt(row, column)))
      : mean + BATCH_SD.means * shiftAt(row, column) + gaussian() + heavy();
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++)
      data[i * columns + j] = draw(i, j, means.data[rowLabels[i] * means.columns + columnLabels[j]]);
  const matrix = { data, rows, columns };
  if (!isCounting(model)) disguises[model](matrix, uniform);
  blankCells(data, missing, uniform);
  return { matrix, rowLabels, columnLabels, means, ...(batches > 1 && { batch }) };
}

const countOf = (clusters: number | readonly number[]): number =>
  typeof clusters === 'number' ? clusters : clusters.length;

/** Counts have their own noise, and at most one cluster of markers for each column cluster. */
function countingDefaults(model: keyof typeof countings, given: SimulateOptions): SimulateOptions {
  const { rows, columns, flatSize } = countings[model];
  const { columnClusters = 3, rowClusters } = given;
  const marked = Math.min(countOf(columnClusters), given.columns ?? columns);
  const idle = (['noise', 'sigma'] as const).find((name) => name in given);
  if (idle) refuseOption(`Option ${idle} is ${quote(given[idle])}, but model '${model}' has its own noise.`);
  if (rowClusters !== undefined && countOf(rowClusters) > countOf(columnClusters) + 1) {
    refuseOption(
      `Option rowClusters is ${quote(rowClusters)}, but model '${model}' has at most one flat cluster and one for each of the ${marked} column clusters.`,
    );
  }
  return { rows, columns, columnClusters, rowClusters: [flatSize, ...new Array<number>(marked).fill(1)] };
}

function withDefaults(options: SimulateOptions): Required<SimulateOptions> {
  const given = checkOptions(options, rules);
  const { model = defaults.model } = given;
  const all = { ...defaults, ...(isCounting(model) ? countingDefaults(model, given) : {}), ...given };
  if (all.rows * all.columns > maxCells)
    throw new RcbcError(
      'too-large',
      `${all.rows} × ${all.columns} is over the limit of ${maxCells} entries.`,
    );
  return all;
}

/** Neighbouring seeds would start a linear congruential generator on nearly the same draws. */
function scramble(seed: number): number {
  let hash = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

/** Labels in rising order, with each cluster as near its share as whole items allow. */
function assignClusters(items: number, clusters: number | readonly number[], name: string): number[] {
  const tooFew = () =>
    new RcbcError(
      'invalid-option',
      `Option ${name} is ${quote(clusters)}, which leaves a cluster empty: there are ${items} items.`,
    );
  if (typeof clusters === 'number' && clusters > items) throw tooFew();
  const totals = cumsum(typeof clusters === 'number' ? new Array(clusters).fill(1) : clusters);
  const labels = new Array<number>(items);
  let start = 0;
  totals.forEach((total, cluster) => {
    const end = Math.round((items * total) / totals[totals.length - 1]);
    if (end === start) throw tooFew();
    labels.fill(cluster, start, end);
    start = end;
  });
  return labels;
}

function candidateMeans(blocks: number): number[] {
  const [limit, count] = blocks <= 21 ? [5, 21] : [6, Math.max(25, blocks)];
  return range(count).map((step) => (2 * limit * step) / (count - 1) - limit);
}

/** Selection sampling: exactly the share asked for, in one pass and no extra memory. */
function blankCells(data: Float64Array, share: number, uniform: () => number): void {
  let wanted = Math.round(share * data.length);
  for (let cell = 0; wanted > 0; cell++) {
    if (uniform() * (data.length - cell) >= wanted) continue;
    data[cell] = Number.NaN;
    wanted--;
  }
}
