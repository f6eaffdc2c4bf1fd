import { isTreeViewColumn, namesTheRows } from './header-words';
import type { Row } from './rows';
import type { Sample } from './sample';
import { areCounting, areDistinct, areRising, areWhole, areYears } from './sequences';

/** Whether a first row of numbers names the columns, as years, doses and pandas' 0, 1, 2 do. */
export function isNumericHeader(first: Row, sample: Sample): boolean {
  const { lead } = sample;
  const below = sample.rows.filter((row) => row.line > first.line && row.cells.length === sample.width);
  if (below.length === 0) return false;
  if (sample.isQuotedAsNames(first) || first.cells.some((cell) => isTreeViewColumn(String(cell))))
    return true;
  const read = (row: Row, columns: number[]) =>
    sample.overNumbers(row, columns).flatMap((cell) => sample.numbers.read(cell) ?? []);
  const leadValues = below.flatMap((row) => read(row, [lead]));
  const namedRows = sample.isTextual(lead);
  if (sample.lacksCorner(first)) return namedRows || areCounting(leadValues);

  const columns = sample.numeric.filter((column) => column !== lead);
  const names = read(first, columns);
  if (names.some(Number.isNaN)) return false;
  const corner = String(first.cells[lead]);
  if (corner === '')
    return (
      namedRows ||
      (areWhole(leadValues) ? areDistinct(leadValues) : leadValues.length >= 5 && areRising(leadValues))
    );
  if (sample.isWord(corner) && !namedRows) return namesTheRows(corner) || areWhole(names);
  if (names.length < columns.length) return areWhole(names) && areDistinct(names);
  if (namedRows && namesTheRows(corner) && !below.some((row) => namesTheRows(String(row.cells[lead]))))
    return true;

  // With no corner to go by, the row itself must be unlike the others.
  const series = read(first, sample.numeric);
  const others = below.map((row) => read(row, sample.numeric).filter((value) => !Number.isNaN(value)));
  const isRare = (pattern: (values: number[]) => boolean) => pattern(series) && !others.some(pattern);
  if (series.length < 3) return false;
  if (areCounting(series))
    return (series[0] === 0 && isRare(areWhole)) || (series.length >= 5 && isRare(areRising));
  if (areRising(series) && isRare(areYears)) return true;
  if (series.length >= 8 && isRare(areRising)) return true;
  return namedRows && others.length >= 3 && areDistinct(series) && isRare(areWhole);
}
