// A sparse table of zeros is held by its entries, but a fit's time follows all its cells.
import { type Matrix, Stored, sizeOf } from '../core/shared';
import type { ReadAccount } from './account';
import { limits } from './limits';
import { withCommas } from './phrases';

/** Of a prepared matrix. The command then warns, and the app also waits to be asked. */
export const isLongFit = (matrix: Matrix): boolean =>
  matrix instanceof Stored && matrix.absent === 0 && sizeOf(matrix) > limits.cells;

export function warnOfLongFit(matrix: Matrix, format?: ReadAccount['format']): string[] {
  if (!isLongFit(matrix)) return [];
  const top = Math.min(2000, Math.floor(limits.cells / matrix.columns));
  return [
    `A fit works through all ${withCommas(sizeOf(matrix))} entries, zeros too, which takes long. --top ${top} keeps the most variable rows.` +
      (format === 'Matrix Market' ? ' If the file lists ratings, give --absent missing instead.' : ''),
  ];
}
