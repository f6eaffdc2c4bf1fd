import { describe, expect, test } from 'vitest';
import { readDataset } from '../../src/io';
import { expectRefusal, linesOf, read } from './reading';

const square = [
  [1.5, 2],
  [3, 4.5],
];

describe('the header', () => {
  test.each([
    ['is absent', '1.5,2\n3,4.5', ['1', '2'], ['1', '2']],
    ['is absent above named rows', 'x,1.5,2\ny,3,4.5', ['x', 'y'], ['1', '2']],
    ['has no row names under it', 'a,b\n1.5,2\n3,4.5', ['1', '2'], ['a', 'b']],
    ["is NumPy's comment", '# a b\n1.500e+00 2.000e+00\n3.000e+00 4.500e+00', ['1', '2'], ['a', 'b']],
    ["is pandas' numbers", ',0,1\n0,1.5,2\n1,3,4.5', ['0', '1'], ['0', '1']],
    ['is years', 'Country,1990,2000\nx,1.5,2\ny,3,4.5', ['x', 'y'], ['1990', '2000']],
    ['is doses', ',0.10,1.0\nx,1.5,2\ny,3,4.5', ['x', 'y'], ['0.10', '1.0']],
    ['is numbers with no corner', '01005\t01010\nx\t1.5\t2\ny\t3\t4.5', ['x', 'y'], ['01005', '01010']],
    ["is QIIME's", '# from a biom file\n#OTU ID\t1\t2\n44\t1.5\t2\n17\t3\t4.5', ['44', '17'], ['1', '2']],
    ['is numbers in quotes', '"142.2" "144.7"\n"9.4" 1.5 2\n"9.5" 3 4.5', ['9.4', '9.5'], ['142.2', '144.7']],
    [
      'is times in a CDT file',
      'GID\tgene\tGWEIGHT\t0\t0.5\nAID\t\t\tARRY0X\tARRY1X\nGENE1X\tx\t1\t1.5\t2\nGENE0X\ty\t1\t3\t4.5',
      ['x', 'y'],
      ['0', '0.5'],
    ],
    ['is short above numbered rows', '"V1" "V2"\n"1" 1.5 2\n"2" 3 4.5', ['1', '2'], ['V1', 'V2']],
  ])('%s', async (_, text, rows, columns) => {
    expect(await read(text)).toMatchObject({ cells: square, rows, columns });
  });

  test('of pandas with no index is told from data', async () => {
    expect(await read('0,1,2\n0.5,1,2\n3,4.5,5')).toMatchObject({
      columns: ['0', '1', '2'],
      rows: ['1', '2'],
    });
    expect((await read('0,1,2\n3,4,5\n6,7,8')).cells).toHaveLength(3);
  });

  test('of years needs no corner', async () => {
    expect((await read('1940,1945,1950\n22,44,59\n10,15,29')).columns).toEqual(['1940', '1945', '1950']);
  });

  test('is not made of a first row with a gap', async () => {
    expect((await read(',2.5\n3.5,4\n1.5,1')).cells).toEqual([
      [null, 2.5],
      [3.5, 4],
      [1.5, 1],
    ]);
  });

  test('can be insisted on, or denied', async () => {
    expect(await read('7,5\n1.5,2\n3,4.5', { header: true })).toMatchObject({
      cells: square,
      columns: ['7', '5'],
    });
    expect((await read('gene,1.5,2\ny,3,4.5', { header: false })).cells).toEqual(square);
  });

  test('may have rows of classes above and below it', async () => {
    const { cells, columns, columnFacts } = await read(
      'batch,p,p,q\n,s1,s2,s3\ntype,T,N,T\nx,1,2,3\ny,4,5,6\nz,7,8,9',
    );
    expect([cells.length, columns]).toEqual([3, ['s1', 's2', 's3']]);
    expect(columnFacts).toEqual({ batch: ['p', 'p', 'q'], type: ['T', 'N', 'T'] });
  });
});

