import type { Batch, DataType, Type as Types } from '@uwdata/flechette';
import { sum } from 'd3-array';
import type { ReadAccount } from '../../account';
import { allocateBytes, checkExpansion, checkLimit, invalidFile, limits } from '../../limits';
import type { ReadSettings } from '../../read-options';
import type { RowSource } from '../../table/rows';
import { asDamage } from '../choose';
import { loadFrames } from '../load';
import { NANOSECONDS, showTimes } from '../times';
import { type FrameColumn, valuesIn } from './columns';
import { checkFrame, toRows } from './frame';
import { parseNotes } from './pandas';

/** In the order of Arrow's codes for them. */
const UNITS = [NANOSECONDS.s, NANOSECONDS.ms, NANOSECONDS.us, NANOSECONDS.ns];

function toColumn(name: string, type: DataType, values: ArrayLike<unknown>, Type: typeof Types): FrameColumn {
  const isNumber = (type: DataType): boolean => {
    // A dictionary of whole numbers is categories. Of fractions, it only saves room.
    if (type.typeId === Type.Dictionary) return type.dictionary.typeId === Type.Float;
    if (type.typeId === Type.RunEndEncoded) return isNumber(type.children[1].type);
    return [Type.Int, Type.Float, Type.Decimal, Type.Duration, Type.Bool].some((id) => id === type.typeId);
  };
  switch (type.typeId) {
    case Type.Date:
      return { name, kind: 'labels', values: showTimes(values, { unit: NANOSECONDS.ms }) };
    case Type.Time:
      return {
        name,
        kind: 'labels',
        values: showTimes(values, { unit: UNITS[type.unit], isTimeOfDay: true }),
      };
    case Type.Timestamp:
      return {
        name,
        kind: 'labels',
        values: showTimes(values, { unit: UNITS[type.unit], zone: type.timezone }),
      };
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.ListView:
    case Type.LargeListView:
      return { name, kind: isNumber(type.children[0].type) ? 'lists of numbers' : 'labels', values };
    case Type.Struct: {
      const parts = type.children.map((part) =>
        toColumn(part.name, part.type, valuesIn(values, part.name), Type),
      );
      return { name, kind: 'labels', values, parts };
    }
    default:
      return { name, kind: isNumber(type) ? 'numbers' : 'labels', values };
  }
}

const nestedIn = ({ children }: Batch<unknown>): number =>
  sum(children ?? [], (child) => nestedIn(child) || child.length);

export async function openArrow(
  bytes: Uint8Array,
  settings: ReadSettings,
  account: ReadAccount,
): Promise<RowSource> {
  const { CompressionType, createTable, decodeIPC, setCompressionCodec, Type, unlz4Frames, unzstd } =
    await loadFrames();
  account.storage.push('Arrow');
  const readTable = (isUnpacked: boolean) => {
    let unpacked = 0;
    const codec = (decode: typeof unzstd) => ({
      encode: (plain: Uint8Array) => plain,
      decode(packed: Uint8Array, length: number) {
        unpacked += length;
        checkExpansion(bytes.length, unpacked);
        checkLimit(unpacked, limits.streamedBytes, 'unpacked bytes');
        return isUnpacked ? decode(packed, allocateBytes(length)) : allocateBytes(length);
      },
    });
    setCompressionCodec(CompressionType.LZ4_FRAME, codec(unlz4Frames));
    setCompressionCodec(CompressionType.ZSTD, codec(unzstd));
    const data = decodeIPC(bytes);
    // In a file, unlike a stream, dictionaries hold for every batch wherever they stand. Polars writes them last.
    if (bytes[0] !== 0xff) delete data.dictsBeforeRecord;
    return createTable(data, { useBigInt: true, useBigIntTimestamp: true });
  };
  return asDamage('Arrow', () => {
    // Pages that are never written to take no memory, so this finds the shape for nothing.
    const { numRows, numCols, children, schema } = readTable(false);
    if (schema.endianness)
      throw invalidFile(
        'This Arrow file is big-endian. In Python: pandas.read_feather(path).to_csv("x.csv")',
      );
    const nested = sum(children, ({ data }) => sum(data, nestedIn));
    checkFrame(numRows, numCols, nested, settings);
    checkExpansion(bytes.length, numRows * numCols + nested);
    const columns = readTable(true).children.map((column, at) =>
      toColumn(schema.fields[at].name, column.type as DataType, column.toArray() as ArrayLike<unknown>, Type),
    );
    return toRows(columns, numRows, parseNotes(schema.metadata?.get('pandas')));
  });
}
