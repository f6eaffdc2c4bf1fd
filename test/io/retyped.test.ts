// Tables as people and spreadsheets save them again, which were once misread.
import { expect, test } from 'vitest';
import { expectRefusal, read } from './reading';

const long = (...first) => `sample,gene,value\n${first.join('\n')}\ns1,b,2\ns1,c,3\ns2,a,4\ns2,b,5\ns2,c,6\n`;

test.each(['inf', '#DIV/0!', 'about 1'])(
  "a long table's first value, %s, is refused as any other is",
  (text) => expectRefusal(read(long(`s1,a,${text}`)), `Line 2, column 3 ("value"): "${text}" is `),
);

test("a long table's row of units is still passed over", async () => {
  expect((await read(long('id,symbol,ng/ml', 's1,a,1'))).cells).toEqual([
    [1, 2, 3],
    [4, 5, 6],
  ]);
});

test('points that may part thousands get a warning, whose flag reads them so', async () => {
  const text = 'gene\ta\tb\nx\t13\t1.204\ny\t25.000\t0\nz\t7\t480\n';
  expect((await read(text)).warnings).toEqual([expect.stringMatching(/^Line 2: .*"1.204".*--decimal comma/)]);
  expect((await read(text, { decimal: ',' })).cells.flat()).toEqual([13, 1204, 25000, 0, 7, 480]);
  expect((await read(text, { decimal: '.' })).warnings).toEqual([]);
});

test.each([
  ['all have three decimals', 'x\t1.204\t7.310\ny\t0\t12.006\n'],
  ['show a decimal point elsewhere', 'x\t1.204\t7\ny\t3\t0.250\n'],
])('numbers that %s get no such warning', async (_, rows) => {
  expect((await read(`gene\ta\tb\n${rows}`)).warnings).toEqual([]);
});

test('a row of totals is left out though one of its sums is blank', async () => {
  expect((await read('gene,a,b,c\nx,1,NA,3\ny,4,5,6\nTotal,5,,9\n')).rows).toEqual(['x', 'y']);
});

test('a column with a single mark does not name the rows', async () => {
  const { rows, rowFacts } = await read('Reverse,a,b,protein\n,1.5,2,P1\n+,3,4.5,P2\n,5,6.5,P3\n');
  expect([rows, rowFacts]).toEqual([['P1', 'P2', 'P3'], { Reverse: [null, '+', null] }]);
});
