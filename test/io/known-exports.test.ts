// The values in test/fixtures/exports are invented, in the shape that each program writes.
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { annotate, readDataset } from '../../src/io';
import { byName, expectRefusal, fixture, linesOf, read } from './reading';
import { sheetRows, workbook } from './samples';

const open = (name, options) => read(fixture(`exports/${name}`), options);

test.each([
  [
    'olink-footer.xlsx',
    [20, 10, 6.269],
    { samples: 'rows', said: expect.stringContaining('"LOD", "Missing Data freq."') },
  ],
  ['fpkm-with-intervals.tsv', [20, 3, 40.27], { columns: ['A_FPKM', 'B_FPKM', 'C_FPKM'] }],
  ['small.mztab', [15, 6, 3681.6], { rows: range(1, 16).map((at) => `cmp${at}`) }],
  ['precursor-report.tsv', [10, 4, 872.6], { columns: range(1, 5).map((at) => `run${at}.raw`) }],
  ['one-sample-abundance.tsv', [25, 1, 55], { warnings: [expect.stringContaining('one sample')] }],
  [
    'nanostring-export.csv',
    [24, 6, 61],
    {
      columns: range(1, 7).map((at) => `lane00${at}.RCC`),
      rows: range(1, 25).map((at) => `GN${at}`),
      columnFacts: { 'Lane ID': range(1, 7) },
    },
  ],
])('%s is read with rows, columns and first value %j', async (name, outline, expected) => {
  const found = await open(name);
  expect([found.rows.length, found.columns.length, found.cells[0][0]]).toEqual(outline);
  expect(found).toMatchObject({ warnings: [], samples: 'columns', ...expected });
});

test.each([
  ['on row 5', 4, []],
  ['on row 3, in column B', 2, ['<c/>']],
])("Olink's sheet is read where it starts %s", async (_, blanks, margin) => {
  const rows = [
    ['A study'],
    ['NPX data'],
    ['Panel', 'Immune', 'Immune', 'Immune'],
    ['Assay', 'IL6', 'IL8', 'Plate ID'],
    ['Uniprot ID', 'Q9Z001', 'Q9Z002'],
    ['OlinkID', 'OID9001', 'OID9002'],
    [],
    ...range(3).map((at) => [`S${at}`, at + 0.5, at + 7.25, 'plate1']),
    [],
    ['LOD', 1.1, 0.9],
  ];
  // As Excel writes it: blank rows are absent, and show only in the others' numbers.
  const sheet = rows.map((cells, at) =>
    cells.length > 0 ? sheetRows([...margin, ...cells]).replace('<row>', `<row r="${blanks + at + 1}">`) : '',
  );
  expect(await read(workbook({ NPX: sheet.join('') }))).toMatchObject({
    rows: ['S0', 'S1', 'S2'],
    columns: ['IL6', 'IL8'],
    cells: [
      [0.5, 7.25],
      [1.5, 8.25],
      [2.5, 9.25],
    ],
    columnFacts: { OlinkID: ['OID9001', 'OID9002'] },
    samples: 'rows',
    warnings: [],
  });
});

test('a table of alterations is told that it holds categories', () =>
  expectRefusal(open('alterations-text.tsv'), 'holds categories, such as "AMP;"'));

test('a sample sheet may have merged groups above its header', async () => {
  const { dataset } = await readDataset('gene,ctl3,trt1\nx,1,2\ny,3,4\n');
  const joined = await annotate(dataset, fixture('exports/sheet-two-row-header.csv'));
  expect(byName(joined.dataset.columnAnnotations)).toEqual({
    group: ['ctl', 'trt'],
    dose: [0, 5],
    batch: ['b1', 'b2'],
  });
});

const tabbed = (text) => text.replaceAll(',', '\t');

test("mzTab-M's metadata names its assays, and each of its tables can be read", async () => {
  const text = tabbed(`COM,made up
MTD,mzTab-version,2.0.0-M
MTD,assay[1],left
MTD,assay[2],right
MTD,study_variable[1],healthy
MTD,study_variable[1]-assay_refs,assay[1] | assay[2]

SMH,SML_ID,chemical_name,theoretical_neutral_mass,abundance_assay[1],abundance_assay[2],abundance_study_variable[1]
SML,1,urea,60.03,10,null,10
COM,between
sml,2,serine,105.04,30,50,40

SFH,SMF_ID,exp_mass_to_charge,abundance_assay[1],abundance_assay[2]
SMF,7,61.04,1,2
SMF,9,106.05,3,4
`);
  expect(await read(text)).toMatchObject({
    rows: ['urea', 'serine'],
    columns: ['left', 'right'],
    cells: [
      [10, null],
      [30, 50],
    ],
    columnFacts: { 'Study variable': ['healthy', 'healthy'] },
    said: expect.stringContaining('--matrix reads: features'),
    warnings: [],
  });
  expect(await read(text, { matrix: 'features' })).toMatchObject({
    rows: ['7', '9'],
    cells: [
      [1, 2],
      [3, 4],
    ],
  });
  await expectRefusal(read(text.replaceAll('abundance', 'score')), 'no abundances');
});

test.each([
  [
    'Spectronaut',
    'R.Condition,R.FileName,PG.ProteinGroups,PG.Quantity,EG.PrecursorId,FG.Quantity',
    (at) => `c,s${at % 2},P${(at >> 1) % 2},${5 + (at % 4)},e${at >> 1},${at}`,
  ],
  [
    'Olink',
    'Index,SampleID,Assay,NPX,OlinkID,LOD',
    (at) => `${at},s${at % 2},P${(at >> 1) % 2},${5 + (at % 4)},OID${(at >> 1) % 2},0.${at}`,
  ],
])("%s's long report is read by its own columns", async (_, header, line) => {
  expect(await read(`${header}\n${linesOf(8, line)}`)).toMatchObject({
    rows: ['P0', 'P1'],
    columns: ['s0', 's1'],
    cells: [
      [5, 6],
      [7, 8],
    ],
    samples: 'columns',
  });
});

