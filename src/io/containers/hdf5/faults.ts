// The parts of a sound HDF5 file that cannot be read, and the way round each.
import type { Dataset, Metadata } from 'h5wasm';
import { quote } from '../../../core/shared';
import { someQuoted } from '../../phrases';

/** HDF5's classes of type. */
export const [INTEGER, FLOAT, TEXT, BITS, ENUM] = [0, 1, 3, 4, 8];
/** The filters that the library has: deflate, shuffle, checksum, szip, n-bit and scale-offset. */
const LAST_FILTER = 6;

export const GATHER =
  'With the files in place, this gathers them into one: h5repack --merge -l CONTI FILE whole.h5';

/** The line that saves an array as a plain matrix, or one of records as a table. */
export function exportLine({ path, metadata }: Dataset): string {
  const values = `h5py.File(path)[${JSON.stringify(path)}][:]`;
  return metadata.compound_type
    ? `In Python: pandas.DataFrame(${values}).map(lambda v: v.decode() if isinstance(v, bytes) else v).to_csv("x.csv", index=False)`
    : `In Python: numpy.save("x.npy", numpy.stack(${values}).astype(float))`;
}

/** The sizes of floats that the library cannot give. It gives half floats only on their own. */
const oddFloats = ({ type, size, compound_type: record }: Metadata, least = 2): number[] =>
  record?.members.flatMap((member) => oddFloats(member, 4)) ??
  (type === FLOAT && (size < least || size > 8) ? [size] : []);

/** Whatever of a virtual array's sources is not found, the library fills with zeros. */
function sourcesElsewhere(array: Dataset, seen = new Set<string>()): string[] {
  if (seen.has(array.path)) return [];
  seen.add(array.path);
  return (array.metadata.virtual_sources ?? []).flatMap(({ file_name: file, dset_name: path }) => {
    const source = file === '.' ? (array.root.get(path) as Dataset | null) : null;
    return source?.metadata ? sourcesElsewhere(source, seen) : file === '.' ? path : file;
  });
}

/** Undefined for an array that can be read. `exportIt` is the way round what only its writer can read. */
export function describeFault(array: Dataset, exportIt?: string): string | undefined {
  exportIt ??=
    array.shape?.length === 2 ? exportLine(array) : 'Save it again with gzip, and floats of up to 64 bits.';
  const name = quote(array.path.slice(1));
  const sources = [...new Set(sourcesElsewhere(array))];
  if (sources.length > 0)
    return `${name} is a virtual array, whose values are not in this file but in ${someQuoted(sources)}. ${GATHER}`;
  const filter = array.filters.find(({ id }) => id > LAST_FILTER);
  if (filter)
    return `${name} is packed with ${filter.name || `filter ${filter.id}`}, which cannot be read${filter.name === 'lzf' ? '' : ' (h5py needs hdf5plugin for it)'}. ${exportIt}`;
  const [size] = oddFloats(array.metadata);
  return size ? `${name} holds floats of ${8 * size} bits, which cannot be read. ${exportIt}` : undefined;
}
