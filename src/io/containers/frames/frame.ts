// Parquet and Arrow hold a table column by column. They are handed on row by row, as any other table is.
import { range } from 'd3-array';
import { isObject, quote } from '../../../core/shared';
import { checkLimit, checkShape, limits } from '../../limits';
import type { ReadSettings } from '../../read-options';
import { type Cell, type Row, type RowSource, rowsToSample, showDate } from '../../table/rows';
import { type FrameColumn, toFields } from './columns';
import { type PandasNotes, placeIndex, readLevels, withPandasTypes } from './pandas';

/** A long table has labels beside its values, so this many columns are not held against the limit on cells. */
const SPARE_COLUMNS = 16;

export function toCell(value: unknown): Cell {
  if (typeof value === 'number') return Number.isFinite(value) ? value : Number.isNaN(value) ? '' : 'Inf';
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (value instanceof Date) return showDate(value);
  if (value instanceof Uint8Array) return new TextDecoder().decode(value);
  if (!isObject(value)) return String(value ?? '').trim();
  return JSON.stringify(value, (_, part) => {
    if (ArrayBuffer.isView(part)) return Array.from(part as Uint8Array);
    return typeof part === 'bigint' ? Number(part) : part;
  });
}

export function toRows(columns: FrameColumn[], length: number, pandas: PandasNotes): RowSource {
  const short = columns.find(({ values }) => values.length !== length);
  if (short) throw new RangeError(`${quote(short.name)} has ${short.values.length} of the ${length} rows`);
  const fields = placeIndex(withPandasTypes(columns, pandas).flatMap(toFields), length, pandas);
  const { names, levels } = readLevels(fields, pandas);
  const rowAt = (line: number): Row => ({
    line,
    cells: line === 1 ? names : fields.map(({ valueAt }) => toCell(valueAt(line - 2))),
  });
  const labels = fields.flatMap(({ isLabel }, at) => (isLabel ? at : []));
  return {
    head: range(1, 1 + Math.min(length + 1, rowsToSample(fields.length))).map(rowAt),
    header: { ...rowAt(1), labelRows: levels.map((level) => ({ line: 1, ...level })) },
    // Where no column is declared to hold numbers, they were stored as text.
    texts: labels.length < fields.length ? labels : [],
    async forEach(visit) {
      for (let line = 1; line <= length + 1; line++) visit(rowAt(line));
    },
  };
}

/** `nested` counts the values inside lists. */
export function checkFrame(
  lines: number,
  width: number,
  nested: number,
  { maxCells = limits.cells }: ReadSettings,
): void {
  if (lines === 0 || width === 0) checkShape(lines, width);
  checkLimit(lines, limits.tableLines, 'lines');
  checkLimit(width, limits.axisLength, 'columns');
  checkLimit(Math.max(lines, lines * Math.max(0, width - SPARE_COLUMNS) + nested), maxCells, 'entries');
}
