import {
  type Baseline,
  checkOptions,
  inFull,
  MAD_TO_SD,
  type Matrix,
  mean,
  oneOf,
  quote,
  RcbcError,
  sizeOf,
  wholeFrom,
  yesOrNo,
} from '../core/shared';
import { afterLog, tableBaseline } from './baseline';
import type { Dataset } from './dataset';
import { limits } from './limits';
import { wellObserved } from './observed';
import { count, withCommas } from './phrases';
import {
  asListed,
  heldValues,
  isSparse,
  keepRows,
  looksLikeRatings,
  placeOf,
  rowOf,
  type Stored,
  toDense,
  toFittable,
  transpose,
  transposed,
} from './sparse';
import { areAmounts, type Measure, medianAndMad, mostVariableRows } from './variable-rows';
import { throwInOptions } from './wording';

/** The steps run in this order. After `transpose`, "rows" are the file's columns. */
export interface PrepareSettings {
  transpose?: boolean | undefined;
  /** Keeps the rows that have at least this many entries that are not missing, among the columns that are kept. */
  minRowEntries?: number | undefined;
  /** The same for columns. */
  minColumnEntries?: number | undefined;
  /** Replaces x with log₂(1 + x). Negative values are refused. */
  log?: boolean | undefined;
  /** Keeps this many of the most variable rows, in their order. */
  top?: number | undefined;
  /**
   * How `top` measures variability: `'variance'` (default, as in the paper), `'mad'`, which outliers cannot sway, or
   * `'dispersion'`, for counts, whose variance follows their level. `'entries'` keeps the rows with the most observed entries
   * instead. `'auto'` takes entries for ratings, dispersion for counts, and else variance.
   */
  topBy?: Measure | 'auto' | undefined;
  /** Centres each row or each column on its median, and divides by its MAD. */
  scale?: 'rows' | 'columns' | undefined;
}

/** What `scale` took from each item of its axis, and divided it by. New items of the other axis need it. */
export interface Scaling {
  centers: number[];
  spreads: number[];
}

export interface Prepared {
  dataset: Dataset;
  notes: string[];
  scaling?: Scaling;
  /** With `top`: the measure that the rows were ranked by. */
  rankedBy?: Measure;
  /** Where rows were chosen: what the whole table says of the samples. Pass it to `bicluster`. */
  baseline?: Baseline;
}

/**
 * Applies the usual steps before a fit, and says in `notes` what was done. The given dataset is not changed.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,0,7\nMYC,3,3\n');
 * prepare(dataset, { log: true, top: 1 }).dataset.matrix.data; // Float64Array [0, 3]
 */
export function prepare(original: Dataset, settings: PrepareSettings = {}): Prepared {
  try {
    return filledIn(prepareStored(original, settings));
  } catch (error) {
    throwInOptions(error);
  }
}

/** The library's callers get plain data wherever it can be held. */
export function filledIn<Given extends Pick<Prepared, 'dataset'>>(given: Given): Given {
  const { matrix } = given.dataset;
  return sizeOf(matrix) > limits.cells
    ? given
    : { ...given, dataset: { ...given.dataset, matrix: inFull(matrix) } };
}

export const prepareRules = {
  transpose: yesOrNo,
  minRowEntries: wholeFrom(1),
  minColumnEntries: wholeFrom(1),
  log: yesOrNo,
  top: wholeFrom(1),
  topBy: oneOf('variance', 'mad', 'dispersion', 'entries', 'auto'),
  scale: oneOf('rows', 'columns'),
};

/** A sparse matrix is filled in only once its rows are chosen, and only if it is small or is to be scaled. */
export function prepareStored(original: Stored, settings: PrepareSettings, maxCells?: number): Prepared {
  const { top, topBy = 'variance', scale, log } = checkOptions(settings, prepareRules);
  if (settings.topBy && top === undefined)
    throw new RcbcError('invalid-option', 'Option topBy applies only with top.');
  const notes: string[] = [];
  let { baseline, ...stored } = { ...original, matrix: asListed(original.matrix) };
  if (settings.transpose) {
    stored = transpose(stored);
    baseline &&= { ...baseline, axis: 'rows' };
    notes.push(
      `Transposed to ${count(stored.matrix.rows, 'row')} × ${count(stored.matrix.columns, 'column')}.`,
    );
  }
  const { minRowEntries = 0, minColumnEntries = 0 } = settings;
  if (minRowEntries || minColumnEntries) {
    const { rows, columns } = stored.matrix;
    const kept = wellObserved(stored.matrix, { rows: minRowEntries, columns: minColumnEntries });
    const part = keepRows(stored, kept.rows);
    stored = transpose(keepRows(transpose(part), kept.columns));
    const { axis = 'columns', values = [] } = baseline ?? {};
    baseline &&= { ...baseline, values: kept[axis].map((item) => values[item]) };
    notes.push(
      `Kept the ${withCommas(kept.rows.length)} of ${count(rows, 'row')} and ${withCommas(kept.columns.length)} of ${count(columns, 'column')} that have enough entries.`,
    );
  }
  const unlogged = stored.matrix;
  if (log) {
    stored = { ...stored, matrix: takeLogs(stored) };
    notes.push('Took log2(1 + x).');
  }
  const ranking: Pick<Prepared, 'rankedBy'> = {};
  if (top !== undefined) {
    const { rows } = stored.matrix;
    if (top < rows && baseline?.axis !== 'columns') baseline = tableBaseline(unlogged);
    const measure = topBy === 'auto' ? fittingMeasure(unlogged, log) : topBy;
    ranking.rankedBy = measure;
    stored = keepRows(
      stored,
      mostVariableRows(measure === 'dispersion' ? unlogged : stored.matrix, top, measure),
    );
    notes.push(
      `Kept ${withCommas(stored.matrix.rows)} of ${count(rows, 'row')}, by highest ${MEASURE_NAMES[measure] ?? measure}.`,
    );
  }
  const dataset = { ...stored, matrix: (scale ? toDense : toFittable)(stored.matrix, maxCells) };
  if (log) baseline = afterLog(baseline);
  if (!scale) return { dataset, notes, ...ranking, ...(baseline && { baseline }) };
  notes.push(`Scaled ${scale} by median and MAD.`);
  const { matrix, scaling } = scaled(dataset.matrix, scale);
  return { dataset: { ...dataset, matrix }, notes, ...ranking, scaling };
}

const MEASURE_NAMES: Partial<Record<Measure, string>> = { mad: 'MAD', entries: 'number of entries' };

function fittingMeasure(matrix: Stored['matrix'], log?: boolean): Measure {
  if (looksLikeRatings(matrix)) return 'entries';
  return !log && areAmounts(matrix) ? 'dispersion' : 'variance';
}

function takeLogs({ matrix, rowNames, columnNames }: Stored): Stored['matrix'] {
  const values = heldValues(matrix);
  const at = values.findIndex((value) => value < 0);
  if (at < 0) {
    const logs = new Float64Array(values);
    for (let cell = 0; cell < logs.length; cell++) logs[cell] = Math.log2(1 + logs[cell]);
    return isSparse(matrix) ? { ...matrix, values: logs } : { ...matrix, data: logs };
  }
  const [row, column] = placeOf(matrix, at);
  throw new RcbcError(
    'invalid-option',
    `--log needs values from 0, but row ${quote(rowNames[row])}, column ${quote(columnNames[column])} is ${values[at]}. The data may be logs already.`,
  );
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
