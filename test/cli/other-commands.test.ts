import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { readDataset } from '../../src/io';
import { simulate } from '../../src/simulate';
import { matrixMarket } from '../io/samples';
import { column, workspace } from './command';

test('--version prints the version', async () => {
  expect((await workspace().run('--version')).stdout).toBe(`${version}\n`);
});

test.each(['fit', 'path', 'inspect', 'plot', 'assign', 'predict', 'simulate'])(
  '%s --help has examples, and only flags that the manual has',
  async (command) => {
    const { stdout } = await workspace().run(`${command} --help`);
    expect(stdout).toContain(`Examples:\n  rcbc ${command}`);
    const manual = ['command', 'figures']
      .map((page) => readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), 'utf8'))
      .join();
    const flags = (text) => text.match(/--[a-z-]+/g);
    expect(flags(stdout).filter((flag) => !flags(manual).includes(flag))).toEqual([]);
  },
);

test('inspect says what was read, in words or as JSON, and writes nothing', async () => {
  const { run, list } = workspace({
    'x.txt': 'Hugo_Symbol;Entrez_Gene_Id;a;a\nTP53;7157;1,5;NA\nMYC;4609;3;4\nEGFR;1956;5;6\n',
  });
  const { stdout, stderr } = await run('inspect x.txt');
  expect(stdout).toMatch(
    /3 rows × 2 columns, 1 entry missing.*decimal commas.*"Entrez_Gene_Id".*TP53 +1\.5 +NA/s,
  );
  expect(stderr).toContain('warning: 1 column name repeated');
  expect(JSON.parse((await run('inspect x.txt --json --transpose')).stdout)).toMatchObject({
    rows: 2,
    columns: 3,
    missing: 1,
  });
  expect(list()).toEqual(['x.txt']);
});

test('a 10x folder is read with its names', async () => {
  const { run } = workspace({
    'matrix.mtx.gz': gzipSync(matrixMarket),
    'features.tsv.gz': gzipSync('E1\tTP53\nE2\tMYC\n'),
    'barcodes.tsv': 'AA\nAC\nAG\n',
  });
  expect(JSON.parse((await run('inspect . --json')).stdout).preview).toMatchObject({
    rowNames: ['TP53', 'MYC'],
    columnNames: ['AA', 'AC', 'AG'],
  });
});

test('the reading flags reach the reader', async () => {
  const flags = '--skip 1 --separator space --decimal comma --no-header --long-columns 2,1,3 --absent zero';
  const { stdout } = await workspace().run(`inspect ${flags} --json`, '9 9 9\na x 1,234\nb y 2\n');
  expect(JSON.parse(stdout).preview).toEqual({
    rowNames: ['x', 'y'],
    columnNames: ['a', 'b'],
    values: [
      [1.234, 0],
      [0, 2],
    ],
  });
});

test("simulate writes the library's matrix and its truth", async () => {
  const { run, read } = workspace();
  const line =
    'simulate --rows 9 --columns 6 --row-clusters 2,1 --column-clusters 3 --noise t --missing 0.1 --seed 4';
  const expected = simulate({
    rows: 9,
    columns: 6,
    rowClusters: [2, 1],
    columnClusters: 3,
    noise: 't',
    missing: 0.1,
    seed: 4,
  });
  await run(`${line} --out x.csv --truth truth.csv`);
  expect((await readDataset(read('x.csv'))).dataset.matrix).toEqual(expected.matrix);
  expect(column(read('truth.csv'), 'truth').map((label) => label - 1)).toEqual([
    ...expected.rowLabels,
    ...expected.columnLabels,
  ]);
  expect((await run(line)).stdout).toBe(read('x.csv'));
});

test('a closed pipe is no error', async () => {
  const child = workspace().start('simulate --rows 2000');
  await once(child.stdout, 'readable');
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
});
