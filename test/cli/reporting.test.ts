// What the command gives for a write-up or a script.
import { range } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import { expect, test } from 'vitest';
import { saveResult } from '../../src/io';
import { adjustedRandIndex } from '../../src/simulate';
import { fixture, linesOf } from '../io/reading';
import { structureOf, withFlat } from '../plot/analyses';
import { checkerboard, column, workspace } from './command';

test('a small fit gets its stability and its methods unasked, and a cut gets its own', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  const { stdout, stderr } = await run('fit x.csv --no-figures -o out');
  expect(stdout).toContain('Stability of the column clusters, estimated from 10 resamples: 1.00, 1.00 (');
  expect(stdout).toMatch(/row clusters was held. Left to choose, .* same number in 10 of 10 resamples/);
  // One draw kept a single one of the two column clusters.
  expect(stdout).toMatch(/column clusters was held. Left to choose, .* same number in 9 of 9 resamples/);
  expect([stdout.includes('By count'), stderr]).toEqual([false, '']);
  expect(column(read('out/stability.csv'), 'axis')).toEqual(['row', 'row', 'row', 'column', 'column']);
  expect(read('out/methods.txt')).toMatch(/^The data were read from x.csv\..*10 bootstrap resamples.*\.\n$/);

  await run('plot out --no-figures -o again');
  for (const name of ['methods.txt', 'stability.csv'])
    expect(read(`again/${name}`)).toBe(read(`out/${name}`));

  await run('plot out --row-clusters 2 --resamples 3 --no-figures -o two');
  expect(column(read('two/stability.csv'), 'cluster')).toEqual(['1', '2', '1', '2']);
  expect(read('two/methods.txt')).toMatch(/cut into 2 row clusters.*3 bootstrap resamples/);
});

test('a redrawing keeps the stability that was saved, unless the flags or a cut ask for another', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  await run('fit x.csv --resamples 2 --consensus rows --no-figures -o out');
  const resamplesOf = async (flags) =>
    JSON.parse((await run(`plot out ${flags} --no-figures --json -o other`)).stdout).stability?.resamples;
  await run('plot out');
  const { methods, stability } = JSON.parse(/id="rcbc-data">(.*)<\/script>/.exec(read('out/report.html'))[1]);
  expect([`${methods}\n`, stability.resamples]).toEqual([read('out/methods.txt'), 2]);
  expect(await resamplesOf('--resamples 1')).toBe(1);
  expect(await resamplesOf('--no-stability')).toBeUndefined();
});

test('a long matrix, or another fit than the default, gets it only on request', async () => {
  const long = `id,a,b,c,d,e,f\n${linesOf(1001, (row) => `g${row},${range(6).map((at) => 9 * ((row + at) % 2) + Math.sin(row * 7 + at * at))}`)}`;
  const { run, list } = workspace({ 'x.csv': checkerboard, 'long.csv': long });
  for (const flags of ['long.csv', 'x.csv --no-refine', 'x.csv --lambda 1']) {
    expect((await run(`fit ${flags} --no-figures -o out`)).stdout).toContain('add --stability');
    expect(list('out')).not.toContain('stability.csv');
  }
  expect((await run('fit x.csv --no-stability --no-figures -o out')).stdout).not.toMatch(/stability/i);
  await run('plot out --stability --no-figures');
  expect(list('out')).toContain('stability.csv');
});

test('slices of a cloud are warned of', async () => {
  const normal = randomNormal.source(randomLcg(1))();
  const { run } = workspace({ 'x.csv': linesOf(80, () => range(8).map(() => normal().toFixed(3))) });
  const { stderr } = await run('fit x.csv --axes rows --row-clusters 5 --no-figures');
  expect(stderr).toMatch(/warning: Row clusters [\d, ]+ dissolve when the rows are resampled/);
});

test.each([
  ['fit x.csv --resamples 0', '--resamples is 0, but must be a whole number'],
  ['fit x.csv --resamples 5 --no-stability', '--resamples has no effect with --no-stability'],
  ['fit x.csv --consensus rows --no-stability', '--consensus has no effect with --no-stability'],
  ['plot old.json --stability -o out', 'from an earlier release'],
])('%s is refused', async (line, message) => {
  const { run } = workspace({ 'x.csv': checkerboard, 'old.json': fixture('result-v1.json') });
  expect(await run(line)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});

test('each annotation of classes is set against the clusters, with its text kept as text', async () => {
  const sheet = `sample,arm,site,age\n${linesOf(12, (at) => `s${at},${at % 2 ? '=drug' : 'none'},${at < 4 ? 'a' : 'b'},${30 + at}`)}`;
  const { run, read } = workspace({ 'x.csv': checkerboard, 'sheet.csv': sheet });
  const { stdout } = await run('fit x.csv --annotations sheet.csv --no-stability --no-figures -o out');
  expect(stdout).toMatch(/Agreement of the column clusters .*: "arm" 1.00, "site" -0.09\./);
  const [even, odd] = column(read('out/columns.csv'), 'cluster')[0] === '1' ? ['6,0', '0,6'] : ['0,6', '6,0'];
  expect(read('out/cross-tables.csv').split('\n')).toEqual([
    'axis,annotation,value,cluster_1,cluster_2',
    `column,arm,"'=drug",${odd}`,
    `column,arm,none,${even}`,
    'column,site,a,2,2',
    'column,site,b,4,4',
    '',
  ]);
});

test("--labels adds every item to the JSON, counted from 0 and in the input's order", async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  const flags = 'x.csv --no-stability --no-figures -o out';
  expect(JSON.parse((await run(`fit ${flags} --json`)).stdout)).not.toHaveProperty('rowLabels');
  const fit = JSON.parse((await run(`fit ${flags} --labels`)).stdout);
  expect(fit.columnNames).toEqual(range(12).map((at) => `s${at}`));
  expect(
    adjustedRandIndex(
      fit.rowLabels,
      range(30).map((row) => row % 3),
    ),
  ).toBe(1);
  expect(fit.columnLabels.map((label) => String(label + 1))).toEqual(
    column(read('out/columns.csv'), 'cluster'),
  );
  expect(fit.rowOrder.map((row) => fit.rowNames[row])).toEqual(column(read('out/ordered.csv'), ''));
});

