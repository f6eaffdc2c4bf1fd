// What an HDF5 file holds, told by the arrays that it has.
import { RcbcError } from '../../../core/shared';
import type { ReadAccount } from '../../account';
import type { Annotation } from '../../dataset';
import { featureNames } from '../../formats/companions';
import { toAnnotation, typedAnnotation } from '../../labels';
import type { Reading } from '../../read-options';
import { type AxisLabels, labelled, type Stored } from '../../sparse';
import { chooseMatrix, noteWayUp } from '../choose';
import { withBestNames } from '../names';
import { readAnnData } from './anndata';
import { readArrays } from './arrays';
import { type Hdf5File, isNumeric, withHdf5 } from './file';
import { pandasFrames, readPandas } from './pandas';

type Reader = (file: Hdf5File, options: Reading, account: ReadAccount) => Stored;

/** How a format writes its texts and its annotations. */
interface Spelling {
  decode?(text: string): string;
  annotation?(name: string, values: unknown[]): Annotation;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Text in ASCII, with every other character as XML would write it. */
const LOOM: Spelling = {
  decode: (text) =>
    text.replace(/&(?:#(\d{1,6}|x[\da-fA-F]{1,5})|(amp|lt|gt|quot|apos));/g, (_, code?: string, name = '') =>
      code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[name],
    ),
};

/** Its writers store numbers as text too, and -666 for what is unknown. */
const GCTX: Spelling = {
  annotation: (name, values) =>
    toAnnotation(
      name,
      values.map((value) => String(value).replace(/^-666(\.0)?$/, '')),
    ),
};

/** A group's lists, one entry for each item, as the names and the annotations of an axis. */
function describe(
  file: Hdf5File,
  group: string,
  length: number,
  naming: RegExp[],
  { decode = String, annotation = typedAnnotation }: Spelling = {},
): AxisLabels {
  const fields = file.within(group).filter((name) => file.shapeAt(`${group}/${name}`)[0] === length);
  const key = naming.flatMap((pattern) => fields.filter((name) => pattern.test(name)))[0];
  const valuesOf = (name: string) =>
    file.list(`${group}/${name}`).map((value) => (typeof value === 'string' ? decode(value) : value));
  const annotations = fields.flatMap((name) => {
    const [, width = 1] = file.shapeAt(`${group}/${name}`);
    // Lineages are lists of ranks. Lists of numbers are embeddings.
    if (name === key || (width > 1 && isNumeric(file.at(`${group}/${name}`)))) return [];
    const values = valuesOf(name);
    const joined = (at: number) =>
      values
        .slice(at * width, (at + 1) * width)
        .filter(Boolean)
        .join('; ');
    return annotation(name, width === 1 ? values : Array.from({ length }, (_, at) => joined(at)));
  });
  return { names: key ? valuesOf(key).map(String) : [], annotations };
}

function named(
  matrix: Stored['matrix'],
  rows: AxisLabels,
  columns: AxisLabels,
  account: ReadAccount,
): Stored {
  account.rowNamesFrom = rows.names.length > 0 ? 'the file' : null;
  account.columnNamesFrom = columns.names.length > 0 ? 'the file' : null;
  return labelled(matrix, rows, columns);
}

const tenXGroups = (file: Hdf5File): string[] =>
  file.within('').filter((name) => file.at(`${name}/barcodes`) && file.at(`${name}/indptr`));

/** Cell Ranger 3 has one group, `matrix`. Before it there was one for each genome. */
const readTenX: Reader = (file, options, account) => {
  const found = tenXGroups(file).map((name) => ({ name, shape: file.list(`${name}/shape`).map(Number) }));
  const { name, shape } = chooseMatrix(found, options.matrix, account);
  options.checkSparse(shape[0], shape[1]);
  const fields = file.at(`${name}/features`)
    ? ['features/id', 'features/name', 'features/feature_type']
    : ['genes', 'gene_names', 'type'];
  const [ids, symbols, types] = fields.map((field) => file.texts(`${name}/${field}`));
  account.format = '10x HDF5';
  noteWayUp(account, 'features', 'barcodes');
  const barcodes = { names: file.texts(`${name}/barcodes`), annotations: [] };
  return named(file.sparse(name, shape, 'columns'), featureNames(ids, symbols, types), barcodes, account);
};

const readLoom: Reader = (file, options, account) => {
  const found = ['matrix', ...file.within('layers')].map((name, at) => {
    const path = at === 0 ? name : `layers/${name}`;
    return { name, path, shape: file.shapeAt(path) };
  });
  const { path, shape } = chooseMatrix(found, options.matrix, account, 'matrix');
  const matrix = file.matrix(path, false, options);
  account.format = 'loom';
  noteWayUp(account, 'genes', 'cells');
  const rows = describe(
    file,
    'row_attrs',
    shape[0],
    [/^(gene|var_names)$/i, /name|symbol/i, /accession|id$/i],
    LOOM,
  );
  const columns = describe(
    file,
    'col_attrs',
    shape[1],
    [/^(cell_?id|obs_names)$/i, /barcode|cell_?name/i],
    LOOM,
  );
  return withBestNames(named(matrix, rows, columns, account), account);
};

const readBiom: Reader = (file, options, account) => {
  const [rows, columns] = ['observation', 'sample'].map((axis) => {
    const names = file.texts(`${axis}/ids`);
    return { ...describe(file, `${axis}/metadata`, names.length, []), names };
  });
  const shape = [rows.names.length, columns.names.length];
  options.checkSparse(shape[0], shape[1]);
  account.format = 'BIOM';
  noteWayUp(account, 'observations', 'samples');
  return named(file.sparse('observation/matrix', shape, 'rows'), rows, columns, account);
};

const readGctx: Reader = (file, options, account) => {
  const matrix = file.matrix('0/DATA/0/matrix', true, options);
  account.format = 'GCTX';
  noteWayUp(account, 'features', 'samples');
  return named(
    matrix,
    describe(file, '0/META/ROW', matrix.rows, [/^id$/], GCTX),
    describe(file, '0/META/COL', matrix.columns, [/^id$/], GCTX),
    account,
  );
};

const LAYOUTS: [has: (file: Hdf5File, options: Reading) => unknown, read: Reader][] = [
  [(file) => file.at('obs') && file.at('var'), readAnnData],
  [(file) => tenXGroups(file).length, readTenX],
  [(file) => file.at('row_attrs') && file.at('matrix'), readLoom],
  [(file) => file.at('observation/matrix'), readBiom],
  [(file) => file.at('0/DATA/0/matrix'), readGctx],
  [(file, { matrix }) => pandasFrames(file).length && !file.shapeAt(matrix ?? '').length, readPandas],
];

export const readHdf5 = (
  bytes: Uint8Array,
  options: Reading,
  account: ReadAccount,
  isMatlab = false,
): Promise<Stored> =>
  withHdf5(bytes, (file) => {
    const read = isMatlab ? undefined : LAYOUTS.find(([has]) => has(file, options))?.[1];
    try {
      return read ? read(file, options, account) : readArrays(file, options, account, isMatlab);
    } catch (error) {
      // What seems to be lacking may be behind a link.
      if (error instanceof RcbcError) error.message = [error.message, ...file.describeLinks()].join(' ');
      throw error;
    } finally {
      account.warnings.push(...file.warnings, ...file.describeLinks());
    }
  });
