// What an HDF5 file holds, told by the arrays that it has.
import type { ReadAccount } from '../../account';
import { featureNames } from '../../formats/companions';
import { toAnnotation } from '../../labels';
import type { Reading } from '../../read-options';
import { type AxisLabels, labelled, type Stored, unnamed } from '../../sparse';
import { chooseMatrix, noteWayUp } from '../choose';
import { type NamedList, withLists } from '../lists';
import { readAnnData } from './anndata';
import { attribute, type Hdf5File, isArray, isGroup, isNumeric, withHdf5 } from './file';

type Reader = (file: Hdf5File, options: Reading, account: ReadAccount) => Stored;

const shapeAt = (file: Hdf5File, path: string): number[] => {
  const node = file.at(path);
  return (isArray(node) && node.shape) || [];
};

/** A group's lists, one entry for each item, as the names and the annotations of an axis. */
function describe(file: Hdf5File, group: string, length: number, naming: RegExp[]): AxisLabels {
  const fields = file.within(group).filter((name) => shapeAt(file, `${group}/${name}`)[0] === length);
  const key = naming.flatMap((pattern) => fields.filter((name) => pattern.test(name)))[0];
  const annotations = fields.flatMap((name) => {
    const [, width = 1] = shapeAt(file, `${group}/${name}`);
    // Lineages are lists of ranks. Lists of numbers are embeddings.
    if (name === key || (width > 1 && isNumeric(file.at(`${group}/${name}`)))) return [];
    const texts = file.texts(`${group}/${name}`);
    const joined = Array.from({ length }, (_, at) =>
      texts
        .slice(at * width, (at + 1) * width)
        .filter(Boolean)
        .join('; '),
    );
    return toAnnotation(name, joined);
  });
  return { names: key ? file.texts(`${group}/${key}`) : [], annotations };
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
    return { name, path, shape: shapeAt(file, path) };
  });
  const { path, shape } = chooseMatrix(found, options.matrix, account, 'matrix');
  options.checkSparse(shape[0], shape[1]);
  account.format = 'loom';
  noteWayUp(account, 'genes', 'cells');
  const rows = describe(file, 'row_attrs', shape[0], [
    /^(gene|var_names)$/i,
    /name|symbol/i,
    /accession|id$/i,
  ]);
  const columns = describe(file, 'col_attrs', shape[1], [/^(cell_?id|obs_names)$/i, /barcode|cell_?name/i]);
  return named(file.matrix(path, false, options.maxCells), rows, columns, account);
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
  const matrix = file.matrix('0/DATA/0/matrix', true, options.maxCells);
  account.format = 'GCTX';
  noteWayUp(account, 'features', 'samples');
  return named(
    matrix,
    describe(file, '0/META/ROW', matrix.rows, [/^id$/]),
    describe(file, '0/META/COL', matrix.columns, [/^id$/]),
    account,
  );
};

/** MATLAB 7.3 keeps a text as numbers, and a cell array as references to those. */
function matlabTexts(file: Hdf5File, path: string): string[] {
  const cells = file.at(path);
  const references = isArray(cells) ? [cells.value].flat() : [];
  return references.map((reference) => {
    const text: unknown = (cells as NonNullable<typeof cells>).dereference(reference as never);
    const isText =
      isArray(text) && attribute(text, 'MATLAB_class') === 'char' && !attribute(text, 'MATLAB_empty');
    return isText
      ? file
          .list(text.path)
          .map((code) => String.fromCharCode(Number(code)))
          .join('')
      : '';
  });
}

/** Any other file is taken as named arrays. MATLAB writes its own the other way up. */
function readArrays(file: Hdf5File, options: Reading, account: ReadAccount, isMatlab: boolean): Stored {
  const lists: NamedList[] = [];
  const found = file.paths().flatMap((name) => {
    const [node, stored] = [file.at(name), shapeAt(file, name)];
    const kind = node && attribute(node, 'MATLAB_class');
    const height = isGroup(node) && attribute(node, 'MATLAB_sparse');
    if (height) return { name, shape: [Number(height), shapeAt(file, `${name}/jc`)[0] - 1] };
    if (kind === 'char' || name.startsWith('#') || /\/(data|ir|jc)$/.test(isMatlab && !kind ? name : ''))
      return [];
    const length = Math.max(0, ...stored);
    if (length > 0 && stored.reduce((a, b) => a * b) === length)
      lists.push({
        name,
        length,
        read: () => (kind === 'cell' ? matlabTexts(file, name) : (file.list(name) as (string | number)[])),
      });
    return isNumeric(node) && stored.length === 2
      ? { name, shape: isMatlab ? stored.toReversed() : stored }
      : [];
  });
  const { name, shape } = chooseMatrix(found, options.matrix, account);
  options.checkSparse(shape[0], shape[1]);
  account.format = isMatlab ? 'MATLAB' : 'HDF5';
  const matrix = isGroup(file.at(name))
    ? file.sparse(name, shape, 'columns', ['jc', 'ir', 'data'])
    : file.matrix(name, isMatlab, options.maxCells);
  return withLists(
    unnamed(matrix),
    lists.filter((list) => list.name !== name),
    account,
  );
}

const LAYOUTS: [has: (file: Hdf5File) => unknown, read: Reader][] = [
  [(file) => file.at('obs') && file.at('var'), readAnnData],
  [(file) => tenXGroups(file).length, readTenX],
  [(file) => file.at('row_attrs') && file.at('matrix'), readLoom],
  [(file) => file.at('observation/matrix'), readBiom],
  [(file) => file.at('0/DATA/0/matrix'), readGctx],
];

export const readHdf5 = (
  bytes: Uint8Array,
  options: Reading,
  account: ReadAccount,
  isMatlab = false,
): Promise<Stored> =>
  withHdf5(bytes, (file) => {
    const read = isMatlab ? undefined : LAYOUTS.find(([has]) => has(file))?.[1];
    return read ? read(file, options, account) : readArrays(file, options, account, isMatlab);
  });
