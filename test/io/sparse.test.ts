import { range, sum } from 'd3-array';
import { randomLcg, randomPoisson } from 'd3-random';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { prepare, readDataset } from '../../src/io';
import { cellsOf, expectRefusal, linesOf } from './reading';

function matrixMarket(cells, [rows, columns] = [cells.length, cells[0].length]) {
  const entries = cells.flatMap((line, row) =>
    line.flatMap((value, column) => (value ? `${row + 1} ${column + 1} ${value}\n` : [])),
  );
  return `%%MatrixMarket matrix coordinate real general\n${rows} ${columns} ${entries.length}\n${entries.join('')}`;
}

test('a matrix is prepared the same, sparse or full', () => {
  const cells = fc.array(fc.array(fc.oneof(fc.constant(0), fc.nat(40)), { minLength: 5, maxLength: 5 }), {
    minLength: 6,
    maxLength: 12,
  });
  const settings = fc.record({
    transpose: fc.boolean(),
    log: fc.boolean(),
    top: fc.constant(2),
    topBy: fc.constantFrom('variance', 'dispersion', 'auto'),
    scale: fc.constantFrom(undefined, 'rows'),
  });
  const agree = async (given, steps) => {
    // No two rows or columns may tie.
    const text = matrixMarket(
      given.map((line, row) =>
        line.map((value, at) => (at === row % 5 ? value + 41 + Math.SQRT2 * row : value)),
      ),
    );
    const full = prepare((await readDataset(text)).dataset, steps).dataset;
    // The limit is below the file's cells, so the matrix cannot have been filled in.
    expect((await readDataset(text, { prepare: steps, maxCells: 25 })).dataset).toEqual(full);
  };
  return fc.assert(fc.asyncProperty(cells, settings, agree), { seed: 14 });
});

test('a 10x run stays sparse, with word of the flag that would make its fit quicker', async () => {
  const { dataset, account } = await readDataset(matrixMarket([[0, 5], [], [9, 0]], [33_538, 20_000]));
  expect([...dataset.matrix.along('rows').values]).toEqual([5, 9]);
  expect(account.warnings[0]).toMatch(/670,760,000 entries, zeros too.*`prepare.top: 2000`/);
});

test('a vast one is refused whole, with the flag that cuts it down, and is read with it', async () => {
  const text = matrixMarket([[0, 5], [], [9, 0]], [33_538, 70_000]);
  await expectRefusal(readDataset(text), '`prepare.top: 2000`', 'too-large');
  const { dataset, account } = await readDataset(text, { prepare: { top: 2 } });
  expect([dataset.rowNames, dataset.matrix.columns, account.rows]).toEqual([['1', '3'], 70_000, 33_538]);
  expect(cellsOf(dataset.matrix).map((row) => row.slice(0, 3))).toEqual([
    [0, 5, 0],
    [9, 0, 0],
  ]);
});

test('counts are ranked by how they vary beyond their level, their depths and chance', async () => {
  const poisson = randomPoisson.source(randomLcg(0.14));
  // Levels from 0.003 to 300. Every 20th row of middling level rises 8-fold in a quarter of the columns.
  const levelOf = (row) => 0.003 * 1e5 ** (row / 1000);
  const markers = range(400, 700, 20);
  const count = (row, column) =>
    poisson(levelOf(row) * (0.3 + (column % 7) / 3) * (markers.includes(row) && column < 50 ? 8 : 1))();
  const text = linesOf(1000, (row) => range(200).map((column) => count(row, column)));
  const { dataset } = await readDataset(text, { header: false, rowNames: false });
  const kept = (topBy) =>
    prepare(dataset, { top: markers.length, topBy }).dataset.rowNames.map((name) => name - 1);
  expect(kept('auto')).toEqual(markers);
  expect(Math.min(...kept('variance'))).toBeGreaterThan(900);
});

test('values that are no counts are ranked by variance', async () => {
  const { dataset } = await readDataset('gene,a,b,c\nx,7.1,7.3,7.2\ny,5.5,9.5,7\n');
  expect(prepare(dataset, { top: 1, topBy: 'auto' }).notes).toEqual([
    'Kept 1 of 2 rows, by highest variance.',
  ]);
});

test('entries of one cell are added up before their log is taken or their row is ranked', () => {
  const entries = fc.array(fc.tuple(fc.nat(5), fc.nat(3), fc.integer({ min: 1, max: 99 })), {
    minLength: 1,
    maxLength: 40,
  });
  const fileOf = (listed) =>
    [
      '%%MatrixMarket matrix coordinate integer general',
      `6 4 ${listed.length}`,
      ...listed.map(([row, column, value]) => `${row + 1} ${column + 1} ${value}`),
    ].join('\n');
  const agrees = async (listed, axis) => {
    const sums = range(24).map((cell) => [
      cell >> 2,
      cell % 4,
      sum(listed, ([row, column, value]) => (4 * row + column === cell ? value : 0)),
    ]);
    const ordered = axis === undefined ? listed : listed.toSorted((a, b) => a[axis] - b[axis]);
    // The limit keeps the matrix sparse.
    const { dataset } = await readDataset(fileOf(ordered), { maxCells: 23, prepare: { log: true, top: 5 } });
    const rows = dataset.rowNames.map((name) => name - 1);
    expect([...dataset.matrix.data]).toEqual(
      sums.filter(([row]) => rows.includes(row)).map(([, , value]) => Math.log2(1 + value)),
    );
  };
  return fc.assert(fc.asyncProperty(entries, fc.constantFrom(0, 1, undefined), agrees), { seed: 21 });
});

test('a Matrix Market file reads the same in any pieces, whatever its lines are like, and a bad one is named', () => {
  const value = fc.constantFrom(1, 7, 65_535, 65_536, 2 ** 24 + 1, 12_345_678_901, 0.1, -3);
  const line = fc.record({ value, gap: fc.constantFrom(' ', ' ', '\t', '  '), hasRemark: fc.boolean() });
  const holds = async (lines, end, size) => {
    const body = lines.flatMap(({ value, gap, hasRemark }, at) => [
      ...(hasRemark ? ['% a remark'] : []),
      [at + 1, 1 + (at % 2), value].join(gap),
    ]);
    // The reader looks this far ahead before it takes a line.
    const head = [
      '%%MatrixMarket matrix coordinate real general',
      '%'.repeat(17_000),
      `${lines.length} 2 ${lines.length}`,
    ];
    async function* inPieces(rest) {
      yield Buffer.from(head.join(end) + end);
      const bytes = Buffer.from(rest.join(end));
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    }
    expect(cellsOf((await readDataset(inPieces(body))).dataset.matrix)).toEqual(
      lines.map(({ value }, at) => (at % 2 ? [0, value] : [value, 0])),
    );
    const outside = readDataset(inPieces(body.with(-1, '1 3 5')));
    await expectRefusal(outside, `Line ${3 + body.length}: "1 3 5" is outside`);
  };
  const given = [
    fc.array(line, { minLength: 6 }),
    fc.constantFrom('\n', '\r\n'),
    fc.integer({ min: 1, max: 60 }),
  ];
  return fc.assert(fc.asyncProperty(...given, holds), { seed: 3, numRuns: 40 });
});
