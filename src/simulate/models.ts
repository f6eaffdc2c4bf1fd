// Checkerboards as instruments give them: under levels or units, or as counts.
import { randomGamma, randomLogNormal, randomNormal, randomPoisson } from 'd3-random';
import type { Matrix } from '../core/shared';

type Random = () => number;

export type Model = 'checkerboard' | 'levels' | 'units' | 'counts' | 'words';

/** Changes a noisy checkerboard in place. */
export const disguises = {
  checkerboard() {},

  levels({ data, rows, columns }: Matrix, uniform: Random) {
    const normal = randomNormal.source(uniform);
    const rowLevels = Array.from({ length: rows }, normal(0, 10));
    const columnLevels = Array.from({ length: columns }, normal(0, 5));
    for (let at = 0; at < data.length; at++)
      data[at] += rowLevels[Math.floor(at / columns)] + columnLevels[at % columns];
  },

  units({ data, rows, columns }: Matrix, uniform: Random) {
    const drawOrigin = randomNormal.source(uniform)(0, 20);
    for (let row = 0; row < rows; row++) {
      const [origin, unit] = [drawOrigin(), 10 ** (4 * uniform() - 2)];
      for (let at = row * columns; at < (row + 1) * columns; at++) data[at] = (data[at] + origin) * unit;
    }
  },
};

interface Counting {
  rows: number;
  columns: number;
  /** The size of the flat rows' cluster, where each cluster of markers has 1. */
  flatSize: number;
  /** The median and the standard deviation of the logarithm, for a row's rate. */
  rate: [median: number, sd: number];
  /** The same for a column's depth, whose median is 1. */
  depthSd: number;
  /** A marker's rate in its own cluster, over its rate elsewhere. */
  fold: number;
  /** The negative binomial's φ in variance = μ + φμ². */
  dispersion: number;
}

export const countings = {
  counts: { rows: 1000, columns: 60, flatSize: 7, rate: [20, 1.5], depthSd: 0.5, fold: 4, dispersion: 0.2 },
  words: { rows: 600, columns: 300, flatSize: 3, rate: [0.08, 0.8], depthSd: 0.7, fold: 8, dispersion: 0 },
} satisfies Record<string, Counting>;

export const isCounting = (model: Model): model is keyof typeof countings => model in countings;

/** Row cluster 0 is flat, and row cluster a marks column cluster a − 1. */
export const markerFolds = (rows: number, columns: number, fold: number): Float64Array =>
  new Float64Array(rows * columns).map((_, at) => (Math.floor(at / columns) - 1 === at % columns ? fold : 1));

/** Gives the count in a cell, from its bicluster's fold change. */
export function counter(
  { rate, depthSd, dispersion }: Counting,
  shape: { rows: number; columns: number },
  uniform: Random,
): (row: number, column: number, fold: number) => number {
  const logNormal = randomLogNormal.source(uniform);
  const rates = Array.from({ length: shape.rows }, logNormal(Math.log(rate[0]), rate[1]));
  const depths = Array.from({ length: shape.columns }, logNormal(0, depthSd));
  const scatter = dispersion > 0 ? randomGamma.source(uniform)(1 / dispersion, dispersion) : () => 1;
  const poisson = randomPoisson.source(uniform);
  return (row, column, fold) => poisson(rates[row] * depths[column] * fold * scatter())();
}
