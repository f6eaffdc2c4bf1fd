import { sum } from 'd3-array';
import type { ColumnChunk, ColumnMetaData, Compressors, SchemaTree } from 'hyparquet';
import { quote } from '../../../core/shared';
import type { ReadAccount } from '../../account';
import { allocateBytes, checkExpansion, checkLimit, invalidFile, limits } from '../../limits';
import type { ReadSettings } from '../../read-options';
import { concatenate, viewOf } from '../../stream/buffers';
import { crc32 } from '../../stream/checksums';
import { GzipReader } from '../../stream/gzip';
import type { RowSource } from '../../table/rows';
import { asDamage } from '../choose';
import { loadFrames } from '../load';
import { type Clock, NANOSECONDS, showTimes } from '../times';
import { type FrameColumn, valuesIn } from './columns';
import { checkFrame, toRows } from './frame';
import { type PandasNotes, parseNotes } from './pandas';

type Library = Awaited<ReturnType<typeof loadFrames>>;

const asStored = (value: unknown) => value;
/** The library's own give dates, which hold only milliseconds. */
const PARSERS = {
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
  dateFromDays: asStored,
};

function clockOf({ element }: SchemaTree, pandas: PandasNotes): Clock | undefined {
  const { name, type, logical_type: logical, converted_type: converted = '' } = element;
  const declared = logical && 'unit' in logical ? `${logical.type}_${logical.unit}` : converted;
  if (declared === 'DATE') return { unit: NANOSECONDS.day };
  const [, kind, unit] = /^(TIME|TIMESTAMP)_(\w+)$/.exec(declared) ?? [];
  if (!kind && type !== 'INT96') return undefined;
  return {
    unit: unit === 'MILLIS' ? NANOSECONDS.ms : unit === 'MICROS' ? NANOSECONDS.us : NANOSECONDS.ns,
    isTimeOfDay: kind === 'TIME',
    zone: pandas.columns?.find((column) => column.field_name === name)?.metadata?.timezone,
  };
}

/** Of a field with no fields inside it. Bytes are numbers only where the schema says so. */
function isNumber(field: SchemaTree): boolean {
  const { type, converted_type: converted, logical_type: logical } = field.element;
  if (converted === 'DECIMAL' || logical?.type === 'FLOAT16') return true;
  return (
    type !== undefined && !type.endsWith('BYTE_ARRAY') && logical?.type !== 'NULL' && !clockOf(field, {})
  );
}

const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === 'REPEATED';

/** A list is a repeated field, most often inside one group and around another. */
function kindOf(field: SchemaTree): FrameColumn['kind'] {
  if (field.element.converted_type !== 'LIST')
    return isNumber(field) ? (isRepeated(field) ? 'lists of numbers' : 'numbers') : 'labels';
  const [repeated] = field.children;
  const [item, other] = repeated.children.length > 0 ? repeated.children : [repeated];
  return !other && isNumber(item) && (item === repeated || !isRepeated(item)) ? 'lists of numbers' : 'labels';
}

function toColumn(field: SchemaTree, values: unknown[], pandas: PandasNotes): FrameColumn {
  const { name, converted_type: converted, logical_type: logical } = field.element;
  const clock = !isRepeated(field) && clockOf(field, pandas);
  const isStruct = !isRepeated(field) && !converted && !logical;
  return {
    name,
    kind: kindOf(field),
    values: clock ? showTimes(values, clock) : values,
    parts: isStruct
      ? field.children.map((part) => toColumn(part, valuesIn(values, part.element.name), {}))
      : [],
  };
}

const leavesOf = ({ children, path }: SchemaTree): string[] =>
  children.length > 0 ? children.flatMap(leavesOf) : [JSON.stringify(path)];

