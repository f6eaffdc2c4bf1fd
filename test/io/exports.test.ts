// Tables as instruments and pipelines write them. The values in test/fixtures/inputs are invented.
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { readDataset } from '../../src/io';
import { adjustedRandIndex } from '../../src/simulate';
import { expectRefusal, fixture, linesOf, read } from './reading';

const samples = (suffix = '') => range(1, 7).map((at) => `s${at}${suffix}`);
const having = (...names) => expect.toSatisfy((facts) => names.every((name) => name in facts));
const setAside = (flag) => [expect.stringContaining(`If they are data, give --include${flag}.`)];
const groups = expect.toSatisfy((facts) =>
  Object.values(facts).some((values) => values.join() === 'Control,Control,Control,Treated,Treated,Treated'),
);

test.each([
  [
    'mz-rt.csv',
    [8, 6],
    { columns: samples(' Peak area'), rowFacts: having('row m/z', 'row retention time') },
  ],
  [
    'deseq-stats.csv',
    [8, 6],
    {
      columns: samples(),
      rowFacts: having('baseMean', 'log2FoldChange', 'padj'),
      warnings: setAside(' 2-5'),
    },
  ],
  ['score-column.csv', [8, 6], { columns: samples(), rowFacts: having('Score'), warnings: setAside(' 3') }],
  ['counter-resets.txt', [30, 6], { rowFacts: having('it'), warnings: setAside(' 1') }],
  [
    'numeric-class-row.csv',
    [8, 6],
    { columnFacts: { Label: [0, 0, 0, 1, 1, 1] }, warnings: setAside('="line 2"') },
  ],
  ['star-summary-rows.tsv', [8, 6], { said: expect.stringContaining('"N_unmapped"') }],
  [
    'maxquant.txt',
    [7, 4],
    {
      columns: range(1, 5).map((at) => `LFQ intensity s${at}`),
      said: expect.stringContaining('"Reverse" marks as decoys'),
    },
  ],
  ['number-header-doses.csv', [8, 6], { columns: expect.arrayContaining(['0', '0.1', '100']) }],
  ['number-header-counts.csv', [8, 6], { columns: expect.arrayContaining(['101', '206']) }],
  ['number-header-tsv-hours.csv', [8, 6], { warnings: [expect.stringContaining('names repeated')] }],
  ['number-header-calls.csv', [8, 4], { columns: [...'1234'] }],
  ['multiindex-numeric.csv', [8, 6], { columnFacts: { network: [1, 1, 1, 2, 2, 2], side: [...'lrlrlr'] } }],
  ['multiindex-index-name.csv', [8, 6], { columns: samples(), columnFacts: { group: [...'aaabbb'] } }],
  ['merged-header-numbers.xlsx', [8, 6], { columnFacts: groups }],
  ['merged-header-words.xlsx', [8, 6], { columnFacts: groups }],
  ['long-extra-columns.csv', [6, 4], { rowFacts: having('Year', 'Encoder') }],
  ['long-stray-cells.csv', [6, 4], { columns: ['10', '20', '30', '40'] }],
  ['ratings.dat', [6, 4], { columns: ['11', '22', '33', '44'] }],
  ['docword.txt', [4, 5], { cells: expect.arrayContaining([[2, 1, 0, 0, 3]]) }],
  ['gds.soft', [8, 6], { columns: range(6).map((at) => `GSM${at}`) }],
  ['named.arff', [8, 6], { columns: range(6).map((at) => `f${at}`), rowFacts: having('class') }],
  [
    'eurostat.tsv',
    [3, 3],
    {
      cells: [
        [5.1, null, 4.9],
        [7.2, 6.8, 6.1],
        [3.3, 3.1, 3],
      ],
    },
  ],
])('%s is read as %j', async (name, shape, expected) => {
  const found = await read(fixture(`inputs/${name}`));
  expect([found.rows.length, found.columns.length]).toEqual(shape);
  expect(found).toMatchObject({ warnings: [], ...expected });
});

test('raw counts are clustered by their pattern, not their level', async () => {
  const { dataset } = await readDataset(fixture('inputs/raw-counts.csv'));
  const { rowLabels } = await bicluster(dataset.matrix, { normalize: 'auto' });
  expect(
    adjustedRandIndex(
      rowLabels,
      dataset.rowNames.map((name) => name.replace(/\d+/, '')),
    ),
  ).toBe(1);
});

const value = (row, column) => 1 + ((7 * row + 3 * column) % 11) / 4;
const body = linesOf(12, (row) => `g${row},${range(6).map((column) => value(row, column))}`);
const table = `gene,${samples()}\n${body}`;

