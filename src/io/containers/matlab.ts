// MATLAB's files of versions 5 to 7. The one library for them is under the GPL. Version 7.3 is HDF5.
import type { ReadAccount } from '../account';
import { readElements } from '../formats/npy';
import { checkExpansion, checkLimit, checkShape, limits } from '../limits';
import type { Reading } from '../read-options';
import { fromCompressed, type Stored, transposed, unnamed } from '../sparse';
import { concatenate, viewOf } from '../stream/buffers';
import { adler32 } from '../stream/checksums';
import { inflated, inflatedStart } from '../stream/deflate';
import { asDamage, chooseMatrix } from './choose';
import { type NamedList, withLists } from './lists';

const HEADER_BYTES = 128;
/** The types of an element. Those of numbers are given by NumPy's codes. */
const [BYTES, COMPRESSED, UTF8] = [2, 15, 16];
const NUMBER_TYPES: Record<number, string> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
  17: 'u2',
  18: 'u4',
};
/** The classes of an array. All from `FIRST_NUMERIC` to `LAST_NUMERIC` are full arrays of numbers. */
const [CELL, STRUCT, CHAR, SPARSE, FIRST_NUMERIC, LAST_NUMERIC, OBJECT] = [1, 2, 4, 5, 6, 15, 17];
const [LOGICAL, COMPLEX] = [0x200, 0x800];
const MOST_DEPTH = 4;
/** A longer cell array is a list of names, and is not searched for matrices. */
export const isSmall = (shape: number[]): boolean => shape.reduce((a, b) => a * b, 1) <= 100;

interface Element {
  type: number;
  bytes: Uint8Array;
}

interface Variable {
  name: string;
  kind: number;
  shape: number[];
  flags: number;
  /** What follows its name. A packed variable is unpacked when this is called. */
  parts(): Element[];
}

class MatlabFile {
  private readonly isLittle: boolean;
  private unpacked = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.isLittle = bytes[HEADER_BYTES - 2] === 'I'.charCodeAt(0);
  }

  /** The fields of a single struct count as variables, named `struct.field`, and so do matrices in cells: `cells{1}`. */
  variables(
    elements = this.elements(this.bytes.subarray(HEADER_BYTES)),
    names?: string[],
    depth = 0,
  ): Variable[] {
    return elements.flatMap((element, at) => {
      const variable = this.variable(element);
      const name = names?.[at] ?? variable.name;
      if (variable.kind === CELL && depth < MOST_DEPTH && isSmall(variable.shape)) {
        const cells = variable
          .parts()
          .map((cell, place) => ({ ...this.variable(cell), name: `${name}{${place + 1}}` }));
        return [
          { ...variable, name },
          ...cells.filter(({ kind, shape }) => kind >= SPARSE && Math.min(...shape) > 1),
        ];
      }
      if (variable.kind !== STRUCT || depth >= MOST_DEPTH || variable.shape.some((length) => length !== 1))
        return { ...variable, name };
      const [width, packed, ...fields] = variable.parts();
      const [length] = this.numbers(width);
      const nameAt = (field: number) =>
        new TextDecoder().decode(packed.bytes.subarray(field * length, (field + 1) * length)).split('\0')[0];
      return this.variables(
        fields,
        fields.map((_, field) => `${name}.${nameAt(field)}`),
        depth + 1,
      );
    });
  }

  numbers({ type, bytes }: Element): Float64Array {
    if (!NUMBER_TYPES[type]) throw new RangeError('an array has no known type');
    return readElements(bytes, NUMBER_TYPES[type], this.isLittle);
  }

  /** A text for each row of a char array, or for each cell of a cell array. */
  texts({ kind, shape: [rows], parts: partsOf }: Variable): string[] {
    const parts = kind === CELL || kind === CHAR ? partsOf() : [];
    if (kind === CELL)
      return parts
        .map((cell) => this.variable(cell))
        .map((cell) => (cell.kind === CHAR && this.texts(cell)[0]) || '');
    if (kind !== CHAR || !parts[0]) return [];
    const letters =
      parts[0].type === UTF8
        ? [...new TextDecoder().decode(parts[0].bytes)]
        : Array.from(this.numbers(parts[0]), (code) => String.fromCodePoint(code));
    const texts = new Array<string>(Math.min(rows, letters.length)).fill('');
    for (const [at, letter] of letters.entries()) texts[at % rows] += letter;
    return texts.map((text) => text.trim());
  }

  private variable({ type, bytes }: Element): Variable {
    const isPacked = type === COMPRESSED;
    // The stream has two bytes of its own, and the array in it has eight.
    const [first, second, third] = this.elements(
      isPacked ? inflatedStart(bytes.subarray(2)).subarray(8) : bytes,
      3,
    );
    const [flags] = third ? this.numbers(first) : [0];
    const kind = flags & 255;
    let parts: Element[] | undefined;
    return {
      // An object, such as a table or an array of strings, has no shape before its name.
      name: new TextDecoder().decode((kind === OBJECT ? second : third)?.bytes),
      kind,
      flags,
      shape: kind > 0 && kind <= LAST_NUMERIC ? [...this.numbers(second)] : [],
      parts: () => {
        parts ??= this.elements(isPacked ? this.elements(this.inflate(bytes))[0].bytes : bytes).slice(3);
        return parts;
      },
    };
  }

  private elements(bytes: Uint8Array, most = Number.POSITIVE_INFINITY): Element[] {
    const view = viewOf(bytes);
    const found: Element[] = [];
    for (let at = 0; at + 8 <= bytes.length && found.length < most; ) {
      const tag = view.getUint32(at, this.isLittle);
      // Up to four bytes share the tag's eight.
      const [type, length, start] =
        tag >>> 16
          ? [tag & 0xffff, tag >>> 16, at + 4]
          : [tag, view.getUint32(at + 4, this.isLittle), at + 8];
      if (start + length > bytes.length) throw new RangeError('an array runs past the end');
      checkLimit(
        found.push({ type, bytes: bytes.subarray(start, start + length) }),
        limits.axisLength,
        'arrays',
      );
      at = type === COMPRESSED ? start + length : at + 8 * Math.ceil((start - at + length) / 8);
    }
    return found;
  }

  private inflate(packed: Uint8Array): Uint8Array {
    const parts: Uint8Array[] = [];
    for (const part of inflated(packed.subarray(2, -4))) {
      parts.push(part);
      this.unpacked += part.length;
      checkExpansion(this.bytes.length, this.unpacked);
      checkLimit(this.unpacked, limits.containerBytes, 'unpacked bytes');
    }
    const bytes = concatenate(parts);
    if (adler32(bytes) !== viewOf(packed).getInt32(packed.length - 4))
      throw new RangeError('an array does not match its checksum');
    return bytes;
  }
}

