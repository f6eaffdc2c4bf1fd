// AnnData's h5ad: observations by variables, with a table of facts about each.
import type { ReadAccount } from '../../account';
import { typedAnnotation } from '../../labels';
import { invalidFile } from '../../limits';
import type { Reading } from '../../read-options';
import { type AxisLabels, labelled, type Stored } from '../../sparse';
import { chooseMatrix, noteWayUp } from '../choose';
import { withBestNames } from '../names';
import { attribute, type Hdf5File, isArray, isGroup, type Node } from './file';

/** One column of a table: plain, categorical or with a mask. Undefined for any other kind. */
function columnAt(file: Hdf5File, table: string, name: string): unknown[] | undefined {
  const path = `${table}/${name}`;
  const node = file.at(path);
  // Before version 0.8 the categories stood apart.
  const [codes, categories] = isGroup(node)
    ? [`${path}/codes`, `${path}/categories`]
    : [path, `${table}/__categories/${name}`];
  if (file.at(codes) && file.at(categories)) {
    // Categories are labels, even where they are numbers.
    const texts = columnAt(file, ...splitPath(categories))?.map(String) ?? [];
    return file.list(codes).map((code) => texts[Number(code)]);
  }
  if (isArray(node)) return node.shape?.length === 1 ? file.list(path) : undefined;
  if (!file.at(`${path}/values`) || !file.at(`${path}/mask`)) return undefined;
  const mask = file.texts(`${path}/mask`);
  return file.list(`${path}/values`).map((value, at) => (/^(true|1)$/.test(mask[at]) ? null : value));
}

const splitPath = (path: string): [string, string] => [
  path.slice(0, path.lastIndexOf('/')),
  path.slice(path.lastIndexOf('/') + 1),
];

/** Before version 0.7 a table was one array of records, with its categories in `uns`. */
function recordColumns(file: Hdf5File, path: string, fields: string[]): [string, unknown[]][] {
  const records = file.list(path) as unknown[][];
  return fields.map((name, at) => {
    const categories = file.texts(`uns/${name}_categories`);
    return [
      name,
      records.map((record) => (categories.length > 0 ? categories[Number(record[at])] : record[at])),
    ];
  });
}

function readTable(file: Hdf5File, path: string, length: number): AxisLabels {
  const node = file.at(path);
  if (!node) return { names: [], annotations: [] };
  const order = () =>
    [attribute(node, '_index') ?? '_index', attribute(node, 'column-order') ?? []].flat().map(String);
  const [index, ...others] = isArray(node)
    ? recordColumns(file, path, node.metadata.compound_type?.members.map(({ name }) => name) ?? [])
    : order().map((name) => [name, columnAt(file, path, name)] as const);
  if (index?.[1]?.length !== length)
    throw invalidFile(`The h5ad file is damaged: its ${path} does not match its matrix.`);
  return {
    names: index[1].map((name) => String(name ?? '')),
    annotations: others.flatMap(([name, values]) =>
      values?.length === length ? typedAnnotation(name, values) : [],
    ),
  };
}

const shapeOf = (node: Node): number[] =>
  [isArray(node) ? node.shape : (attribute(node, 'shape') ?? attribute(node, 'h5sparse_shape'))]
    .flat()
    .map(Number);

export function readAnnData(file: Hdf5File, options: Reading, account: ReadAccount): Stored {
  file.exportIt = 'In Python: anndata.read_h5ad(path).write_h5ad("x.h5ad", compression="gzip")';
  const layers = file.within('layers');
  const raw = layers.includes('raw') ? 'raw/X' : 'raw';
  const places = [
    { name: 'X', path: 'X', variables: 'var' },
    ...layers.map((name) => ({
      name: name === 'X' ? 'layers/X' : name,
      path: `layers/${name}`,
      variables: 'var',
    })),
    { name: raw, path: 'raw/X', variables: 'raw/var' },
    { name: raw, path: 'raw.X', variables: 'raw.var' },
    // MuData holds an AnnData for each kind of measurement.
    ...file.within('mod').map((name) => ({ name, path: `mod/${name}/X`, variables: `mod/${name}/var` })),
  ];
  const found = places.flatMap((place) => {
    const node = file.at(place.path);
    return node && shapeOf(node).length === 2 ? { ...place, node, shape: shapeOf(node) } : [];
  });
  const { path, node, variables, shape } = chooseMatrix(
    found,
    options.matrix,
    account,
    file.at('mod') ? 'rna' : 'X',
  );
  const [columns, rows] = shape;
  if (!isArray(node)) options.checkSparse(rows, columns);
  const isByObservation = String(
    attribute(node, 'encoding-type') ?? attribute(node, 'h5sparse_format'),
  ).startsWith('csr');
  const matrix = isArray(node)
    ? file.matrix(path, true, options)
    : file.sparse(path, [rows, columns], isByObservation ? 'columns' : 'rows');
  const observations = path.startsWith('mod/') ? path.replace(/X$/, 'obs') : 'obs';
  const [down, across] = [readTable(file, variables, rows), readTable(file, observations, columns)];
  Object.assign(account, { format: 'AnnData', rowNamesFrom: variables, columnNamesFrom: observations });
  noteWayUp(account, 'variables (genes)', 'observations (cells or samples)', true);
  return withBestNames(labelled(matrix, down, across), account);
}
