// An HDF5 file's arrays, read within the limits.
import type { Dataset, Group } from 'h5wasm';
import { type Matrix, quote, RcbcError } from '../../../core/shared';
import { halfFloat } from '../../formats/npy';
import { allocate, checkExpansion, checkLimit, checkShape, invalidFile, limits } from '../../limits';
import { count, some, withCommas } from '../../phrases';
import type { Reading } from '../../read-options';
import { fromCompressed, type Sparse, SparseBuilder } from '../../sparse';
import { asDamage } from '../choose';
import { loadHdf5 } from '../load';
import { BITS, describeFault, ENUM, FLOAT, GATHER, INTEGER } from './faults';
import { blankUnwritten, decoderOf } from './gaps';

export type Node = Dataset | Group;

const BOOLEAN = /^(TRUE|FALSE)$/;
const SLAB_CELLS = 2 ** 22;
const MOST_NODES = 10_000;
/** A full array of up to this many times the limit on cells is read as a sparse one, to be cut down. */
const MOST_EXCESS = 8;

export const isGroup = (node: unknown): node is Group => Object(node).type === 'Group';
export const isArray = (node: unknown): node is Dataset => Object(node).type === 'Dataset';
export const isNumeric = (node: unknown): node is Dataset =>
  isArray(node) && [INTEGER, FLOAT, BITS, ENUM].includes(node.metadata.type) && node.shape !== null;

/** The library knows neither floats of 16 bits nor PyTables' booleans, so it is told that they are whole numbers. */
function readSlice(array: Dataset, ranges: [number, number][]): unknown {
  const { metadata } = array;
  const isHalf = metadata.type === FLOAT && metadata.size === 2;
  if (!isHalf && metadata.type !== BITS) return array.slice(ranges);
  const asBits: Dataset = Object.create(array, {
    metadata: { value: { ...metadata, type: INTEGER, signed: false } },
  });
  return isHalf ? Float32Array.from(asBits.slice(ranges) as Uint16Array, halfFloat) : asBits.slice(ranges);
}

function readNumbers(array: Dataset, from: number, to: number): ArrayLike<number> {
  const values = readSlice(array, [[from, to]]);
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return values as number[];
  return joinHalves(values, values instanceof BigInt64Array);
}

function readList(array: Dataset): unknown[] {
  const { type, shape, enum_type: enumeration } = array.metadata;
  if (!isNumeric(array) || !shape?.length) return [array.json_value].flat(1);
  const values = Array.from(readSlice(array, []) as ArrayLike<number | bigint>);
  if (type !== ENUM)
    // An id too long for a number keeps its digits.
    return values.map((value) =>
      typeof value === 'number' || Number.isSafeInteger(Number(value)) ? Number(value) : String(value),
    );
  const names = new Map(Object.entries(enumeration?.members ?? {}).map(([name, code]) => [code, name]));
  return values.map((code) => names.get(Number(code))?.replace(BOOLEAN, (word) => word.toLowerCase()));
}

/** To go through a BigInt for each would take most of the time of reading. */
function joinHalves(
  { buffer, byteOffset, length }: BigInt64Array | BigUint64Array,
  isSigned: boolean,
): Float64Array {
  const [halves, joined] = [new Uint32Array(buffer, byteOffset, 2 * length), new Float64Array(length)];
  for (let at = 0; at < length; at++)
    joined[at] = halves[2 * at] + 2 ** 32 * (isSigned ? halves[2 * at + 1] | 0 : halves[2 * at + 1]);
  return joined;
}

const BYTE_LETTERS = new TextDecoder('ascii').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));

/** NumPy declares its bytes to be ASCII, whatever they are. */
function asUtf8(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asUtf8);
  if (typeof value !== 'string' || !/\P{ASCII}/u.test(value)) return value;
  const text = new TextDecoder().decode(Uint8Array.from(value, (letter) => BYTE_LETTERS.indexOf(letter)));
  return text.includes('\ufffd') ? value : text;
}

export const attribute = (node: Node, name: string): unknown =>
  name in node.attrs ? node.attrs[name].json_value : undefined;

