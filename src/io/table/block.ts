// Where the block of data starts. Whatever lies above it describes the columns, in words or in numbers.
import { greatest, max } from 'd3-array';
import { namesAClass, namesASampleFact } from './header-words';
import { filledCells, isBlank, leadOf, type Row } from './rows';
import type { Sample } from './sample';
import { areCycling, areDistinct, areGrouped, areRepeating, areWhole } from './sequences';

/** So many rows that are just like the data may still lie above a row of classes, as weights and ages do. */
const MOST_LIKE_DATA = 4;
/** Fewer columns than this show no pattern in a row. */
const LEAST_COLUMNS = 3;
/** The most levels that pandas is expected to write. */
const MOST_LEVELS = 8;
/** Blank lines may part this many rows of a header, if each has a word for every column and at least this many. */
const [MOST_SPACED, LEAST_WORDS] = [4, 6];

export interface Top {
  /** The header and the rows of annotations, in their order. */
  levels: Row[];
  /** A last row that only heads the columns of labels, as pandas writes under its levels. */
  closing?: Row;
}

/** Undefined where no row is plainly a header. `head` has the blank rows too. */
export function findTop(head: Row[], sample: Sample): Top | undefined {
  const { rows } = sample;
  const solid = rows.findIndex((row) => sample.isSolid(row));
  const wordy = lastParagraph(
    rows.slice(0, solid < 0 ? rows.length : solid).filter((row) => sample.isWordy(row) && sample.fits(row)),
    head,
    sample,
  );
  // Names differ from each other more than classes or units do. In a tie, a row with a corner wins.
  const anchor =
    greatest(wordy, (row) => new Set(sample.tally(row).words).size + (sample.lacksCorner(row) ? 0 : 0.5)) ??
    rows[solid];
  if (!anchor) return undefined;
  const above = levelsAbove(anchor, wordy, sample);
  const first = [...above, anchor];
  const top = findIndentedTop(first, sample) ??
    findPandasTop(first, head, sample) ?? { levels: extendDown(first, sample) };
  return wordy.length > 0 || top.levels.length > first.length || isUnderGroups(top.levels, sample)
    ? top
    : undefined;
}

/** Those of `rows` that no blank line parts from the last of them, unless all are too full to be prose. */
function lastParagraph(rows: Row[], head: Row[], sample: Sample): Row[] {
  const isFull = (row: Row) => sample.tally(row).words.length >= Math.max(LEAST_WORDS, sample.numeric.length);
  if (rows.length <= MOST_SPACED && rows.every(isFull)) return rows;
  const last = rows.at(-1)?.line ?? 0;
  const gap = max(head, (row) => (row.line < last && isBlank(row) ? row.line : undefined)) ?? 0;
  return rows.filter((row) => row.line > gap);
}

/** Whether the last row, of numbers, names what the merged cells above it group. */
const isUnderGroups = (levels: Row[], sample: Sample): boolean =>
  levels.length > 1 && isLabelledCodes(levels[levels.length - 1], levels.slice(0, -1), sample);

/** The rows over the anchor that say something of each column. Titles and settings do not. */
function levelsAbove(anchor: Row, wordy: Row[], sample: Sample): Row[] {
  const from = sample.rows.findLast((row) => row.line <= anchor.line && sample.followsGap(row))?.line ?? 0;
  const isPatterned = sample.block.length >= LEAST_COLUMNS;
  return sample.rows.filter((row) => {
    if (row.line >= anchor.line || row.cells.length !== sample.width) return false;
    const { numbers, words } = sample.tally(row);
    if (numbers === 0 && wordy.includes(row)) return true;
    return row.line >= from && isPatterned && (numbers === 0 ? words.length > 1 : numbers >= LEAST_COLUMNS);
  });
}

