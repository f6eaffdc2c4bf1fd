import { mean, range } from 'd3-array';
import { entryReader, type Matrix, rowReader, Stored, type Tiles, tilesOf } from '../../core/shared';
import { type PerAxis, perAxis, type Span } from './axis';
import type { ColorScale } from './color-scale';

/** The values of one heatmap. Drawn cell (r, c) is row `index.row[r]`, column `index.column[c]` of `matrix`. */
export interface Cells {
  matrix: Matrix;
  index: PerAxis<ArrayLike<number>>;
}

/** Values before they are put in order. `index` is by item, and is left out where the matrix has a line for each. */
export type ItemValues = Pick<Cells, 'matrix'> & Partial<Cells>;

export const inDrawnOrder = ({ matrix, index }: ItemValues, axes: PerAxis<{ order: number[] }>): Cells => ({
  matrix,
  index: perAxis((kind) => (index ? axes[kind].order.map((item) => index[kind][item]) : axes[kind].order)),
});

export const valueAt = ({ matrix, index }: Cells, at: PerAxis<number>): number =>
  entryReader(matrix)(index.row[at.row], index.column[at.column]);

/** Splits the items that a span touches into at most `most` bins: where each starts, then where the last ends. */
export function binEdges(span: Span, most: number): Int32Array {
  const start = Math.floor(span.start);
  const items = Math.ceil(span.end) - start;
  const bins = Math.min(items, most);
  return Int32Array.from({ length: bins + 1 }, (_, bin) => start + Math.round((bin * items) / bins));
}

/** The bin that holds each of some rising positions. */
export function binsAt(edges: Int32Array, count: number, positionOf: (k: number) => number): Int32Array {
  let bin = 0;
  return Int32Array.from({ length: count }, (_, k) => {
    while (bin < edges.length - 2 && edges[bin + 1] <= positionOf(k)) bin++;
    return bin;
  });
}

type Ends = Pick<ColorScale, 'low' | 'high'>;

const shapeOf = (edges: PerAxis<Int32Array>) => ({
  rows: edges.row.length - 1,
  columns: edges.column.length - 1,
});

function listedMeans(
  matrix: Stored,
  { index }: Cells,
  edges: PerAxis<Int32Array>,
  { low, high }: Ends,
): Matrix {
  const { starts, others, values } = matrix.along('rows');
  const { rows, columns } = shapeOf(edges);
  const bins = new Int32Array(matrix.columns).fill(-1);
  for (let bin = 0; bin < columns; bin++)
    for (let at = edges.column[bin]; at < edges.column[bin + 1]; at++) bins[index.column[at]] = bin;
  const held = (value: number) => (value < low ? low : value > high ? high : value);
  const sums = new Float64Array(rows * columns);
  const [listed, gaps] = [new Int32Array(sums.length), new Int32Array(sums.length)];
  for (let bin = 0; bin < rows; bin++)
    for (let position = edges.row[bin]; position < edges.row[bin + 1]; position++)
      for (let at = starts[index.row[position]], end = starts[index.row[position] + 1]; at < end; at++) {
        if (bins[others[at]] < 0) continue;
        const slot = bin * columns + bins[others[at]];
        listed[slot]++;
        if (Number.isNaN(values[at])) gaps[slot]++;
        else sums[slot] += held(values[at]);
      }
  const sideOf = (kind: 'row' | 'column', bin: number) => edges[kind][bin + 1] - edges[kind][bin];
  const data = sums.map((sum, at) => {
    const zeros =
      matrix.absent === 0
        ? sideOf('row', Math.floor(at / columns)) * sideOf('column', at % columns) - listed[at]
        : 0;
    return (sum + zeros * held(0)) / (listed[at] - gaps[at] + zeros);
  });
  return { data, rows, columns };
}

/** The mean of a sum is the sum of its parts' means. A fit has no outliers, so only that is clamped. */
function tiledMeans(
  { table, labels, normalization }: Tiles,
  { index }: Cells,
  edges: PerAxis<Int32Array>,
  { low, high }: Ends,
): Matrix {
  const lines = perAxis((kind) => Array.from(index[kind], (item) => labels[`${kind}s`][item]));
  const means = binMeans({ matrix: table, index: lines }, edges, { low: -Infinity, high: Infinity });
  const { row, column } = perAxis((kind) =>
    Array.from(
      edges[kind].subarray(1),
      (end, bin) =>
        mean(range(edges[kind][bin], end), (at) => normalization[`${kind}s`].levels?.[index[kind][at]]) ?? 0,
    ),
  );
  const levelAt = (at: number) => row[Math.floor(at / means.columns)] + column[at % means.columns];
  return {
    ...means,
    data: means.data.map((value, at) => Math.max(low, Math.min(high, value + levelAt(at)))),
  };
}

/**
 * The mean of the observed cells in each bin, or NaN where there is none. Cells are first clamped to the colour
 * scale, so that one outlier cannot colour a whole bin. Of a full matrix, only every `stride`th row of a bin is read.
 */
export function binMeans(
  { matrix, index }: Cells,
  edges: PerAxis<Int32Array>,
  { low, high }: Ends,
  stride = 1,
): Matrix {
  if (matrix instanceof Stored) return listedMeans(matrix, { matrix, index }, edges, { low, high });
  const tiles = tilesOf(matrix);
  if (tiles && ['none', 'levels'].includes(tiles.normalization.transform) && !tiles.normalization.batches)
    return tiledMeans(tiles, { matrix, index }, edges, { low, high });
  const { rows, columns } = shapeOf(edges);
  const sources = new Int32Array(index.column);
  const [sums, counts] = [new Float64Array(rows * columns), new Float64Array(rows * columns)];
  const read = rowReader(matrix);
  const addRow = (values: Float64Array, repeats: number, first: number): void => {
    for (let bin = 0; bin < columns; bin++) {
      let sum = 0;
      let count = 0;
      for (let column = edges.column[bin], end = edges.column[bin + 1]; column < end; column++) {
        const value = values[sources[column]];
        if (Number.isNaN(value)) continue;
        sum += value < low ? low : value > high ? high : value;
        count++;
      }
      sums[first + bin] += repeats * sum;
      counts[first + bin] += repeats * count;
    }
  };
  for (let bin = 0; bin < rows; bin++) {
    const end = edges.row[bin + 1];
    for (let row = edges.row[bin]; row < end; row += stride) {
      // The rows of a cluster share one row of blocks, which is read once for them all.
      let repeats = 1;
      for (; row + stride < end && index.row[row + stride] === index.row[row]; row += stride) repeats++;
      addRow(read(index.row[row], index.row[row] + 1), repeats, bin * columns);
    }
  }
  for (let at = 0; at < sums.length; at++) sums[at] /= counts[at];
  return { data: sums, rows, columns };
}
