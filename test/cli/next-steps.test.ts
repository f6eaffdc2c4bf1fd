// What an analyst does after a first fit, and what a reader needs to repeat it.
import { range, variance } from 'd3-array';
import { expect, test } from 'vitest';
import { batchFlags, cutFlags, fitFlags } from '../../src/cli/flags/fit';
import { prepareFlags, readFlags } from '../../src/cli/flags/input';
import { describeMethods, openResult, readDataset, saveResult } from '../../src/io';
import { checkerboard, column, workspace } from './command';

const QUICK = '--no-figures --no-stability';
const sheet = `sample,lineage,donor\n${range(12)
  .map((at) => `s${at},${at < 8 ? 'B' : 'T'},d${at % 3}`)
  .join('\n')}`;

test('--keep-columns takes a value from a sheet, even a piped one, and the rows are ranked within those samples', async () => {
  // The first ten rows vary most overall, but only between the lineages.
  const values = range(20).map((row) =>
    range(12).map((at) => (row < 10 ? 100 * +(at < 8) : 0) + row * Math.sin(row + 2 * at)),
  );
  const text = [
    ['gene', ...range(12).map((at) => `s${at}`)],
    ...values.map((cells, row) => [`g${row}`, ...cells]),
  ].join('\n');
  const { run, read } = workspace({ 'x.csv': text, 'sheet.csv': sheet });
  await run(`fit x.csv --annotations - --keep-columns lineage=B --top 5 ${QUICK} --out b`, sheet);
  const spread = (row) => variance(values[row].slice(0, 8));
  const top = range(20)
    .sort((a, b) => spread(b) - spread(a))
    .slice(0, 5)
    .sort((a, b) => a - b);
  expect(column(read('b/rows.csv'), 'name')).toEqual(top.map((row) => `g${row}`));
  expect(column(read('b/columns.csv'), 'lineage')).toEqual(Array(8).fill('B'));

  const turned = await run(
    'inspect x.csv --transpose --row-annotations sheet.csv --keep-columns lineage=T --json',
  );
  expect(JSON.parse(turned.stdout)).toMatchObject({ rows: 4, columns: 20 });
  expect((await run('inspect x.csv --annotations sheet.csv --keep-columns lineage=X')).stderr).toContain(
    'The values of "lineage" are "B", "T"',
  );
});

test("a table's own annotation chooses columns too, but a name with = in it comes first", async () => {
  const kept = async (text, choice) =>
    (await readDataset(text, { keepColumns: [choice] })).dataset.columnNames;
  expect(await kept('gene,a,b,c\nkind,x,y,x\np,1,2,3\nq,4,5,6\nr,7,8,9\n', 'kind=x')).toEqual(['a', 'c']);
  expect(await kept('gene,dose=1,dose=2,other\np,1,2,3\nq,4,5,6\n', 'dose=*')).toEqual(['dose=1', 'dose=2']);
});

test('labels with no room are named in a warning, with or without a subtitle', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  const names = range(25).map((row) => `g${row}`);
  const { stderr } = await run(
    `fit x.csv --no-stability --label-rows ${names} --height 300 --no-subtitle --out out`,
  );
  const svg = read('out/heatmap.svg');
  expect(stderr).toMatch(/room for \d+ of 25 row names.*--height/);
  expect(names.filter((name) => svg.includes(`>${name}<`) === stderr.includes(`"${name}"`))).toEqual([]);
});

test('cross-validation takes its candidates, writes its curve, and says when that is flat or ends too soon', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  const validate = (lambdas) =>
    run(
      `fit x.csv --weights paper --no-refine --lambda cv --folds 3 --lambdas ${lambdas} ${QUICK} --json --out out`,
    );
  const { lambda, warnings } = JSON.parse((await validate('0,3,1e9,3')).stdout);
  expect([lambda, column(read('out/validation.csv'), 'lambda')]).toEqual([3, ['0', '3', '1000000000']]);
  expect(warnings.join()).not.toMatch(/flat|beyond/);
  // Nothing fuses at any of these.
  expect((await validate('0,1e-9,1e-8')).stderr).toContain('The cross-validation curve is flat');
  expect((await validate('0,3')).stderr).toContain('least at the largest λ that was given, 3');
  expect((await run('fit x.csv --lambdas 1,2')).stderr).toContain('applies only with');
});

