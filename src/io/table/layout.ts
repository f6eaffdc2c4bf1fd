// Finds where a table starts in its first rows: titles, the header, rows of labels, then data.
import { greatest, max, range } from 'd3-array';
import { invalidFile } from '../limits';
import { count } from '../phrases';

import { findLevels } from './levels';
import { isNumericHeader } from './numeric-header';
import { filledCells, filledLength, isBlank, type Row, type RowSource } from './rows';
import type { Sample } from './sample';

export interface Layout {
  width: number;
  /** One name for each column. */
  header?: { line: number; names: string[] };
  /** Whether the header is all numbers, and so only a guess. */
  guessed?: boolean;
  /** Rows of words beside the header, such as classes or units. */
  labelRows: Row[];
  /** What stands above the table. */
  titles: Row[];
  firstDataLine: number;
}

export function findLayout(source: RowSource, sample: Sample, hasHeader?: boolean): Layout {
  if (source.header) {
    const { line, cells, labelRows = [] } = source.header;
    return {
      width: cells.length,
      header: { line, names: cells.map(String) },
      labelRows,
      titles: [],
      firstDataLine: line + 1,
    };
  }
  const { rows } = sample;
  const levels = hasHeader === false ? undefined : findLevels(source.head, sample);
  if (levels) {
    const { line, names, lastLine } = levels;
    const titles = rows.filter((row) => row.line < Math.min(line, levels.rows[0].line));
    return {
      width: sample.width,
      header: { line, names },
      labelRows: levels.rows,
      titles,
      firstDataLine: lastLine + 1,
    };
  }
  const solid = rows.findIndex((row) => row.cells.length === sample.width && isMostlyNumbers(row, sample));
  const wordy = rows.slice(0, solid < 0 ? rows.length : solid).filter((row) => isWordy(row, sample));
  const named =
    hasHeader === false
      ? []
      : lastBlock(
          wordy.filter((row) => fits(row, sample)),
          source.head,
        );
  const best = greatest(named, (row) => variety(row, sample));
  if (best) return layoutUnder(best, named, sample);

  const first = rows.find((row) => !isTitle(row, sample)) ?? rows[0];
  const headless = {
    width: sample.width,
    labelRows: [],
    titles: rows.filter((row) => row.line < first.line),
    firstDataLine: first.line,
  };
  if (hasHeader === false) return headless;
  const { comment } = source;
  if (
    comment &&
    fits(comment, sample) &&
    (comment.cells.length >= sample.width || sample.isTextual(sample.lead))
  )
    return { ...headless, header: headerOf(comment, sample) };
  if (fits(first, sample) && (hasHeader || sample.numeric.length === 0 || isNumericHeader(first, sample)))
    return { ...layoutUnder(first, [], sample), guessed: !hasHeader && sample.numeric.length > 0 };

  const misfit = wordy.find((row) => row.line === first.line - 1 || row === first) ?? (hasHeader && first);
  if (!misfit) return headless;
  throw invalidFile(
    `Line ${misfit.line} has ${count(filledLength(misfit), 'name')}, but the rows below have ${count(sample.width, 'cell')}. ` +
      `Check --separator, or give --skip ${misfit.line} if it is not a header.`,
  );
}

function layoutUnder(header: Row, wordy: Row[], sample: Sample): Layout {
  const isLabels = (row: Row) =>
    wordy.includes(row) && row.cells.length === sample.width && sample.tally(row).numbers === 0;
  const above = sample.rows.filter((row) => row.line < header.line);
  const below = sample.rows.filter((row) => row.line > header.line);
  const end = below.findIndex((row) => !isLabels(row));
  const labelsBelow = below.slice(0, end < 0 ? below.length : end);
  return {
    width: sample.width,
    header: headerOf(header, sample),
    labelRows: [...above.filter(isLabels), ...labelsBelow],
    titles: above.filter((row) => !isLabels(row)),
    firstDataLine: (labelsBelow.at(-1) ?? header).line + 1,
  };
}

function headerOf(row: Row, sample: Sample): Layout['header'] {
  const cells = sample.lacksCorner(row) ? ['', ...row.cells] : row.cells;
  return { line: row.line, names: range(sample.width).map((column) => String(cells[column] ?? '')) };
}

/** Whether a row has a cell for each column, give or take a corner and separators at the end. */
const fits = (row: Row, sample: Sample): boolean =>
  sample.lacksCorner(row) || (row.cells.length >= sample.filledWidth && filledLength(row) <= sample.width);

const isMostlyNumbers = (row: Row, sample: Sample): boolean =>
  2 * sample.tally(row).numbers > sample.numeric.length;

function isWordy(row: Row, sample: Sample): boolean {
  const { numbers, words } = sample.tally(row);
  return words.length > numbers && 2 * words.length >= sample.numeric.length;
}

/** Names differ from each other more than classes or units do. In a tie, a row with a corner wins. */
const variety = (row: Row, sample: Sample): number =>
  new Set(sample.tally(row).words).size + (sample.lacksCorner(row) ? 0 : 0.5);

function isTitle(row: Row, sample: Sample): boolean {
  const filled = filledCells(row);
  if (!sample.isWord(filled[0])) return false;
  if (row.cells.length < sample.filledWidth - 1) return true;
  return (
    sample.tally(row).numbers === 0 &&
    (!fits(row, sample) || (filled.length === 1 && sample.numeric.length > 0))
  );
}

/** Those of `rows` that no blank line parts from the last of them. */
function lastBlock(rows: Row[], head: Row[]): Row[] {
  const last = rows.at(-1)?.line ?? 0;
  const gap = max(head, (row) => (row.line < last && isBlank(row) ? row.line : undefined)) ?? 0;
  return rows.filter((row) => row.line > gap);
}
