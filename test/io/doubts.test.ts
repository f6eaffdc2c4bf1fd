// Tables from no known program. Each gets one warning, whose flags give the matrix that was planted in it.
import { mean, range } from 'd3-array';
import { randomLcg } from 'd3-random';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectRefusal, read } from './reading';
import { sheetRows, workbook } from './samples';

const random = randomLcg(21);
const around = (level) => Number((level * (0.5 + random())).toFixed(3));
const samples = ['ctl1', 'ctl2', 'ctl3', 'trt1', 'trt2', 'trt3'];
const genes = range(20).map((at) => `g${at}`);
const cells = genes.map(() => samples.map(() => around(100)));
const csv = (rows) => rows.map((row) => `${row}\n`).join('');
const plain = [['gene', ...samples], ...cells.map((row, at) => [genes[at], ...row])];

/** Each sample's columns side by side. */
const beside = (headers, values) => [
  ['gene', ...samples.flatMap(headers)],
  ...cells.map((row, at) => [genes[at], ...row.flatMap(values)]),
];
/** Each cell's lines. */
const long = (header, lines) => [
  header.split(','),
  ...cells.flatMap((row, at) => row.flatMap((value, column) => lines(genes[at], samples[column], value))),
];

function advisedIn(warning) {
  const options = {};
  for (const [, flag, quoted, bare] of warning.matchAll(/--([a-z-]+)(?:="(.*?)"| (mean|[\d,-]*\d))/g)) {
    const name = flag.replace('-columns', flag === 'long-columns' ? '' : 'Columns').replace('-rows', 'Rows');
    options[name] = name === 'repeats' ? bare : (quoted ?? bare).split(',');
  }
  return options;
}

test.each([
  [
    'a signal and its detection',
    beside(
      (name) => [`${name}.AVG_Signal`, `${name}.Detection Pval`],
      (value) => [value, around(0.3)],
    ),
  ],
  [
    'a p-value after each sample',
    beside(
      (name) => [name, 'Detection Pval'],
      (value) => [value, around(0.3)],
    ),
  ],
  [
    'times before areas',
    beside(
      (name) => [`RT ${name}`, `Area ${name}`],
      (value) => [around(50), value],
    ),
  ],
  [
    'counts and TPM',
    beside(
      (name) => [`${name}_count`, `${name}_TPM`],
      (value) => [value, around(100)],
    ),
  ],
  [
    'means and their spread',
    beside(
      (name) => [`${name} mean`, `${name} SD`],
      (value) => [value, around(30)],
    ),
  ],
  [
    'bounds and flags',
    beside(
      (name) => ['a', 'b', 'c', 'd'].map((end) => `${name}_${end}`),
      (value) => [value / 2, value, 2 * value, 'OK'],
    ),
  ],
  [
    'unknown words on two scales',
    beside(
      (name) => [`${name}_x`, `${name}_y`],
      (value) => [around(0.1), value],
    ),
  ],
  [
    'quantities in a row of their own',
    [
      ...beside(
        (name) => [name, name],
        (value) => [around(50), value],
      ),
    ].toSpliced(1, 0, ['', ...samples.flatMap(() => ['RT', 'Area'])]),
  ],
  [
    'means of groups',
    plain.map((row, at) => [...row, ...(at ? [around(100), around(100)] : ['ctl_mean', 'trt_mean'])]),
  ],
  [
    'a report with equal repeats',
    long('Mode,File,Charge,Protein,Score,Quantity,RT', (gene, name, value) =>
      [2, 3].map((charge) => ['DIA', name, charge, gene, around(9), value, around(40)]),
    ),
  ],
  [
    'replicate wells',
    long('Well,Task,Sample Name,Target Name,Tm,Ct', (gene, name, value) =>
      [-1, 1].map((step) => [`${gene}${name}${step}`, 'unknown', name, gene, around(80), value + step]),
    ),
  ],
  [
    'replicates in a short long table',
    long('gene,condition,replicate,day,value', (gene, name, value) =>
      [-1, 1].map((step) => [gene, name, 2 + step, 5 + step, value + step]),
    ),
  ],
  [
    'rows below a gap',
    [
      ...plain,
      [],
      ['background', ...samples.map(() => around(80))],
      ['spike', ...samples.map(() => around(80))],
    ],
  ],
  [
    'summaries with no gap',
    [...plain, ['Average', ...samples.map(() => around(80))], ['StDev', ...samples.map(() => around(30))]],
  ],
  [
    'a gap under numbered names',
    [
      ...plain.map((row, at) => (at ? row.with(0, String(41 - at)) : row)),
      [],
      ['', ...samples.map(() => around(80))],
    ],
  ],
])('the advice on %s gives the matrix', async (_, rows) => {
  const warnings = (await read(csv(rows))).warnings.filter((warning) => warning.includes('--'));
  expect(warnings).toHaveLength(1);
  expect(await read(csv(rows), advisedIn(warnings[0]))).toMatchObject({
    cells: cells.map((row) => row.map((value) => expect.closeTo(value, 9))),
    warnings: [],
  });
});