test('the flags in the methods paragraph give the result again', async () => {
  const { run, read } = workspace({
    'x.csv': checkerboard.replaceAll(',', ';').replace(/^g4;[^;]+/m, 'g4;-'),
    'sheet.csv': sheet,
  });
  const flags =
    '--missing - --drop-rows g1,g2 --keep-columns lineage=B --annotations sheet.csv --batch donor --top 20 --tau 1.23456 --row-clusters 2 --no-refine --seed 3';
  await run(`fit x.csv ${flags} ${QUICK} --out first`);
  const [, told] = /as flags of rcbc fit, were: (.*) \(all others/.exec(read('first/methods.txt'));
  expect((await run(`fit x.csv ${told} ${QUICK} --out again`)).code).toBe(0);
  const [first, again] = await Promise.all(
    ['first', 'again'].map((folder) => openResult(read(`${folder}/result.json`))),
  );
  expect([again.dataset, again.result]).toEqual([first.dataset, first.result]);
});

/** For each flag, a value and how the paragraph must spell it. Null for one that changes no result. */
const SPELLINGS = {
  read: {
    separator: ['\t', '--separator tab'],
    decimal: [',', '--decimal ,'],
    encoding: ['gbk', '--encoding gbk'],
    skip: [2, '--skip 2'],
    header: [false, '--no-header'],
    rowNames: ['gene id', '--row-names "gene id"'],
    exclude: [['a', 3], '--exclude a,3'],
    include: [['2-'], '--include 2-'],
    keepColumns: [['/a,b/i', 'c'], '--keep-columns /a,b/i --keep-columns c'],
    keepRows: [range(40).map(String), '--keep-rows (the 40 in result.json)'],
    dropRows: [['MT-*'], '--drop-rows "MT-*"'],
    matrix: ['counts', '--matrix counts'],
    missing: [['-', '-99,9'], '--missing - --missing -99,9'],
    sheet: [2, '--sheet 2'],
    long: [['a', 'b', 'c'], '--long-columns a,b,c'],
    repeats: ['sum', '--repeats sum'],
    absent: ['zero', '--absent zero'],
    maxCells: null,
  },
  prepare: {
    transpose: [true, '--transpose'],
    minRowEntries: [3, '--min-row-entries 3'],
    minColumnEntries: [4, '--min-column-entries 4'],
    log: [true, '--log'],
    top: [9, '--top 9'],
    topBy: ['mad', '--top-by mad'],
    scale: ['rows', '--scale rows'],
  },
  fit: {
    rowClusters: [2, '--row-clusters 2'],
    columnClusters: [3, '--column-clusters 3'],
    normalize: ['sqrt', '--normalize sqrt'],
    missingMeans: ['low', '--missing-means low'],
    keepDepths: [false, '--no-keep-depths'],
    axes: ['both', '--axes both'],
    samples: ['rows', '--samples rows'],
    lambda: ['cv', '--lambda cv'],
    lambdas: [[0.123456, 2], '--lambdas 0.123456,2'],
    tau: [Infinity, '--tau inf'],
    preset: ['paper', '--preset paper'],
    method: ['joint', '--method joint'],
    refine: [false, '--no-refine'],
    weights: ['paper', '--weights paper'],
    rowNeighbors: [4, '--row-neighbors 4'],
    columnNeighbors: [5, '--column-neighbors 5'],
    xi: [0.123456, '--xi 0.123456'],
    delta: [2, '--delta 2'],
    folds: [3, '--folds 3'],
    validation: ['robust', '--validation robust'],
    backend: ['gpu', '--backend gpu'],
    tolerance: [1e-7, '--tolerance 1e-7'],
    maxIterations: [77, '--max-iterations 77'],
    seed: [8, '--seed 8'],
    threads: null,
    returnWeights: null,
  },
};

test('the methods paragraph has every flag that changes a result, and the version that made it', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard, 'edges.csv': 'from,to,weight\ng0,g1,1\n' });
  await run(`fit x.csv --row-edges edges.csv --lambda 1 ${QUICK} --out out`);
  const saved = await openResult(read('out/result.json'));
  expect(saved.result.version).toBe((await run('--version')).stdout.trim());

  const names = (...groups) => groups.map((group) => Object.keys(group).sort());
  expect(names(...Object.values(SPELLINGS))).toEqual(names(readFlags, prepareFlags, fitFlags));
  expect(names(batchFlags, cutFlags)).toEqual([['batch'], ['columnClusters', 'lambda', 'rowClusters']]);
  const given = Object.entries(SPELLINGS).map(([part, flags]) => [
    part,
    Object.entries(flags).filter(([, spelling]) => spelling),
  ]);
  const text = describeMethods({
    ...saved,
    result: { ...saved.result, version: '7.8.9' },
    settings: {
      ...saved.settings,
      ...Object.fromEntries(
        given.map(([part, flags]) => [
          part,
          Object.fromEntries(flags.map(([name, [value]]) => [name, value])),
        ]),
      ),
      batch: 'donor',
      cuts: [{ lambda: 0.987654 }, { rowClusters: 4, columnClusters: 5 }],
    },
  });
  const spellings = given.flatMap(([, flags]) => flags.map(([, [, spelling]]) => spelling));
  const others = [
    '--batch donor',
    '--row-edges edges.csv',
    'rcbc 7.8.9,',
    'cut at λ = 0.987654, then into 4 row clusters and into 5 column clusters,',
  ];
  expect([...spellings, ...others].filter((words) => !text.includes(` ${words} `))).toEqual([]);
});

test('a cut keeps its fit, packed too, and a damaged one is refused by name', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  await run(`fit x.csv ${QUICK} --out out`);
  await run(`plot out --row-clusters 2 ${QUICK} --out two`);
  await run(`plot two --column-clusters 1 ${QUICK} --out one`);
  const [fit, cut] = await Promise.all(
    ['out', 'one'].map((folder) => openResult(read(`${folder}/result.json`))),
  );
  expect(cut.origin).toEqual(fit.result);
  const packed = await openResult([...saveResult(cut, { packed: true })].join(''));
  expect(packed.origin.blocks).toEqual(fit.result.blocks);
  const damaged = [...saveResult({ ...cut, origin: { ...cut.origin, rowLabels: [0] } })].join('');
  await expect(openResult(damaged)).rejects.toThrow('origin.rowLabels');
});

test("new samples are read with the fit's column of names, or without it where they have none such", async () => {
  const lines = checkerboard.trim().split('\n');
  const withIds = lines.map((line, at) => `${at ? `ID${at}` : 'id'},${line}`).join('\n');
  const { run } = workspace({ 'x.csv': withIds });
  await run(`fit x.csv --row-names gene ${QUICK} --out out`);
  const [alike, other] = [
    await run('assign out x.csv'),
    await run('assign out -', checkerboard.replace('gene', 'symbol')),
  ];
  expect([alike.stderr, other.stderr]).toEqual([
    expect.not.stringContaining('warning'),
    expect.stringContaining("without the fit's --row-names"),
  ]);
  expect([column(alike.stdout, 'name').length, other.stdout]).toEqual([12, alike.stdout]);
});
