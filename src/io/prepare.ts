import { range, variance } from 'd3-array';
import type { Matrix } from '../core/shared';
import {
  checkOptions,
  MAD_TO_SD,
  mean,
  median,
  oneOf,
  quote,
  RcbcError,
  wholeFrom,
  yesOrNo,
} from '../core/shared';
import type { Annotation, Dataset } from './dataset';
import { allocate } from './limits';
import { count, withCommas } from './phrases';

/** The steps run in this order. After `transpose`, "rows" are the file's columns. */
export interface PrepareSettings {
  transpose?: boolean | undefined;
  /** Replaces x with log₂(1 + x). Negative values are refused. */
  log?: boolean | undefined;
  /** Keeps this many of the most variable rows, in their order. */
  top?: number | undefined;
  /**
   * How `top` measures variability: `'variance'` (default, as in the paper), or `'mad'`, which outliers cannot
   * sway.
   */
  topBy?: 'variance' | 'mad' | undefined;
  /** Centres each row or each column on its median, and divides by its MAD. */
  scale?: 'rows' | 'columns' | undefined;
}

/** What `scale` took from each item of its axis, and divided it by. New items of the other axis need it. */
export interface Scaling {
  centers: number[];
  spreads: number[];
}

/**
 * Applies the usual steps before a fit, and says in `notes` what was done. The given dataset is not changed.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,0,7\nMYC,3,3\n');
 * prepare(dataset, { log: true, top: 1 }).dataset.matrix.data; // Float64Array [0, 3]
 */
export function prepare(
  original: Dataset,
  settings: PrepareSettings = {},
): { dataset: Dataset; notes: string[]; scaling?: Scaling } {
  checkOptions(settings, {
    transpose: yesOrNo,
    log: yesOrNo,
    top: wholeFrom(1),
    topBy: oneOf('variance', 'mad'),
    scale: oneOf('rows', 'columns'),
  });
  const { top, topBy = 'variance', scale } = settings;
  if (settings.topBy && top === undefined)
    throw new RcbcError('invalid-option', 'Option topBy applies only with top.');
  const notes: string[] = [];
  let dataset = original;
  if (settings.transpose) {
    dataset = transpose(dataset);
    notes.push(
      `Transposed to ${count(dataset.matrix.rows, 'row')} × ${count(dataset.matrix.columns, 'column')}.`,
    );
  }
  if (settings.log) {
    dataset = { ...dataset, matrix: takeLogs(dataset) };
    notes.push('Took log2(1 + x).');
  }
  if (top !== undefined) {
    const { rows } = dataset.matrix;
    dataset = keepRows(dataset, mostVariableRows(dataset.matrix, top, topBy));
    notes.push(
      `Kept ${withCommas(dataset.matrix.rows)} of ${count(rows, 'row')}, by highest ${topBy === 'mad' ? 'MAD' : topBy}.`,
    );
  }
  if (!scale) return { dataset, notes };
  notes.push(`Scaled ${scale} by median and MAD.`);
  const { matrix, scaling } = scaled(dataset.matrix, scale);
  return { dataset: { ...dataset, matrix }, notes, scaling };
}

export const transpose = (dataset: Dataset): Dataset => ({
  matrix: transposed(dataset.matrix),
  rowNames: dataset.columnNames,
  columnNames: dataset.rowNames,
  rowAnnotations: dataset.columnAnnotations,
  columnAnnotations: dataset.rowAnnotations,
});

function transposed({ data, rows, columns }: Matrix): Matrix {
  const flipped = allocate(data.length);
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++)
      flipped[column * rows + row] = data[row * columns + column];
  return { data: flipped, rows: columns, columns: rows };
}

function takeLogs({ matrix, rowNames, columnNames }: Dataset): Matrix {
  const { data, columns } = matrix;
  const negative = data.findIndex((value) => value < 0);
  if (negative < 0) return { ...matrix, data: data.map((value) => Math.log2(1 + value)) };
  const place = `row ${quote(rowNames[Math.floor(negative / columns)])}, column ${quote(columnNames[negative % columns])}`;
  throw new RcbcError(
    'invalid-option',
    `--log needs values from 0, but ${place} is ${data[negative]}. The data may be logs already.`,
  );
}

const rowOf = ({ data, columns }: Matrix, row: number) => data.subarray(row * columns, (row + 1) * columns);

function mostVariableRows(matrix: Matrix, wanted: number, measure: 'variance' | 'mad'): number[] {
  const rows = range(matrix.rows);
  const variances = rows.map((row) => variance(rowOf(matrix, row)) ?? -1);
  const spreads = measure === 'mad' ? rows.map((row) => medianAndMad(rowOf(matrix, row)).mad) : variances;
  // In sparse counts most MADs are 0, and the variance settles their order.
  rows.sort((a, b) => spreads[b] - spreads[a] || variances[b] - variances[a] || a - b);
  return rows.slice(0, wanted).sort((a, b) => a - b);
}

function keepRows(dataset: Dataset, kept: number[]): Dataset {
  const { columns } = dataset.matrix;
  const data = allocate(kept.length * columns);
  for (const [at, row] of kept.entries()) data.set(rowOf(dataset.matrix, row), at * columns);
  const subset = ({ name, values }: Annotation) => ({ name, values: kept.map((row) => values[row]) });
  return {
    ...dataset,
    matrix: { data, rows: kept.length, columns },
    rowNames: kept.map((row) => dataset.rowNames[row]),
    rowAnnotations: dataset.rowAnnotations.map(subset),
  };
}

/** By `known`, or else by each item's own median and MAD. */
export function scaled(
  given: Matrix,
  axis: 'rows' | 'columns',
  known?: Scaling,
): { matrix: Matrix; scaling: Scaling } {
  const lines = axis === 'rows' ? { ...given, data: given.data.slice() } : transposed(given);
  const scaling = known ?? { centers: [], spreads: [] };
  for (let row = 0; row < lines.rows; row++) {
    const values = rowOf(lines, row);
    if (!known) {
      const { centre, mad, deviations } = medianAndMad(values);
      scaling.centers.push(centre || 0);
      // Where over half the values are equal the MAD is 0. Either measure is the standard deviation of normal data.
      scaling.spreads.push(MAD_TO_SD * mad || Math.sqrt(Math.PI / 2) * mean(deviations) || 1);
    }
    for (let at = 0; at < values.length; at++)
      values[at] = (values[at] - scaling.centers[row]) / scaling.spreads[row];
  }
  return { matrix: axis === 'rows' ? lines : transposed(lines), scaling };
}

function medianAndMad(values: Float64Array): { centre: number; mad: number; deviations: Float64Array } {
  const observed = values.filter((value) => !Number.isNaN(value));
  const centre = median(observed);
  const deviations = observed.map((value) => Math.abs(value - centre));
  return { centre, mad: median(deviations) || 0, deviations };
}
