import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import type { Dataset } from '../dataset';
import { allocate, checkShape, invalidFile } from '../limits';
import { withCommas } from '../phrases';
import type { ReadSettings } from '../read-options';
import { type Bytes, concatenate } from '../stream/bytes';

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

export async function readNpy(bytes: Bytes, settings: ReadSettings, account: ReadAccount): Promise<Dataset> {
  const { read, size, littleEndian, byColumn, rows, columns, dataStart } = parseHeader(bytes.start);
  checkShape(rows, columns, settings.maxCells);
  const data = allocate(rows * columns);
  const infiniteIsMissing = settings.missing?.some((word) => /^[-+]?inf/i.test(word));

  let seen = 0;
  let toSkip = dataStart;
  let held: Uint8Array = new Uint8Array(0);
  for await (const chunk of bytes.chunks) {
    const part = concatenate([held, chunk.subarray(toSkip)]);
    toSkip = Math.max(0, toSkip - chunk.length);
    const view = new DataView(part.buffer, part.byteOffset, part.length);
    let at = 0;
    for (; at + size <= part.length && seen < data.length; at += size, seen++) {
      const cell = byColumn ? (seen % rows) * columns + Math.floor(seen / rows) : seen;
      data[cell] = read(view, at, littleEndian);
      if (Math.abs(data[cell]) !== Number.POSITIVE_INFINITY) continue;
      if (!infiniteIsMissing)
        throw invalidFile(
          `Row ${Math.floor(cell / columns) + 1}, column ${(cell % columns) + 1} is infinite. --missing Inf reads it as missing.`,
        );
      data[cell] = Number.NaN;
    }
    held = part.slice(at, at + size);
  }
  if (seen < data.length)
    throw invalidFile(
      `The array is cut short: it has ${withCommas(seen)} of ${withCommas(data.length)} values.`,
    );
  account.format = 'NumPy array';
  return {
    matrix: { data, rows, columns },
    rowNames: [],
    columnNames: [],
    rowAnnotations: [],
    columnAnnotations: [],
  };
}

/** After the signature come two bytes of version, the header's length, and the header: a Python dict. */
function parseHeader(start: Uint8Array) {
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

  const read = Object.hasOwn(elementReaders, type[2]) ? elementReaders[type[2]] : undefined;
  if (!read) {
    const kind = type[2].startsWith('O') ? 'Python objects' : `values of type ${quote(type[2])}`;
    throw invalidFile(`The array holds ${kind}. Save it with array.astype(float).`);
  }
  const lengths = (shape[1].match(/\d+/g) ?? []).map(Number);
  if (lengths.length < 1 || lengths.length > 2)
    throw invalidFile(`The array has ${lengths.length} dimensions, and a matrix has 2.`);
  const [rows, columns = 1] = lengths;
  return {
    read,
    size: Number(type[2][1]),
    littleEndian: type[1] !== '>',
    byColumn: order[1] === 'True',
    rows,
    columns,
    dataStart,
  };
}

function halfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction : 1024 + fraction) * 2 ** (Math.max(1, exponent) - 25);
}
