// The rows above the block of data, as the columns' names and annotations.
import { greatest, mode, range } from 'd3-array';
import type { Top } from './block';
import { namesASample, namesTheRows } from './header-words';
import { filledCells, type LabelRow, leadOf, type Row } from './rows';
import type { Sample } from './sample';

/** A row names the columns, though a few of its cells repeat, if this share of them differ. */
const DISTINCT_ENOUGH = 0.9;

export interface Levels {
  /** One name for each column, and the line that they are mostly from. */
  header: { line: number; names: string[] };
  labelRows: LabelRow[];
  /** The first column that the annotations stand over. Those before it are no data. */
  firstColumn: number;
}

export function readLevels({ levels: given, closing }: Top, sample: Sample): Levels {
  const aligned = given.map((row) => (sample.lacksCorner(row) ? { ...row, cells: ['', ...row.cells] } : row));
  const corner = findCorner(aligned, sample);
  const firstColumn = corner === undefined ? firstAnnotated(aligned, sample) : corner + 1;
  const columns = sample.numeric.filter((column) => column >= firstColumn);
  const levels = aligned.map((row, at) => (at < aligned.length - 1 ? spreadMerged(row, columns) : row));

  const named = sample.block.filter((column) => column >= firstColumn);
  const { naming, joined } = findNames(levels, named, sample);
  const heading = closing ?? findHeading(levels, naming, sample);
  const isNamed = new Set(named);
  const names = range(sample.width).map((column) => {
    if (isNamed.has(column)) return joined?.[column] ?? textAt(naming, column);
    // Left of a corner, and above a closing row, the row of names has only its own title.
    if (column < (closing ? named[0] : (corner ?? -1) + 1)) return textAt(heading, column);
    return textAt(naming, column) || textAt(heading, column);
  });
  const titleOf = (row: Row) => {
    if (corner !== undefined) return textAt(row, corner);
    // What heads the rows' names is no annotation's title.
    return row === heading && namesTheRows(textAt(row, sample.lead)) ? '' : undefined;
  };
  const labelRows = levels
    .filter((row) => joined || row !== naming)
    .map((row) => ({ ...row, title: titleOf(row) }));
  return { header: { line: naming.line, names }, labelRows, firstColumn };
}

const textAt = ({ cells }: Row, column: number): string => String(cells[column] ?? '');

/** In a corner block the annotations' titles stand in the last column before the data, with nothing to their left. */
function findCorner(levels: Row[], sample: Sample): number | undefined {
  const indented = levels.filter((row) => leadOf(row) > sample.lead);
  const corner = mode(indented, leadOf);
  if (corner === undefined || levels.length < 2 || corner >= (sample.block.at(-2) ?? 0)) return undefined;
  if (levels.some((row) => leadOf(row) < corner && row.cells[corner] === '')) return undefined;
  const titled = indented.filter((row) => sample.isWord(row.cells[corner]));
  // Over a column of numbers a word may be a class, unless numbers follow it.
  const areTitles = sample.isTextual(corner) || titled.some((row) => sample.valuesOf(row).length > 1);
  return titled.length > 0 && areTitles ? corner : undefined;
}

/** The first columns are no samples if several rows of annotations all pass them by. */
function firstAnnotated(levels: Row[], { block }: Sample): number {
  const fullest = greatest(levels, (row) => filledCells(row).length);
  const others = levels.filter((row) => row !== fullest);
  const first = block.findIndex((column) => others.some((row) => textAt(row, column) !== ''));
  return others.length > 1 && first > 0 && 2 * first < block.length ? block[first] : 0;
}

/** A merged cell is written once, and stands for the blanks after it. */
function spreadMerged(row: Row, columns: number[]): Row {
  const start = Math.max(columns[0], leadOf(row));
  const spanned = columns.filter((column) => column > start);
  const blanks = spanned.filter((column) => row.cells[column] === '');
  const first = columns.find((column) => row.cells[column] !== '');
  // Under a title, blanks before the first value are gaps, and so are the others.
  if (2 * blanks.length < spanned.length || (first !== columns[0] && first !== leadOf(row))) return row;
  const cells = [...row.cells];
  for (const column of blanks) cells[column] = cells[column - 1];
  return { ...row, cells };
}

/** The first row that tells the columns apart, words before numbers. If none does, all the rows `joined` may. */
function findNames(levels: Row[], columns: number[], sample: Sample): { naming: Row; joined?: string[] } {
  const distinctShare = (texts: (column: number) => string) =>
    new Set(columns.map(texts).filter(Boolean)).size / Math.max(1, columns.length);
  const shareOf = (row: Row) => distinctShare((column) => textAt(row, column));
  // Ages and weights differ too, but are no names.
  const mayName = (row: Row) =>
    sample.isWordy(row) ||
    row === levels[0] ||
    sample.labelsOf(row).every((label) => label === '') ||
    sample.labelsOf(row).some((label) => namesTheRows(label) || namesASample(label));
  const candidates = levels.filter(mayName).sort((a, b) => +sample.isWordy(b) - +sample.isWordy(a));
  const telling = candidates.find((row) => shareOf(row) >= DISTINCT_ENOUGH);
  if (telling) return { naming: telling };
  const naming = greatest(candidates, shareOf) as Row;
  const joined = range(sample.width).map((column) =>
    levels
      .map((row) => textAt(row, column))
      .filter(Boolean)
      .join(' '),
  );
  return distinctShare((column) => joined[column]) === 1 ? { naming, joined } : { naming };
}

/** The row that heads the columns of labels: that of the names, unless another has more to say of them. */
function findHeading(levels: Row[], naming: Row, sample: Sample): Row {
  const block = new Set(sample.block);
  const headings = (row: Row) => row.cells.filter((cell, column) => cell !== '' && !block.has(column)).length;
  const fullest = greatest([naming, ...levels], headings) as Row;
  // A lone cell is its own row's title, unless it is merged down over the names.
  const isMergedDown = fullest.line < naming.line && namesTheRows(textAt(fullest, sample.lead));
  return headings(fullest) > 1 || isMergedDown ? fullest : naming;
}
