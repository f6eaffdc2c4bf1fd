// Which values a figure shows, and on what scale.
import {
  entryReader,
  extentOf,
  extentOfMatrix,
  huberBlocks,
  isNormalized,
  listingOf,
  type Matrix,
  noNormalization,
  piecesOf,
  sizeOf,
} from '../../core/shared';
import type { Analysis } from '../../io/dataset';
import { countMissing, normalizedAsHeld, valuesHeld } from '../../io/ratings';
import { barelySeenOf } from './arrangement';
import { perAxis } from './axis';
import {
  type ColorScale,
  centeredScale,
  changesScale,
  colorScale,
  fullScale,
  reachingOut,
  sampleOf,
} from './color-scale';

export type Values = 'normalized' | 'original';

/** An analysis in the units to draw. */
export interface Shown extends Analysis {
  /** What gave those units, in a word or two, if they are not the input's. */
  transform?: string;
}

/** From this share of zeros a table is sparse. */
const SPARSE = 0.5;
/** In τ. Newton's method leaves about the square of its last step, which no colour or label shows. */
const LAST_STEP = 0.01;
const AS_LOW = 'missing as low';

function isBinary(matrix: Matrix): boolean {
  for (const piece of piecesOf(valuesHeld(matrix)))
    if (!piece.every((value) => value === 0 || value === 1 || Number.isNaN(value))) return false;
  return true;
}

/** The choices that differ for an analysis, the default first. Correlations, and tables of 0 and 1, speak for themselves. */
export function valuesOf({ dataset, result }: Analysis): Values[] {
  if (!isNormalized(result.normalization)) return ['original'];
  return (result.symmetric && result.normalization.transform !== 'correlations') || isBinary(dataset.matrix)
    ? ['original', 'normalized']
    : ['normalized', 'original'];
}

/** The entries with what stood in for the missing ones, and as they are drawn. */
function normalizedEntries({ dataset, result: { normalization } }: Analysis) {
  const { transform, batches, floor } = normalization;
  const filled = normalizedAsHeld(dataset.matrix, normalization);
  // What stood in for a missing entry is part of the fit, and not of the data.
  const matrix = floor
    ? {
        ...filled,
        data: filled.data.map((value, at) => (Number.isNaN(dataset.matrix.data[at]) ? Number.NaN : value)),
      }
    : filled;
  const steps = [
    transform !== 'none' && transform,
    batches && (batches.names.length > 1 ? 'batches removed' : 'one batch'),
    floor && AS_LOW,
  ];
  return { filled, matrix, transform: steps.filter(Boolean).join(', ') };
}

const areOriginal = (analysis: Analysis, values = valuesOf(analysis)[0]): boolean =>
  values === 'original' || !isNormalized(analysis.result.normalization);

/** The data alone of `inValues`. */
export const entriesIn = (analysis: Analysis, values?: Values): { matrix: Matrix; transform?: string } =>
  areOriginal(analysis, values) ? { matrix: analysis.dataset.matrix } : normalizedEntries(analysis);

function normalizedParts({ dataset, result }: Analysis) {
  const { filled, matrix, transform } = normalizedEntries({ dataset, result });
  const partitions = {
    rows: { labels: Int32Array.from(result.rowLabels), count: result.blocks.rows },
    columns: { labels: Int32Array.from(result.columnLabels), count: result.blocks.columns },
  };
  const fitted = normalizedAsHeld(result.fitted, result.normalization);
  return {
    from: dataset.matrix,
    matrix,
    transform,
    fitted,
    blocks: huberBlocks(filled, partitions, result.tau, { slack: LAST_STEP * result.tau }),
  };
}

/** Those of a sparse matrix take passes over every entry, and next to no memory. */
const kept = new WeakMap<Analysis['result'], ReturnType<typeof normalizedParts>>();

/** For `'normalized'`, as if the normalised matrix had been the input. */
export function inValues({ dataset, result }: Analysis, values?: Values): Shown {
  if (areOriginal({ dataset, result }, values)) return { dataset, result };
  const earlier = kept.get(result);
  const parts = earlier?.from === dataset.matrix ? earlier : normalizedParts({ dataset, result });
  if (listingOf(parts.matrix)) kept.set(result, parts);
  const { matrix, transform, fitted, blocks } = parts;
  const normalization = { ...noNormalization(), kind: result.normalization.kind };
  return { dataset: { ...dataset, matrix }, result: { ...result, fitted, blocks, normalization }, transform };
}

/** Neither barely seen items nor the diagonal of a symmetric table have a say in it. `input` tells the zeros. */
export function scaleOf({ dataset: { matrix }, result, transform }: Shown, input: Matrix): ColorScale {
  const [data, given, { columns }] = [valuesHeld(matrix), valuesHeld(input), matrix];
  // Only a matrix that rests on a list is sure not to have changed since it was last measured.
  const [least, most] = listingOf(matrix) ? extentOfMatrix(matrix) : extentOf(data);
  const extent = { least, most, missing: countMissing(input) / sizeOf(input) };
  if (isBinary(matrix)) return { kind: 'binary', low: 0, high: 1, ...extent };
  const faint = perAxis((kind) => new Set(barelySeenOf(result, kind)));
  const hasSay = (cell: number) => {
    const [row, column] = [Math.floor(cell / columns), cell % columns];
    return !(faint.row.has(row) || faint.column.has(column) || (result.symmetric && row === column));
  };
  const sample = sampleOf(data, hasSay);
  const isCentred = transform && !result.symmetric && transform !== AS_LOW;
  if (result.normalization?.kind === 'changes' || (isCentred && transform.endsWith(AS_LOW)))
    return { ...changesScale(sample), ...extent };
  // Levels spread the zeros of sparse counts a little. τ knows the size of the other entries.
  const bulk = isCentred
    ? centeredScale(sample, Number.isFinite(result.tau) ? result.tau / 4 : 0)
    : (result.symmetric ? fullScale : colorScale)(sample);
  const zeros = sampleOf(given, hasSay).filter((value) => value === 0).length;
  const entryAt = entryReader(input);
  const isZero = (cell: number) =>
    ('rows' in given ? entryAt(Math.floor(cell / columns), cell % columns) : given[cell]) === 0;
  const scale =
    zeros < SPARSE * sample.length
      ? bulk
      : reachingOut(
          bulk,
          sampleOf(data, (cell) => !isZero(cell) && hasSay(cell)),
        );
  return { ...scale, ...extent };
}
