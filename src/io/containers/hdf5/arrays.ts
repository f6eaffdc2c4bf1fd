// An HDF5 file of no known layout is taken as named arrays. MATLAB 7.3 writes such files, the other way up.
import { quote } from '../../../core/shared';
import type { ReadAccount } from '../../account';
import { invalidFile } from '../../limits';
import type { Reading } from '../../read-options';
import { type Stored, unnamed } from '../../sparse';
import { type Candidate, chooseMatrix } from '../choose';
import { type NamedList, withLists } from '../lists';
import { isSmall } from '../matlab';
import { describeFault, exportLine, TEXT } from './faults';
import { attribute, type Hdf5File, isArray, isGroup, isNumeric } from './file';

/** MATLAB keeps a cell array as references. These are the paths that they lead to. */
function cellPaths(file: Hdf5File, path: string): string[] {
  const cells = file.at(path);
  if (!isArray(cells) || attribute(cells, 'MATLAB_empty')) return [];
  return [cells.value].flat().map((reference) => Object(cells.dereference(reference as never)).path ?? '');
}

/** It keeps a text as numbers. */
function matlabText(file: Hdf5File, path: string): string {
  const text = file.at(path);
  const isText =
    isArray(text) && attribute(text, 'MATLAB_class') === 'char' && !attribute(text, 'MATLAB_empty');
  return isText
    ? file
        .list(path)
        .map((code) => String.fromCharCode(Number(code)))
        .join('')
    : '';
}

function candidatesAt(
  file: Hdf5File,
  path: string,
  name: string,
  isMatlab: boolean,
): (Candidate & { path: string })[] {
  const [node, stored] = [file.at(path), file.shapeAt(path)];
  if (!node) return [];
  const height = isGroup(node) && attribute(node, 'MATLAB_sparse');
  if (height) return [{ name, path, shape: [Number(height), file.shapeAt(`${path}/jc`)[0] - 1] }];
  if (attribute(node, 'MATLAB_object_decode'))
    return [{ name, path, shape: [], fault: 'is an object, such as a table' }];
  const kind = attribute(node, 'MATLAB_class');
  if (kind === 'cell' && path === name && isSmall(stored))
    return cellPaths(file, path)
      .flatMap((cell, at) => candidatesAt(file, cell, `${name}{${at + 1}}`, isMatlab))
      .filter(({ shape }) => Math.min(...shape) > 1);
  if (kind === 'char' || stored.length < 2) return [];
  const shape = isMatlab ? stored.toReversed() : stored;
  if (isNumeric(node)) return [{ name, path, shape }];
  return isArray(node) && node.metadata.compound_type
    ? [{ name, path, shape, fault: 'holds records or complex numbers' }]
    : [];
}

/** An array of records is a list for each field. */
function listsAt(file: Hdf5File, name: string, { rows, columns }: Stored['matrix']): NamedList[] {
  const [node, stored] = [file.at(name), file.shapeAt(name)];
  const length = Math.max(0, ...stored);
  if (!isArray(node) || ![rows, columns].includes(length) || stored.reduce((a, b) => a * b) !== length)
    return [];
  const [kind, fault] = [attribute(node, 'MATLAB_class'), describeFault(node)];
  if (fault) file.warnings.push(`Not all of the file was read. ${fault}`);
  if (fault || kind === 'char') return [];
  if (kind === 'cell')
    return [{ name, length, read: () => cellPaths(file, name).map((cell) => matlabText(file, cell)) }];
  const fields = node.metadata.compound_type?.members;
  if (!fields) return [{ name, length, read: () => file.list(name) }];
  const records = file.list(name) as unknown[][];
  return fields.map((field, at) => ({
    name: `${name}.${field.name}`,
    length,
    read: () => records.map((record) => record[at]),
  }));
}

/** The lists that an array holds as attributes, and the others. Those that are its dimension scales name its axes. */
function listsBeside(file: Hdf5File, path: string, paths: string[], matrix: Stored['matrix']): NamedList[] {
  const [node, lists] = [
    file.at(path),
    paths.flatMap((other) => (other === path ? [] : listsAt(file, other, matrix))),
  ];
  if (!isArray(node)) return lists;
  const own = Object.entries(node.attrs).flatMap(([name, list]) =>
    list.shape?.length === 1 && list.metadata.type === TEXT
      ? { name, length: list.shape[0], read: () => list.json_value as string[] }
      : [],
  );
  const scales =
    'DIMENSION_LIST' in node.attrs ? [0, 1].map((axis) => node.get_attached_scales(axis)[0]) : [];
  const axes = ['row', 'column'] as const;
  return [...own, ...lists.map((list) => ({ ...list, names: axes[scales.indexOf(`/${list.name}`)] }))];
}

/** With no matrix, a list of records or of lists is what the file was saved for. */
function refuseNested(file: Hdf5File, paths: string[]): void {
  for (const path of paths) {
    const node = file.at(path);
    if (!isArray(node)) continue;
    const { compound_type: record, array_type: list, vlen_type: ragged } = node.metadata;
    if (record ?? list ?? ragged)
      throw invalidFile(
        `${quote(path)} is a list of ${record ? 'records' : 'lists'}, which cannot be read as a matrix. ${exportLine(node)}`,
      );
  }
}

export function readArrays(
  file: Hdf5File,
  options: Reading,
  account: ReadAccount,
  isMatlab: boolean,
): Stored {
  const isPartOfSparse = (path: string) =>
    /\/(data|ir|jc)$/.test(path) && isMatlab && file.at(path.replace(/\w+$/, 'jc'));
  const paths = file.paths().filter((path) => !path.startsWith('#') && !isPartOfSparse(path));
  const found = paths.flatMap((path) => candidatesAt(file, path, path, isMatlab));
  if (found.length === 0) refuseNested(file, paths);
  const { path, shape } = chooseMatrix(found, options.matrix, account);
  account.format = isMatlab ? 'MATLAB' : 'HDF5';
  const isSparse = isGroup(file.at(path));
  if (isSparse) options.checkSparse(shape[0], shape[1]);
  const matrix = isSparse
    ? file.sparse(path, shape, 'columns', ['jc', 'ir', 'data'])
    : file.matrix(path, isMatlab, options);
  return withLists(unnamed(matrix), listsBeside(file, path, paths, matrix), account);
}
