import { statSync } from 'node:fs';
import { mean, range } from 'd3-array';
import { expect, test } from 'vitest';
import { longTable, matrixMarket, ratings, trueRating } from '../io/rated';
import { checkerboard, column, workspace } from './command';

const lines = ratings(150, 200, 4000);
const numberIn = (name) => Number(name.slice(1));

test('ratings keep their tables, are described as what they are, and have a short set', async () => {
  const { run, list, read, path } = workspace({ 'stars.csv': longTable(lines) });
  const [whole, short] = await Promise.all([
    run('fit stars.csv --long --no-figures --no-stability --json'),
    run('fit stars.csv --long --no-figures --no-stability --no-matrices --out short'),
  ]);
  const { heldOut, methods, rowClusters, columnClusters } = JSON.parse(whole.stdout);
  expect([rowClusters, columnClusters]).toEqual([2, 2]);
  for (const text of [methods, short.stdout]) {
    expect(text).toContain('removed shrunk row and column levels');
    expect(text).toContain(
      `estimated at ${heldOut.error.toPrecision(4)} with the fit's clusters and ${heldOut.levelsError.toPrecision(4)} with the levels alone`,
    );
  }
  expect(methods).toMatch(
    /block model .* started from a convex clustering path .* held-out entries were predicted/,
  );
  expect(list('stars-rcbc').filter((name) => !list('short').includes(name))).toEqual([
    'fitted.csv',
    'ordered-normalized.csv',
    'ordered.csv',
  ]);
  expect(short.stdout).toContain('written in long form');
  expect(new Set(column(read('short/counts.csv'), 'criterion'))).toEqual(new Set(['held-out']));

  await run('plot short --matrices --no-figures --no-stability --out plain');
  expect(read('plain/fitted.csv')).toBe(read('stars-rcbc/fitted.csv'));
  expect(JSON.parse(read('plain/result.json'))).toMatchObject({ formatVersion: 1, result: { heldOut } });
  expect(statSync(path('short/result.json')).size).toBeLessThan(statSync(path('plain/result.json')).size / 5);
});

test('predict gives pairs, best unseen columns, and both for new rows', async () => {
  const pairs = range(100).map((at) => [at, (7 * at + (at >> 1)) % 200]);
  const { run, read } = workspace({
    'stars.csv': longTable(lines),
    'pairs.csv': `user,film\n${pairs.map(([user, film]) => `u${user},f${film}\n`).join('')}`,
    'new.csv': longTable(range(12).map((film) => [1001, film, Math.round(trueRating(1001, film))])),
  });
  await run('fit stars.csv --long --no-figures --no-stability --out fit');
  const [, best, newcomer, strangers] = await Promise.all([
    run('predict fit pairs.csv --out predicted.csv'),
    run('predict fit --best 500 --rows u0'),
    run('predict fit --best 5 --new new.csv --json'),
    run('predict fit - --new new.csv', 'u1001,f21\nnobody,f1\nu0,nothing\n'),
  ]);
  const predicted = column(read('predicted.csv'), 'predicted');
  expect(predicted).toHaveLength(100);
  expect(mean(pairs, (pair, at) => Math.abs(predicted[at] - trueRating(...pair)))).toBeLessThan(0.25);

  const seen = new Set(lines.flatMap(([user, film]) => (user === 0 ? film : [])));
  const [listed, values] = [
    column(best.stdout, 'column').map(numberIn),
    column(best.stdout, 'predicted').map(Number),
  ];
  expect(new Set(listed)).toEqual(new Set(lines.map(([, film]) => film).filter((film) => !seen.has(film))));
  expect(values).toEqual(values.toSorted((a, b) => b - a));

  const offered = JSON.parse(newcomer.stdout).predictions.map(({ row, column, rank }) => [
    row,
    rank,
    numberIn(column) % 2,
    numberIn(column) >= 12,
  ]);
  expect(offered).toEqual(range(5).map((at) => ['u1001', at + 1, 1, true]));
  expect(column(strangers.stdout, 'unknown')).toEqual(['', 'row', 'column']);
  column(strangers.stdout, 'predicted').forEach((value, at) => {
    expect(Math.abs(value - [trueRating(1001, 21), 3, 3][at])).toBeLessThan(0.4);
  });
  expect(strangers.stderr).toContain('does not know the row in 1 of 3 pairs');

  for (const [line, input, message] of [
    ['predict fit', '', 'either a table of pairs, or --best'],
    ['predict fit --best 2 --rows nobody', '', 'There is no row "nobody"'],
    ['predict fit -', 'u1,f1\nu2\n', 'Line 2 should name a row and a column'],
    ['predict fit -', 'f1,u1\nf2,u2\n', 'No pair names a row or a column of the fit'],
  ])
    expect(await run(line, input)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});

test("predict speaks in the file's axes and units, also of a full table", async () => {
  const table = checkerboard.replace(/(?<=,)-?[\d.]+/g, (value) => String(2 ** (Number(value) / 5 + 5)));
  const { run } = workspace({ 'table.csv': table });
  await run('fit table.csv --transpose --log --no-figures --no-stability --out fit');
  const { stdout } = await run('predict fit -', 'g2,s1\n');
  expect(Math.log2(Number(column(stdout, 'predicted')))).toBeCloseTo(30 / 5 + 5, 0);
});

test('a table that could never be filled in is fitted, drawn, cut and predicted', async () => {
  const { run, list, read } = workspace({ 'vast.mtx': matrixMarket(lines, 33_000, 33_000) });
  expect((await run('inspect vast.mtx')).stderr).toContain('give --absent missing');
  expect((await run('fit vast.mtx --absent missing --matrices')).stderr).toContain(
    '--matrices would fill in all 1,089,000,000',
  );
  const { code, stdout } = await run('fit vast.mtx --absent missing --fit fitted --out fit');
  expect([code, list('fit').includes('fitted.csv')]).toEqual([0, false]);
  expect(stdout).toContain('large, so they are written in long form');
  expect(column(read('fit/entries.csv'), 'value')).toHaveLength(lines.length);
  const [cut, predicted] = await Promise.all([
    run('plot fit --row-clusters 1 --no-figures --json'),
    run('predict fit -', '1,1\n'),
  ]);
  expect(JSON.parse(cut.stdout)).toMatchObject({ rows: 33_000, rowClusters: 1 });
  expect(Number(column(predicted.stdout, 'predicted'))).toBeCloseTo(trueRating(0, 0), 0);
});