/** The first levels with the rows under them, down to the last that cannot be data. */
function extendDown(first: Row[], sample: Sample): Row[] {
  const levels = [...first];
  const below = sample.rows.filter((row) => row.line > first[first.length - 1].line);
  const unsure: Row[] = [];
  let likeData = 0;
  for (const [at, row] of below.entries()) {
    if (row.cells.length !== sample.width) break;
    // Classes may be unknown for most columns.
    const isWords = sample.valuesOf(row).length === 0 && (sample.isWordy(row) || sample.isHeading(row));
    // Straight under words, any words will do, such as one unit for all.
    if (isWords && unsure.length === 0 && sample.isWordy(levels[levels.length - 1])) {
      levels.push(row);
      continue;
    }
    const leavesData = below.length - at > 2 * likeData + 1;
    if (sample.block.length < LEAST_COLUMNS || likeData > MOST_LIKE_DATA || !leavesData) break;
    const isSure = isWords
      ? sample.isHeading(row) && !levels.some(({ cells }) => cells.join() === row.cells.join())
      : isLabelledCodes(row, levels, sample) && unsure.every((other) => isUnlikeData(other, sample));
    unsure.push(row);
    if (isSure) levels.push(...unsure.splice(0));
    const isExplained = isUnlikeData(row, sample) || sample.lacksLabel(row);
    likeData = isSure ? 0 : likeData + Number(!isExplained);
  }
  return levels;
}

const kindOf = (values: number[]): string =>
  areWhole(values) ? (areRepeating(values) ? 'codes' : 'whole') : 'fractions';

function isUnlikeData(row: Row, sample: Sample): boolean {
  const values = sample.valuesOf(row);
  const isOfKind = (other: Row) => other !== row && kindOf(sample.valuesOf(other)) === kindOf(values);
  // Any data may have a row of zeros.
  return values.some((value) => value !== 0) && !sample.lastRows.some(isOfKind);
}

/** Whether a row of numbers shows, by its values and by its name or its place, that it is no data. */
function isLabelledCodes(row: Row, above: Row[], sample: Sample): boolean {
  const values = sample.valuesOf(row);
  if (new Set(values).size < 2 || !areWhole(values)) return false;
  const labels = sample.labelsOf(row);
  if (labels.length > 0 && labels.every((label) => label === '')) {
    const areNamed = above.some((level) => areDistinct(sample.overNumbers(level, sample.block)));
    return !areNamed || sample.isFractional || areGrouped(values);
  }
  if (labels.some((label) => namesAClass(label) || namesASampleFact(label)))
    return isUnlikeData(row, sample) || areGrouped(values);
  return sample.isFractional && areRepeating(values) && (above.length > 1 || sample.lacksLabel(row));
}

/** A corner block whose rows all start further in than a row of headings that has nothing over the data. */
function findIndentedTop(first: Row[], sample: Sample): Top | undefined {
  const rows = sample.rows.slice(sample.rows.indexOf(first[0]));
  const end = rows.findIndex((row) => leadOf(row) !== leadOf(first[0]));
  const closing = rows[end];
  const isClosed =
    end >= Math.max(2, first.length) &&
    leadOf(closing) < leadOf(first[0]) &&
    filledCells(closing).length > 1 &&
    closing.cells.slice(leadOf(first[0]) + 1).every((cell) => cell === '') &&
    sample.tally(closing).numbers === 0;
  return isClosed ? { levels: rows.slice(0, end), closing } : undefined;
}

/** Levels of words or of repeated codes, closed by a row that has nothing over the data. */
function findPandasTop(first: Row[], head: Row[], sample: Sample): Top | undefined {
  const isWords = (row: Row) => sample.tally(row).words.length > 0 && sample.valuesOf(row).length === 0;
  const isCodes = (row: Row) => {
    const values = sample.valuesOf(row);
    return areWhole(values) && !areDistinct(values) && values.some((value) => value !== 0);
  };
  // Whole data repeats its values too, but not in a design.
  const isDesign = (row: Row) =>
    isWords(row) || [areGrouped, areCycling].some((test) => test(sample.valuesOf(row)));
  const rows = head.slice(head.indexOf(first[0])).slice(0, MOST_LEVELS + 1);
  const end = rows.findIndex((row) => row.cells.length !== sample.width || !(isWords(row) || isCodes(row)));
  const [levels, closing] = [rows.slice(0, end), rows[end]];
  const isClosed =
    end >= Math.max(2, first.length) &&
    sample.block.length >= LEAST_COLUMNS &&
    sample.rows.some((row) => row.line > closing.line) &&
    sample.block.every((column) => closing.cells[column] === '') &&
    (sample.isFractional || levels.every(isBlank(closing) ? isDesign : isWords));
  return isClosed ? { levels, closing } : undefined;
}