function toMatrix(
  file: MatlabFile,
  { kind, flags, shape, parts }: Variable,
  options: Reading,
): Stored['matrix'] {
  const [rows, columns] = shape;
  if (kind === SPARSE) {
    options.checkSparse(rows, columns);
    const [indices, starts] = parts()
      .slice(0, 2)
      .map((part) => file.numbers(part));
    const [, , stored] = parts();
    // MATLAB tags the values of a logical matrix as doubles, but gives each one byte.
    const areBytes = flags & LOGICAL && stored.bytes.length < 2 * starts[columns];
    const values = file.numbers(areBytes ? { ...stored, type: BYTES } : stored);
    return fromCompressed(
      shape,
      'columns',
      starts,
      (from, to) => indices.subarray(from, to),
      (from, to) => values.subarray(from, to),
    );
  }
  checkShape(rows, columns, options.maxCells);
  const values = file.numbers(parts()[0]);
  if (values.length !== rows * columns) throw new RangeError('an array does not have its shape');
  return transposed({ data: values, rows: columns, columns: rows });
}

function faultOf({ kind, flags }: Variable): string | undefined {
  if (kind === OBJECT) return 'is an object, such as a table';
  return flags & COMPLEX ? 'holds complex numbers' : undefined;
}

export const readMatlab = (bytes: Uint8Array, options: Reading, account: ReadAccount): Promise<Stored> =>
  asDamage('MATLAB', () => {
    const file = new MatlabFile(bytes);
    const variables = file
      .variables()
      .filter(({ name, kind, shape }) => name && (shape.length >= 2 || kind === OBJECT))
      .map((variable) => ({ ...variable, fault: faultOf(variable) }));
    const chosen = chooseMatrix(
      variables.filter(({ kind }) => kind >= SPARSE),
      options.matrix,
      account,
    );
    const lists = variables.flatMap((variable): NamedList[] => {
      const { name, kind, shape, parts, fault } = variable;
      if (variable === chosen || fault || shape.length > 2 || (kind !== CHAR && Math.min(...shape) !== 1))
        return [];
      if (kind >= FIRST_NUMERIC)
        return [{ name, length: Math.max(...shape), read: () => [...file.numbers(parts()[0])] }];
      const texts = file.texts(variable);
      return texts.some(Boolean) ? [{ name, length: texts.length, read: () => texts }] : [];
    });
    account.format = 'MATLAB';
    return withLists(unnamed(toMatrix(file, chosen, options)), lists, account);
  });
