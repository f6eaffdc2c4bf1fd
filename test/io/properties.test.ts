import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { RcbcError } from '../../src/core/base/errors';
import { annotate, openResult, readDataset, resultTables, saveResult } from '../../src/io';
import { awkward } from './analysis';
import { fixture, inPieces, read } from './reading';
import { gct12, gct13, geo, matrixMarket, sheetRows, workbook } from './samples';

const check = (property, numRuns) => fc.assert(property, { seed: 20240, numRuns });

/** Runs `use` on the outcome unless that is a typed error. Any other error fails the test. */
const unlessRefused = (promise, use) =>
  promise.then(use, (error) => {
    if (!(error instanceof RcbcError)) throw error;
  });

function expectWellFormed({ dataset }) {
  const { data, rows, columns } = dataset.matrix;
  expect([dataset.rowNames.length, dataset.columnNames.length, data.length]).toEqual([
    rows,
    columns,
    rows * columns,
  ]);
  expect(data.some(Number.isFinite)).toBe(true);
  expect(data.includes(Number.POSITIVE_INFINITY) || data.includes(Number.NEGATIVE_INFINITY)).toBe(false);
  for (const { values } of dataset.rowAnnotations) expect(values).toHaveLength(rows);
  for (const { values } of dataset.columnAnnotations) expect(values).toHaveLength(columns);
}

const readsOrRefuses = (source, options) =>
  unlessRefused(readDataset(source, { maxCells: 10_000, ...options }), expectWellFormed);

const tokens = [
  ...',,,;\t\t  \n\n\n\r"#!.-|\\',
  '1',
  '2',
  '0',
  '1.5',
  '1,5',
  '1e999',
  'NA',
  'x',
  'id',
  'Total',
  'value',
  'é',
  '\0',
];
const token = fc.constantFrom(...tokens);
const soup = fc.array(token, { maxLength: 60, size: 'max' }).map((parts) => parts.join(''));

/** A valid file with a few bytes replaced, added or cut. */
const damaged = (file) =>
  fc
    .array(
      fc.tuple(
        fc.nat(file.length),
        fc.nat(3),
        fc.oneof(token, fc.uint8Array({ maxLength: 3 })),
        fc.boolean(),
      ),
      { minLength: 1, maxLength: 3 },
    )
    .map((edits) =>
      edits.reduce((bytes, [at, cut, added, inPlace]) => {
        const patch = Buffer.from(added);
        return Buffer.concat([
          bytes.subarray(0, at),
          patch,
          bytes.subarray(at + (inPlace ? patch.length : cut)),
        ]);
      }, Buffer.from(file)),
    );

test('any bytes give a matrix or a typed error', () =>
  check(fc.asyncProperty(fc.uint8Array({ maxLength: 200 }), readsOrRefuses), 300));

test('any table-like text does, under any options', () => {
  const column = fc.constantFrom(1, 2, 'id');
  const options = fc.record(
    {
      header: fc.boolean(),
      long: fc.boolean(),
      rowNames: fc.oneof(column, fc.constant(false)),
      exclude: fc.tuple(column),
      include: fc.tuple(column),
    },
    { requiredKeys: [] },
  );
  const grid = fc.integer({ min: 1, max: 4 }).chain((width) =>
    fc
      .array(
        fc.array(fc.constantFrom('', '0', '1', '2', '1.5', 'x', 'id', 'Total'), {
          minLength: width,
          maxLength: width,
        }),
      )
      .map((rows) => rows.join('\n')),
  );
  return check(
    fc.asyncProperty(fc.oneof(soup, grid), fc.oneof(fc.constant({}), options), readsOrRefuses),
    1500,
  );
});

test.each(
  Object.entries({
    gct12,
    gct13,
    geo,
    matrixMarket,
    npy: fixture('npy/float64.npy'),
    gzip: gzipSync(gct12),
    npz: fixture('npy/float64.npz'),
    xlsx: workbook({
      Data: sheetRows(['id', 'a', 'b'], ['x', 1.5, 2], ['y', 3, '<c r="C3" s="1"><v>4</v></c>']),
    }),
  }),
)('a damaged %s file does', (_, file) => check(fc.asyncProperty(damaged(file), readsOrRefuses), 400));

test('a workbook whose parts were damaged before they were packed does', () => {
  const parts = unzipSync(
    workbook({ Data: sheetRows(['id', 'a', 'b'], ['x', 1.5, 2], ['y', 3, '<c r="C3" s="1"><v>4</v></c>']) }),
  );
  const files = fc
    .constantFrom(...Object.keys(parts))
    .chain((name) => damaged(parts[name]).map((part) => zipSync({ ...parts, [name]: part }, { level: 0 })));
  return check(fc.asyncProperty(files, readsOrRefuses), 300);
});

test('any text annotates or is refused', async () => {
  const { dataset } = await readDataset('name,id,1\nx,1.5,2\n2,3,4');
  await check(
    fc.asyncProperty(soup, (text) => unlessRefused(annotate(dataset, text), expectWellFormed)),
    1000,
  );
});

const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const decimal = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => Number(`${digits}e-${places}`));

test('what another CSV writer writes is read back exactly, in pieces of any size', () => {
  const name = fc
    .string({ unit: fc.constantFrom(...'ab ,;"\n\'é가😀'), maxLength: 6 })
    .map((text) => `n${text}n`);
  const table = fc.integer({ min: 2, max: 5 }).chain((width) => {
    const several = (item) => fc.array(item, { minLength: width, maxLength: width });
    return fc.record({
      columns: several(name),
      rows: several(name),
      cells: several(several(fc.oneof(finite, decimal))),
    });
  });
  const dialect = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t'),
    newline: fc.constantFrom('\n', '\r\n'),
    quotes: fc.boolean(),
  });
  const property = fc.asyncProperty(
    table,
    dialect,
    fc.integer({ min: 1, max: 50 }),
    async (expected, config, pieceLength) => {
      const text = Papa.unparse(
        [['', ...expected.columns], ...expected.cells.map((cells, at) => [expected.rows[at], ...cells])],
        config,
      );
      expect(await read(inPieces(Buffer.from(text), pieceLength))).toMatchObject(expected);
    },
  );
  return check(property, 300);
});

test('any names and numbers survive saving', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('"data":[', 'data', ']', '\\', 'NaN'));
  const cells = fc.array(fc.oneof(finite, fc.constant(Number.NaN)), { minLength: 6, maxLength: 6 });
  const property = fc.asyncProperty(
    fc.tuple(text, text, text),
    cells,
    fc.integer({ min: 1, max: 300 }),
    async (names, values, pieceLength) => {
      const saved = awkward();
      saved.dataset.rowNames = names;
      saved.dataset.matrix.data.set(values);
      expect(await openResult(inPieces(Buffer.from([...saveResult(saved)].join('')), pieceLength))).toEqual(
        saved,
      );
    },
  );
  return check(property, 200);
});

test('a damaged result gives a typed error, or one that can be written out', () => {
  const expectUsable = (saved) => {
    const lines = [...resultTables(saved)[2].chunks()].join('').trimEnd().split('\n');
    expect(lines).toHaveLength(1 + saved.result.blocks.data.length);
    expect(JSON.parse([...saveResult(saved)].join('')).result.rowLabels).toHaveLength(
      saved.dataset.matrix.rows,
    );
  };
  return check(
    fc.asyncProperty(damaged(fixture('result-v1.json')), (bytes) =>
      unlessRefused(openResult(bytes), expectUsable),
    ),
    1500,
  );
});
