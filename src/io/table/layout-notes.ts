// What the account says of a table's layout. Numbers that were left out on a guess get a warning.
import type { ReadAccount } from '../account';
import { spellPlaces } from '../choices';
import { some } from '../phrases';
import { quoteRow } from './body';
import type { Layout } from './layout';
import { filledCells, type Row } from './rows';
import type { Sample } from './sample';
import { areDistinct, areSorted, areWhole } from './sequences';

const quoteRows = (rows: Row[]): string => some(rows.map(quoteRow), 3);

export function noteLayout(
  { header, guessed, titles, labelRows = [], isDeclared }: Layout,
  sample: Sample,
  { notes, warnings }: ReadAccount,
): void {
  const isNumbers = (row: Row) => {
    const words = filledCells(row).filter((cell) => sample.isWord(cell)).length;
    return filledCells(row).length - words > Math.max(1, words);
  };
  if (titles.length > 0)
    (titles.some(isNumbers) ? warnings : notes).push(`Passed over above the table: ${quoteRows(titles)}.`);
  if (labelRows.length > 0) notes.push(`Column annotations, not data: ${quoteRows(labelRows)}.`);
  const coded = labelRows.filter((row) => {
    const { numbers, words } = sample.tally(row);
    return !isDeclared && row.line !== header?.line && numbers > Math.max(1, words.length);
  });
  const lines = spellPlaces(coded.map(({ line }) => line - 1)).replace(/^|,/g, '$&line ');
  if (coded.length > 0)
    warnings.push(
      `Read as annotations of the columns, though they are numbers: ${quoteRows(coded)}. If they are data, give --include="${lines}".`,
    );
  if (guessed)
    notes.push(
      `The numbers on line ${header?.line} were taken as column names. If they are data, give --no-header.`,
    );
}

/** It names the flag only if the first row could be names, as else that would lose a row. */
export function noteNoHeader(sample: Sample, { firstDataLine }: Layout, account: ReadAccount): void {
  const first = sample.rows.find(({ line }) => line === firstDataLine);
  const values = first ? sample.valuesOf(first) : [];
  const couldBeNames = areSorted(values) || (areWhole(values) && areDistinct(values));
  const advice = first && couldBeNames ? ` If ${quoteRow(first)} names the columns, give --header.` : '';
  // Whoever names the rows usually names the columns too.
  (account.rowNamesFrom === null ? account.notes : account.warnings).push(`No header was found.${advice}`);
}
