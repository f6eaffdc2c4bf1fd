// The files beside the matrix: sheets, pairs, and what the user keeps where results go.
import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkerboard, column, workspace } from './command';

const QUICK = '--no-figures --no-stability';

test("a result.json with no list beside it does not make the user's tables rcbc's own", async () => {
  const { run, read, write, path } = workspace({ 'x.csv': checkerboard });
  await run(`fit x.csv ${QUICK} --out out`);
  write('result.json', read('out/result.json'));
  write('markers.csv', 'gene,cell type\nCD3E,T\n');
  write('fitted.csv', ',a,b\nx,1,2\n');
  expect((await run(`fit x.csv ${QUICK} --out .`)).stderr).toContain(
    'would replace fitted.csv, markers.csv,',
  );

  rmSync(path('out/.rcbc-files'));
  write('out/counts.csv', ',a,b\nx,1,2\n');
  expect((await run(`fit x.csv ${QUICK} --out out`)).stderr).toContain('would replace out/counts.csv, which');
});

test('a sheet that cannot be read is named alone, and before the matrix is read', async () => {
  const { run } = workspace({ 'x.csv': checkerboard, 'names.csv': 's0\ns1\n' });
  for (const flags of ['', ' --keep-columns lineage=B'])
    expect(await run(`inspect x.csv --annotations names.csv${flags}`)).toMatchObject({
      stdout: '',
      stderr: expect.stringMatching(/^error: names\.csv: Annotations need a column of names/),
    });
});

test('pairs may have the numbered lines of R or pandas, and an encoding', async () => {
  const { run } = workspace({ 'x.csv': checkerboard.replace('\ng1,', '\nа1,') });
  await run(`fit x.csv ${QUICK} --out out`);
  const [plain, ...others] = await Promise.all([
    run('predict out -', 'а1,s2\ng2,s3\n'),
    run('predict out -', '"","gene","sample"\n"1","а1","s2"\n"2","g2","s3"\n'),
    run('predict out -', ',gene,sample,value\n0,а1,s2,20\n1,g2,s3,30\n'),
    // 0xE0 is а in this encoding, and à in the one that would be guessed.
    run('predict out - --encoding windows-1251', Buffer.from('\xe01,s2\ng2,s3\n', 'latin1')),
  ]);
  expect(column(plain.stdout, 'predicted').map(Math.round)).toEqual([20, 30]);
  expect(others.map(({ stdout }) => stdout)).toEqual(Array(3).fill(plain.stdout));
  expect(others[0].stderr).toContain('Row names: "gene". Column names: "sample".');
});

test("the user's validation.csv stands in the way only of a fit that writes one", async () => {
  const { run, read } = workspace({ 'validation.csv': checkerboard });
  expect(await run(`fit validation.csv ${QUICK} --out .`)).toMatchObject({ code: 0, stderr: '' });
  expect((await run(`fit - --preset paper ${QUICK} --out .`)).stderr).toContain(
    'would replace validation.csv',
  );
  expect(read('validation.csv')).toBe(checkerboard);
});

test('--best says why it lists nothing for a table with no missing entry', async () => {
  const { run } = workspace({ 'x.csv': checkerboard });
  await run(`fit x.csv ${QUICK} --out out`);
  expect(await run('predict out --best 2')).toMatchObject({
    stdout: 'row,column,predicted,rank\n',
    stderr: expect.stringContaining('no unseen column'),
  });
});
