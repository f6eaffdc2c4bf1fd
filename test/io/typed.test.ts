// What a file declares wins over what its values look like. Each file of test/fixtures/typed has invented values.
import {
  dateDay,
  dictionary,
  int32,
  TimeUnit,
  tableFromArrays,
  tableToIPC,
  timestamp,
} from '@uwdata/flechette';
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../src/io';
import { inFittedTypes } from '../../src/io/feature-types';
import { readStored } from '../../src/io/read';
import { expectRefusal, fixture, read } from './reading';

const open = (name, options) => read(fixture(`typed/${name}`), options);
const counting = (factor) => range(4).map((gene) => range(6).map((cell) => factor * (1.5 + 4 * cell + gene)));

test("Polars' LZ4, whose blocks have checksums, gives what its Zstandard does", async () => {
  const [lz4, zstd] = [await open('polars_lz4_200x12.arrow'), await open('polars_zstd_200x12.arrow')];
  expect(lz4).toEqual(zstd);
  expect([lz4.rows[199], lz4.columns.length, lz4.cells[0][0]]).toEqual(['g199', 12, 3.001]);
});

describe("10x's features", () => {
  test('are the genes alone, and the account says how to have the others', async () => {
    const { rows, said, warnings } = await open('cite.h5.gz');
    expect([rows, warnings]).toEqual([range(400).map((at) => `G${at}`), []]);
    const [antibodies, all] = Array.from(said.matchAll(/--keep-rows="(.*?)"/g), ([, choice]) => ({
      keepRows: [choice],
    }));
    expect((await open('cite.h5.gz', antibodies)).rows).toHaveLength(4);
    expect(await open('cite.h5.gz', all)).toMatchObject({ rows: { length: 404 }, warnings: [] });
  });

  test('that a choice mixes by chance get a warning', async () => {
    expect((await open('cite.h5.gz', { keepRows: ['390-404'] })).warnings).toEqual([
      expect.stringContaining('several types'),
    ]);
  });

  test("of new samples are those of the fit's types", async () => {
    const { dataset } = await readDataset(fixture('typed/cite.h5.gz'), {
      keepRows: ['Feature type=Antibody*'],
    });
    const { stored } = await readStored(fixture('typed/cite.h5.gz'), {}, 'matching');
    expect(inFittedTypes(stored, dataset.rowAnnotations).rowNames).toEqual(dataset.rowNames);
  });
});

describe('AnnData', () => {
  test('keeps its categories as text, and its numbers as numbers', async () => {
    const { leiden, subcluster } = (await open('leiden.h5ad.gz')).columnFacts;
    expect(new Set(leiden)).toEqual(new Set(range(12).map(String)));
    expect(new Set(subcluster)).toEqual(new Set(['1,1', '1,10', '1,2', '2']));
    const facts = (await open('plain.h5ad.gz')).columnFacts;
    expect(facts.donor.slice(0, 3)).toEqual(['01', '1', '1.0']);
    expect(facts.intcat.slice(0, 3)).toEqual(['1', '2', '3']);
    expect(facts.cat).toEqual(expect.arrayContaining(['NA', null]));
    expect([facts.ni.slice(0, 3), facts.nb.slice(0, 3), facts.big[0]]).toEqual([
      [1, null, 3],
      ['true', null, 'false'],
      '9007199254740993',
    ]);
  });

  test('may have a layer called raw beside its own raw', async () => {
    expect((await open('rawlayer.h5ad.gz')).said).toContain('"raw", "raw/X"');
    expect((await open('rawlayer.h5ad.gz', { matrix: 'raw' })).cells).toEqual(counting(100));
    expect((await open('rawlayer.h5ad.gz', { matrix: 'raw/X' })).cells).toEqual(counting(10));
  });

  test('may hold floats of 16 bits', async () => {
    expect((await open('f16.h5ad.gz')).cells).toEqual(counting(1));
  });
});

