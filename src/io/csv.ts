import Papa from 'papaparse';
import type { Matrix } from '../core/shared';

// A spreadsheet runs a cell that starts like a formula. A signed number, or a sign alone, is harmless.
const formula = /^(?![-+]?[\d.]*(e[-+]?\d+)?$)[=+\-@\t\r]/i;

/** One line of CSV. Text that looks like a formula gets a leading apostrophe, and null is an empty cell. */
export const csvLine = (cells: (string | number | null)[]): string =>
  `${Papa.unparse([cells], { escapeFormulae: formula })}\n`;

/** A labelled matrix, as R and pandas write one. Missing cells are NA. */
export function* matrixLines(
  { data, columns }: Matrix,
  rowNames: string[],
  columnNames: string[],
): Generator<string> {
  yield csvLine(['', ...columnNames]);
  for (const [row, name] of rowNames.entries()) {
    const cells = JSON.stringify(Array.from(data.subarray(row * columns, (row + 1) * columns)));
    yield `${csvLine([name]).slice(0, -1)},${cells.slice(1, -1).replaceAll('null', 'NA')}\n`;
  }
}
