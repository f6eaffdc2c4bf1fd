import { expect, test } from 'vitest';
import { linesOf } from '../io/reading';
import { checkerboard, workspace } from './command';

const files = {
  'x.csv': checkerboard,
  'x.gct': `#1.3\n30\t12\t0\t0\n${checkerboard.replaceAll(',', '\t')}`,
  'sheet.csv': `sample,kind\n${linesOf(12, (at) => `s${at},k${at % 2}`)}`,
};

test.each([
  ['x.csv', undefined],
  ['x.gct --transpose', 'rows'],
  ['x.gct --samples rows', 'rows'],
  ['x.csv --annotations sheet.csv', 'columns'],
])('fit %s saves the samples as %s', async (line, samples) => {
  const { run, read } = workspace(files);
  expect((await run(`fit ${line} --no-figures --out out`)).code).toBe(0);
  expect(JSON.parse(read('out/result.json')).settings.fit.samples).toBe(samples);
});

test('--top says so when it keeps samples, and still keeps rows', async () => {
  const { stdout, stderr } = await workspace(files).run('fit x.csv --samples rows --top 9 --no-figures');
  expect([stdout, stderr]).toEqual([
    expect.stringContaining('Kept 9 of 30 rows'),
    expect.stringMatching(/most variable samples.*add --transpose/),
  ]);
});

test('an axis that was inferred is named, and --top is warned of if it is the rows', async () => {
  const { run } = workspace();
  await run('simulate --model counts --rows 300 --columns 30 --out x.csv');
  const fitWith = (flags) => run(`fit x.csv --transpose --top 25 --no-figures${flags}`);
  expect(await fitWith('')).toMatchObject({
    stdout: expect.stringContaining(
      'taken to be the rows. If they are the columns, fit with --samples columns.',
    ),
    stderr: expect.stringMatching(/seem to be the rows.*leave out --transpose/),
  });
  expect(JSON.stringify(await fitWith(' --samples columns'))).not.toMatch(/taken to be|--top/);
});
