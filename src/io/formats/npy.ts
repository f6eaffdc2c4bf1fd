import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import { allocate, checkShape, invalidFile } from '../limits';
import { withCommas } from '../phrases';
import type { ReadSettings } from '../read-options';
import { type Stored, unnamed } from '../sparse';
import { concatenate, viewOf } from '../stream/buffers';
import type { Bytes } from '../stream/bytes';

type ElementReader = (view: DataView, at: number, littleEndian: boolean) => number;

/** By NumPy's code for the type, which ends in its size in bytes. */
const elementReaders: Record<string, ElementReader | undefined> = {
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

/** Numbers of one type, one after the other. */
export function readElements(bytes: Uint8Array, type: string, littleEndian: boolean): Float64Array {
  const [read, size] = [readerOf(type), Number(type[1])];
  const view = viewOf(bytes);
  const values = allocate(Math.floor(bytes.length / size));
  for (let at = 0; at < values.length; at++) values[at] = read(view, at * size, littleEndian);
  return values;
}

export async function readNpy(
  bytes: Pick<Bytes, 'start'> & { chunks: Bytes['chunks'] | Iterable<Uint8Array> },
  settings: ReadSettings,
  account: ReadAccount,
): Promise<Stored> {
  const { type, littleEndian, byColumn, shape, dataStart } = parseHeader(bytes.start);
  const [read, size] = [readerOf(type), Number(type[1])];
  if (shape.length < 1 || shape.length > 2)
    throw invalidFile(`The array has ${shape.length} dimensions, and a matrix has 2.`);
  const [rows, columns = 1] = shape;
  checkShape(rows, columns, settings.maxCells);
  const data = allocate(rows * columns);

  let seen = 0;
  let toSkip = dataStart;
  let held: Uint8Array = new Uint8Array(0);
  for await (const chunk of bytes.chunks) {
    const part = concatenate([held, chunk.subarray(toSkip)]);
    toSkip = Math.max(0, toSkip - chunk.length);
    const view = viewOf(part);
    let at = 0;
    for (; at + size <= part.length && seen < data.length; at += size, seen++) {
      const cell = byColumn ? (seen % rows) * columns + Math.floor(seen / rows) : seen;
      data[cell] = read(view, at, littleEndian);
    }
    held = part.slice(at, at + size);
  }
  if (seen < data.length)
    throw invalidFile(
      `The array is cut short: it has ${withCommas(seen)} of ${withCommas(data.length)} values.`,
    );
  // Arrays can be saved one after another into one open file.
  if (held.length > 0)
    account.warnings.push('The file goes on after its first array, and only that was read.');
  account.format = 'NumPy array';
  return unnamed({ data, rows, columns });
}

/** After the signature come two bytes of version, the header's length, and the header: a Python dict. */
export function parseHeader(start: Uint8Array) {
  const headerStart = start[6] === 1 ? 10 : 12;
  const dataStart =
    headerStart + start.subarray(8, headerStart).reduceRight((length, byte) => length * 256 + byte, 0);
  const header = new TextDecoder().decode(start.subarray(headerStart, dataStart));
  if (/'descr': *\[/.test(header))
    throw invalidFile('This is a structured array. Save a plain array of numbers.');
  const type = /'descr': *'([<>|=]?)([^']*)'/.exec(header);
  const order = /'fortran_order': *(True|False)/.exec(header);
  const shape = /'shape': *\(([\dL, ]*)\)/.exec(header);
  if (!type || !order || !shape) throw invalidFile('The header of this .npy file is damaged.');

  const lengths = (shape[1].match(/\d+/g) ?? []).map(Number);
  return {
    type: type[2],
    littleEndian: type[1] !== '>',
    byColumn: order[1] === 'True',
    shape: lengths,
    dataStart,
  };
}

export const isNumberType = (type: string): boolean => Object.hasOwn(elementReaders, type);

function readerOf(type: string): ElementReader {
  const read = isNumberType(type) ? elementReaders[type] : undefined;
  if (read) return read;
  const kind = type?.startsWith('O') ? 'Python objects' : `values of type ${quote(type)}`;
  throw invalidFile(`The array holds ${kind}. Save it with array.astype(float).`);
}

export function halfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction : 1024 + fraction) * 2 ** (Math.max(1, exponent) - 25);
}
