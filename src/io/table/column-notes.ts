// What the account says of the numbers that are not data, and how to have them back. A guess gets a warning.
import type { ReadAccount } from '../account';
import { spellPlaces } from '../choices';
import { some } from '../phrases';
import type { ReadSettings } from '../read-options';
import { namesTheRows } from './header-words';
import type { Reason } from './reasons';
import type { Roles } from './roles';
import { areCounting, areWhole } from './sequences';
import { headerAt, knownValues, nameColumn, type Table } from './table';

/** Where another warning `hasAdvised` on the columns, a second flag could undo the first. */
export function noteSetAside(
  table: Table,
  { names, aside, known }: Roles,
  { rowNames, keepColumns }: ReadSettings,
  hasAdvised: boolean,
  { notes, warnings }: ReadAccount,
): void {
  const { grid, header } = table;
  const listed = (columns: number[]) =>
    some(
      columns.map((column) => nameColumn(table, column)),
      8,
    );
  const advice = (columns: number[]) => ` If they are data, give --include ${spellPlaces(columns, header)}.`;
  const isCalledIds = (column: number) =>
    table.isTyped || header?.[column] === '' || namesTheRows(headerAt(table, column));
  const having = (...wanted: Reason[]) =>
    [...aside]
      .flatMap(([column, reason]) => (wanted.includes(reason) && grid.numbersIn(column) > 0 ? column : []))
      .sort((a, b) => a - b);

  if (names !== undefined && rowNames === undefined && grid.textsIn(names) === 0 && header?.[names] !== '') {
    const isPlain = isCalledIds(names) || areCounting(grid.columnValues(names));
    (isPlain ? notes : warnings).push(
      `The numbers in ${listed([names])} were taken as names.${advice([names])}`,
    );
  }
  if (having('id', 'counter', 'total').length > 0)
    notes.push('To read such a column as data, name it with --include.');
  if (keepColumns) return;

  const guessed = (known ? [] : having('id', 'class', 'quoted', 'fact', 'margin')).filter(
    (column) => aside.get(column) !== 'id' || !isCalledIds(column),
  );
  if (guessed.length > 0)
    warnings.push(
      `Not read as data, though they are numbers: ${listed(guessed)}.${hasAdvised ? '' : advice(guessed)}`,
    );
  // Text that holds only fractions may be a sample that was saved with the wrong type.
  const mistyped = having('declared').filter(
    (each) => grid.textsIn(each) === 0 && !areWhole(knownValues(table, each)),
  );
  if (mistyped.length > 0)
    warnings.push(
      `Not read as data, since the file declares them text: ${listed(mistyped)}.${advice(mistyped)}`,
    );
}
