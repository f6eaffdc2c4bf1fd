// Parquet and Arrow hold a table column by column. They are handed on row by row, as any other table is.
import { range, sum } from 'd3-array';
import { isObject } from '../../core/shared';
import type { ReadAccount } from '../account';
import { checkExpansion, checkLimit, checkShape, limits } from '../limits';
import type { ReadSettings } from '../read-options';
import { type Cell, type Row, type RowSource, rowsToSample } from '../table/rows';
import { asDamage } from './choose';
import { loadFrames } from './load';

interface Frame {
  names: string[];
  columns: ArrayLike<unknown>[];
  /** What pandas noted of the frame, as JSON. */
  pandas?: string | undefined;
}

export function toCell(value: unknown): Cell {
  if (typeof value === 'number') return Number.isFinite(value) ? value : Number.isNaN(value) ? '' : 'Inf';
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (value instanceof Date)
    return (
      value
        .toJSON()
        ?.replace(/(T00:00:00)?\.\d+Z$/, '')
        .replace('T', ' ') ?? ''
    );
  if (value instanceof Uint8Array) return new TextDecoder().decode(value);
  if (!isObject(value)) return String(value ?? '').trim();
  return JSON.stringify(isList(value) ? Array.from(value) : value, (_, part) =>
    typeof part === 'bigint' ? Number(part) : part,
  );
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof Uint8Array));

/** A column of lists of one length, such as embeddings, is that many columns. */
function spreadLists(name: string, column: ArrayLike<unknown>): [string, (line: number) => unknown][] {
  const lists = isList(column[0]) ? Array.from(column) : [];
  const width = isList(lists[0]) && typeof toCell(lists[0][0]) === 'number' ? lists[0].length : 0;
  if (width === 0 || !lists.every((list) => isList(list) && list.length === width))
    return [[name, (line) => column[line]]];
  return range(width).map((at) => [`${name} ${at + 1}`, (line) => (lists[line] as unknown[])[at]]);
}

function toRows(frame: Frame): RowSource {
  const { pandas } = frame;
  const spread = frame.names.flatMap((name, at) => spreadLists(name, frame.columns[at]));
  const [names, columns] = [spread.map(([name]) => name), spread.map(([, valueAt]) => valueAt)];
  // pandas writes its index last.
  const indices: unknown[] = pandas ? (JSON.parse(pandas).index_columns ?? []) : [];
  const isIndex = (column: number) =>
    indices.includes(names[column]) || /^__index_level_\d+__$/.test(names[column]);
  const order = range(names.length).sort((a, b) => +isIndex(b) - +isIndex(a));
  const { length } = frame.columns[0];
  const rowAt = (line: number): Row => ({
    line,
    cells: order.map((column) =>
      line === 1 ? names[column].replace(/^__index_level_\d+__$/, '') : toCell(columns[column](line - 2)),
    ),
  });
  const labels = order.flatMap((column, at) =>
    isIndex(column) || typeof columns[column](0) === 'string' ? at : [],
  );
  return {
    head: range(1, 1 + Math.min(length + 1, rowsToSample(names.length))).map(rowAt),
    texts: labels.length < names.length ? labels : [],
    async forEach(visit) {
      for (let line = 1; line <= length + 1; line++) visit(rowAt(line));
    },
  };
}

/** The bounds are loose: a long table has more lines than a matrix may have rows, and labels beside its values. */
function checkFrame(lines: number, width: number, { maxCells = limits.cells }: ReadSettings): void {
  if (lines === 0 || width === 0) checkShape(lines, width);
  checkLimit(lines, limits.tableLines, 'lines');
  checkLimit(width, limits.axisLength, 'columns');
  checkLimit(lines * Math.max(1, width - 16), maxCells, 'cells');
}

/** `bytes` must fill their buffer, as those from `readWhole` do. */
export async function openParquet(
  bytes: Uint8Array,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<RowSource> {
  const { parquetMetadata, parquetRead, parquetSchema, compressors } = await loadFrames();
  account.storage.push('Parquet');
  return asDamage('Parquet', async () => {
    const file = bytes.buffer as ArrayBuffer;
    const metadata = parquetMetadata(file);
    const names = parquetSchema(metadata).children.map(({ element }) => element.name);
    const length = Number(metadata.num_rows);
    checkFrame(length, names.length, settings);
    const chunks = metadata.row_groups.flatMap((group) => group.columns);
    checkExpansion(
      bytes.length,
      Math.max(
        length * names.length,
        sum(chunks, (chunk) => Number(chunk.meta_data?.total_uncompressed_size)),
      ),
    );
    const columns = new Map(names.map((name) => [name, new Array<unknown>(length)]));
    await parquetRead({
      file,
      metadata,
      compressors,
      onChunk({ columnName, columnData, rowStart }) {
        const column = columns.get(columnName) ?? [];
        for (let at = 0; at < columnData.length; at++) column[rowStart + at] = columnData[at];
      },
    });
    const pandas = metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value;
    return toRows({ names, columns: [...columns.values()], pandas });
  });
}

export async function openArrow(
  bytes: Uint8Array,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<RowSource> {
  const { CompressionType, setCompressionCodec, tableFromIPC, unlz4, unzstd } = await loadFrames();
  account.storage.push('Arrow');
  let unpacked = 0;
  const codec = (decode: (packed: Uint8Array, into: Uint8Array) => unknown) => ({
    encode: (plain: Uint8Array) => plain,
    decode(packed: Uint8Array, length: number) {
      unpacked += length;
      checkExpansion(bytes.length, unpacked);
      const into = new Uint8Array(length);
      decode(packed, into);
      return into;
    },
  });
  return asDamage('Arrow', () => {
    setCompressionCodec(CompressionType.LZ4_FRAME, codec(unlz4));
    setCompressionCodec(CompressionType.ZSTD, codec(unzstd));
    const table = tableFromIPC(bytes, { useDate: true, useBigInt: true });
    checkFrame(table.numRows, table.numCols, settings);
    checkExpansion(bytes.length, table.numRows * table.numCols);
    const columns = table.children.map((column) => column.toArray() as ArrayLike<unknown>);
    return toRows({ names: table.names.map(String), columns, pandas: table.schema.metadata?.get('pandas') });
  });
}
