import { deviation, mean, range, sum, transpose, variance } from 'd3-array';
import { expect, test } from 'vitest';
import { simulate } from '../../src/simulate';
import { expectCellsWithin, mapCells, simulatedRows } from '../core/matrices';

const plain = simulatedRows({ seed: 1 });

test('levels add one number to each row of the same checkerboard, and one to each column', () => {
  const { x, rowLabels } = simulatedRows({ model: 'levels', seed: 1 });
  const added = mapCells(x, (cell, i, j) => cell - plain.x[i][j]);
  expect(rowLabels).toEqual(plain.rowLabels);
  expectCellsWithin(
    added,
    mapCells(added, (_, i, j) => added[i][0] + added[0][j] - added[0][0]),
    1e-9,
  );
  expect(deviation(transpose(added)[0]) / 10).toBeCloseTo(1, 0.5);
  expect(deviation(added[0]) / 5).toBeCloseTo(1, 0.5);
});

test('units stretch each row of the same checkerboard, over four powers of ten', () => {
  const { x } = simulatedRows({ model: 'units', seed: 1 });
  const standard = (row) => row.map((cell) => (cell - mean(row)) / deviation(row));
  expectCellsWithin(x.map(standard), plain.x.map(standard), 1e-9);
  const powers = x.map((row, i) => Math.log10(deviation(row) / deviation(plain.x[i])));
  expect([Math.min(...powers), Math.max(...powers)].map(Math.round)).toEqual([-2, 2]);
});

test.each([
  ['counts', 4, [0, 0.1]],
  ['words', 8, [0.7, 0.95]],
])('%s are whole numbers, and markers rise %i-fold in their own cluster', (model, fold, [fewest, most]) => {
  const { x, rowLabels, columnLabels } = simulatedRows({ model, seed: 1 });
  const total = (a, b) =>
    sum(x, (row, i) => (rowLabels[i] === a ? sum(row, (cell, j) => (columnLabels[j] === b ? cell : 0)) : 0));
  // Against the flat rows, so that the depths cancel.
  expect(total(1, 0) / total(1, 1) / (total(0, 0) / total(0, 1)) / fold).toBeCloseTo(1, 0.5);
  expect(x.flat().every((cell) => Number.isInteger(cell) && cell >= 0)).toBe(true);
  const zeros = mean(x.flat(), (cell) => Number(cell === 0));
  expect(zeros > fewest && zeros < most).toBe(true);
});

test('counts vary more than Poisson ones, as a dispersion of 0.2 has it', () => {
  const { x } = simulatedRows({ model: 'counts', rowClusters: 1, columnClusters: 1 });
  const common = x.filter((row) => mean(row) > 100);
  const depths = range(60).map((j) => mean(common, (row) => row[j] / mean(row)));
  expect(mean(common, (row) => variance(row, (cell, j) => cell / depths[j] / mean(row)))).toBeCloseTo(0.2, 1);
});

test.each([
  [{ model: 'counts', sigma: 1 }, /sigma is 1, but model 'counts' has its own noise/],
  [{ model: 'words', rowClusters: 5 }, /rowClusters is 5, but .* each of the 3 column clusters/],
])('%j is refused', (options, message) => expect(() => simulate(options)).toThrow(message));
