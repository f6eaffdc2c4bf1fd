import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { expectRefusal, linesOf, read } from './reading';

test.each([
  [
    'a word among numbers',
    'id,a,b\nx,1,2\ny,3,oops\nz,5,6',
    'Line 3, column 3 ("b"): "oops" is not a number',
  ],
  ['a word in the first row', 'id,a,b\nx,oops,2\ny,3,4', 'Line 2, column 2 ("a"): "oops"'],
  ['a word in a table with no header', '1.5,oops,2.5\n3,4,5\n6,7,8', 'Line 1, column 2: "oops"'],
  ['a word in the first column of data', 'a,b\n1.5,2\noops,3\n2.5,4', 'Line 3, column 1 ("a"): "oops"'],
  ['a word after a cell of two lines', 'id,a\n"x\ny",1\n\nz,2\nw,oops', 'Line 6, column 2'],
  [
    'a word far down',
    `id,a,b\n${linesOf(5000, (i) => `g${i},1,2`)}last,1,2x`,
    'Line 5002, column 3 ("b"): "2x"',
  ],
  ['a column of percentages', 'id,a,b\nx,1,5%\ny,2,7%', '"5%" is not a number'],
  ['a column below its detection limit', 'id,a,b\nx,1,<0.1\ny,2,<0.1', '"<0.1" is not a number'],
  ['a column of spreadsheet errors', 'id,a,b\nx,1,#DIV/0!\ny,2,#DIV/0!', '"#DIV/0!" is not a number'],
  ['hexadecimal', 'id,a\nx,1\ny,0x10\nz,2', '"0x10" is not a number'],
  ['infinity', 'id,a,b\nx,1,2\ny,-Inf,3', 'Line 3, column 2 ("a"): "-Inf" is infinite'],
  ['overflow', 'id,a,b\nx,1,2\ny,1.5e999,3', '"1.5e999" is infinite'],
  ['mixed decimal marks', 'id;a;b\nx;1,5;2,5\ny;3.5;4,5', '"3.5" does not use the decimal mark'],
  ['a short row', 'id,a,b\nx,1,2\ny,3\nz,4,5', 'Line 3 has 2 cells, but the table has 3 columns'],
  ['a short last row of two', 'id,a,b\nx,1,2\ny,3', 'Line 3 has 2 cells'],
  ['a long last row of two', 'a,b\n1,2\n3,4,5', 'Line 3 has 3 cells'],
  ['a short first row', '1,2\n3,4,5\n6,7,8\n9,1,2', 'Line 1 has 2 cells'],
  ['a lone name among the rows', 'id,a,b\nx,1,2\ny\nz,4,5', 'Line 3 has 1 cell'],
  [
    'a header that is too wide',
    'id,a,b,c\nx,1,2\ny,3,4\nz,5,6',
    'Line 1 has 4 names, but the rows below have 3 cells',
  ],
  ['an open quote', 'id,a\nx,1\n"y,2\nz,3', 'Line 3 opens a quote'],
  ['nothing', '', 'empty'],
  ['only comments', '# nothing yet\n\n', 'empty'],
  ['only a header', 'id,a,b\n', 'no rows of data'],
  ['only text', 'id,kind\nx,red\ny,blue', 'No column holds data'],
  ['only missing cells', 'id,a,b\nx,NA,NA\ny,,', 'Every entry is missing'],
  ['binary data', Uint8Array.from({ length: 256 }, (_, byte) => byte), 'not text'],
  ['an old Excel file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'Save it as .xlsx'],
  ['HDF5', Buffer.from('894844460d0a1a0a', 'hex'), 'HDF5'],
  ['a web page', '<!DOCTYPE html><title>404</title>', 'download may have failed'],
  ['a saved result', '{\n  "format": "rcbc-result"', 'rcbc plot'],
  [
    'a zip of several files',
    zipSync({ 'a.csv': Buffer.from('1'), 'b.csv': Buffer.from('2') }),
    '"a.csv", "b.csv"',
  ],
])('%s is refused with its place and cause', (_, source, message) => expectRefusal(read(source), message));

test('a gzip that is cut short or altered is refused', async () => {
  const stored = gzipSync('id,a,b\nx,1,2\ny,3,4\n', { level: 0 });
  for (const length of [2, 12, stored.length - 12, stored.length - 8, stored.length - 1])
    await expectRefusal(read(stored.subarray(0, length)), 'damaged or cut short');
  stored.write('9', stored.indexOf('3,4'));
  await expectRefusal(read(stored), 'damaged or cut short');
});

test.each([
  [
    'Matrix Market',
    '%%MatrixMarket matrix coordinate real general\n100000 100000 1\n1 1 1',
    '100,000 × 100,000',
  ],
  ['one axis', '%%MatrixMarket matrix coordinate real general\n100000000 1 1\n1 1 1', 'rows or columns'],
  ['GCT', '#1.2\n900000\t900000\nName\tDescription', '900,000 × 900,000'],
  [
    'npy',
    Buffer.from(
      "\x93NUMPY\x01\x00\x50\x00{'descr': '<f8', 'fortran_order': False, 'shape': (999999, 999999)}",
      'latin1',
    ),
    'over the limit',
  ],
])('a header that claims too much is refused: %s', (_, source, message) =>
  expectRefusal(read(source), message, 'too-large'),
);

/** A source with no end, which counts what is taken from it. */
function endless(chunk) {
  const source = {
    taken: 0,
    closed: false,
    async *[Symbol.asyncIterator]() {
      try {
        for (; ; source.taken++) yield chunk;
      } finally {
        source.closed = true;
      }
    },
  };
  return source;
}

test.each([
  ['a gzip bomb', gzipSync(Buffer.alloc(2 ** 24, 'a')), {}, 'times its size', 4],
  ['a stream of blank lines', Buffer.from(`${' '.repeat(2 ** 20)}\n`), {}, 'before its table', 128],
  ['a line with no end', Buffer.alloc(2 ** 20, 'a'), {}, 'characters in one line', 65],
  ['a line of too many cells', Buffer.from(`${','.repeat(2 ** 22)}\n`), {}, 'cells in one line', 12],
  ['a table past maxCells', Buffer.from('1,2,3\n'.repeat(1000)), { maxCells: 10_000 }, '10,000 entries', 6],
])('%s is refused early, and its source closed', async (_, chunk, options, message, mostChunks) => {
  const source = endless(chunk);
  await expectRefusal(read(source, options), message, 'too-large');
  expect(source.taken).toBeLessThanOrEqual(mostChunks);
  expect(source.closed).toBe(true);
});

test('a zip member that unpacks too far is refused', () =>
  expectRefusal(
    read(zipSync({ 'a.csv': Buffer.alloc(2 ** 25 + 1) }, { level: 1 })),
    'times its size',
    'too-large',
  ));

test.each([
  [{ seperator: ',' }, 'Unknown option "seperator"'],
  [{ separator: '::' }, 'separator is "::", but must be one character'],
  [{ encoding: 'klingon' }, 'encoding is "klingon", but must be'],
  [{ long: ['a'] }, 'three columns'],
  [{ sheet: 2 }, 'sheet is for xlsx'],
])('the option %j is refused', (options, message) =>
  expectRefusal(read('1,2', options), message, 'invalid-option'),
);

test('something that is no source is refused', () => expectRefusal(read(42), 'not 42', 'invalid-option'));
