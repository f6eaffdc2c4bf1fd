import Papa from 'papaparse';
import { type Matrix, rowReader } from '../core/shared';

// A spreadsheet runs a cell that starts like a formula. A signed number, or a sign alone, is harmless.
// Text that looks guarded already is guarded again, so that taking one apostrophe off always gives the text back.
const formula = /^'*(?![-+]?[\d.]*(e[-+]?\d+)?$)[=+\-@\t\r]/i;

export type Cell = string | number | null;
export type LineWriter = (cells: Cell[]) => string;

/** One line of CSV. Text that looks like a formula gets a leading apostrophe, and null is an empty cell. */
export const csvLine: LineWriter = (cells) => `${Papa.unparse([cells], { escapeFormulae: formula })}\n`;

/** The same with all text as it is, for scripts. */
const rawCsvLine: LineWriter = (cells) => `${Papa.unparse([cells])}\n`;

export const lineWriter = (rawNames?: boolean): LineWriter => (rawNames ? rawCsvLine : csvLine);

/** Takes off the apostrophe that `csvLine` put on. */
export const unguarded = (text: string): string =>
  text[0] === "'" && formula.test(text) ? text.slice(1) : text;

/** A labelled matrix, as R and pandas write one, in the given order of its items. Missing cells are NA. */
export function* matrixLines(
  matrix: Matrix,
  rowNames: string[],
  columnNames: string[],
  line = csvLine,
  order = { rows: [...rowNames.keys()], columns: [...columnNames.keys()] },
): Generator<string> {
  yield line(['', ...order.columns.map((column) => columnNames[column])]);
  const read = rowReader(matrix);
  for (const row of order.rows) {
    const data = read(row, row + 1);
    const cells = JSON.stringify(order.columns.map((column) => data[column]));
    yield `${line([rowNames[row]]).slice(0, -1)},${cells.slice(1, -1).replaceAll('null', 'NA')}\n`;
  }
}
