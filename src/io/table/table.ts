import { least } from 'd3-array';
import { quote, RcbcError } from '../../core/shared';
import { invalidFile } from '../limits';
import { count, someQuoted } from '../phrases';
import type { ColumnChoice } from '../read-options';
import type { Grid } from './grid';
import { isInfinite, isNumberInAnyStyle } from './numbers';

/** A table as read, before its columns are told apart. */
export interface Table {
  grid: Grid;
  /** One name for each column, where the file has a header. */
  header?: string[];
  /** The columns whose numbers the file marks as text, by quoting them and not others. */
  quoted?: number[];
}

export const headerAt = ({ header }: Table, column: number): string => header?.[column] ?? '';

export const isEmptyColumn = ({ grid }: Table, column: number): boolean =>
  grid.numbersIn(column) + grid.textsIn(column) === 0;

/** A column as messages name it. */
export const nameColumn = (table: Table, column: number): string =>
  headerAt(table, column) ? quote(headerAt(table, column)) : `column ${column + 1}`;

/** All columns with this header, or else the one with this number. */
export function findColumns({ grid, header = [] }: Table, choice: ColumnChoice): number[] {
  const named = header.flatMap((name, column) => (name === choice ? [column] : []));
  if (named.length > 0) return named;
  if (/^[1-9]\d*$/.test(String(choice)) && Number(choice) <= grid.width) return [Number(choice) - 1];
  const known = header.length > 0 ? `: ${someQuoted(header, 8)}` : ' and no header';
  throw new RcbcError(
    'invalid-option',
    `There is no column ${quote(choice)}. The table has ${count(grid.width, 'column')}${known}.`,
  );
}

/** Refuses the first cell of these columns that is not a number. */
export function checkNumbers(table: Table, columns: number[]): void {
  const { firstText } = table.grid;
  const column = least(
    columns.filter((candidate) => firstText[candidate]),
    (candidate) => firstText[candidate]?.line,
  );
  const cell = column === undefined ? undefined : firstText[column];
  if (column === undefined || !cell) return;
  const name = headerAt(table, column) && ` (${quote(headerAt(table, column))})`;
  const asMissing = `--missing=${quote(cell.text)} reads it as missing`;
  const problem = isInfinite(cell.text)
    ? `is infinite. ${asMissing}.`
    : isNumberInAnyStyle(cell.text)
      ? 'does not use the decimal mark of the other numbers. Correct it, or give --decimal comma or --decimal point.'
      : `is not a number. ${asMissing}, and --exclude ${column + 1} takes the column out of the data.`;
  throw invalidFile(`Line ${cell.line}, column ${column + 1}${name}: ${quote(cell.text)} ${problem}`);
}
