import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../dist/io.js';
import { cellsOf, expectRefusal, fixture, inPieces, read } from './reading';

// What test/fixtures/containers/write.py wrote.
const genes = ['TP53', 'MYC', 'EGFR', 'MT-CO1', 'β2M', 'ACTB'];
const names = { rows: genes, columns: ['c1', 'c2', 'c3', 'c4'] };
const times = (factor) =>
  genes.map((_, row) => [0, 1, 2, 3].map((column) => factor * ((7 * row + 3 * column) % 5) * (row + 1)));
const cells = times(1);
const kinds = { columnFacts: { kind: ['T', 'T', 'B', 'B'] } };
const annotated = {
  ...names,
  columnFacts: { ...kinds.columnFacts, depth: [1.5, 2, null, 4] },
  said: expect.stringContaining('the other way up from the file'),
};
const frame = { ...names, rowFacts: { kind: [...'aabbcc'] } };
const biom = { ...names, ...kinds, rowFacts: { taxonomy: genes.map((_, at) => `k__A; p__${at % 2}`) } };
const matlab = { ...names, columnFacts: { kind: [1, 1, 2, 2] } };

const file = (name) => fixture(`containers/${name}`);
const contents = {
  'dense.h5ad': annotated,
  'csr.h5ad': annotated,
  'csc.h5ad': annotated,
  '10x.h5': { ...names, said: expect.stringContaining('Rows are features and columns are barcodes') },
  'x.loom': { ...names, ...kinds },
  'hdf5.biom': biom,
  'json.biom': biom,
  'snappy.parquet': frame,
  'zstd.parquet': frame,
  'long.parquet': names,
  'lists.parquet': { rows: genes, rowFacts: { tags: ['[1,2]', '[3]', '[3]', '[3]', '[3]', '[3]'] } },
  'lz4.feather': frame,
  'zstd.feather': frame,
  'stream.arrow': frame,
  'named.npz': { ...names, ...kinds },
  'csr.npz': {},
  'csc.npz': {},
  'coo.npz': {},
  'v7.mat': matlab,
  'v73.mat': matlab,
  'sparse.mat': { rows: genes },
  'big-endian.h5': kinds,
  'x.xls': { ...names, said: expect.stringContaining('"Counts"') },
};

describe.each(Object.entries(contents))('%s', (name, expected) => {
  test('is read with its names and annotations', async () => {
    expect(await read(file(name))).toMatchObject({ cells, warnings: [], ...expected });
    expect((await read(inPieces(gzipSync(file(name)), 500))).cells).toEqual(cells);
  });

  test('is refused when cut short, or over a limit', async () => {
    await expectRefusal(read(file(name).subarray(0, file(name).length >> 1)), '');
    await expectRefusal(read(file(name), { maxCells: 5 }), 'limit', 'too-large');
  });

  // Only the built package can load a library a second time.
  test('gives a matrix or a typed error when damaged, and spoils no later reading', async () => {
    const edits = fc.array(fc.tuple(fc.nat(file(name).length - 1), fc.nat(255)), {
      minLength: 1,
      maxLength: 8,
    });
    const isHandled = async (changes) => {
      const bytes = Uint8Array.from(file(name));
      for (const [at, byte] of changes) bytes[at] = byte;
      const outcome = await readDataset(bytes).catch((error) => error);
      if (outcome.name !== 'RcbcError') expect(outcome).toHaveProperty('dataset');
    };
    await fc.assert(fc.asyncProperty(edits, isHandled), { seed: 14, numRuns: 25, endOnFailure: true });
    expect(cellsOf((await readDataset(file(name))).dataset.matrix)).toEqual(cells);
  });
});

describe('a file with several matrices', () => {
  test.each([
    ['csr.h5ad', 'doubled', times(2)],
    ['csr.h5ad', 'raw', times(3).slice(0, 5)],
    ['x.loom', 'spliced', times(2)],
  ])('%s names %s, and gives it when asked', async (name, matrix, expected) => {
    expect((await read(file(name))).said).toMatch(new RegExp(`--matrix reads: .*"${matrix}"`));
    expect(await read(file(name), { matrix })).toMatchObject({ cells: expected, columns: names.columns });
  });

  test('lists them where none is evident', async () => {
    await expectRefusal(
      read(file('two.npz')),
      '"before" (6 × 4), "after" (6 × 4). Choose one, as with --matrix',
    );
    expect((await read(file('two.npz'), { matrix: 'after' })).cells).toEqual(times(2));
    await expectRefusal(read(file('two.npz'), { matrix: 'x' }), '"before"', 'invalid-option');
  });
});

