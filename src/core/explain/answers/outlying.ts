// The cells that lie furthest from what their row, their column and their bicluster lead one to expect.

import type { Outliers } from '../../base/answers';
import { entryReader, forEachRow } from '../../math/lazy';
import { clamp } from '../../math/robust';
import { restoreCell } from '../../normalize/apply';
import type { Board } from './board';

/** In standard deviations. Normal noise goes this far in about one cell of two million. */
export const OUTLYING = 5;

export function outlyingCells(board: Board, count: number): Pick<Outliers, 'cells' | 'total'> {
  const { values, matrix, noisiness, result } = board;
  const { center, unit } = board.scaled;
  const expected = new Float64Array(matrix.columns);
  let [kept, total, least] = [[] as { at: number; size: number }[], 0, OUTLYING];
  const trim = () => {
    kept = kept.sort((a, b) => Math.abs(b.size) - Math.abs(a.size) || a.at - b.at).slice(0, count);
    if (kept.length === count) least = Math.abs(kept[count - 1].size);
  };
  const givenAt = entryReader(matrix);
  forEachRow(values, (data, start, row) => {
    board.expect('rows', board.sides.rows, row, expected);
    const noise = board.noise * noisiness.rows[row];
    for (let column = 0; column < matrix.columns; column++) {
      const size =
        ((data[start + column] - center) / unit - expected[column]) / (noise * noisiness.columns[column]);
      if (!(Math.abs(size) >= OUTLYING) || Number.isNaN(givenAt(row, column))) continue;
      total++;
      if (Math.abs(size) >= least && kept.push({ at: row * matrix.columns + column, size }) > 4 * count)
        trim();
    }
  });
  trim();
  const cells = kept.map(({ at, size }) => {
    const [row, column] = [Math.floor(at / matrix.columns), at % matrix.columns];
    const value = center + unit * board.expectedAt(at);
    return {
      row,
      column,
      value: givenAt(row, column),
      expected: restoreCell(value, row, column, result.normalization),
      size: clamp(size, -Number.MAX_VALUE, Number.MAX_VALUE),
    };
  });
  return { cells, total };
}
