// Parquet and Arrow hold a table column by column. They are handed on row by row, as any other table is.
import { range } from 'd3-array';
import { isObject, quote } from '../../../core/shared';
import { checkLimit, checkShape, limits } from '../../limits';
import type { ReadSettings } from '../../read-options';
import { type Cell, type Row, type RowSource, rowsToSample, showDate } from '../../table/rows';

export interface FrameColumn {
  name: string;
  /** What the schema says that it holds. Labels are text, categories, times and all else that is no measurement. */
  kind: 'numbers' | 'lists of numbers' | 'labels';
  values: ArrayLike<unknown>;
}

/** What pandas notes of a frame. An index is a column's name, or a range that is not stored. */
export interface PandasNotes {
  index_columns?: (string | { name: string | null; start: number; stop: number; step: number })[];
  columns?: { field_name?: string; pandas_type?: string; metadata?: { timezone?: string } | null }[];
}

interface Field {
  name: string;
  isLabel: boolean;
  valueAt(line: number): unknown;
}

const UNNAMED_INDEX = /^__index_level_\d+__$/;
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

/** A column of lists of one length, such as embeddings, is that many columns. A missing list is missing in each. */
function toFields({ name, kind, values }: FrameColumn): Field[] {
  if (kind !== 'lists of numbers')
    return [{ name, isLabel: kind === 'labels', valueAt: (line) => values[line] }];
  const lists = Array.from(values as ArrayLike<ArrayLike<unknown> | null>, (list) =>
    list?.length ? list : null,
  );
  const width = lists.find(Boolean)?.length ?? 0;
  if (width === 0 || lists.some((list) => list && list.length !== width))
    return [{ name, isLabel: true, valueAt: (line) => lists[line] && Array.from(lists[line]) }];
  checkLimit(width, limits.axisLength, 'columns');
  return range(width).map((at) => ({
    name: `${name} ${at + 1}`,
    isLabel: false,
    valueAt: (line) => lists[line]?.[at],
  }));
}

/** pandas writes its index last, or only notes it. The plain count from 0 says nothing, nor does one of other rows. */
function withIndexFirst(
  fields: Field[],
  length: number,
  { index_columns: indices = [] }: PandasNotes,
): Field[] {
  const counted = indices.flatMap((index): Field[] => {
    if (typeof index === 'string') return [];
    const { name, start, stop, step } = index;
    if ((!name && start === 0 && step === 1) || Math.ceil((stop - start) / step) !== length) return [];
    return [{ name: String(name ?? ''), isLabel: true, valueAt: (line) => start + line * step }];
  });
  const isIndex = ({ name }: Field) => indices.includes(name) || UNNAMED_INDEX.test(name);
  const stored = fields
    .filter(isIndex)
    .map((field) => ({ ...field, name: field.name.replace(UNNAMED_INDEX, ''), isLabel: true }));
  return [...counted, ...stored, ...fields.filter((field) => !isIndex(field))];
}

export function toRows(columns: FrameColumn[], length: number, pandas: PandasNotes): RowSource {
  const short = columns.find(({ values }) => values.length !== length);
  if (short) throw new RangeError(`${quote(short.name)} has ${short.values.length} of the ${length} rows`);
  // Parquet has no type for categories that are numbers.
  const categorical = pandas.columns?.flatMap((column) =>
    column.pandas_type === 'categorical' ? column.field_name : [],
  );
  const typed = columns.map(
    (column): FrameColumn => (categorical?.includes(column.name) ? { ...column, kind: 'labels' } : column),
  );
  const fields = withIndexFirst(typed.flatMap(toFields), length, pandas);
  const rowAt = (line: number): Row => ({
    line,
    cells: fields.map(({ name, valueAt }) => (line === 1 ? name : toCell(valueAt(line - 2)))),
  });
  const labels = fields.flatMap(({ isLabel }, at) => (isLabel ? at : []));
  return {
    head: range(1, 1 + Math.min(length + 1, rowsToSample(fields.length))).map(rowAt),
    header: rowAt(1),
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
