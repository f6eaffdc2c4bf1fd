import type { NumberFormat } from './number-format';

/** Trimmed text, or a number that was plain enough to read on sight. */
export type Cell = string | number;

export interface Row {
  /** The line of the file, or the row of the sheet, from 1. */
  line: number;
  cells: Cell[];
  /** More cells after those, all numbers. It is a view that the next row overwrites. */
  tail?: Float64Array;
  /** The places of the cells that stood in quotes. */
  quoted?: number[];
}

/** A row that annotates the columns. With no `title`, it is called by its cell in the column of names. */
export type LabelRow = Row & { title?: string | undefined };

/** Rows of cells from delimited text or a sheet, with a sample to work out their layout from. */
export interface RowSource {
  /** The first rows. Text is as it was typed, with no number read yet. */
  head: Row[];
  /** The comment above the rows that is most like their header. */
  comment?: Row;
  /** The character between cells. A sheet has none, and its rows stop at their last filled cell. */
  separator?: string;
  /** The header and the rows of labels beside it, where the format says which they are. */
  header?: Row & { labelRows?: Row[] };
  /** The columns that a schema declares to hold labels. Under a schema a blank row is a row of data too. */
  texts?: number[];
  /** Visits every row, the head included. It can be called once. */
  forEach(visit: (row: Row) => void, numbers?: NumberFormat): Promise<void>;
}

/** How many rows to sample: enough to get past titles, and few enough to be quick when they are wide. */
export const sampleSize = { least: 12, most: 200, cells: 3000 };
/** Dozens of rows may annotate a wide table's columns, so this many are sampled while they have no more cells than this. */
const DEEP = { rows: 64, cells: 200_000 };

export function rowsToSample(width: number): number {
  const within = (rows: number, cells: number) => Math.min(rows, Math.floor(cells / width));
  return Math.max(sampleSize.least, within(sampleSize.most, sampleSize.cells), within(DEEP.rows, DEEP.cells));
}

/** A sheet's date as a label, with only as much of its time as is not 0. */
export const showDate = (date: Date): string =>
  date
    .toJSON()
    ?.replace(/((T00:00:00)?\.000)?Z$/, '')
    .replace('T', ' ') ?? '';

export const lengthOf = (row: Row): number => row.cells.length + (row.tail?.length ?? 0);

export const allCells = (row: Row): Cell[] => [...row.cells, ...(row.tail ?? [])];

/** The number of cells up to the last one that holds anything. */
export const filledLength = (row: Row): number =>
  row.tail ? lengthOf(row) : row.cells.findLastIndex((cell) => cell !== '') + 1;

export const textAt = ({ cells }: Row, column: number): string => String(cells[column] ?? '');

export const leadOf = ({ cells }: Row): number => cells.findIndex((cell) => cell !== '');

export const isBlank = (row: Row): boolean => filledLength(row) === 0;

export const filledCells = (row: Row): Cell[] => allCells(row).filter((cell) => cell !== '');

/** The length that most rows have, and the greater one in a tie. */
export function commonLength(rows: readonly Cell[][]): number {
  const votes = new Map<number, number>();
  for (const { length } of rows) votes.set(length, (votes.get(length) ?? 0) + 1);
  return [...votes].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