export class Hdf5File {
  readonly warnings: string[] = [];
  /** The way round an array that cannot be read, where the file's layout has a better one than to save that array. */
  exportIt?: string;
  /** The links to other files that were met, in words. */
  private readonly links = new Set<string>();
  private unpacked = 0;

  constructor(
    private readonly root: Group,
    private readonly stored: { bytes: number; reads: number },
  ) {}

  /** Undefined where there is none, or only a link to another file. */
  at(path: string): Node | undefined {
    let node: unknown = this.root;
    for (const name of path.split('/').filter(Boolean)) {
      node = isGroup(node) && node.keys().includes(name) ? node.get(name) : undefined;
      if (Object(node).type === 'ExternalLink')
        this.links.add(`${quote(name)} is in ${quote(Object(node).filename)}`);
    }
    return isGroup(node) || isArray(node) ? node : undefined;
  }

  describeLinks(): string[] {
    return this.links.size > 0
      ? [`Links to other files are not followed: ${some([...this.links])}. ${GATHER}`]
      : [];
  }

  /** Empty where there is no array. */
  shapeAt(path: string): number[] {
    const node = this.at(path);
    return (isArray(node) && node.shape) || [];
  }

  within(path: string): string[] {
    const node = this.at(path);
    return isGroup(node) ? node.keys() : [];
  }

  /** Every path, the shallowest first. Links can form a loop, so there is a limit. */
  paths(): string[] {
    const found = this.within('');
    for (let at = 0; at < found.length && found.length < MOST_NODES; at++)
      if (!found[at].startsWith('#'))
        found.push(...this.within(found[at]).map((name) => `${found[at]}/${name}`));
    return found;
  }

  /** A list of numbers, of texts, or of records. */
  list(path: string): unknown[] {
    const array = this.array(path);
    checkLimit(
      (array.shape ?? []).reduce((a, b) => a * b, 1),
      limits.axisLength + 1,
      `entries in ${quote(path)}`,
    );
    return readList(array).map(asUtf8);
  }

  texts(path: string): string[] {
    return this.at(path) ? this.list(path).map(String) : [];
  }

  /** With `isTurned` the array's first axis becomes the columns. One that is mostly zeros stays sparse. */
  matrix(
    path: string,
    isTurned: boolean,
    { maxCells = limits.cells, checkSparse, absent }: Reading,
  ): Matrix | Sparse {
    const [lines, length] = this.shapeAt(path);
    const [rows, columns] = isTurned ? [length, lines] : [lines, length];
    const isLarge = rows * columns > maxCells;
    if (rows * columns > MOST_EXCESS * maxCells)
      throw new RcbcError(
        'too-large',
        `${quote(path)} is a full array of ${withCommas(rows)} × ${withCommas(columns)}, far over the limit of ${withCommas(maxCells)} entries. ` +
          'Cut it down, or make it sparse, in the program that saved it.',
      );
    checkShape(rows, columns, Number.POSITIVE_INFINITY);
    const array = this.array(path);
    checkSparse(rows, columns, rows * columns > limits.entries ? ', if most of its entries are 0' : '');
    const chunk = array.metadata.chunks?.[0] ?? 1;
    const step =
      chunk * length > 16 * SLAB_CELLS
        ? Math.ceil((16 * SLAB_CELLS) / length)
        : chunk * Math.ceil(SLAB_CELLS / length / chunk);
    const decode = decoderOf(array);
    const codes = Object.entries(array.metadata.enum_type?.members ?? {}).filter(
      ([name]) => !BOOLEAN.test(name),
    );
    if (codes.length > 0)
      this.warnings.push(
        `${quote(path)} holds categories, which were read as their codes: ${some(codes.map(([name, code]) => `${code} for ${quote(name)}`))}.`,
      );
    const forEachCell = (visit: (row: number, column: number, value: number) => void) => {
      for (let first = 0; first < lines; first += step) {
        const stored = readNumbers(array, first, Math.min(lines, first + step));
        const slab = decode ? Float64Array.from(stored, decode) : stored;
        for (let line = first, at = 0; at < slab.length; line++)
          for (let other = 0; other < length; other++, at++)
            if (slab[at] !== 0) visit(isTurned ? other : line, isTurned ? line : other, Number(slab[at]));
      }
    };
    if (!isLarge) {
      const data = allocate(rows * columns);
      forEachCell((row, column, value) => {
        data[row * columns + column] = value;
      });
      const values = { data, steps: isTurned ? [1, columns] : [columns, 1] };
      const unwritten =
        absent === 'zero' ? 0 : blankUnwritten(array, values, (at) => this.isWritten(array, at));
      if (unwritten > 0)
        this.warnings.push(
          `Read as missing, since the file never stored them: ${count(unwritten, 'entry')} of ${quote(path)}. If its writer leaves out zeros, give --absent zero.`,
        );
      return { data, rows, columns };
    }
    let entries = 0;
    forEachCell(() => checkLimit(++entries, limits.entries, 'entries that are not 0'));
    const builder = new SparseBuilder(rows, columns, entries);
    forEachCell((row, column, value) => builder.add(row, column, value));
    return builder.finish();
  }

