// An HDF5 file of no known layout is taken as named arrays. MATLAB 7.3 writes such files, the other way up.
import type { ReadAccount } from '../../account';
import type { Reading } from '../../read-options';
import { type Stored, unnamed } from '../../sparse';
import { type Candidate, chooseMatrix } from '../choose';
import { type NamedList, withLists } from '../lists';
import { isSmall } from '../matlab';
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

function listsAt(file: Hdf5File, name: string): NamedList[] {
  const [node, stored] = [file.at(name), file.shapeAt(name)];
  const kind = node && attribute(node, 'MATLAB_class');
  const length = Math.max(0, ...stored);
  if (kind === 'char' || length === 0 || stored.reduce((a, b) => a * b) !== length) return [];
  const read = () =>
    kind === 'cell' ? cellPaths(file, name).map((cell) => matlabText(file, cell)) : file.list(name);
  return [{ name, length, read }];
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
  const { path, shape } = chooseMatrix(found, options.matrix, account);
  account.format = isMatlab ? 'MATLAB' : 'HDF5';
  const isSparse = isGroup(file.at(path));
  if (isSparse) options.checkSparse(shape[0], shape[1]);
  const matrix = isSparse
    ? file.sparse(path, shape, 'columns', ['jc', 'ir', 'data'])
    : file.matrix(path, isMatlab, options);
  const lists = paths.filter((other) => other !== path).flatMap((other) => listsAt(file, other));
  return withLists(unnamed(matrix), lists, account);
}
