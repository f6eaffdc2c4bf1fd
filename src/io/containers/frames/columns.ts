// A frame's columns as its schema has them, and the flat fields of a table that they come to.
import { range } from 'd3-array';
import { checkLimit, limits } from '../../limits';

export interface FrameColumn {
  name: string;
  /** What the schema says that it holds. Labels are text, categories, times and all else that is no measurement. */
  kind: 'numbers' | 'lists of numbers' | 'labels';
  values: ArrayLike<unknown>;
  /** The fields of a struct. */
  parts?: FrameColumn[] | undefined;
}

export interface Field {
  name: string;
  isLabel: boolean;
  valueAt(line: number): unknown;
}

export const valuesIn = (structs: ArrayLike<unknown>, field: string): unknown[] =>
  Array.from(structs, (struct) => Object(struct)[field]);

/**
 * A struct is a column for each field. A column of lists of one length, such as embeddings, is that many columns, and a
 * missing list is missing in each.
 */
export function toFields({ name, kind, values, parts }: FrameColumn): Field[] {
  if (parts?.length) return parts.flatMap((part) => toFields({ ...part, name: `${name}.${part.name}` }));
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
