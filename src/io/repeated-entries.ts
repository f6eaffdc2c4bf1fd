// A sparse file may list a cell several times, and its entries then add up. They must, before any log or variance.
import { invalidFile } from './limits';
import { isSparse, type Sparse, type Stored } from './sparse';

const areSorted = (indices: ArrayLike<number>): boolean => {
  for (let at = 1; at < indices.length; at++) if (indices[at] < indices[at - 1]) return false;
  return true;
};

/** The entries' places, row by row. */
function byRow({ rows, rowIndices }: Sparse): Uint32Array {
  const [next, order] = [new Uint32Array(rows + 1), new Uint32Array(rowIndices.length)];
  for (const row of rowIndices) next[row + 1]++;
  for (let row = 1; row < rows; row++) next[row] += next[row - 1];
  for (let at = 0; at < order.length; at++) order[next[rowIndices[at]]++] = at;
  return order;
}

export function sumRepeatedEntries(matrix: Stored['matrix']): Stored['matrix'] {
  if (!isSparse(matrix)) return matrix;
  const { rows, columns, rowIndices, columnIndices } = matrix;
  // Nearly every file has each column's entries together, or each row's, and needs no sorting.
  const isByColumn = areSorted(columnIndices);
  const [lines, across] = isByColumn ? [columnIndices, rowIndices] : [rowIndices, columnIndices];
  const order = isByColumn || areSorted(rowIndices) ? undefined : byRow(matrix);
  /** The step at which each place of a line was last met. */
  const latest = new Int32Array(isByColumn ? rows : columns).fill(-1);
  let summed: { values: Float64Array; isRepeat: Uint8Array } | undefined;
  for (let step = 0, line = -1, lineStart = 0; step < lines.length; step++) {
    const at = order ? order[step] : step;
    if (lines[at] !== line) [line, lineStart] = [lines[at], step];
    const met = latest[across[at]];
    if (met < lineStart) {
      latest[across[at]] = step;
      continue;
    }
    const earlier = order ? order[met] : met;
    summed ??= { values: new Float64Array(matrix.values), isRepeat: new Uint8Array(lines.length) };
    summed.values[earlier] += summed.values[at];
    summed.isRepeat[at] = 1;
    if (Math.abs(summed.values[earlier]) > Number.MAX_VALUE)
      throw invalidFile(
        `The entries at row ${rowIndices[at] + 1}, column ${columnIndices[at] + 1} add up to infinity.`,
      );
  }
  if (!summed) return matrix;
  const { values, isRepeat } = summed;
  let length = 0;
  for (let at = 0; at < values.length; at++) {
    if (isRepeat[at]) continue;
    rowIndices[length] = rowIndices[at];
    columnIndices[length] = columnIndices[at];
    values[length++] = values[at];
  }
  return {
    ...matrix,
    rowIndices: rowIndices.subarray(0, length),
    columnIndices: columnIndices.subarray(0, length),
    values: values.subarray(0, length),
  };
}
