// pandas' to_hdf. Its default, fixed format holds a frame as one block of columns for each type.
import { group, range } from 'd3-array';
import { quote } from '../../../core/shared';
import type { ReadAccount } from '../../account';
import { allocate, checkShape, invalidFile } from '../../limits';
import { someQuoted } from '../../phrases';
import type { Reading } from '../../read-options';
import { type Stored, toDense, unnamed } from '../../sparse';
import { chooseMatrix } from '../choose';
import { NANOSECONDS, showTimes } from '../times';
import { BITS } from './faults';
import { attribute, type Hdf5File, isNumeric } from './file';

function noteAt(file: Hdf5File, path: string, name: string): unknown {
  const node = file.at(path);
  return node && attribute(node, name);
}

export const pandasFrames = (file: Hdf5File): string[] =>
  file.paths().filter((path) => /frame/.test(String(noteAt(file, path, 'pandas_type'))));

/** Undefined where only Python can read them: several levels, a time zone, or pickled objects. */
function readLabels(file: Hdf5File, path: string): string[] | undefined {
  const kind = String(noteAt(file, path, 'kind'));
  if (/^(string|integer|float)$/.test(kind)) return file.texts(path);
  const [isTime, unit = 'ns'] = /^datetime64(?:\[(s|ms|us|ns)\])?$/.exec(kind) ?? [];
  if (!isTime || noteAt(file, path, 'tz')) return undefined;
  return showTimes(file.list(path), { unit: NANOSECONDS[unit as keyof typeof NANOSECONDS] });
}

export function readPandas(file: Hdf5File, options: Reading, account: ReadAccount): Stored {
  const found = pandasFrames(file).map((name) => ({
    name,
    shape: ['axis1', 'axis0'].flatMap((axis) => file.shapeAt(`${name}/${axis}`)),
  }));
  const { name } = chooseMatrix(found, options.matrix, account);
  const exportIt = `In Python: pandas.read_hdf(path, ${JSON.stringify(name)}).to_csv("x.csv")`;
  file.exportIt = exportIt;
  const [rowNames, allColumns] = ['axis1', 'axis0'].map((axis) => readLabels(file, `${name}/${axis}`));
  if (!rowNames || !allColumns)
    throw invalidFile(
      `pandas saved ${quote(name)} as a table, or with an index that only it can read. ${exportIt}`,
    );

  // A block with a type of its own holds times, as whole numbers. Booleans beside numbers are flags.
  const plain = file
    .within(name)
    .filter((part) => /^block\d+_values$/.test(part))
    .map((part) => `${name}/${part}`)
    .filter((path) => isNumeric(file.at(path)) && !noteAt(file, path, 'value_type'));
  const numbers = plain.filter((path) => Object(file.at(path)).metadata.type !== BITS);
  const unplaced = group(allColumns.keys(), (at) => allColumns[at]);
  const blocks = (numbers.length > 0 ? numbers : plain).map((path) => {
    const items = readLabels(file, path.replace(/values$/, 'items')) ?? [];
    return { path, places: items.map((item) => unplaced.get(item)?.shift() ?? -1) };
  });
  const kept = blocks.flatMap(({ places }) => places).sort((a, b) => a - b);
  const columnAt = new Map(kept.map((place, column) => [place, column]));
  const [rows, columns] = [rowNames.length, kept.length];
  if (columns === 0) throw invalidFile(`The frame ${quote(name)} has no column of numbers. ${exportIt}`);
  checkShape(rows, columns, options.maxCells);
  const data = allocate(rows * columns);
  for (const { path, places } of blocks) {
    const block = toDense(file.matrix(path, !noteAt(file, path, 'transposed'), options));
    if (block.rows !== rows || block.columns !== places.length || places.includes(-1))
      throw new RangeError('a block does not match its frame');
    const targets = places.map((place) => columnAt.get(place) as number);
    for (let row = 0, at = 0; row < rows; row++)
      for (const target of targets) data[row * columns + target] = block.data[at++];
  }

  const others = range(allColumns.length).flatMap((place) => (columnAt.has(place) ? [] : allColumns[place]));
  if (others.length > 0)
    account.notes.push(`Left out, as they are not numbers: ${someQuoted(others)}. ${exportIt} keeps them.`);
  Object.assign(account, {
    format: 'HDF5',
    rowNamesFrom: "pandas' index",
    columnNamesFrom: "pandas' columns",
  });
  return {
    ...unnamed({ data, rows, columns }),
    rowNames,
    columnNames: kept.map((place) => allColumns[place]),
  };
}
