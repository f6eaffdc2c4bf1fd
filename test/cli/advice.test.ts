// Each flag that a message advises is taken from the message, and given back.
import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { fixture, linesOf } from '../io/reading';
import { workspace } from './command';

const value = (row, column) => 1 + ((7 * row + 3 * column) % 11) / 4;
const cells = (row) => range(6).map((column) => value(row, column));
const tableOf = (line = cells, more = '') =>
  `gene,a,b,c,d,e,f${more}\n${linesOf(12, (row) => `g${row},${line(row)}`)}`;
const withCell = (text) => tableOf((row) => (row === 4 ? cells(row).with(2, text) : cells(row)));
const keyed = (header, rest) =>
  `${header}\n${linesOf(24, (at) => `m${at % 6},t${Math.floor(at / 6)},${rest(at)}`)}`;
const VAST = '%%MatrixMarket matrix coordinate real general\n3000000 200 1\n1 1 5\n';

test.each([
  ['a word for a gap', withCell('n.d.'), [12, 6, 1]],
  ['an infinity', withCell('-Inf'), [12, 6, 1]],
  [
    'a column that is half labels',
    tableOf((row) => [...cells(row), row % 2 ? `lot ${'abcdef'[row >> 1]}` : row], ',g'),
    [12, 6, 0],
  ],
  ['a column on another scale', tableOf((row) => [...cells(row), 9000.5 + 70 * (row % 5)], ',g'), [12, 6, 0]],
  ['a row on another scale', `${tableOf()}reads,${cells(0).map((cell) => 1e4 * cell)}\n`, [12, 6, 0]],
  ['keys that repeat', keyed('model,task,one,two', (at) => [value(at, 0), value(at, 1) + at]), [6, 4, 0]],
  [
    'a header of numbers that passes for data',
    `x7,31,12,45,27,8,19\n${linesOf(12, (row) => `g${row},${cells(row).map((cell) => 4 * cell)}`)}`,
    [12, 6, 0],
  ],
  ['a line of names that is no header', `a,b,c,d,e,f,g,h,i\n${linesOf(12, cells)}`, [12, 6, 0]],
  ['a row of classes under another name', tableOf().replace('\n', '\nsmoker,1,2,2,1,2,1\n'), [12, 6, 0]],
  ['contaminants', String(fixture('inputs/maxquant.txt')).replace('Reverse', 'Contaminant'), [7, 4, 0]],
  ['two matrices', fixture('containers/two.npz'), [6, 4, 0]],
  ['a vast sparse matrix', VAST, [2000, 200, 0], 0],
  ['a vast sparse matrix of ratings', VAST, [3e6, 200, 6e8 - 1]],
])('the advice on %s works', async (_, content, expected, which = -1) => {
  const { run } = workspace({ x: content });
  const { stderr } = await run('inspect x');
  const advised = stderr.match(/--[a-z-]+(="[^"]*"| \d[\d,]*\b| missing\b)?/g).at(which);
  const followed = await run(`inspect x --json ${advised.replaceAll('"', '')}`);
  expect(followed).toMatchObject({ code: 0, stderr: '' });
  const { rows, columns, missing } = JSON.parse(followed.stdout);
  expect([rows, columns, missing]).toEqual(expected);
});

test.each(['7.2 b', '<0.1', '12%', '3.4*'])(
  'no flag is advised that would discard %s or its sample',
  async (text) => {
    const { code, stderr } = await workspace({ x: withCell(text) }).run('inspect x');
    expect([code, stderr.includes(`Line 6, column 4 ("c"): "${text}"`)]).toEqual([1, true]);
    expect(stderr).not.toContain('--');
  },
);