test.each([
  ['h5_userblock.h5.gz', { rows: { length: 6 }, columns: { length: 4 } }],
  ['l2.loom.gz', { rows: expect.arrayContaining(['TNF-α', 'IL-1β']), columns: ['naïve', 'b', 'c', 'd'] }],
  ['pandas_two_int_columns.h5.gz', { columns: range(30).map((at) => `s${at}`), rows: { length: 40 } }],
  [
    'logical_sparse_matlab_style.mat',
    {
      cells: [
        [1, 1, 1, 0],
        [0, 0, 1, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 0],
        [0, 0, 0, 0],
      ],
    },
  ],
  [
    'nullrow.parquet',
    {
      cells: [
        [1.5, 2.5, 0.5],
        [null, null, null],
        [3.5, 1.5, 2.5],
        [4.5, 7.5, 1.25],
        [8.5, 0.5, 9.5],
      ],
    },
  ],
  [
    'pq_nullfirsttext.parquet',
    { columns: ['a', 'b'], rowFacts: { zip: [null, '102', '104', '101', '103', '100', '102', '104'] } },
  ],
  [
    'pq_listnull.parquet',
    {
      cells: expect.arrayContaining([
        [4.5, 13.5, null, null, null, null],
        [6, 24, 6, 2, 3.5, 4],
      ]),
    },
  ],
  ['pq_listnullfirst.parquet', { cells: expect.arrayContaining([[0, 0, null, 2, 3.5, 0]]) }],
  ['aj_u8list.arrow', { cells: expect.arrayContaining([[3.5, 1.5, 200, 5, 6]]) }],
  ['pq_time.parquet', { columns: ['a', 'b'], rows: expect.arrayContaining(['10:00:00', '10:49:00']) }],
  ['pq_range.parquet', { columns: [...'abc'], rows: range(2000, 2008).map(String) }],
  ['pq_ms.parquet', { rows: range(8).map((at) => `2020-01-01 00:00:00.${at}00`) }],
])('%s is read as it declares', async (name, expected) => {
  expect(await open(name)).toMatchObject(expected);
});

test.each([
  ['m_3d.mat.gz', '"data" (50 × 40 × 3) has 3 dimensions'],
  ['pandas_table.h5.gz', 'pandas.read_hdf(path, "df").to_csv("x.csv")'],
])('%s is refused with its cause', (name, message) => expectRefusal(open(name), message));

describe('a frame', () => {
  const numbers = { a: [1.5, 2, 3.5], b: [4, 5.5, 6] };
  const arrow = (columns, types = {}) => tableToIPC(tableFromArrays(columns, { types }), { format: 'file' });

  test('keeps rows that in text would be comments, classes or blank', async () => {
    const frame = arrow({
      name: ['# one', 'Label', null, 'z'],
      a: [1, 0, null, 2.5],
      b: [2, 0, null, 1],
      c: [3, 1, null, 7],
    });
    expect((await read(frame)).rows).toEqual(['# one', 'Label', '3', 'z']);
  });

  test('keeps its codes, and warns of text that may be measurements', async () => {
    const frame = arrow(
      { name: [...'xyz'], ...numbers, code: ['01', '1', 'NA'], group: [3, 3, 4], dose: ['0.5', '1.50', '2'] },
      { group: dictionary(int32()) },
    );
    expect(await read(frame)).toMatchObject({
      columns: ['a', 'b'],
      rowFacts: { code: ['01', '1', 'NA'], group: ['3', '3', '4'], dose: ['0.5', '1.50', '2'] },
      warnings: [expect.stringMatching(/"dose".*--include 6\./)],
    });
    expect(await read(frame, { include: [6] })).toMatchObject({ columns: ['a', 'b', 'dose'], warnings: [] });
  });

  const days = [Date.UTC(1969, 11, 31), Date.UTC(2021, 0, 1), Date.UTC(2021, 6, 1)];
  test.each([
    [dateDay(), ['1969-12-31', '2021-01-01', '2021-07-01']],
    [timestamp(TimeUnit.NANOSECOND), ['1969-12-31', '2021-01-01', '2021-07-01']],
    [
      timestamp(TimeUnit.SECOND, 'America/New_York'),
      ['1969-12-30 19:00:00-05:00', '2020-12-31 19:00:00-05:00', '2021-06-30 20:00:00-04:00'],
    ],
  ])('names its rows by times as pandas prints them (%#)', async (type, rows) => {
    expect((await read(arrow({ day: days, ...numbers }, { day: type }))).rows).toEqual(rows);
  });
});
