import { describe, expect, test } from 'vitest';
import { annotate, prepare, readDataset } from '../../src/io';
import { readEdges } from '../../src/io/edges';
import { byName, cellsOf, expectRefusal } from './reading';
import { sheetRows, workbook } from './samples';

const datasetOf = async (text) => (await readDataset(text)).dataset;
const genes = await datasetOf(
  'gene,kind,a,b,c,d,e\nflat,p,3,3,3,3,3\nspike,q,0,0,0,0,255\nwide,r,1,3,7,15,NA\n',
);

describe('prepare', () => {
  test('transposes names and annotations with the cells', () => {
    const { dataset } = prepare(genes, { transpose: true });
    expect(cellsOf(dataset.matrix)[4]).toEqual([3, 255, null]);
    expect(dataset).toMatchObject({
      rowNames: genes.columnNames,
      columnNames: genes.rowNames,
      columnAnnotations: genes.rowAnnotations,
    });
  });

  test('takes log2(1 + x), and refuses a negative cell by name', async () => {
    expect(cellsOf(prepare(genes, { log: true }).dataset.matrix)[2]).toEqual([1, 2, 3, 4, null]);
    const logs = await datasetOf(',a,b\nx,1,2\ny,3,-0.5');
    expect(() => prepare(logs, { log: true })).toThrow('row "y", column "b" is -0.5');
  });

  test('keeps the most variable rows in their order', () => {
    expect(prepare(genes, { top: 1 }).dataset.rowNames).toEqual(['spike']);
    const { dataset } = prepare(genes, { top: 2 });
    expect([dataset.rowNames, byName(dataset.rowAnnotations)]).toEqual([
      ['spike', 'wide'],
      { kind: ['q', 'r'] },
    ]);
    expect(prepare(genes, { top: 99 }).dataset).toEqual(genes);
  });

  test('by MAD, one outlier does not make a row variable', async () => {
    expect(prepare(genes, { top: 1, topBy: 'mad' }).dataset.rowNames).toEqual(['wide']);
  });

  test('scales by median and MAD, with a fallback where the MAD is 0', () => {
    const [flat, spike, wide] = cellsOf(prepare(genes, { scale: 'rows' }).dataset.matrix);
    expect(flat).toEqual([0, 0, 0, 0, 0]);
    expect(spike[4]).toBeCloseTo(5 / Math.sqrt(Math.PI / 2), 4);
    // In R: x <- c(1, 3, 7, 15); (x - median(x)) / mad(x)
    expect(wide).toEqual([...[-0.89932, -0.44966, 0.44966, 2.2483].map((z) => expect.closeTo(z, 4)), null]);
    expect(cellsOf(prepare(genes, { scale: 'columns' }).dataset.matrix).map((row) => row[0])).toEqual(
      [1.34898, -0.67449, 0].map((z) => expect.closeTo(z, 4)),
    );
  });

  test('leaves its input alone, and says what it did', () => {
    const before = structuredClone(genes);
    expect(prepare(genes, { transpose: true, log: true, top: 2, scale: 'rows' }).notes).toHaveLength(4);
    prepare(genes, { scale: 'rows' });
    expect(genes).toEqual(before);
  });

  test.each([
    [{ top: 0 }, 'top is 0, but must be a whole number of at least 1'],
    [{ topBy: 'mad' }, 'only with top'],
  ])('refuses %j', (settings, message) => {
    expect(() => prepare(genes, settings)).toThrow(message);
  });
});

describe('annotate', () => {
  const facts = { tissue: ['colon', 'lung', null, null, null], age: [45, 61.5, null, 70, null] };

  test.each([
    ['names first', 'sample,tissue,age\nb,lung,61.5\nz,skin,1\na,colon,45\nd,,70'],
    ['names last', 'tissue;age;sample\nlung;61,5;b\ncolon;45;a\nNA;70;d'],
    ['a title', 'Our samples\nsample,tissue,age\nb,lung,61.5\na,colon,45\nd,,70'],
    ["R's short header", '"tissue" "age"\n"b" "lung" 61.5\n"a" "colon" 45\n"d" NA 70'],
    ['a commented header', '#sample\ttissue\tage\nz\tskin\t1\nb\tlung\t61.5\na\tcolon\t45\nd\t\t70'],
    [
      'xlsx',
      workbook({
        S: sheetRows(['sample', 'tissue', 'age'], ['b', 'lung', 61.5], ['a', 'colon', 45], ['d', '', 70]),
      }),
    ],
  ])('joins by name: %s', async (_, source) => {
    const { dataset, warnings } = await annotate(genes, source);
    expect(byName(dataset.columnAnnotations)).toEqual(facts);
    expect(warnings).toEqual(['No annotations for 2 columns: "c", "e".']);
    expect(genes.columnAnnotations).toEqual([]);
  });

  test('finds rows, with no header, and keeps what was there', async () => {
    const { dataset } = await annotate(genes, 'wide,None\nflat,drug\nspike,NA');
    expect(byName(dataset.rowAnnotations)).toEqual({
      kind: ['p', 'q', 'r'],
      'Column 2': ['drug', null, 'None'],
    });
  });

  test('annotates both axes where it names both, unless told which', async () => {
    const [square, table] = [await datasetOf(',é,b\né,1,2\nb,2,1'), 'name,k\nb,2\ne\u0301,1'];
    const both = (await annotate(square, table)).dataset;
    expect([both.rowAnnotations, both.columnAnnotations].map(byName)).toEqual([{ k: [1, 2] }, { k: [1, 2] }]);
    expect((await annotate(square, table, { axis: 'rows' })).dataset.columnAnnotations).toEqual([]);
  });

  test.each([
    ['sample,k\nS1,x\nS2,y', 'columns ("a", "b" and 3 more) or rows'],
    ['sample,k\na,x\nb,y\na,z', 'Lines 2 and 4 give different annotations for "a"'],
    ['a\nb', 'at least one more column'],
  ])('refuses %j', (text, message) => expectRefusal(annotate(genes, text), message));
});

describe('edges', () => {
  const names = ['x', 'y', 'z'];

  test.each([
    ['from,to,weight\nx,z,0.5\ny,x,1', names],
    ['1 3 0.5\n2 1 1', names],
    ['0;2;0,5\n1;0;1', ['0', '1', '2']],
    ['from_number,to_number,weight\n1,3,0.5\n2,1,1', ['3', '1', '1']],
  ])('are read from %j', async (text, known) => {
    expect(await readEdges(text, known, 'row')).toEqual([
      [0, 2, 0.5],
      [1, 0, 1],
    ]);
  });

  test.each([
    ['x,y\nx,w', names, 'Line 2: no row is named "w"'],
    ['0,1,1', names, 'numbered 1 to 3, not 0'],
    ['from_number,to_number\n1,y', names, 'Line 2: rows are numbered 1 to 3, not "y"'],
    ['from,to,weight', names, 'no edges'],
    ['x,y,-1', names, 'the weight "-1"'],
    ['x,x', names, 'two different rows'],
    ['x,y', ['x', 'y', 'x'], 'several rows are named "x"'],
  ])('%j is refused', (text, known, message) => expectRefusal(readEdges(text, known, 'row'), message));
});
