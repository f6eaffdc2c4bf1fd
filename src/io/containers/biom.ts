// BIOM 1.0, which is JSON. Its successor is HDF5.
import { isObject } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Annotation } from '../dataset';
import { typedAnnotation } from '../labels';
import { invalidFile } from '../limits';
import type { Reading } from '../read-options';
import { SparseBuilder, type Stored } from '../sparse';
import { asDamage, noteWayUp } from './choose';

interface Item {
  id: string;
  metadata?: Record<string, unknown> | null;
}

const MOST_DEPTH = 8;

/** A field inside another is named `outer.inner`. A list, such as a lineage, is one text. */
function flattened(value: unknown, path: string[] = []): [name: string, value: unknown][] {
  if (Array.isArray(value)) {
    const parts = value.flat(MOST_DEPTH).map((part) => (isObject(part) ? JSON.stringify(part) : part));
    return [[path.join('.'), parts.join('; ')]];
  }
  if (!isObject(value)) return [[path.join('.'), value]];
  return Object.entries(value).flatMap(([name, inner]) => flattened(inner, [...path, name]));
}

function annotationsOf(items: Item[]): Annotation[] {
  const facts = items.map(({ metadata }) => new Map(flattened(metadata ?? {})));
  return Array.from(new Set(facts.flatMap((fields) => [...fields.keys()])), (name) =>
    typedAnnotation(
      name || 'metadata',
      facts.map((fields) => fields.get(name)),
    ),
  );
}

export function readJsonBiom(bytes: Uint8Array, options: Reading, account: ReadAccount): Promise<Stored> {
  const text = new TextDecoder().decode(bytes);
  if (!text.includes('"matrix_type"'))
    throw invalidFile('This is JSON, not a table that rcbc can read. Export the matrix as CSV.');
  return asDamage('BIOM', () => {
    const {
      rows,
      columns,
      data,
      matrix_type: type,
    }: { rows: Item[]; columns: Item[]; data: number[][]; matrix_type: string } = JSON.parse(text);
    options.checkSparse(rows.length, columns.length);
    if (
      type !== 'sparse' &&
      (data.length !== rows.length || data.some(({ length }) => length !== columns.length))
    )
      throw new RangeError('its data does not match its rows and columns');
    const entries =
      type === 'sparse'
        ? data
        : data.flatMap((line, row) => line.map((value, column) => [row, column, value]));
    const builder = new SparseBuilder(rows.length, columns.length, entries.length);
    for (const [row, column, value] of entries) builder.add(row, column, Number(value ?? Number.NaN));
    Object.assign(account, { format: 'BIOM', rowNamesFrom: 'the file', columnNamesFrom: 'the file' });
    noteWayUp(account, 'observations', 'samples');
    return {
      matrix: builder.finish(),
      rowNames: rows.map(({ id }) => String(id)),
      columnNames: columns.map(({ id }) => String(id)),
      rowAnnotations: annotationsOf(rows),
      columnAnnotations: annotationsOf(columns),
    };
  });
}
