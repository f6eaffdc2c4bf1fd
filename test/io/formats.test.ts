import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { findCompanions } from '../../src/io/formats/companions';
import { expectRefusal, fixture, inPieces, read } from './reading';
import { gct12, gct13, geo, matrixMarket, sheetRows, workbook } from './samples';

const gapped = {
  cells: [
    [1.5, 2],
    [3, null],
  ],
  columns: ['a', 'b'],
};

describe('GCT', () => {
  test('1.2 keeps a numeric description out of the data', async () => {
    expect(await read(gct12)).toMatchObject({
      ...gapped,
      rows: ['x', 'y'],
      rowFacts: { Description: [7157, 672] },
    });
  });

  test('1.3 has annotations on both axes, numeric or not', async () => {
    expect(await read(gct13)).toMatchObject({
      ...gapped,
      rowFacts: { symbol: ['TP53', 'MYC'], length: [1200, 900] },
      columnFacts: { dose: [0.5, 10], tissue: ['lung', null] },
    });
    expect(await read(gct13, { rowNames: 'symbol' })).toMatchObject({ ...gapped, rows: ['TP53', 'MYC'] });
  });

  test.each([
    [gct12.replace('2\t2', '3\t2'), 'call for 3 rows, but the file has 2'],
    [gct12.replace('2\t2', '2\t3'), 'header of 5 cells, but it has 4'],
    [gct12.replace('2\t2', 'two'), 'Line 2 of a GCT file'],
    [gct13.replace('1.5', 'high'), 'Line 6, column 4 ("a"): "high"'],
  ])('is held to its counts (%#)', (text, message) => expectRefusal(read(text), message));
});

describe('a GEO series matrix', () => {
  test('has numeric probe ids, and annotations by key', async () => {
    const table = await read(gzipSync(geo));
    expect(table).toMatchObject({ ...gapped, rows: ['7892501', '7892502'], warnings: [] });
    expect(table.columnFacts).toEqual({
      title: ['first', 'second'],
      age: [61, null],
      state: ['normal', 'tumour'],
    });
  });

  test('with no end line may be cut short', async () => {
    expect((await read(geo.replace('!series_matrix_table_end', ''))).warnings).toEqual([
      expect.stringContaining('cut short'),
    ]);
  });

  test('with no values says where they are', () =>
    expectRefusal(read(geo.replace(/^789.*\n/gm, '')), 'supplementary'));
});

describe('Matrix Market', () => {
  const file = (kind, body) => `%%MatrixMarket matrix ${kind}\n${body.replaceAll('/', '\n')}\n`;

  test.each([
    [
      matrixMarket,
      [
        [100, 7, 0],
        [0, 0, -4.5],
      ],
    ],
    [
      file('coordinate pattern symmetric', '2 2 2/2 1/1 1'),
      [
        [1, 1],
        [1, 0],
      ],
    ],
    [file('coordinate integer general', '1 2 2/1 1 3/1 1 4'), [[7, 0]]],
    [
      file('array real general', '2 2/1/2/3/nan'),
      [
        [1, 3],
        [2, null],
      ],
    ],
    [
      file('array real symmetric', '2 2/1/2/3'),
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      file('array real skew-symmetric', '3 3/1/2/3'),
      [
        [0, -1, -2],
        [1, 0, -3],
        [2, 3, 0],
      ],
    ],
  ])('reads each kind (%#)', async (text, cells) => {
    expect((await read(text)).cells).toEqual(cells);
  });

  test('absent cells can be missing', async () => {
    expect((await read(matrixMarket, { absent: 'missing' })).cells).toEqual([
      [100, 7, null],
      [null, null, -4.5],
    ]);
  });

  test("takes 10x's names from the files beside it", async () => {
    const companions = {
      rows: gzipSync('E1\tTP53\tGene Expression\nE2\tCD3\tAntibody Capture\n'),
      columns: 'AA-1\nAC-1\nAG-1\n',
    };
    expect((await read(matrixMarket, { companions })).rows).toEqual(['TP53']);
    expect(await read(matrixMarket, { companions, keepRows: ['Feature type=*'] })).toMatchObject({
      samples: 'columns',
      rows: ['TP53', 'CD3'],
      columns: ['AA-1', 'AC-1', 'AG-1'],
      rowFacts: { ID: ['E1', 'E2'], 'Feature type': ['Gene Expression', 'Antibody Capture'] },
    });
    await expectRefusal(
      read(matrixMarket, { companions: { columns: 'AA-1\n' } }),
      '3 columns, but the file of column names has 1 line',
    );
  });

  test('finds the companions that share its prefix', () => {
    const files = [
      'A_barcodes.tsv.gz',
      'A_genes.tsv.gz',
      'B_barcodes.tsv.gz',
      'features.tsv',
      'barcodes.tsv',
    ];
    expect(findCompanions('A_matrix.mtx.gz', files)).toEqual({
      rows: 'A_genes.tsv.gz',
      columns: 'A_barcodes.tsv.gz',
    });
    expect(findCompanions('matrix.mtx', files)).toEqual({ rows: 'features.tsv', columns: 'barcodes.tsv' });
    expect(findCompanions('other.mtx', files)).toEqual({});
  });

  test.each([
    [file('coordinate real general', '2 2 1/0 1 5'), 'Line 3: "0 1 5" is outside'],
    [file('coordinate real general', '2 2 2/1 1 5'), '1 of the 2 entries'],
    [file('coordinate real general', '2 2 1/1 1 5/2 2 6'), 'Line 4 is past'],
    [file('coordinate real general', '2 2 1/1 1 inf'), 'Line 3 should be 3 finite numbers'],
    [file('coordinate real general', '1 1 2/1 1 1e308/1 1 1e308'), 'row 1, column 1 add up'],
    [file('coordinate complex general', '1 1 1/1 1 1 1'), 'complex'],
    [file('array real symmetric', '2 3/1'), 'cannot be 2 × 3'],
  ])('refuses a broken file (%#)', (text, message) => expectRefusal(read(text), message));
});

