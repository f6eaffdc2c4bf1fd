// What pandas adds to a Parquet or Arrow file: an index, types of its own, and columns with several levels.
import { range } from 'd3-array';
import { areGoodNames } from '../names';
import { NANOSECONDS, showTimes } from '../times';
import type { Field, FrameColumn } from './columns';

/** An index is a column's name, or a range that is not stored. */
export interface PandasNotes {
  index_columns?: (string | { name: string | null; start: number; stop: number; step: number })[];
  column_indexes?: { name: unknown }[];
  columns?: {
    field_name?: string;
    pandas_type?: string;
    numpy_type?: string;
    metadata?: { timezone?: string } | null;
  }[];
}

/** Python writes NaN and Infinity into JSON, which has neither. The table can be read with no notes at all. */
export function parseNotes(text = '{}'): PandasNotes {
  try {
    return Object(
      JSON.parse(
        text.replace(/"(?:[^"\\]|\\.)*"|NaN|-?Infinity/g, (part) => (part[0] === '"' ? part : 'null')),
      ),
    );
  } catch {
    return {};
  }
}

/** A period is stored as a count from 1970. */
function showPeriods(values: ArrayLike<unknown>, unit: string): ArrayLike<unknown> {
  if (unit === 'D') return showTimes(values, { unit: NANOSECONDS.day });
  const perYear = { M: 12, 'Q-DEC': 4, 'Y-DEC': 1, 'A-DEC': 1 }[unit];
  if (!perYear) return values;
  return Array.from(values, (count) => {
    if (count == null) return '';
    const years = Math.floor(Number(count) / perYear);
    const part = String(Number(count) - years * perYear + 1);
    return 1970 + years + ({ 12: `-${part.padStart(2, '0')}`, 4: `Q${part}` }[perYear] ?? '');
  });
}

/** Periods, intervals and categories that are numbers are labels, which the file's own types do not show. */
export function withPandasTypes(columns: FrameColumn[], notes: PandasNotes): FrameColumn[] {
  const types = new Map(notes.columns?.map((column) => [column.field_name, column]));
  return columns.map((column) => {
    const { pandas_type: type, numpy_type: stored = '' } = types.get(column.name) ?? {};
    const [isSpan, period] = /^(?:period\[(.+)\]|interval)/.exec(stored) ?? [];
    if (type !== 'categorical' && !isSpan) return column;
    return {
      name: column.name,
      kind: 'labels',
      values: period ? showPeriods(column.values, period) : column.values,
    };
  });
}

const UNNAMED_INDEX = /^__index_level_\d+__$/;
/** What an index with no name is called once it has been made a column. */
const FORMER_INDEX = /^(|index|level_0|row_nr|Unnamed: 0)$/;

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

/** The index stands first, to name the rows. Row numbers left by a filter or a sort stand last, if there are better names. */
export function placeIndex(fields: Field[], length: number, notes: PandasNotes): Field[] {
  const [first, ...rest] = withIndexFirst(fields, length, notes);
  const valuesOf = ({ valueAt }: Field) => Array.from({ length }, (_, line) => valueAt(line));
  const isLeftover =
    FORMER_INDEX.test(first.name) &&
    valuesOf(first).every((value) => typeof value === 'bigint' || Number.isInteger(value)) &&
    rest.some((field) => field.isLabel && areGoodNames(valuesOf(field)));
  return isLeftover ? [...rest, { ...first, name: first.name || 'index', isLabel: true }] : [first, ...rest];
}

const PART = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[\w.+-]+`;
const TUPLE = new RegExp(String.raw`^\((?:${PART})(?:, (?:${PART}))+\)$`);

/** Of a tuple as Python prints it. Any other name is one part. */
function partsOf(name: string): string[] {
  if (!TUPLE.test(name)) return [name];
  return Array.from(name.matchAll(new RegExp(PART, 'g')), ([part]) =>
    /^['"]/.test(part) ? part.slice(1, -1).replace(/\\(['"\\])/g, '$1') : part.replace(/^(None|nan)$/, ''),
  );
}

/**
 * The columns' names, and a row for each level of a MultiIndex, with its title over the labels. As in text, a level that
 * tells the columns apart is their names, and with none the levels are joined.
 */
export function readLevels(
  fields: Field[],
  notes: PandasNotes,
): { names: string[]; levels: { title: string; cells: string[] }[] } {
  const parts = fields.map(({ name }) => partsOf(name));
  const data = parts.filter((_, at) => !fields[at].isLabel);
  const depth = data[0]?.length ?? 0;
  if (depth < 2 || data.some(({ length }) => length !== depth))
    return { names: fields.map(({ name }) => name), levels: [] };
  const telling = range(depth).findLast((level) => {
    const names = new Set(data.map((each) => each[level]));
    return names.size === data.length && !names.has('');
  });
  return {
    names: parts.map((each, at) =>
      fields[at].isLabel || telling === undefined ? each.filter(Boolean).join(' ') : each[telling],
    ),
    levels: range(depth)
      .filter((level) => level !== telling)
      .map((level) => {
        const title = String(notes.column_indexes?.[level]?.name ?? `Level ${level + 1}`);
        return { title, cells: parts.map((each, at) => (fields[at].isLabel ? title : each[level])) };
      }),
  };
}
