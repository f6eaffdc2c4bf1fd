import { once } from 'node:events';
import { mkdirSync, rmSync, symlinkSync, watch } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { openResult, prepare, readDataset } from '../../src/io';
import { adjustedRandIndex } from '../../src/simulate';
import { fixture } from '../io/reading';
import { checkerboard, column, outcome, workspace } from './command';

const tables = [
  ...'blocks clusters columns counts fitted markers ordered outliers rows stability'
    .split(' ')
    .map((name) => `${name}.csv`),
  ...['row', 'column'].flatMap((axis) => [`${axis}-tree.csv`, `${axis}-tree.nwk`]),
  'methods.txt',
  'result.json',
  '.rcbc-files',
].sort();
const figures = [
  'heatmap.pdf',
  'heatmap.png',
  'heatmap.svg',
  'profiles.csv',
  'profiles.pdf',
  'profiles.svg',
  'report.html',
];
const cycle = (length, period) => Array.from({ length }, (_, at) => at % period);

describe('rcbc fit', () => {
  test('with only a file, finds the clusters and writes everything', async () => {
    const { run, list, read, contents } = workspace({ 'genes.csv.gz': gzipSync(checkerboard) });
    const { code, stdout, stderr } = await run('fit genes.csv.gz');
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(
      /Read 30 rows × 12 columns, none missing.*Found 3 row clusters \(10, 10, 10\).*genes-rcbc/s,
    );
    expect(list('genes-rcbc')).toEqual([...tables, ...figures].sort());
    expect(adjustedRandIndex(column(read('genes-rcbc/rows.csv'), 'cluster'), cycle(30, 3))).toBe(1);
    expect(adjustedRandIndex(column(read('genes-rcbc/columns.csv'), 'cluster'), cycle(12, 2))).toBe(1);
    expect(contents('genes-rcbc')['heatmap.png'].slice(0, 4)).toBe('\x89PNG');
    expect(read('genes-rcbc/heatmap.svg')).toContain('genes.csv.gz');
  });

  test('saves the settings with which the library repeats the run', async () => {
    const text = checkerboard.replace(/^g4,[^,]+/m, 'g4,-');
    const { run, read } = workspace();
    const flags =
      '--missing - --transpose --top 10 --scale rows --weights paper --lambda 5 --tau inf --method dykstra --no-refine';
    const { stdout } = await run(`fit - ${flags} --no-figures --out out --json`, text);
    expect(JSON.parse(stdout)).toMatchObject({
      rows: 10,
      columns: 30,
      lambda: 5,
      tau: 'Infinity',
      read: { missing: 1 },
    });

    const { settings, result } = await openResult(read('out/result.json'));
    expect(settings.fit).toEqual({
      weights: 'paper',
      lambda: 5,
      tau: Infinity,
      method: 'dykstra',
      refine: false,
    });
    const { dataset } = prepare((await readDataset(text, settings.read)).dataset, settings.prepare);
    expect(await bicluster(dataset.matrix, settings.fit)).toEqual(result);
  });

  test('normalises counts unasked, says so, and keeps the files in their units', async () => {
    const { run, read } = workspace();
    await run('simulate --model counts --rows 300 --columns 30 --out x.csv --truth truth.csv');
    const { stdout, stderr } = await run('fit x.csv --annotations truth.csv --out out');
    expect(stderr).toBe('');
    expect(stdout).toMatch(
      /Normalised \(log\): divided each column by its depth, took log2.*The columns have gaps/s,
    );
    const samples = read('out/columns.csv');
    expect(adjustedRandIndex(column(samples, 'cluster'), column(samples, 'truth'))).toBe(1);
    const total = (name) => sum(column(read(name), 'c1'), Number);
    expect(Math.abs(total('out/fitted.csv') / total('x.csv') - 1)).toBeLessThan(0.4);
    expect(read('out/heatmap.svg')).toContain('normalised (log)');
    await run('plot out --values original');
    expect(read('out/heatmap.svg')).not.toMatch(/normalised/i);
  });

  test('--normalize is obeyed, and --json says what was done', async () => {
    const { run } = workspace({ 'x.csv': checkerboard });
    const { stdout } = await run('fit x.csv --normalize row-levels --lambda 1 --no-figures --json');
    expect(JSON.parse(stdout).normalization).toEqual({ transform: 'row-levels', reason: '' });
  });

  test('takes a graph and annotations from files', async () => {
    const { run, read } = workspace({
      'x.csv': ',a,b\np,0,0\nq,1,1\nr,9,9\n',
      'edges.csv': 'from,to,weight\np,r,1\n',
      'kinds.csv': 'name,kind\nr,far\nq,near\np,near\n',
    });
    const line =
      'fit x.csv --row-edges edges.csv --annotations kinds.csv --lambda 100 --tau inf --no-figures -q -o out';
    expect(await run(line)).toMatchObject({ code: 0, stdout: '', stderr: '' });
    expect(column(read('out/fitted.csv'), 'a').map(Number)).toEqual(
      [4.5, 1, 4.5].map((mean) => expect.closeTo(mean, 1)),
    );
    expect(column(read('out/rows.csv'), 'kind')).toEqual(['near', 'near', 'far']);
  });

  test('runs on the GPU when asked', async () => {
    const { run } = workspace({ 'x.csv': checkerboard });
    const { stdout } = await run(
      'fit x.csv --weights paper --lambda 5 --method dykstra --max-iterations 1 --tolerance 0.1 --backend gpu --no-figures --json',
    );
    expect(JSON.parse(stdout)).toMatchObject({ backend: 'gpu', lambda: 5 });
  });

  test.each([
    ['fit absent.csv', 'absent.csv: no such file or directory'],
    ['fit bad.csv', 'bad.csv: Line 3, column 2 ("a"): "x" is not a number'],
    ['fit .', 'is a folder with no .mtx file'],
    ['fit', 'standard input: There is no table'],
    ['fit x.csv --lambda big', 'Give auto, cv or a number'],
    ['fit absent.csv --row-clusters 0', '--row-clusters is 0'],
    ['fit x.csv --top 0', '--top is 0, but must be'],
    ['fit x.csv --color-range 3,1', '--color-range is [3, 1], but must be'],
    ['fit x.csv --lamda 1', 'Did you mean --lambda?'],
    ['fit x.csv --out x.csv', 'is a file, not a folder'],
  ])('%s fails with a plain message, and writes nothing', async (line, message) => {
    const { run, list } = workspace({ 'x.csv': checkerboard, 'bad.csv': ',a\np,1\nq,x\nr,2\n' });
    const { code, stderr } = await run(line);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect([code, list()]).toEqual([1, ['bad.csv', 'x.csv']]);
  });
});

