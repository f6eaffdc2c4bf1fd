// A stream with no end is refused when it reaches a limit. The limits are made small here, so that it does so soon.

import { gzipSync } from 'node:zlib';
import { afterEach, expect, test } from 'vitest';
import { annotate, readDataset } from '../../src/io';
import { limits } from '../../src/io/limits';
import { expectRefusal, linesOf, read } from './reading';

const [LIMIT, CHUNK] = [6000, 500];
const stated = { ...limits };
afterEach(() => {
  Object.assign(limits, stated);
});

/** It counts the lines that are taken from it, and gives up long after it should have been refused. */
function pipe(opening, line, pack = Buffer.from) {
  const source = {
    lines: 0,
    async *[Symbol.asyncIterator]() {
      yield pack(opening);
      for (; source.lines < 10 * LIMIT; source.lines += CHUNK)
        yield pack(linesOf(CHUNK, (at) => line(source.lines + at)));
    },
  };
  return source;
}

async function expectStopped(limit, source, use = read) {
  limits[limit] = LIMIT;
  await expectRefusal(use(source), 'limit of 6,000', 'too-large');
  expect(source.lines).toBeLessThanOrEqual(LIMIT + CHUNK);
}

const arff = '@relation r\n@attribute a real\n@attribute b real\n@data\n';
const geo = '!Series_title\tx\nID_REF\tGSM1\tGSM2\na\t1\t2\nb\t3\t4\n';
const mzTab =
  'MTD\tmzTab-version\t1.0\nPRH\taccession\tabundance_assay[1]\tabundance_assay[2]\nPRT\tP\t1\t2\n';
const market = '%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 5\n';
const gct = '#1.2\n1\t2\nName\tDescription\ta\tb\nx\tx\t1\t2\n';
const blank = () => ' '.repeat(20);

test.each([
  ['rows of numbers', 'axisLength', '', (at) => `${at / 7},2.5,3.5`],
  ['one column', 'axisLength', '', (at) => at / 7],
  ['named rows', 'axisLength', 'gene,a,b\n', (at) => `g${at},1.5,2`],
  ['rows under one name', 'axisLength', 'gene,a,b\n', () => 'g,1.5,2'],
  ['rows of ARFF', 'axisLength', arff, (at) => `${at / 7},2`],
  ['rows of GEO', 'axisLength', geo, (at) => `p${at}\t1\t2`],
  ['rows of mzTab', 'axisLength', mzTab, (at) => `PRT\tP${at}\t1\t2`],
  ['lines of a long table', 'tableLines', 'user,item,rating\n', (at) => `u${at >> 4},i${at % 16},3`],
  ["lines of mzTab's other tables", 'tableLines', mzTab, () => 'PSM\tPEPTIDE\t1\t2'],
  ['blank lines of a table', 'idleLines', 'gene,a,b\nx,1,2\ny,3,4\n', blank],
  ['comments in ARFF', 'idleLines', `${arff}1,2\n`, () => '% a remark on the rows'],
  ["lines after GEO's table", 'idleLines', `${geo}!series_matrix_table_end\n`, () => '!more'],
  ['blank lines of GCT', 'idleLines', gct, blank],
  ['comments in Matrix Market', 'idleLines', market, () => '% a remark'],
])('a pipe of %s stops at the limit', (_, limit, opening, line) => expectStopped(limit, pipe(opening, line)));

test('a gzipped pipe of rows stops at the limit', () =>
  expectStopped(
    'axisLength',
    pipe('gene,a,b\n', (at) => `g${at},1.5,${at / 7}`, gzipSync),
  ));

test('the files beside a matrix stop at the limit', async () => {
  const asNames = (rows) => read(market, { companions: { rows } });
  await expectStopped(
    'axisLength',
    pipe('', (at) => `gene${at}`),
    asNames,
  );
  await expectStopped('idleLines', pipe('a\n', blank), asNames);
  const { dataset } = await readDataset('gene,a,b\nx,1,2\ny,3,4\n');
  await expectStopped('idleLines', pipe('gene,kind\nx,u\n', blank), (source) => annotate(dataset, source));
});

test('a long table may have more lines than a matrix has rows, but not more names', async () => {
  limits.axisLength = LIMIT;
  const source = pipe('user,item,rating\n', (at) => `u${at >> 2},i${at % 4},3`);
  await expectRefusal(read(source), 'limit of 6,000 rows or columns', 'too-large');
  expect(source.lines).toBe(4 * LIMIT);
});

test('a table with as many rows as the limit is read', async () => {
  limits.axisLength = 50;
  expect((await read(`gene,a,b\n${linesOf(50, (at) => `g${at},1,2`)}`)).rows).toHaveLength(50);
});

test('GCT stops at the first row past its count', async () => {
  const source = pipe(gct, (at) => `g${at}\tsome words on this gene\t1\t2`);
  await expectRefusal(read(source), 'call for 1 row, but line 5 is one more');
  expect(source.lines).toBeLessThanOrEqual(CHUNK);
});