test("MaxQuant's zeros are missing, unless they are wanted", async () => {
  const text = 'Protein IDs\tLFQ intensity a\tLFQ intensity b\nP1\t0\t5\nP2\t7\t8\n';
  expect((await read(text)).cells[0]).toEqual([null, 5]);
  expect((await read(text, { absent: 'zero' })).cells[0]).toEqual([0, 5]);
});

test('an export is known after R has respelled its header', async () => {
  const respelled = String(fixture('inputs/maxquant.txt')).replace(/.*/, (header) =>
    header.replace(/[ ()]/g, '.'),
  );
  expect((await read(respelled)).columns).toEqual(range(1, 5).map((at) => `LFQ.intensity.s${at}`));
});

test('a long table is read the same with semicolons and decimal commas', async () => {
  const text = String(fixture('inputs/long-extra-columns.csv'));
  expect((await read(text.replaceAll(',', ';').replaceAll('.', ','))).cells).toEqual(
    (await read(text)).cells,
  );
});

test('lines that lost their last tabs have gaps there, and a warning', async () => {
  expect(await read('gene\ta\tb\tc\ny\t4\t5\nx\t1\t2\t3\nz\t6\n')).toMatchObject({
    cells: [
      [4, 5, null],
      [1, 2, 3],
      [6, null, null],
    ],
    warnings: [expect.stringContaining('end before the header')],
  });
});

test("ARFF's values may be parted by blanks, quoted or sparse", async () => {
  const text = `@relation r\n@attribute 'a b' real\n@attribute c real\n@attribute k {u,'v w'}\n@data\n1 2 'v w'\n3,\t?, u\n{1 7}\n`;
  expect(await read(text)).toMatchObject({
    columns: ['a b', 'c'],
    cells: [
      [1, 2],
      [3, null],
      [0, 7],
    ],
  });
});

test('a sample beside the statistics stays one, whatever letter it ends in', async () => {
  const text = `gene,p1_N,p2_N,p3_N,p1_T,p2_T,p3_T,t,P.Value\n${body.replaceAll('\n', ',2.5,0.01\n')}`;
  const { columns, rowFacts } = await read(text);
  expect([columns.length, Object.keys(rowFacts).sort()]).toEqual([6, ['P.Value', 't']]);
});

test("a GEO DataSet's subsets annotate the samples that they name", async () => {
  const subset = (name, ids) =>
    `^SUBSET = x\n!subset_description = ${name}\n!subset_sample_id = ${ids}\n!subset_type = tissue\n`;
  const text = `^DATASET = GDS1\n${subset('lung', 'GSM1,GSM3')}${subset('gut', 'GSM2')}!dataset_table_begin
ID_REF\tIDENTIFIER\tGSM1\tGSM2\tGSM3\na_at\tA\t1\t2\t3\nb_at\tB\t4\tnull\t6\n!dataset_table_end\n`;
  expect((await read(text)).columnFacts).toEqual({ tissue: ['lung', 'gut', 'lung'] });
});

test('hundreds of lines of settings above a table are passed over', async () => {
  const settings = linesOf(400, (at) => `Setting ${at},${at % 2 ? 'on' : at}`);
  expect((await read(settings + table)).cells).toEqual((await read(table)).cells);
});

describe('choosing rows and columns', () => {
  test.each([
    [{ keepColumns: ['s2', 's5'] }, 'columns', ['s2', 's5']],
    [{ keepColumns: ['3-4'] }, 'columns', ['s2', 's3']],
    [{ keepColumns: ['6-'] }, 'columns', ['s5', 's6']],
    [{ keepColumns: ['/^S[12]$/i'] }, 'columns', ['s1', 's2']],
    [{ exclude: ['/[2-5]/'] }, 'columns', ['s1', 's6']],
    [{ keepRows: ['g1*'] }, 'rows', ['g1', 'g10', 'g11']],
    [{ keepRows: ['g1*'], dropRows: ['g1'] }, 'rows', ['g10', 'g11']],
    [{ dropRows: [1, '3-11'] }, 'rows', ['g1', 'g11']],
  ])('%j', async (options, axis, names) => {
    const found = await read(table, options);
    expect(found[axis]).toEqual(names);
    expect(found.cells).toEqual(
      found.rows.map((row) => found.columns.map((column) => value(+row.slice(1), column.slice(1) - 1))),
    );
  });

  test('names that are not there are listed, or refused if none is', async () => {
    expect((await read(table, { keepRows: ['g1', 'BRCA1'] })).warnings).toEqual([
      'Not among the rows: "BRCA1".',
    ]);
    await expectRefusal(read(table, { keepRows: ['BRCA1'] }), 'no row "BRCA1"', 'invalid-option');
    await expectRefusal(read(table, { keepColumns: ['/(/'] }), 'is not valid', 'invalid-option');
  });
});