describe('numbers that are not data', () => {
  test.each([
    ['cBioPortal', 'Hugo_Symbol\tEntrez_Gene_Id\ta\tb\nx\t7157\t1.5\t2\ny\t672\t3\t4.5', '"Entrez_Gene_Id"'],
    ['an id at the end', 'a,b,GeneID,symbol\n1.5,2,7157,x\n3,4.5,672,y', '"GeneID"'],
    ["pandas' index beside names", ',gene,a,b\n0,x,1.5,2\n1,y,3,4.5', 'row numbers): column 1'],

    ['an index saved twice', ',Unnamed: 0,gene,a,b\n0,0,x,1.5,2\n1,1,y,3,4.5', '"Unnamed: 0"'],
    ['a class last', 'name,a,b,target\nx,1.5,2,0\ny,3,4.5,1', 'class labels): "target"'],
    [
      "R's factor",
      '"","a","plot","b"\n"x",1.5,"2",2\n"y",3,"1",4.5',
      'in quotes, among numbers with none): "plot"',
    ],
    ['a column of totals', ',a,b,Total\nx,1.5,2,3.5\ny,3,4.5,7.5', 'totals): "Total"'],
    ['gene lengths', 'gene,Length,a,b\nx,1200,1.5,2\ny,900,3,4.5', '"Length"'],
    [
      'featureCounts',
      '# Program:featureCounts v2; Command:"featureCounts" "-a"\nGeneid\tChr\tStart\tEnd\tStrand\tLength\ta\tb\n' +
        `x\t${'1;'.repeat(20)}1\t${'10;'.repeat(20)}5\t${'20;'.repeat(20)}9\t+;+\t77\t1.5\t2\ny\t2\t100\t200\t-\t101\t3\t4.5`,
      '"Chr", "Start", "End", "Strand", "Length"',
    ],
    [
      'PCL',
      'YORF\tNAME\tGWEIGHT\tGORDER\ta\tb\nEWEIGHT\t\t\t\t1\t1\nEORDER\t\t\t\t1\t2\nx\tone\t1\t1\t1.5\t2\ny\ttwo\t0.5\t2\t3\t4.5',
      '"EWEIGHT", "EORDER"',
    ],
    [
      'CDT',
      'GID\tUID\tNAME\tGWEIGHT\ta\tb\nAID\t\t\t\tARRY0X\tARRY1X\nEWEIGHT\t\t\t\t1\t1\nGENE1X\tx\tone\t1\t1.5\t2\nGENE0X\ty\ttwo\t1\t3\t4.5',
      '"GID", "GWEIGHT"',
    ],
    ['htseq-count', ',a,b\nx,1.5,2\ny,3,4.5\n__no_feature,900,800', '"__no_feature"'],
  ])('%s', async (_, text, mention) => {
    const table = await read(text);
    expect(table).toMatchObject({ cells: square, rows: ['x', 'y'], columns: ['a', 'b'], columnFacts: {} });
    expect(table.said).toContain(mention);
  });

  test.each([
    ['counting', (i) => i + 1],
    ['rising', (i) => 1000 + i * i],
  ])('a first column of %s ids names the rows under any header', async (_, id) => {
    const text = `X,a,b\n${linesOf(12, (i) => `${id(i)},${(i * 7) % 5},${i % 3}`)}`;
    expect(await read(text)).toMatchObject({
      columns: ['a', 'b'],
      rows: expect.arrayContaining([String(id(11))]),
    });
    expect((await read(text, { rowNames: false })).columns).toEqual(['X', 'a', 'b']);
  });

  test('an unnamed count at the end is an index', async () => {
    expect(await read('a,b,\n5,2,0\n3,4,1\n7,1,2')).toMatchObject({
      columns: ['a', 'b'],
      rows: ['0', '1', '2'],
    });
  });

  test('a doubtful column is read with a warning that names the flag', async () => {
    const ids = await read(`ref,a,b\n${linesOf(9, (i) => `${(i * 37) % 101},${i % 2},0.5`)}`);
    expect(ids.warnings).toEqual([expect.stringMatching(/like ids: "ref".*--exclude 1\./)]);
    const age = await read('patient,age,sex,a,b,c\np,61,F,1,2,3\nq,45,M,4,5,6');
    expect(age.warnings).toEqual([expect.stringMatching(/among columns of text: "age".*--exclude 2\./)]);
  });

  test('columns can be excluded, included and made the names', async () => {
    const text = 'code,age,a,label\nx,61,1.5,2\ny,45,3,4';
    expect(await read(text, { exclude: ['age'], include: [4] })).toMatchObject({
      columns: ['a', 'label'],
      rowFacts: { age: [61, 45] },
    });
    expect(await read(text, { rowNames: 'age' })).toMatchObject({
      rows: ['61', '45'],
      rowFacts: { code: ['x', 'y'] },
    });
    await expectRefusal(
      read(text, { exclude: ['Age'] }),
      'no column "Age". The table has 4 columns: "code"',
      'invalid-option',
    );
  });
});

