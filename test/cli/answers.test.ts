// What follows a fit, through the command: answers, new samples, and names that must survive.
import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../src/io';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { fixture } from '../io/reading';
import { checkerboard, column, workspace } from './command';

const truth = simulate({ model: 'counts', rows: 300, columns: 48, seed: 1 });
const tableOf = (rows, columns) =>
  [
    ['gene', ...columns.map((at) => `s${at}`)],
    ...rows.map((row) => [`g${row}`, ...columns.map((at) => truth.matrix.data[48 * row + at])]),
  ].map((cells) => cells.map(String));
const csvOf = (table) => table.map((cells) => `${cells}\n`).join('');
const turned = (table) => table[0].map((_, at) => table.map((cells) => cells[at]));

describe('rcbc assign', () => {
  const old = tableOf(range(300), range(36));
  // In another order, with some genes absent and one that the fit never saw.
  const added = [...tableOf(range(280).reverse(), range(36, 48)), ['extra', ...Array(12).fill('5')]];

  test.each([
    ['normalised', '', old, added],
    ['prepared', '--log --top 200 --scale rows', old, added],
    ['transposed', '--transpose', turned(old), turned(added)],
    ['the other way up', '', old, turned(added)],
  ])('places new samples by name in a fit that was %s', async (_, flags, fitted, given) => {
    const { run, read } = workspace({ 'old.csv': csvOf(fitted), 'new.csv': csvOf(given) });
    await run(`fit old.csv --column-clusters 3 --no-figures -o fit ${flags}`.trim());
    const { code, stdout, stderr } = await run('assign fit new.csv');
    expect([code, column(stdout, 'name')]).toEqual([0, added[0].slice(1)]);
    expect(stderr).toMatch(/Placed 12 new columns.*Not in the new data/s);
    const labels = [...column(read('fit/columns.csv'), 'cluster'), ...column(stdout, 'nearest')];
    expect(adjustedRandIndex(labels, truth.columnLabels)).toBe(1);
  });

  test('an older result that was scaled asks for its file, and then gives the same', async () => {
    const { run, read, write } = workspace({ 'old.csv': csvOf(old), 'new.csv': csvOf(added) });
    await run('fit old.csv --log --scale rows --no-figures -o fit');
    const saved = JSON.parse(read('fit/result.json'));
    write('older.json', JSON.stringify({ ...saved, settings: { ...saved.settings, scaling: undefined } }));
    expect((await run('assign older.json new.csv')).stderr).toMatch(/error: .*--original/);
    expect((await run('assign older.json new.csv --original new.csv')).stderr).toMatch(/not the file/);
    expect((await run('assign older.json new.csv --original old.csv')).stdout).toBe(
      (await run('assign fit new.csv')).stdout,
    );
  });

  test('says which item fits nowhere, and when no name matches', async () => {
    const odd = checkerboard
      .trim()
      .split('\n')
      .map((line, row) => `${line.split(',', 2)},${row ? 50 * Math.sin(row * row) : 'odd'}\n`);
    const { run, read } = workspace({
      'x.csv': checkerboard,
      'new.csv': odd.join(''),
      'other.csv': 'id,a\nq,1\nr,2\n',
    });
    await run('fit x.csv --no-figures');
    expect((await run('assign x-rcbc new.csv -o placed.csv')).stderr).toMatch(
      /1 column fits no cluster: "odd"/,
    );
    expect(column(read('placed.csv'), 'cluster')).toEqual([
      column(read('x-rcbc/columns.csv'), 'cluster')[0],
      '',
    ]);
    expect((await run('assign x-rcbc other.csv')).stderr).toMatch(
      /other.csv: .*names none of the fit's rows \("g0"/,
    );
  });
});

test('the tables name the markers and the outliers, and the ordered matrix is the input reordered', async () => {
  const text = checkerboard.replace(/^g4,[^,]+/m, 'g4,900');
  const { run, read } = workspace({ 'x.csv': text });
  expect((await run('fit x.csv --no-figures -o out')).stdout).toMatch(
    /30 of 30 rows have a confidence.*Outlying values: 1\./s,
  );
  expect(read('out/outliers.csv')).toMatch(
    /^kind,row,column,value,expected,size\ncell,g4,s0,900,(19|20)\.\d+,\d+/,
  );
  // Rows 1, 4, 7, … are 30 higher in the even columns, and rows 2, 5, 8, … 50 higher in the odd ones.
  const cluster = column(read('out/columns.csv'), 'cluster')[0];
  const found = (direction) =>
    Array.from(
      read('out/markers.csv').matchAll(new RegExp(`^column,${cluster},${direction},\\d+,g(\\d+)`, 'gm')),
      ([, row]) => row % 3,
    );
  expect([found('up'), found('down')]).toEqual([
    Array(10).fill(1),
    [...Array(10).fill(2), ...Array(10).fill(0)],
  ]);

  const [given, ordered] = [
    (await readDataset(text)).dataset,
    (await readDataset(read('out/ordered.csv'))).dataset,
  ];
  const [down, across] = ['rows', 'columns'].map((axis) =>
    column(read(`out/${axis}.csv`), 'position').map((at) => at - 1),
  );
  expect(down.map((at) => ordered.rowNames[at])).toEqual(given.rowNames);
  expect(down.flatMap((row) => across.map((at) => ordered.matrix.data[12 * row + at]))).toEqual([
    ...given.matrix.data,
  ]);
});

test('names that look like formulas stay text, come back whole, and can be had as they are', async () => {
  const names = ['+Dox', '-1h', '=x', "'+Dox", "'tis"];
  const text = names.reduce(
    (table, name, at) => table.replace(`g${at},`, `${name === "'+Dox" ? "''+Dox" : name},`),
    checkerboard,
  );
  const { run, read } = workspace({ 'x.csv': text });
  await run('fit x.csv --no-figures -o out');
  expect(column(read('out/rows.csv'), 'name').slice(0, 5)).toEqual([
    `"'+Dox"`,
    `"'-1h"`,
    `"'=x"`,
    `"''+Dox"`,
    "'tis",
  ]);
  expect((await readDataset(read('out/fitted.csv'))).dataset.rowNames.slice(0, 5)).toEqual(names);
  const again = await run('plot out --row-annotations out/rows.csv --raw-names --no-figures -o raw');
  expect([again.stdout, again.stderr]).toEqual([expect.stringContaining('Annotated 30 of 30 rows'), '']);
  expect(column(read('raw/rows.csv'), 'name').slice(0, 5)).toEqual(names);
});

test('warnings and errors give names and flags', async () => {
  const { run } = workspace({ 'x.csv': `${checkerboard}flat${',-3'.repeat(12)}\n` });
  const { stderr } = await run('fit x.csv --max-iterations 1 --lambda 1 --no-figures');
  expect(stderr).toMatch(/1 row is constant \("flat"\).*Raise --max-iterations or --tolerance\./s);
  expect((await run('fit x.csv --normalize log')).stderr).toMatch(
    /--normalize is "log".* at row "g\d+", column "s\d+" is -/,
  );
  expect((await run('fit x.csv --folds 3')).stderr).toContain('only with --lambda cv');
});

test('a result of the first release gets every answer', async () => {
  const { run, list } = workspace({ 'result.json': fixture('result-v1.json') });
  expect((await run('plot result.json -o out')).code).toBe(0);
  expect(list('out')).toEqual(
    expect.arrayContaining(['markers.csv', 'outliers.csv', 'row-tree.nwk', 'heatmap.pdf']),
  );
});