test("MS-DIAL's samples are told by the rows above its header", async () => {
  const above =
    ',,Class,a,b,NA\n,,File type,Sample,QC,NA\n,,Injection order,1,2,NA\n,,Batch ID,1,1,Average\n';
  expect(
    await read(
      tabbed(
        `${above}Alignment ID,Average Mz,Metabolite name,s1,s2,a\n0,61.04,urea,5,7,6\n1,106.05,serine,1,3,2\n`,
      ),
    ),
  ).toMatchObject({
    rows: ['urea', 'serine'],
    cells: [
      [5, 7],
      [1, 3],
    ],
    columnFacts: { Class: ['a', 'b'] },
  });
});

test("nSolver's row of totals is no gene, and its controls can be dropped", async () => {
  const text = String(fixture('exports/nanostring-export.csv')).replace(
    'Endogenous,GN1,',
    'Reporter Counts,,,,,,,,\nCode Class,Name,Accession,9,9,9,9,9,9\nPositive,GN1,',
  );
  const { rows, warnings } = await read(text);
  expect([rows.length, warnings]).toEqual([
    24,
    [expect.stringContaining('--drop-rows="Code Class=Positive"')],
  ]);
  expect(await read(text, { dropRows: ['Code Class=Positive'] })).toMatchObject({
    rows: { length: 23 },
    warnings: [],
  });
});

const sample = (name) => String(fixture(`files/${name}`));
const fourOf = (name) => range(1, 5).map(name);
const respellings = {
  'as it is': (header) => header,
  'as R respells it': (header) => header.replace(/[^\w\t]/g, '.'),
  'in snake case': (header) => header.replace(/ |(?<=Max)(?=LFQ)/g, '_').toLowerCase(),
};

describe.each(Object.entries(respellings))('a header %s', (_, respell) => {
  test.each([
    ['maxquant-decoy.txt', 18, fourOf((at) => `LFQ intensity s${at}`)],
    ['discoverer-r-friendly.txt', 20, fourOf((at) => `Abundances Normalized F${at} Sample`)],
    ['fragpipe-peptides.tsv', 20, fourOf((at) => `s${at} MaxLFQ Intensity`)],
  ])('gives %s %i rows of one measure', async (name, length, columns) => {
    expect(await read(sample(name).replace(/.*/, respell))).toMatchObject({
      rows: { length },
      columns: columns.map(respell),
      samples: 'columns',
      warnings: [],
    });
  });
});

/** Three samples of each measure, with a count of peptides before them. */
const measured = (corner, measures) =>
  `${corner}\tPeptides\t${Object.keys(measures)
    .flatMap((measure) => [1, 2, 3].map((at) => measure.replace('*', at)))
    .join('\t')}\n` +
  linesOf(6, (row) =>
    [
      `P${row}`,
      2 + (row % 2),
      ...Object.values(measures).flatMap((level) => [1, 2, 3].map((at) => level * ((row + at) % 4))),
    ].join('\t'),
  );

test.each([
  ['Accession', { 'Abundance: F*: Sample': 5, 'Abundances (Normalized): F*: Sample': 7 }, [7, 14, 21]],
  ['Accession', { 'Abundances (Grouped) CV [%]: c*': 5, 'Abundances (Scaled): F*: Sample': 7 }, [7, 14, 21]],
  ['Protein IDs', { 'Intensity s*___1': 5, 'Intensity s*': 7 }, [7, 14, 21]],
  ['Protein', { 's* Spectral Count': 1, 's* Intensity': 7, 's* MaxLFQ Intensity': 0 }, [7, 14, 21]],
  ['Protein', { 's* Spectral Count': 1, 's* Unique Spectral Count': 2, 's* Intensity': 0 }, [1, 2, 3]],
])('under %s, the best of %j that was measured is data', async (corner, measures, first) => {
  const { cells, warnings } = await read(measured(corner, measures));
  expect([cells[0], warnings]).toEqual([first, []]);
});

test('a count of 0 spectra is not missing', async () => {
  expect((await read(measured('Protein', { 's* Spectral Count': 1 }))).cells[1]).toEqual([2, 3, 0]);
});

test("any program's normalised amounts are taken over their raw twins, with a warning", async () => {
  const text = measured('Molecule', { 's* Total Area': 5, 's* Normalized Area': 7 });
  expect(await read(text)).toMatchObject({
    columns: ['s1 Normalized Area', 's2 Normalized Area', 's3 Normalized Area'],
    warnings: [expect.stringContaining('--keep-columns')],
  });
  const others = await read(text, { keepColumns: ['* Total Area'] });
  expect([others.cells[0], others.warnings]).toEqual([[5, 10, 15], []]);
  const unpaired = await read(measured('Molecule', { 'tumour *': 5, 'norm *': 7 }));
  expect(unpaired.columns).toEqual(expect.arrayContaining(['tumour 1', 'norm 1']));
});

test('decoys come back only when they are asked for', async () => {
  const text = sample('maxquant-decoy.txt');
  const [, advised] = /--keep-rows="(.*?)"/.exec((await read(text)).said);
  const choices = [{ keepRows: [advised] }, { dropRows: ['P001'] }, { dropRows: ['Decoy=+'] }];
  const found = await Promise.all(choices.map((options) => read(text, options)));
  expect(found.map(({ rows }) => rows.length)).toEqual([20, 17, 18]);
});