test('a marker that is higher only once depths are removed has a note, and the summary says so', async () => {
  // The even samples are 8 times as deep, so a gene that is halved in them still has more reads there.
  const reads = (row, at) =>
    Math.round((100 + row) * (at % 2 ? 1 : row < 8 ? 4 : 8) * (1 + Math.sin(row * 7 + at * at) / 20));
  const { run, read } = workspace({
    'x.csv': `id,${range(10).map((at) => `s${at}`)}\n${linesOf(40, (row) => `g${row},${range(10).map((at) => reads(row, at))}`)}`,
  });
  const { stdout } = await run('fit x.csv --normalize log --no-stability --no-figures -o out');
  expect(stdout).toContain('The column "note" of markers.csv says why');
  expect(read('out/markers.csv')).toMatch(/^axis,.*,inside,outside,note\n/);
  expect(read('out/markers.csv')).toMatch(/^column,\d,up,\d+,g0,.*Higher only once the columns' /m);
});

test('--consensus writes a matrix with names, which stays out of the JSON and the report', async () => {
  const { run, read, list } = workspace({ 'x.csv': checkerboard.replace('s0', '=s0') });
  const { stdout } = await run('fit x.csv --consensus samples --resamples 20 --json -o out');
  const [header, first] = read('out/column-consensus.csv').split('\n');
  expect(header).toBe(`,"'=s0",${range(1, 12).map((at) => `s${at}`)}`);
  expect(first).toBe(`"'=s0",${range(12).map((at) => 1 - (at % 2))}`);
  expect(Object.keys(JSON.parse(stdout).stability).sort()).toEqual([
    'columns',
    'counts',
    'resamples',
    'rows',
  ]);
  expect([
    list('out').includes('row-consensus.csv'),
    read('out/report.html').includes('"consensus"'),
  ]).toEqual([false, false]);
  const { stderr } = await run('fit x.csv --axes rows --consensus columns --no-figures -o out');
  expect(stderr).toMatch(/no consensus matrix.*from an earlier run: .*column-consensus\.csv/s);
});

test('the summary names flat clusters, shapes, other counts and both τ, and a cut drops what is not of it', async () => {
  const analysis = withFlat();
  const divisible = [{ cluster: 2, parts: 4 }];
  const alternatives = [
    { count: 2, kind: 'gaps', separation: 9.04 },
    { count: 6, kind: 'continuum', separation: 3 },
  ];
  Object.assign(analysis.result, {
    pilotTau: 0.7,
    rowStructure: structureOf(3, { alternatives, divisible }),
    columnStructure: structureOf(2, { kind: 'continuum', shape: 'gradient' }),
  });
  const { run } = workspace({ 'result.json': [...saveResult(analysis)].join('') });
  const plot = async (flags = '') => (await run(`plot result.json --no-figures -o out${flags}`)).stdout;
  const said = await plot();
  for (const words of [
    'between the column clusters: row cluster 2 (800 rows).',
    'The columns form a gradient',
    'row clusters: 2 (gaps of 9 standard deviations) and 6 (no clear gaps).',
    'gaps inside row cluster 3 (4 parts).',
    "chosen with the pilot's τ = 0.7. The solve and the biclusters' values have τ = 1.5.",
  ])
    expect(said).toContain(words);
  expect(JSON.parse(await plot(' --json'))).toMatchObject({
    pilotTau: 0.7,
    flat: { rows: [1], columns: [] },
    rowStructure: { alternatives, divisible },
    methods: expect.stringContaining('form a gradient'),
  });
  expect(await plot(' --column-clusters 3')).toContain('gaps inside');
  expect(await plot(' --row-clusters 2')).not.toMatch(/gaps inside|2 \(gaps/);
  expect(JSON.parse(await plot(' --row-clusters 2 --json')).rowStructure).not.toHaveProperty('divisible');
});
