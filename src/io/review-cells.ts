import type { ReadAccount } from './account';
import type { Dataset } from './dataset';
import { invalidFile } from './limits';
import { count, someQuoted } from './phrases';
import { parseNumber } from './table/numbers';

/** Blanks the numbers that stand for missing, remarks on empty and constant rows, and counts the missing cells. */
export function reviewCells(dataset: Dataset, missingWords: readonly string[], account: ReadAccount): number {
  const { data, rows, columns } = dataset.matrix;
  for (const code of missingWords.flatMap((word) => parseNumber(word.trim(), '.') ?? []))
    for (let cell = 0; cell < data.length; cell++) if (data[cell] === code) data[cell] = Number.NaN;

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
  if (missing === data.length) throw invalidFile('Every cell is missing.');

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