describe('what is already on disk', () => {
  test('an input is never overwritten, even through a link', async () => {
    const { run, read, path } = workspace({
      'fitted.csv': checkerboard,
      'x.csv': checkerboard,
      'rows.csv': 'name,k\ng1,a\n',
    });
    symlinkSync(path('fitted.csv'), path('link.csv'));
    for (const line of ['fit link.csv --out .', 'fit x.csv --annotations rows.csv --out .'])
      expect((await run(line)).stderr).toContain('is an input, and would be overwritten');
    expect([read('fitted.csv'), read('rows.csv')]).toEqual([checkerboard, 'name,k\ng1,a\n']);
  });

  test("the user's own files are replaced only with --force, and rcbc's own without", async () => {
    const own = { 'rows.csv': 'my,rows\n', 'methods.txt': 'My methods.\n' };
    const { run, read, write, path, contents } = workspace({ 'x.csv': checkerboard, ...own });
    const fit = 'fit x.csv --no-figures --no-stability --out .';
    const before = contents('.');
    expect((await run(fit)).stderr).toMatch(
      /would replace rows\.csv, methods\.txt, which rcbc did not write.*--force/,
    );
    expect(contents('.')).toEqual(before);

    expect([(await run(`${fit} --force`)).code, (await run(`${fit} --row-clusters 2`)).code]).toEqual([0, 0]);
    // As a folder of an earlier release is.
    rmSync(path('.rcbc-files'));
    expect((await run(fit)).code).toBe(0);
    write('columns.csv', `${read('columns.csv')}a note of mine\n`);
    write('heatmap.png', 'a photograph');
    expect((await run('fit x.csv --out .')).stderr).toContain('would replace heatmap.png, columns.csv,');
  });

  test.each([
    ['simulate --rows 9 --columns 9 --out', 'mine.csv', 'mine.csv'],
    ['path x.csv --lambdas 1 --out', '.', 'path.csv'],
  ])("%s keeps the user's file too, and replaces its own", async (line, out, name) => {
    const { run, read } = workspace({ 'x.csv': checkerboard, [name]: 'mine' });
    expect([(await run(`${line} ${out}`)).code, read(name)]).toEqual([1, 'mine']);
    expect([(await run(`${line} ${out} --force`)).code, (await run(`${line} ${out}`)).code]).toEqual([0, 0]);
  });

  test("a killed run's drafts are cleared, and those of a live one and of other programs are not", async () => {
    const kept = [`.rows.csv.${process.pid}.part`, '.film.mkv.99999999.part'];
    const { run, start, path, list, write } = workspace({ 'x.csv': checkerboard });
    mkdirSync(path('out'));
    const watcher = watch(path('out'));
    const child = start('fit x.csv --no-stability --width 3000 --height 3000 --out out');
    await once(watcher, 'change');
    watcher.close();
    child.kill('SIGKILL');
    await outcome(child);
    const drafts = () => list('out').filter((name) => name.endsWith('.part'));
    expect(drafts()).not.toEqual([]);
    for (const name of kept) write(`out/${name}`, 'x');
    await run('fit x.csv --no-figures --no-stability --out out');
    expect(drafts()).toEqual(kept.sort());
  });

  test('earlier outputs stay whole through a failure and through Ctrl-C', async () => {
    const { run, start, path, contents } = workspace({ 'x.csv': checkerboard });
    await run('fit x.csv --no-figures --out out');
    const before = contents('out');
    expect(Object.keys(before)).toEqual(tables);

    mkdirSync(path('blocked/heatmap.png'), { recursive: true });
    expect((await run('fit x.csv --out blocked')).stderr).toContain('not a plain file');
    expect((await run('fit x.csv --row-clusters 2 --annotations absent.csv --out out')).code).toBe(1);

    // The first draft appears while the figures are still to be drawn.
    const watcher = watch(path('out'));
    const child = start('fit x.csv --row-clusters 2 --width 3000 --height 3000 --out out');
    const ended = outcome(child);
    await once(watcher, 'change');
    watcher.close();
    child.kill('SIGINT');
    expect((await ended).signal).toBe('SIGINT');
    expect(contents('out')).toEqual(before);
  });
});

