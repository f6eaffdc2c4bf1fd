import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { openResult } from '../../src/io';
import { adjustedRandIndex } from '../../src/simulate';
import { checkerboard, workspace } from './command';

// Rows are named 30 down to 1, and the columns by three formulas in turn.
const awkward = checkerboard
  .replace(/^g(\d+)/gm, (_, row) => 30 - row)
  .replace(/^gene.*/, `id,${range(12).map((at) => ['=a', '+b', '@c'][at % 3])}`);

test.each(['', ' --normalize row-levels --axes rows --tau 2'])(
  'the edges of fit%s give its solution again, by the flags that it prints',
  async (flags) => {
    const { run, read } = workspace({ 'x.csv': awkward });
    const { stdout } = await run(`fit x.csv${flags} --return-weights --no-figures --out out`);
    const first = (await openResult(read('out/result.json'))).result;
    // Into the folder that holds the edges, which are now only read.
    const again = await run(`fit x.csv ${/fit it with: (.*)/.exec(stdout)[1]} --no-figures --out out`);
    expect(again.code).toBe(0);
    const { result, settings } = await openResult(read('out/result.json'));

    expect(settings.fit.weights).toEqual(first.weights);
    expect(result).toMatchObject({ lambda: first.lambda, tau: first.tau, solved: true });
    expect(adjustedRandIndex(result, first)).toBe(1);
    expect([...result.fitted.data]).toEqual(
      Array.from(first.fitted.data, (value) => expect.closeTo(value, 2)),
    );
  },
);

test('only the fit is said to be the solution, and a cut says which U it draws', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  const { stdout } = await run('fit x.csv --no-figures --out out');
  expect(stdout).toContain('The clusters are exactly the fused groups');

  const cut = await run('plot out --lambda 1e9 --fit fitted --no-subtitle --out cut');
  expect(cut.stdout).toMatch(/cut at λ = 1e9\..*need not be the fused groups/s);
  const [, lambda] = /Convex fit: (λ = [\d.]+)/.exec(stdout);
  expect(cut.stderr).toContain(`still the one at ${lambda}.`);
  expect(read('cut/heatmap.svg')).toContain(`Convex fit at ${lambda}<`);

  expect((await run('plot out --lambda 0 --no-figures')).stdout).toContain('heights are estimates');
  expect(JSON.parse((await run('plot out --row-clusters 2 --no-figures --json')).stdout)).toMatchObject({
    solved: false,
    pathSolvedFrom: JSON.parse(read('out/result.json')).result.lambda,
    samples: 'columns',
  });
});

test('the summary, its JSON, the methods paragraph and the saved result give the gap', async () => {
  const { run, read } = workspace({ 'x.csv': checkerboard });
  expect((await run('fit x.csv --no-figures')).stdout).toMatch(
    /Its gap, .*, is [\d.e-]+ \([\d.e-]+ of the objective\)\./,
  );
  const { gap, objective, methods } = JSON.parse((await run('fit x.csv --no-figures --json')).stdout);
  expect(gap).toBeGreaterThan(0);
  expect(gap).toBeLessThanOrEqual(1e-4 * objective);
  expect(methods).toContain('with a duality gap of at most');
  expect(JSON.parse(read('x-rcbc/result.json')).result.gap).toBe(gap);
});