/** Holds a column's pages to their checksums, which the library does not, and gives the bytes that they unpack to. */
function checkPages(bytes: Uint8Array, chunk: ColumnMetaData, { parquetHeader }: Library): number {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const reader = { view: viewOf(bytes), offset: start };
  const fault = (what: string) =>
    invalidFile(`The Parquet file is damaged: a page of ${quote(chunk.path_in_schema[0])} ${what}.`);
  let unpacked = 0;
  for (let left = Number(chunk.num_values); left > 0; ) {
    const { crc, compressed_page_size: length, ...header } = parquetHeader(reader);
    const page = bytes.subarray(reader.offset, reader.offset + length);
    reader.offset += length;
    left -= (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    if (page.length !== length || left < 0) throw fault('does not have its declared length');
    if (crc !== undefined && crc !== crc32(page)) throw fault('does not match its checksum');
    unpacked += header.uncompressed_page_size;
  }
  return unpacked;
}

/** The usual codecs for the library pad what comes out short. Its built-in Snappy does not. */
const checkedCodecs = ({ decompressBrotli, decompressLz4, unlz4Block, unzstd }: Library): Compressors => ({
  BROTLI: decompressBrotli,
  LZ4: decompressLz4,
  GZIP(packed) {
    const reader = new GzipReader();
    return concatenate([...reader.add(packed), ...reader.finish()]);
  },
  LZ4_RAW: (packed, length) => unlz4Block(packed, allocateBytes(length)),
  ZSTD: (packed, length) => unzstd(packed, allocateBytes(length)),
});

/** `bytes` must fill their buffer, as those from `readWhole` do. */
export async function openParquet(
  bytes: Uint8Array,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<RowSource> {
  const library = await loadFrames();
  account.storage.push('Parquet');
  return asDamage('Parquet', async () => {
    const file = bytes.buffer as ArrayBuffer;
    const metadata = library.parquetMetadata(file);
    // The library knows these types only by their older marks.
    for (const element of metadata.schema) {
      const logical = element.logical_type;
      if (logical?.type === 'DECIMAL') element.scale ??= logical.scale;
      if (logical?.type === 'DECIMAL' || logical?.type === 'DATE' || logical?.type === 'LIST')
        element.converted_type ??= logical.type;
      // It refuses a file for this one, which is a label like any other bytes.
      if (element.converted_type === 'INTERVAL') delete element.converted_type;
    }
    const fields = library.parquetSchema(metadata).children;
    const length = sum(metadata.row_groups, (group) => Number(group.num_rows));
    // The library would find this out only with other columns under way, whose failures it then leaves unhandled.
    const paths = String(fields.flatMap(leavesOf));
    const pathOf = ({ file_path: elsewhere, meta_data: chunk }: ColumnChunk) =>
      !elsewhere && JSON.stringify(chunk?.path_in_schema);
    if (metadata.row_groups.some((group) => String(group.columns.map(pathOf)) !== paths))
      throw new RangeError('its columns do not match its schema, or are in other files');
    const chunks = metadata.row_groups.flatMap((group) =>
      group.columns.flatMap((chunk) => chunk.meta_data ?? []),
    );
    const flat = new Set(
      fields.flatMap(({ element }) =>
        element.type && element.repetition_type !== 'REPEATED' ? element.name : [],
      ),
    );
    const nested = sum(chunks, (chunk) => (flat.has(chunk.path_in_schema[0]) ? 0 : Number(chunk.num_values)));
    checkFrame(length, fields.length, nested, settings);
    checkLimit(nested, limits.listValues, 'values in the lists of a Parquet file');
    checkExpansion(bytes.length, length * fields.length + nested);
    checkExpansion(
      bytes.length,
      sum(chunks, (chunk) => checkPages(bytes, chunk, library)),
    );

    const parts = new Map(
      fields.map(({ element }) => [element.name, { values: new Array<unknown>(length), filled: 0 }]),
    );
    if (parts.size < fields.length)
      throw invalidFile('Two columns of the Parquet file have one name. Rename one.');
    await library.parquetRead({
      file,
      metadata,
      compressors: checkedCodecs(library),
      parsers: PARSERS,
      onChunk({ columnName, columnData, rowStart }) {
        const column = parts.get(columnName);
        if (!column) return;
        for (let at = 0; at < columnData.length; at++) column.values[rowStart + at] = columnData[at];
        column.filled += columnData.length;
      },
    });
    const pandas = parseNotes(metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value);
    const columns = Array.from(parts.values(), ({ values, filled }, at) => {
      values.length = filled;
      return toColumn(fields[at], values, pandas);
    });
    return toRows(columns, length, pandas);
  });
}
