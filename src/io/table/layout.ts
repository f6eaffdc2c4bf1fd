// Finds where a table starts in its first rows: titles, the header, rows of labels, then data.
import { range } from 'd3-array';
import { invalidFile } from '../limits';
import { count } from '../phrases';
import { findTop } from './block';
import { type Levels, readLevels } from './levels';
import { isNumericHeader } from './numeric-header';
import { filledCells, filledLength, type Row, type RowSource, textAt } from './rows';
import type { Sample } from './sample';

export interface Layout extends Partial<Levels> {
  width: number;
  /** Whether the header is all numbers, and so only a guess. */
  guessed?: boolean;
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
      isDeclared: true,
      titles: [],
      firstDataLine: line + 1,
    };
  }
  const { rows, width } = sample;
  const top = hasHeader === false ? undefined : findTop(source.head, sample);
  if (top) {
    const last = top.closing ?? top.levels[top.levels.length - 1];
    const titles = rows.filter((row) => row.line < last.line && !top.levels.includes(row));
    return { width, ...readLevels(top, sample), titles, firstDataLine: last.line + 1 };
  }

  const first = rows.find((row) => !isTitle(row, sample)) ?? rows[0];
  const titles = rows.filter((row) => row.line < first.line);
  const headless = { width, titles, firstDataLine: first.line };
  if (hasHeader === false) return headless;
  const { comment } = source;
  if (comment && sample.fits(comment) && (comment.cells.length >= width || sample.isTextual(sample.lead)))
    return { ...headless, header: headerOf(comment, sample) };
  const isSure = hasHeader || sample.numeric.length === 0;
  if (sample.fits(first) && (isSure || isNumericHeader(first, sample)))
    return {
      width,
      header: headerOf(first, sample),
      guessed: !isSure,
      titles,
      firstDataLine: first.line + 1,
    };

  const adjacent = rows.filter((row) => row.line === first.line - 1 || row === first);
  const misfit = adjacent.find((row) => sample.isWordy(row)) ?? (hasHeader && first);
  if (!misfit) return headless;
  throw invalidFile(
    `Line ${misfit.line} has ${count(filledLength(misfit), 'name')}, but the rows below have ${count(sample.width, 'cell')}. ` +
      `Check --separator, or give --skip ${misfit.line} if it is not a header.`,
  );
}

function headerOf(row: Row, sample: Sample): Layout['header'] {
  const aligned = sample.withCorner(row);
  return { line: row.line, names: range(sample.width).map((column) => textAt(aligned, column)) };
}

function isTitle(row: Row, sample: Sample): boolean {
  const filled = filledCells(row);
  if (!sample.isWord(filled[0])) return false;
  if (row.cells.length < sample.filledWidth - 1) return true;
  if (sample.tally(row).numbers > 0) return false;
  // A spreadsheet pads a title to the table's width.
  const standsApart = filled.length === 1 || sample.followsGap(sample.rows[sample.rows.indexOf(row) + 1]);
  return !sample.fits(row) || (standsApart && sample.numeric.length > 0);
}
