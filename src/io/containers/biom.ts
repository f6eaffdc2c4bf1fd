// BIOM 1.0, which is JSON. Its successor is HDF5.
import type { ReadAccount } from '../account';
import type { Annotation } from '../dataset';
import { toAnnotation } from '../labels';
import { invalidFile } from '../limits';
import type { Reading } from '../read-options';
import { SparseBuilder, type Stored } from '../sparse';
import { asDamage, noteWayUp } from './choose';

interface Item {
  id: string;
  metadata?: Record<string, unknown> | null;
}

function annotationsOf(items: Item[]): Annotation[] {
  const fields = new Set(items.flatMap(({ metadata }) => Object.keys(metadata ?? {})));
  return Array.from(fields, (name) =>
    toAnnotation(
      name,
      items.map(({ metadata }) => [metadata?.[name] ?? ''].flat().join('; ')),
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
