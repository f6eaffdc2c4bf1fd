// Sound files with parts that are easy to misread. Their values are invented.
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { expectRefusal, fixture, read } from './reading';

const open = (name, options) => read(fixture(`files/${name}`), options);
const numbered = (start, length) => range(1, length + 1).map((at) => start + String(at).padStart(3, '0'));
const named = { rows: numbered('gene', 20), columns: numbered('s', 6) };

test.each([
  [
    'filtered-frame.parquet',
    14.3,
    { columns: named.columns, rows: expect.arrayContaining(['gene002', 'gene004', 'gene008']) },
  ],
  [
    'two-level-columns.parquet',
    11.67,
    {
      columns: ['ctrl r1', 'ctrl r2', 'ctrl r3', 'trt r1', 'trt r2', 'trt r3'],
      columnFacts: {
        group: ['ctrl', 'ctrl', 'ctrl', 'trt', 'trt', 'trt'],
        replicate: ['r1', 'r2', 'r3', 'r1', 'r2', 'r3'],
      },
    },
  ],
  [
    'merged-row-groups.xlsx',
    11.67,
    { ...named, rowFacts: { pathway: range(20).map((at) => (at < 10 ? 'pathway1' : 'pathway2')) } },
  ],
  ['attrs-nan.parquet', 11.67, named],
  ['polars-categorical.arrow', 11.67, { ...named, rowFacts: { kind: [...'ab'.repeat(10)] } }],
  [
    'booleans.h5',
    1,
    { ...named, cells: expect.toSatisfy((rows) => rows.flat().every((cell) => /^[01]$/.test(cell))) },
  ],
  ['archs4-style.h5', 37, { rows: named.rows, columns: numbered('GSM9', 6) }],
])('%s is read whole, with the best names that it has', async (name, first, expected) => {
  const found = await open(name);
  expect([found.rows.length, found.columns.length, found.cells[0][0]]).toEqual([20, 6, first]);
  expect(found).toMatchObject({ warnings: [], ...expected });
});

// What test/fixtures/containers/write.py wrote.
const written = (name, options) => read(fixture(`containers/${name}`), options);
const genes = ['TP53', 'MYC', 'EGFR', 'MT-CO1', 'β2M', 'ACTB'];
const columns = ['c1', 'c2', 'c3', 'c4'];
const cells = genes.map((_, row) => range(4).map((column) => ((7 * row + 3 * column) % 5) * (row + 1)));
const nested = { rows: genes, columns: columns.map((name) => `n.${name}`) };
const groups = ["it's", "it's", 'a, b', 'a, b'];

test.each([
  ['leftover.feather', { rows: genes, columns, rowFacts: { index: ['9', '2', '31', '4', '7', '5'] } }],
  [
    'levels.parquet',
    {
      rows: ['1969-11', '1969-12', '1970-01', '1970-02', '1970-03', '1970-04'],
      columns,
      columnFacts: { group: groups },
    },
  ],
  ['struct.arrow', nested],
  ['struct.parquet', nested],
  ['groups.xlsx', { rows: genes, columns, rowFacts: { kind: [...'aaaabb'], part: [...'uuvvvv'] } }],
  ['numbered.h5ad.gz', { rows: genes, rowFacts: { index: range(6) } }],
])('%s is read as its writer meant', async (name, expected) => {
  expect(await written(name)).toMatchObject({ cells, warnings: [], ...expected });
});

describe('HDF5', () => {
  const part = (matrix, options) => written('parts.h5.gz', { matrix, ...options });

  test('is named by attributes and by the best field of its records', async () => {
    expect(await part('plain')).toMatchObject({
      cells,
      rows: genes,
      columns,
      rowFacts: { 'rows.batch': [...'uvwxyz'] },
      warnings: [],
    });
  });

  test('may have a virtual array whose values are in the file', async () => {
    expect((await part('view')).cells).toEqual(cells);
  });

  test('has gaps where it was never written, and zeros where they were', async () => {
    const rest = (value) => [
      ...cells.slice(0, 2),
      ...[0, 0, value, value].map((cell) => columns.map(() => cell)),
    ];
    const found = await part('unfinished');
    expect(found.cells).toEqual(rest(null));
    expect(found.warnings[0]).toMatch(/8 entries of "unfinished".*--absent zero/);
    expect(await part('unfinished', { absent: 'zero' })).toMatchObject({ cells: rest(0), warnings: [] });
  });

  test('says when categories were read as numbers', async () => {
    expect((await part('calls')).warnings).toEqual([expect.stringContaining('0 for "AA", 1 for "AB"')]);
  });

  test('from netCDF has its coordinates, its gaps and its scale', async () => {
    expect(await written('square.nc.gz')).toMatchObject({
      cells: cells.slice(0, 4).map((row) => row.map((cell) => cell / 2 || null)),
      rows: ['2000', '2001', '2002', '2003'],
      columns,
    });
  });

  test.each([
    ['files/virtual-dataset.h5', undefined, 'not in this file but in "second.h5". With the files in place'],
    ['containers/link.h5.gz', undefined, '"x" is in "other.h5". With the files in place'],
    ['containers/outside.h5', undefined, 'as external storage. With the files in place'],
    [
      'containers/records.h5.gz',
      undefined,
      '"table" is a list of records, which cannot be read as a matrix. In Python',
    ],
    ['containers/parts.h5.gz', 'long', '"long" holds floats of 128 bits, which cannot be read. In Python'],
    ['containers/parts.h5.gz', 'packed', 'lzf, which cannot be read. In Python: numpy.save('],
  ])('%s is refused with the part at fault and a way round (%s)', (name, matrix, message) =>
    expectRefusal(read(fixture(name), { matrix }), message),
  );
});
