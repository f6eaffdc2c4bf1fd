// The rows above the block of data are its levels. One names the columns, and the others annotate them.
//
//                 Sample   s1     s2     s3     <- names the columns
//                 Weight   56     81     54
//   Metabolite    Group    case   case   ctl    <- heads the columns of labels
//                 ^ the corner, which holds each level's title
import { greatest, mode, range } from 'd3-array';
import type { Top } from './block';
import { namesASample, namesTheRows } from './header-words';
import { filledCells, type LabelRow, leadOf, type Row, textAt } from './rows';
import type { Sample } from './sample';
import { areWhole } from './sequences';

/** A row names the columns, though a few of its cells repeat, if this share of them differ. */
const DISTINCT_ENOUGH = 0.9;

export interface Levels {
  /** One name for each column, and the line that they are mostly from. */
  header: { line: number; names: string[] };
  labelRows: LabelRow[];
  /** The first column that the annotations stand over. Those before it are no data. */
  firstColumn: number;
  /** Whether the file itself shows that none of these rows is data, as pandas' levels of names do. */
  isDeclared: boolean;
}

export function readLevels({ levels: given, closing }: Top, sample: Sample): Levels {
  const aligned = given.map((row) => sample.withCorner(row));
  const corner = findCorner(aligned, sample);
  const firstColumn = corner === undefined ? firstAnnotated(aligned, sample) : corner + 1;
  const levels = aligned.map((row) => (row === aligned.at(-1) ? row : unmerge(row, firstColumn, sample)));

  const dataColumns = columnsOfData(aligned, sample).filter((column) => column >= firstColumn);
  const { naming, joined } = findNames(levels, dataColumns, sample);
  const heading = closing ?? findHeading(levels, naming, sample);

  // Before this column the row of names holds only its own title, which heads nothing.
  const titlesEnd = closing ? dataColumns[0] : (corner ?? -1) + 1;
  const names = range(sample.width).map((column) =>
    column < titlesEnd ? textAt(heading, column) : textAt(naming, column) || textAt(heading, column),
  );
  for (const column of dataColumns) names[column] = joined?.[column] ?? textAt(naming, column);

  const titleOf = (row: Row) => {
    if (corner !== undefined) return textAt(row, corner);
    // What heads the rows' names is no annotation's title.
    return row === heading && namesTheRows(textAt(row, sample.lead)) ? '' : undefined;
  };
  const annotations = joined ? levels : levels.filter((row) => row !== naming);
  const labelRows = annotations.map((row) => ({ ...row, title: titleOf(row) }));
  return {
    header: { line: naming.line, names },
    labelRows,
    firstColumn,
    isDeclared: Boolean(closing && joined),
  };
}

/** The last column before the data, if the levels have their titles there and nothing to its left. */
function findCorner(levels: Row[], sample: Sample): number | undefined {
  const indented = levels.filter((row) => leadOf(row) > sample.lead);
  const corner = mode(indented, leadOf);
  if (corner === undefined || levels.length < 2) return undefined;

  const leavesData = sample.block.filter((column) => column > corner).length >= 2;
  const isSkipped = levels.some((row) => leadOf(row) < corner && row.cells[corner] === '');
  // Over a column of numbers a word may be a class, unless numbers follow it.
  const hasTitle = (row: Row) =>
    sample.isWord(row.cells[corner]) && (sample.isTextual(corner) || sample.valuesOf(row).length > 1);
  return leavesData && !isSkipped && indented.some(hasTitle) ? corner : undefined;
}

/** The first few columns of numbers are no samples if several annotations all pass them by. Otherwise 0. */
function firstAnnotated(levels: Row[], { block }: Sample): number {
  const header = greatest(levels, (row) => filledCells(row).length);
  const annotations = levels.filter((row) => row !== header);
  const passedBy = block.findIndex((column) => annotations.some((row) => textAt(row, column) !== ''));
  return annotations.length > 1 && passedBy > 0 && 2 * passedBy < block.length ? block[passedBy] : 0;
}

/** Numbers in the first column may be names, unless a level puts them in a group with other columns. */
function columnsOfData(levels: Row[], { numeric, block, lead }: Sample): number[] {
  const groupsLead = (row: Row) =>
    textAt(row, lead) !== '' && block.some((column) => textAt(row, column) === textAt(row, lead));
  return levels.some(groupsLead) ? numeric : block;
}

/** A merged cell is written once, and stands for the blanks after it. In any other row, blanks are gaps. */
function unmerge(row: Row, firstColumn: number, sample: Sample): Row {
  const columns = sample.numeric.filter((column) => column >= Math.max(firstColumn, leadOf(row)));
  const groups = columns.map((column) => row.cells[column]).filter((cell) => cell !== '');
  const blanks = columns.filter((column) => row.cells[column] === '');
  const isMerged =
    blanks[0] !== columns[0] &&
    blanks.length >= groups.length - 1 &&
    // Each group differs from the last, and is no measurement.
    groups.every((group, at) => group !== groups[at - 1]) &&
    areWhole(sample.valuesOf(row));
  if (!isMerged) return row;
  const cells = [...row.cells];
  for (const column of blanks) cells[column] = cells[column - 1];
  return { ...row, cells };
}

/** The first row that tells the columns apart, words before numbers. If none does, all the rows `joined` may. */
function findNames(levels: Row[], columns: number[], sample: Sample): { naming: Row; joined?: string[] } {
  const distinctShare = (texts: string[]) => new Set(texts.filter(Boolean)).size / Math.max(1, texts.length);
  const shareOf = (row: Row) => distinctShare(columns.map((column) => textAt(row, column)));

  const ofWords = levels.filter((row) => sample.isWordy(row));
  const ofIds = levels.filter((row) => row === levels[0] || mayHoldIds(row, sample));
  const candidates = [...ofWords, ...ofIds];
  const telling = candidates.find((row) => shareOf(row) >= DISTINCT_ENOUGH);
  if (telling) return { naming: telling };

  const naming = greatest(candidates, shareOf) as Row;
  const joined = range(sample.width).map((column) =>
    levels.flatMap((row) => textAt(row, column) || []).join(' '),
  );
  return distinctShare(columns.map((column) => joined[column])) === 1 ? { naming, joined } : { naming };
}

/** Ages and weights differ from each other too, but have titles that say what they are. */
function mayHoldIds(row: Row, sample: Sample): boolean {
  const titles = sample.labelsOf(row).filter(Boolean);
  return titles.length === 0 || titles.some((title) => namesTheRows(title) || namesASample(title));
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
