import { quote } from '../core/shared';
import type { ReadAccount } from './account';
import { invalidFile } from './limits';
import { count, someQuoted } from './phrases';
import { heldValues, isSparse, placeOf, type Stored } from './sparse';
import { parseNumber } from './table/numbers';

/** Blanks the numbers that stand for missing, and refuses an infinite one that does not. */
export function blankMissing(
  { matrix, rowNames, columnNames }: Stored,
  missingWords: readonly string[],
): void {
  const codeOf = (word: string) => parseNumber(word, '.') ?? parseNumber(word, ',');
  const codes = missingWords.flatMap((word) => codeOf(word.trim()) ?? []);
  // Whole numbers are never infinite, and have no room for a gap.
  if (isSparse(matrix) && matrix.values instanceof Uint16Array) {
    if (codes.length === 0) return;
    matrix.values = new Float32Array(matrix.values);
  }
  const values = heldValues(matrix);
  for (const code of codes) {
    for (let cell = 0; cell < values.length; cell++) if (values[cell] === code) values[cell] = Number.NaN;
    if (isSparse(matrix) && code === 0) matrix.absent = Number.NaN;
  }
  const infiniteIsMissing = missingWords.some((word) => /^[-+]?inf/i.test(word));
  for (let at = 0; at < values.length; at++) {
    if (Math.abs(values[at]) !== Number.POSITIVE_INFINITY) continue;
    const [row, column] = placeOf(matrix, at);
    const place = (names: string[], item: number) =>
      names[item] === String(item + 1) ? names[item] : quote(names[item]);
    if (!infiniteIsMissing)
      throw invalidFile(
        `Row ${place(rowNames, row)}, column ${place(columnNames, column)} is infinite. --missing Inf reads it as missing.`,
      );
    values[at] = Number.NaN;
  }
}

/** Remarks on empty and constant rows, and counts the missing cells. */
export function reviewCells(dataset: Stored, account: ReadAccount): number {
  const { matrix } = dataset;
  if (isSparse(matrix)) {
    const { values } = matrix;
    let gaps = 0;
    if (!(values instanceof Uint16Array))
      for (let at = 0; at < values.length; at++) gaps += +Number.isNaN(values[at]);
    return gaps + (matrix.absent === 0 ? 0 : matrix.rows * matrix.columns - values.length);
  }
  const { data, rows, columns } = matrix;
  const missingInColumn = new Uint32Array(columns);
  const emptyRows: string[] = [];
  let [missing, constantRows] = [0, 0];
  for (let row = 0; row < rows; row++) {
    const { gaps, isConstant } = reviewRow(
      data.subarray(row * columns, (row + 1) * columns),
      missingInColumn,
    );
    missing += gaps;
    if (gaps === columns) emptyRows.push(dataset.rowNames[row]);
    else if (isConstant && columns - gaps > 1) constantRows++;
  }
  if (missing === data.length) throw invalidFile('Every entry is missing.');

  const emptyColumns = dataset.columnNames.filter((_, column) => missingInColumn[column] === rows);
  if (emptyRows.length > 0)
    account.warnings.push(`${count(emptyRows.length, 'row')} with no values: ${someQuoted(emptyRows)}.`);
  if (emptyColumns.length > 0)
    account.warnings.push(
      `${count(emptyColumns.length, 'column')} with no values: ${someQuoted(emptyColumns)}.`,
    );
  if (constantRows > 0)
    account.notes.push(
      `${count(constantRows, 'row')} with one value throughout. --top keeps only the most variable rows.`,
    );
  return missing;
}

function reviewRow(
  values: Float64Array,
  missingInColumn: Uint32Array,
): { gaps: number; isConstant: boolean } {
  const first = values.findIndex((value) => !Number.isNaN(value));
  let gaps = 0;
  for (let column = 0; column < values.length; column++) {
    if (!Number.isNaN(values[column])) continue;
    gaps++;
    missingInColumn[column]++;
  }
  return { gaps, isConstant: values.every((value) => value === values[first] || Number.isNaN(value)) };
}