// The fixtures were written by NumPy.
describe('npy', () => {
  const floats = [
    [1.5, -2, null],
    [2 ** -24, 0, 1024],
  ];
  const negatives = [
    [-1, -2, -3],
    [-4, -5, -250],
  ];

  test.each([
    ['float64.npy', floats],
    ['float64.npz', floats],
    ['float64-fortran.npy', floats],
    ['float64-version-2.npy', floats],
    ['float32-big-endian.npy', floats],
    ['float16.npy', floats],
    ['int64.npy', negatives],
    ['int16-big-endian.npy', negatives],
    [
      'uint8.npy',
      [
        [1, 2, 3],
        [4, 5, 250],
      ],
    ],
    [
      'bool.npy',
      [
        [0, 0, 1],
        [1, 1, 1],
      ],
    ],
  ])('%s', async (name, cells) => {
    expect((await read(inPieces(fixture(`npy/${name}`), 7))).cells).toEqual(cells);
  });

  test.each([
    ['infinite', 'Row 2, column 1 is infinite'],
    ['complex', '"c16"'],
    ['cube', '3 dimensions'],
    ['structured', 'structured array'],
  ])('%s is refused', (name, message) => expectRefusal(read(fixture(`npy/${name}.npy`)), message));

  test('objects and a short file are refused', async () => {
    const bytes = fixture('npy/float64.npy');
    await expectRefusal(read(bytes.subarray(0, -3)), '5 of 6 values');
    bytes.write("|O' ", bytes.indexOf('<f8'));
    await expectRefusal(read(bytes), 'Python objects');
  });
});

describe('xlsx', () => {
  const plain = sheetRows(['id', 'a', 'b'], ['x', 1.5, 2], ['y', 3]);

  test('places cells by reference, with shared, rich and numeric text', async () => {
    const strings =
      '<si><t>a</t></si><si><r><t>R&amp;</t></r><r><t>D</t></r><rPh><t>hint</t></rPh></si><si><t>1.5</t></si>';
    const rows = `<row r="3"><c r="AA3" t="s"><v>0</v></c><c r="AB3" t="str"><f>LOWER("B")</f><v>b</v></c></row>
      <row r="4"><c r="Z4" t="s"><v>1</v></c><c r="AA4" t="s"><v>2</v></c><c r="AB4" s="2"><f>1+1</f><v>2</v></c></row>
      <row r="6"><c r="Z6" t="s"><v>0</v></c><c r="AA6"><v>3</v></c><c r="AB6" t="e"><v>#N/A</v></c><c r="AC6" s="2"/></row>`;
    const table = await read(workbook({ Data: rows }, { strings }));
    expect(table).toMatchObject({ ...gapped, rows: ['R&D', 'a'] });
    expect(table.said).not.toContain('Left out');
  });

  test('reads the first visible sheet of numbers, or the one asked for', async () => {
    const book = workbook({
      _old: sheetRows([9]),
      Empty: '',
      About: sheetRows(['Made by the lab']),
      Data: plain,
      More: sheetRows([7, 8]),
    });
    expect(await read(book)).toMatchObject({
      ...gapped,
      said: expect.stringMatching(/"Data".*--sheet.*"More"/s),
    });
    expect((await read(book, { sheet: 'More' })).cells).toEqual([[7, 8]]);
    expect((await read(book, { sheet: 1 })).cells).toEqual([[9]]);
    await expectRefusal(
      read(book, { sheet: 'Less' }),
      'no sheet "Less". The workbook has "_old"',
      'invalid-option',
    );
  });

  test.each([
    ['', ['2020-01-01', '2020-01-02 12:00:00']],
    ['date1904="1"', ['2024-01-02', '2024-01-03 12:00:00']],
  ])('dates are labels, not counts of days (%s)', async (properties, rows) => {
    const day = (serial) => `<c s="1"><v>${serial}</v></c>`;
    const book = workbook(
      { Data: sheetRows(['when', 'a', 'b'], [day(43831), 1.5, 2], [day(43832.5), 3]) },
      { properties },
    );
    expect(await read(book)).toMatchObject({ ...gapped, rows });
  });

  test.each([
    ['<c t="e"><v>#DIV/0!</v></c>', 'Line 4, column 2 ("a"): "#DIV/0!"'],
    ['<c><f>B2*2</f></c>', '"=B2*2" is not a number'],
    ['<c r="ZZZZZZ4"><v>1</v></c>', 'outside the sheet'],
    ['<c><v>1</c>', 'damaged'],
  ])('refuses the cell %s', (cell, message) =>
    expectRefusal(read(workbook({ Data: plain + sheetRows(['z', cell, 1]) })), message),
  );
});