  /** From a group of compressed rows or columns, whose three arrays have these names. */
  sparse(
    path: string,
    shape: number[],
    along: 'rows' | 'columns',
    names = ['indptr', 'indices', 'data'],
  ): Sparse {
    const [indices, values] = names.slice(1).map((name) => this.array(`${path}/${name}`));
    const slices = (array: Dataset) => (from: number, to: number) => readNumbers(array, from, to);
    return fromCompressed(
      shape,
      along,
      this.list(`${path}/${names[0]}`).map(Number),
      slices(indices),
      slices(values),
    );
  }

  /** The library does not say, but of a chunk that is not there it reads nothing, once it holds the chunks' index. */
  private isWritten(array: Dataset, place: number[]): boolean {
    const readsFile = () => {
      const { reads } = this.stored;
      readSlice(
        array,
        place.map((at) => [at, at + 1]),
      );
      return this.stored.reads > reads;
    };
    return readsFile() && readsFile();
  }

  /** An array that was never written takes no room in the file, whatever size it claims. */
  private array(path: string): Dataset {
    const array = this.at(path);
    if (!isArray(array)) throw invalidFile(`The HDF5 file lacks the array ${quote(path)}.`);
    const fault = describeFault(array, this.exportIt);
    if (fault) throw invalidFile(fault);
    this.unpacked += (array.shape ?? []).reduce((a, b) => a * b, array.metadata.size);
    checkExpansion(this.stored.bytes, this.unpacked);
    return array;
  }
}

let opened = 0;
/** A damaged file can spoil the library's memory, so after a failure it is loaded anew. */
let failures = 0;

export async function withHdf5<Result>(bytes: Uint8Array, use: (file: Hdf5File) => Result): Promise<Result> {
  const { ready, File } = await loadHdf5(failures);
  const module = await ready.catch((cause) => {
    failures++;
    const advice =
      'It is WebAssembly, which reserves more addresses than a limit such as ulimit -v may allow.';
    throw new RcbcError('too-large', `There is no memory to start the reader of HDF5. ${advice}`, { cause });
  });
  module.activate_throwing_error_handler();
  const name = `${opened++}.h5`;
  // The library's file system takes the bytes as they are, with no copy.
  module.FS.createDataFile('/', name, bytes, true, false, true);
  const stored = { bytes: bytes.length, reads: 0 };
  const node = Object(module.FS.lookupPath(name, {}).node);
  const { read } = node.stream_ops;
  node.stream_ops = { ...node.stream_ops, read: (...given: unknown[]) => ++stored.reads && read(...given) };
  return asDamage('HDF5', () => {
    let file: InstanceType<typeof File> | undefined;
    try {
      file = new File(name, 'r');
      return use(new Hdf5File(file, stored));
    } catch (error) {
      if (!(error instanceof RcbcError)) failures++;
      if (String(error).includes('external raw data file'))
        throw invalidFile(
          `This HDF5 file keeps its values in other files, as external storage. ${GATHER}`,
          error,
        );
      throw error;
    } finally {
      module.FS.unlink(name);
      file?.close();
    }
  });
}
