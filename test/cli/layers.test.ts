import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { layersCsv, layersSheet, planted } from '../io/planted-layers';
import { longTable, ratings } from '../io/rated';
import { column, workspace } from './command';

const FIT = 'fit x.csv --annotations sheet.csv --no-stability -o out';
const files = { 'x.csv': layersCsv(), 'sheet.csv': layersSheet };
const ofLayers = (names) => names.filter((name) => name.startsWith('layer'));

test('--layers finds what the clusters miss, a cut keeps it, and a fit without it clears it away', async () => {
  const { run, read, list, write } = workspace(files);
  const { stdout } = await run(`${FIT} --layers --column-clusters 2`);
  expect(stdout).toContain('Found 2 layers, 1 of them new');
  expect(stdout).toContain('Layer 2: 12 rows × 12 columns. New. Agrees with "sex" = "F" (1.00).');
  expect(ofLayers(list('out'))).toEqual([
    'layer-members.csv',
    'layers.csv',
    'layers.pdf',
    'layers.png',
    'layers.svg',
  ]);
  const members = read('out/layer-members.csv');
  const [numbers, names] = [column(members, 'layer'), column(members, 'name')];
  expect(
    planted.map((_, at) => new Set(names.filter((_, line) => numbers[line] === String(at + 1)))),
  ).toEqual(
    planted.map(
      ({ rows, columns }) => new Set([...rows.map((at) => `g${at}`), ...columns.map((at) => `s${at}`)]),
    ),
  );
  expect(column(read('out/layers.csv'), 'kind')).toEqual(['cluster', 'new']);

  const cut = JSON.parse(
    (await run('plot out --column-clusters 1 --no-figures --no-stability --json -o one')).stdout,
  );
  expect(cut.layers).toMatchObject([
    { layer: 1, rows: 60, columns: 18, clusters: null, annotation: null },
    { layer: 2, annotation: { name: 'sex', values: ['F'], jaccard: 1 } },
  ]);
  expect([read('one/layer-members.csv'), cut.methods]).toEqual([
    members,
    expect.stringContaining(' --layers '),
  ]);

  const clusters = read('out/columns.csv');
  write('out/layers.csv', 'my notes');
  const plain = await run(`${FIT} --column-clusters 2 --no-figures --json`);
  expect([JSON.parse(plain.stdout).layers, read('out/columns.csv')]).toEqual([null, clusters]);
  expect([ofLayers(list('out')), read('out/layers.csv')]).toEqual([['layers.csv'], 'my notes']);
  expect(read('out/.rcbc-files')).not.toContain('layer-members');
});

test("in a folder with no list of its files, a user's own layers.csv is neither removed nor replaced", async () => {
  const { run, read, write, path } = workspace(files);
  await run(`${FIT} --no-figures`);
  rmSync(path('out/.rcbc-files'));
  for (const name of ['layers.csv', 'layers.png']) write(`out/${name}`, 'mine');
  expect((await run(`${FIT} --no-figures --layers`)).stderr).toContain('rcbc did not write');
  expect((await run(`${FIT} --no-figures`)).code).toBe(0);
  expect([read('out/layers.csv'), read('out/layers.png')]).toEqual(['mine', 'mine']);
});

test('a batch that the fit removes is no layer', async () => {
  const { run } = workspace({
    ...files,
    'x.csv': layersCsv((row, at) => (row >= 160 && at % 3 === 0 ? 6 : 0)),
  });
  const agreeing = async (flags) => {
    const { layers } = JSON.parse((await run(`${FIT}${flags} --layers --no-figures --json`)).stdout);
    return layers.flatMap(({ annotation }) => annotation?.name ?? []).sort();
  };
  expect(await Promise.all([agreeing('1'), agreeing('2 --batch day')])).toEqual([['day', 'sex'], ['sex']]);
});

test('ratings are fitted, with a warning that they have no layers', async () => {
  const { run, list } = workspace({ 'stars.csv': longTable(ratings(150, 200, 4000)) });
  const { code, stderr } = await run('fit stars.csv --long --layers --no-figures --no-stability -o out');
  expect([code, ofLayers(list('out'))]).toEqual([0, []]);
  expect(stderr).toContain('ratings, in which layers are not looked for');
});

test('a sparse table with too many entries to search is refused before its fit', async () => {
  const { run } = workspace({
    'x.mtx': '%%MatrixMarket matrix coordinate integer general\n30000 20000 2\n1 1 1\n2 2 3\n',
  });
  expect((await run('fit x.mtx --layers')).stderr).toContain(
    '--layers would fill in all 600,000,000 entries',
  );
});
