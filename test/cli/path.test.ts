import { expect, test } from 'vitest';
import { checkerboard, column, workspace } from './command';

test('path writes the groups and the solution at each λ as tidy tables', async () => {
  const { run, read, list } = workspace({ 'x.csv': checkerboard });
  const { code, stdout } = await run('path x.csv --lambdas 1e9,0,5 --matrices');
  expect(code).toBe(0);
  expect(stdout).toMatch(/λ = 5: 3 × 2 groups, gap [\d.e-]+ \([\d.e-]+ of the objective\)/);
  expect(list('x-rcbc')).toEqual([
    '.rcbc-files',
    'path-columns.csv',
    'path-fitted.csv',
    'path-rows.csv',
    'path.csv',
  ]);
  const summary = read('x-rcbc/path.csv');
  expect(column(summary, 'lambda')).toEqual(['0', '5', '1000000000']);
  expect(summary).toMatch(/^lambda,.*,converged,gap\n/);
  const shares = column(summary, 'gap').map((gap, at) => gap / column(summary, 'objective')[at]);
  expect(shares.slice(1).map((share) => share > 0 && share <= 1e-4)).toEqual([true, true]);
  expect(column(summary, 'row_clusters')).toEqual(['30', '3', '1']);
  expect(column(read('x-rcbc/path-columns.csv'), 'cluster').slice(12, 24).join('')).toBe('121212121212');
  expect(read('x-rcbc/path-rows.csv')).toContain('\n5,g4,2\n');
  const cells = read('x-rcbc/path-fitted.csv');
  expect(column(cells, 'value')).toHaveLength(3 * 30 * 12);
  expect(cells).toContain(`\n0,g2,s1,${Number(column(checkerboard, 's1')[2])}\n`);
});

test('without --lambdas it chooses a grid', async () => {
  const { run, list } = workspace({ 'x.csv': checkerboard });
  const { path } = JSON.parse((await run('path x.csv --json --out grid')).stdout);
  expect([path[0].rowClusters, path.at(-1).rowClusters]).toEqual([30, 1]);
  expect(list('grid')).toEqual(['.rcbc-files', 'path-columns.csv', 'path-rows.csv', 'path.csv']);
});

test('a bad λ is refused before anything is read or written', async () => {
  const { run, list } = workspace();
  const { code, stderr } = await run('path absent.csv --lambdas 1,-1');
  expect([code, list()]).toEqual([1, []]);
  expect(stderr).toMatch(/--lambdas has -1/);
});