describe('rcbc plot', () => {
  test('redraws a result alone, and cuts it without touching it', async () => {
    const { run, read, list, contents } = workspace({ 'x.csv': checkerboard });
    await run('fit x.csv --no-figures --out out');
    const [before, saved] = [contents('out'), read('out/result.json')];

    expect((await run('plot out --title Redrawn')).code).toBe(0);
    expect(read('out/heatmap.svg')).toContain('Redrawn');
    expect(read('out/report.html')).toContain('Redrawn');
    expect(contents('out')).toMatchObject({
      ...before,
      '.rcbc-files': expect.stringContaining(before['.rcbc-files']),
    });

    const { stdout } = await run('plot out/result.json --row-clusters 2 --no-figures --json');
    expect(JSON.parse(stdout)).toMatchObject({ rowClusters: 2, columnClusters: 2 });
    expect(list('out/cut-2x2')).toEqual(tables);
    expect(new Set(column(read('out/cut-2x2/rows.csv'), 'cluster'))).toEqual(new Set(['1', '2']));
    expect(JSON.parse(read('out/cut-2x2/result.json')).settings.cuts).toEqual([{ rowClusters: 2 }]);

    expect((await run('plot out --row-clusters 2 --out out')).stderr).toContain('is an input');
    expect(read('out/result.json')).toBe(saved);
  });

  test('draws format version 1 with its names as text, and refuses a newer one', async () => {
    const saved = fixture('result-v1.json').toString();
    const { run, read } = workspace({
      'old.json': saved,
      'new.json': saved.replace('"formatVersion": 1', '"formatVersion": 4'),
    });
    expect((await run('plot old.json')).code).toBe(0);
    expect(read('heatmap.svg')).toContain('script');
    expect(read('heatmap.svg')).not.toContain('<script');
    expect(await run('plot new.json')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Update rcbc'),
    });
  });
});