describe('data that only looks like something else', () => {
  test('words of a word count', async () => {
    const words = ['year', 'start', 'end', 'length', 'art', 'id', 'class', 'name', 'total'];
    const text = `,${words}\n${linesOf(8, (i) => `d${i},${words.map((_, j) => (i * j + i) % 3)}`)}total,${words.map(() => 1)}`;
    const { columns, rows } = await read(text);
    expect([columns, rows.length]).toEqual([words, 9]);
  });

  test.each([
    ['T cell', (i) => ((i * 7) % 5) + 0.5],
    ['year', (i) => i % 2],
  ])('a first column headed %s', async (header, value) => {
    expect((await read(`${header},b\n${linesOf(6, (i) => `${value(i)},1`)}`)).columns).toEqual([header, 'b']);
  });

  test('a small matrix whose first column happens to count', async () => {
    expect((await read('a,b\n1,4\n2,9\n3,6')).columns).toEqual(['a', 'b']);
  });

  test('a column that is empty for its first thousand rows', async () => {
    const { cells } = await read(`id\ta\tb\n${linesOf(1000, (i) => `g${i}\t1\t`)}last\t1\t2\n`);
    expect([cells[0], cells[1000]]).toEqual([
      [1, null],
      [1, 2],
    ]);
  });

  test('a column with no values at all, which is kept with a warning', async () => {
    expect(await read(',a,b,c\nx,1,,2\ny,3,NA,4')).toMatchObject({
      columns: ['a', 'b', 'c'],
      warnings: ['1 column with no values: "b".'],
    });
  });

  test.each([
    ['one row', '1,2,3', [[1, 2, 3]]],
    ['one column', 'a\n1\n2\n3\n4\n5', [[1], [2], [3], [4], [5]]],
    ['one named row', ',a,b\nx,1,2', [[1, 2]]],
  ])('%s', async (_, text, cells) => {
    expect((await read(text)).cells).toEqual(cells);
  });
});

describe('names', () => {
  test('a text column last is a class if it repeats, and the names if not', async () => {
    expect(await read('a,b,kind\n1.5,2,x\n3,4.5,x')).toMatchObject({
      cells: square,
      rows: ['1', '2'],
      rowFacts: { kind: ['x', 'x'] },
    });
    expect(await read('1.5,2,x\n3,4.5,y')).toMatchObject({ cells: square, rows: ['x', 'y'] });
  });

  test('repeats are kept as they are, with a warning', async () => {
    expect(await read(',T,T\nx,1.5,2\nx,3,4.5')).toMatchObject({
      cells: square,
      rows: ['x', 'x'],
      columns: ['T', 'T'],
      warnings: [
        expect.stringContaining('row name repeated: "x"'),
        expect.stringContaining('column name repeated: "T"'),
      ],
    });
  });

  test('a blank name falls back on the id, then on the number', async () => {
    const { rows } = await read(
      'Hugo_Symbol\tEntrez_Gene_Id\ta\tb\nx\t1\t1\t2\n\t672\t3\t4\n\t\t5\t6\ny\t9\t7\t8',
    );
    expect(rows).toEqual(['x', '672', '3', 'y']);
  });
});

describe('a long table', () => {
  const ratings = {
    cells: [
      [5, 3],
      [4, null],
      [1, 2],
    ],
    rows: ['7', '9', '2'],
    columns: ['10', '20'],
  };
  const lines = ['7,10,5', '7,20,3', '9,10,4', '2,20,2', '2,10,1'];

  test('is found by its headers, and an absent cell is missing', async () => {
    expect(await read(['user,item,rating', ...lines].join('\n'))).toMatchObject(ratings);
    const timed = await read(
      ['userId,movieId,rating,timestamp', ...lines.map((line) => `${line},964982703`)].join('\n'),
    );
    expect(timed).toMatchObject({ ...ratings, said: expect.stringContaining('"timestamp"') });
  });

  test('is found by its text keys', async () => {
    expect((await read('x,a,1.5\nx,b,2\ny,a,3\ny,b,4.5')).cells).toEqual(square);
    expect((await read('gene,hour,level\nx,0,1.5\nx,6,2\ny,0,3\ny,6,4.5')).cells).toEqual(square);
  });

  test('of bare numbers is only suspected', async () => {
    const text = [...lines, '9,20,1'].join('\n');
    expect((await read(text)).warnings).toContainEqual(expect.stringContaining('give --long'));
    expect(await read(lines.join('\n'), { long: true })).toMatchObject(ratings);
  });

  test('can have its columns named, and absent cells 0', async () => {
    const { cells } = await read('n,word,doc\n2,a,x\n3,b,y', { long: ['doc', 'word', 'n'], absent: 'zero' });
    expect(cells).toEqual([
      [2, 0],
      [0, 3],
    ]);
  });

  test('may not give a cell twice', async () => {
    await expectRefusal(
      read(['user,item,rating', ...lines, '9,10,1'].join('\n')),
      'more than one value for "9" and "10"',
    );
  });
});

test("a no-break space in or around a long table's key makes no other item", async () => {
  const lines = ['film,user,stars', 'Toy Story,a,1', 'Toy\u00a0Story,b,2', 'Up,a,3', 'Up\u00a0,b,4'];
  const { dataset } = await readDataset(lines.join('\n'), { long: true });
  expect([dataset.rowNames, [...dataset.matrix.data]]).toEqual([
    ['Toy Story', 'Up'],
    [1, 2, 3, 4],
  ]);
});