test.each([
  ['by their names', 'id,coverage,score,intensity', () => [around(9), around(9), around(9)]],
  ['by their scales', 'id,p,q,r', () => [around(0.1), around(9), around(900)]],
])('columns that are each another quantity are warned of, %s', async (_, header, values) => {
  const { warnings } = await read(csv([[header], ...genes.map((gene) => [gene, ...values()])]));
  expect(warnings).toEqual([expect.stringContaining('different quantities, and not like samples')]);
});

test('summaries below a gap are left out by name, in text and in a sheet', async () => {
  const foot = [
    ['Mean', ...samples.map(() => 1)],
    ['Normalization', ...samples.map(() => 'Intensity')],
  ];
  const sheet = sheetRows(...plain) + sheetRows([]) + sheetRows(...foot);
  for (const file of [csv([...plain, [], ...foot]), workbook({ Data: sheet })])
    expect(await read(file)).toMatchObject({
      cells,
      warnings: [],
      said: expect.stringContaining('"Mean", "Normalization"'),
    });
});

test.each([
  ['samples', plain],
  ['groups that gaps part', plain.flatMap((row, at) => (at > 0 && at % 5 === 0 ? [row, []] : [row]))],
  ['a gap after every line', plain.flatMap((row) => [row, []])],
  ['pairs of samples', plain.with(0, ['gene', 'p1_N', 'p1_T', 'p2_N', 'p2_T', 'p3_N', 'p3_T'])],
  ['controls called CT', plain.with(0, ['gene', 'CT_1', 'CT_2', 'CT_3', 'KO_1', 'KO_2', 'KO_3'])],
  [
    'two diets',
    plain.with(0, ['gene', ...['SD', 'HFD'].flatMap((diet) => [1, 2, 3].map((at) => `liver_${diet}_${at}`))]),
  ],
  ['words', plain.with(0, ['doc', 'area', 'count', 'the', 'of', 'and', 'counts'])],
  [
    'lengths and widths',
    plain
      .map((row) => row.slice(0, 5))
      .with(0, ['id', 'Sepal.Length', 'Sepal.Width', 'Petal.Length', 'Petal.Width']),
  ],
  [
    'samples with crossed factors',
    plain.map((row, at) => [
      row[0],
      ...(at ? [`line ${at % 5}`, `day ${at % 4}`] : ['line', 'day']),
      ...row.slice(1),
    ]),
  ],
])('a table of %s gets no warning', async (_, rows) => {
  expect((await read(csv(rows))).warnings).toEqual([]);
});

test('a line of a long table that lacks a key is warned of', async () => {
  const { warnings } = await read('gene,sample,value\nx,a,1\nx,b,2\ny,a,3\ny,b,4\nTotal,,10\n');
  expect(warnings).toEqual([expect.stringContaining('nothing in "sample"')]);
});

test("a long table's last line is warned of if it is a total", async () => {
  const { warnings } = await read('gene,sample,value\nx,a,1\nx,b,2\ny,a,3\ny,b,4\nTotal,all,10\n');
  expect(warnings).toEqual([expect.stringContaining('last line is a total')]);
});

describe('a long table with repeats', () => {
  test('is read if they are equal or missing, and otherwise refused with the flag', async () => {
    const text = 'gene,sample,value\nx,a,1\nx,b,2\ny,a,3\ny,b,4\nx,a,1\ny,b,NA\n';
    expect((await read(text)).cells).toEqual([
      [1, 2],
      [3, 4],
    ]);
    await expectRefusal(
      read(`${text}y,a,9\n`),
      '"y" and "a". Give --no-long if it is not a long table, or --repeats mean',
    );
    await expectRefusal(read(csv(plain), { repeats: 'mean' }), 'is for long tables', 'invalid-option');
  });

  test('is averaged on request, in any order of lines', () => {
    const lines = fc.array(fc.tuple(fc.constantFrom(...'xyz'), fc.constantFrom(...'abc'), fc.nat(99)), {
      minLength: 1,
      maxLength: 30,
    });
    const isAveraged = async (given) => {
      const found = await read(csv([['gene', 'sample', 'value'], ...given]), {
        long: [1, 2, 3],
        repeats: 'mean',
      });
      const meanAt = (row, column) =>
        mean(
          given.filter((line) => line[0] === row && line[1] === column),
          (line) => line[2],
        ) ?? null;
      expect(found.cells).toEqual(
        found.rows.map((row) => found.columns.map((column) => meanAt(row, column))),
      );
    };
    return fc.assert(fc.asyncProperty(lines, isAveraged), { seed: 21 });
  });
});
