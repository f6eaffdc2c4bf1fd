// NumPy's zip of named arrays, and SciPy's sparse matrix in one.
import { quote } from '../../core/shared';
import type { ReadAccount } from '../account';
import { isNumberType, parseHeader, readElements, readNpy } from '../formats/npy';
import { invalidFile } from '../limits';
import type { Reading } from '../read-options';
import { fromCompressed, type Slices, type Sparse, SparseBuilder, type Stored, unnamed } from '../sparse';
import type { Archive } from '../stream/zip';
import { asDamage, chooseMatrix } from './choose';
import { withLists } from './lists';

type NpyArray = ReturnType<typeof parseHeader> & { name: string; unpack(): Uint8Array };

function slicesOf({ unpack, dataStart, type, littleEndian }: NpyArray): Slices {
  const [bytes, size] = [unpack().subarray(dataStart), Number(type[1])];
  return (from, to) => readElements(bytes.subarray(from * size, to * size), type, littleEndian);
}

/** Numbers, or texts of a fixed width. */
function listOf(array: NpyArray): (string | number)[] {
  const { dataStart, type, littleEndian, shape } = array;
  const length = shape.reduce((a, b) => a * b, 1);
  if (isNumberType(type)) return Array.from(slicesOf(array)(0, length));
  const bytes = array.unpack();
  const width = Number(type.slice(1)) * (type[0] === 'U' ? 4 : 1);
  return Array.from({ length: Math.min(length, bytes.length / width) }, (_, at) => {
    const part = bytes.subarray(dataStart + at * width, dataStart + (at + 1) * width);
    const text =
      type[0] === 'U'
        ? String.fromCodePoint(...readElements(part, 'u4', littleEndian))
        : new TextDecoder().decode(part);
    return text.split('\0')[0];
  });
}

function readSparse(arrays: Record<string, NpyArray>, options: Reading): Sparse {
  const [[format], shape] = [listOf(arrays.format), listOf(arrays.shape).map(Number)];
  options.checkSparse(shape[0], shape[1]);
  const values = slicesOf(arrays.data);
  if (format === 'csr' || format === 'csc')
    return fromCompressed(
      shape,
      format === 'csr' ? 'rows' : 'columns',
      listOf(arrays.indptr).map(Number),
      slicesOf(arrays.indices),
      values,
    );
  if (format !== 'coo' || !arrays.row)
    throw invalidFile(
      `A sparse matrix in the format ${quote(format)} cannot be read. Save it with save_npz(path, matrix.tocsr()).`,
    );
  const [entries] = arrays.data.shape;
  const builder = new SparseBuilder(shape[0], shape[1], entries);
  const [rows, columns, numbers] = [slicesOf(arrays.row), slicesOf(arrays.col), values].map((slices) =>
    slices(0, entries),
  );
  if (numbers.length < entries) throw invalidFile('The sparse matrix is cut short.');
  for (let at = 0; at < entries; at++) builder.add(rows[at], columns[at], numbers[at]);
  return builder.finish();
}

export const readNpz = (archive: Archive, options: Reading, account: ReadAccount): Promise<Stored> =>
  asDamage('npz', async () => {
    const arrays = archive.names.map(
      (member): NpyArray => ({
        ...parseHeader(archive.startOf(member)),
        name: member.replace(/\.npy$/, ''),
        unpack: () => archive.extract(member) as Uint8Array,
      }),
    );
    const byName = Object.fromEntries(arrays.map((array) => [array.name, array]));
    if (byName.format && byName.shape && byName.data) {
      account.format = 'SciPy sparse matrix';
      return withLists(unnamed(readSparse(byName, options)), [], account);
    }
    const matrices = arrays
      .filter(({ type, shape }) => shape.length >= 2 && !/^[US]/.test(type))
      .map((array) => ({ ...array, fault: isNumberType(array.type) ? undefined : 'holds no plain numbers' }));
    const vectors = arrays.filter(
      ({ type, shape }) => shape.length === 1 && (isNumberType(type) || /^[US]\d/.test(type)),
    );
    const [only] = arrays.length === 1 ? arrays : [];
    const { name, unpack } = only ?? chooseMatrix(matrices, options.matrix, account);
    if (arrays.some(({ type }) => type === 'O') && !only)
      account.warnings.push(
        'Arrays of Python objects are passed over. To keep names, save them with array.astype(str).',
      );
    const lists = only
      ? []
      : vectors.map((array) => ({ name: array.name, length: array.shape[0], read: () => listOf(array) }));
    // Unpacked only once its shape has passed.
    const chunks = (function* () {
      yield unpack();
    })();
    const stored = await readNpy({ start: archive.startOf(`${name}.npy`), chunks }, options, account);
    return withLists(stored, lists, account);
  });