test("MuData's modalities are its matrices", async () => {
  expect(await read(file('two.h5mu.gz'))).toMatchObject({ cells, ...names });
  expect(await read(file('two.h5mu.gz'), { matrix: 'prot' })).toMatchObject({
    cells: times(2).slice(0, 2),
    rows: ['CD3', 'CD4'],
  });
});

test("the blocks of pandas' frame are put back in their order", async () => {
  expect(await read(file('mixed.h5.gz'))).toMatchObject({
    cells,
    rows: genes.map((_, at) => `2020-01-0${at + 1}`),
    columns: names.columns,
    said: expect.stringContaining('"note", "seen"'),
  });
});

test('a side array is not read in place of the main one', async () => {
  await expectRefusal(read(file('images.npz')), '"images" (6 × 8 × 8) has 3 dimensions');
  expect(await read(file('images.npz'), { matrix: 'places' })).toMatchObject({ cells, warnings: [] });
  await expectRefusal(read(file('views.mat')), '"X{1}" (6 × 4), "X{2}" (6 × 3)');
  expect((await read(file('views.mat'), { matrix: 'X{1}' })).cells).toEqual(cells);
});

test.each(['mito=True', 'mito=TRUE', 'mito=true'])('%s chooses by a flag', async (choice) => {
  expect((await read(file('csr.h5ad'), { keepRows: [choice] })).rows).toEqual(['MT-CO1']);
});

test("BIOM's nested metadata is an annotation for each field", async () => {
  const table = JSON.parse(file('json.biom'));
  for (const [at, column] of table.columns.entries())
    column.metadata = { site: { name: `0${at}`, depth: at } };
  expect((await read(JSON.stringify(table))).columnFacts).toEqual({
    'site.name': ['00', '01', '02', '03'],
    'site.depth': [0, 1, 2, 3],
  });
});

test('rows and columns are chosen by name and by annotation', async () => {
  expect(await read(file('csr.h5ad'), { keepColumns: ['kind=B'], dropRows: ['MT-*'] })).toMatchObject({
    columns: ['c3', 'c4'],
    rows: genes.toSpliced(3, 1),
    cells: cells.toSpliced(3, 1).map((row) => row.slice(2)),
  });
});

test('a file that claims or unpacks to too much is refused', async () => {
  // MATLAB's header of a 4,096 × 2,048 array of doubles called x.
  const header = Uint32Array.of(14, 48 + 2 ** 26, 6, 8, 6, 0, 5, 8, 4096, 2048, 0x10001, 120, 9, 2 ** 26);
  const zeros = deflateSync(Buffer.concat([new Uint8Array(header.buffer), Buffer.alloc(2 ** 26)]));
  const tag = new Uint8Array(Uint32Array.of(15, zeros.length).buffer);
  const bombs = [
    file('bomb.h5'),
    file('bomb.parquet'),
    Buffer.concat([file('v7.mat').subarray(0, 128), tag, zeros]),
  ];
  for (const bomb of bombs) await expectRefusal(read(bomb), 'limit', 'too-large');
});

test('an HDF5 file cannot read another file', () => expectRefusal(read(file('outside.h5')), 'HDF5'));

test.each([
  [file('lzf.h5ad'), 'compression="gzip"'],
  [gzipSync('X\n\0\0\0\x03\0\x04\x02\x02'), 'readRDS(path)'],
  [Buffer.from('fd377a585a00', 'hex'), 'error = function(e) get(load(path)[1])'],
  [
    zipSync({ 'x.zarr/.zgroup': Buffer.from('{}'), 'x.zarr/X/0.0': Buffer.from('0') }),
    'anndata.read_zarr(path)',
  ],
  ['{"node_type": "group", "zarr_format": 3}', 'anndata.read_zarr(path)'],
  [Uint8Array.of(0x80, 4, 0x95, 0, 0), 'pandas.read_pickle(path)'],
])('what stays unread is refused with the line that exports it (%#)', (bytes, line) =>
  expectRefusal(read(bytes), line),
);
