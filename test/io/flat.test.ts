import { range, transpose } from 'd3-array';
import { randomCauchy, randomLcg, randomNormal } from 'd3-random';
import { expect, test } from 'vitest';
import { resultTables } from '../../src/io';
import { findingsOf } from '../../src/io/findings';
import { analysisOf, matrixOf } from '../plot/analyses';

/** 100 features for each of `shifts`, which is how much higher they are in the first `few` of 60 samples. */
function shifted(shifts, { few = 30, noise = randomNormal, cell = (value) => value, isTurned = false } = {}) {
  const draw = noise.source(randomLcg(1))();
  const features = range(100 * shifts.length).map((row) => Math.floor(row / 100));
  const samples = range(60).map((column) => +(column >= few));
  const cells = features.map((label, row) =>
    samples.map((group, column) => cell(draw() + (group ? 0 : shifts[label]), row, column)),
  );
  const blocks = shifts.map((shift) => [shift, 0]);
  if (!isTurned) return analysisOf(matrixOf(cells), features, samples, matrixOf(blocks));
  const analysis = analysisOf(matrixOf(transpose(cells)), samples, features, matrixOf(transpose(blocks)));
  return { ...analysis, result: { ...analysis.result, samples: 'rows' } };
}

test.each([
  ['under a deviation, beside one that differs', [0, 0.8, 1.6, -9], {}, [0, 1]],
  ['not where noise swamps them all', [0.5, 0.6, -0.7], {}, []],
  ['not for a plain difference beside a huge one', [3, 300], {}, []],
  ['not for the markers of a rare group', [0, 3, 30], { few: 2 }, [0]],
  [
    'not for the markers of a third of a group',
    [0, 0, 9],
    { cell: (value, row, column) => value + (row >= 100 && row < 200 && column < 10 ? 9 : 0) },
    [0],
  ],
  ['whatever the tails', [0, 3, 30], { noise: randomCauchy }, [0]],
  ["whatever the features' own levels", [0, 3, 30], { cell: (value, row) => value + 50 * row }, [0]],
  ['among missing entries', [0, 3, 30], { cell: (value, row) => (row % 3 ? value : Number.NaN) }, [0]],
])('a cluster is flat: %s', (_, shifts, options, rows) =>
  expect(findingsOf(shifted(shifts, options)).flat).toEqual({ rows, columns: [] }),
);

test('the features may be the columns', () =>
  expect(findingsOf(shifted([5, 0], { isTurned: true })).flat).toEqual({ rows: [], columns: [1] }));

test('a difference that normalising removes does not count', () => {
  const analysis = shifted([5, 0]);
  const none = { depths: null, levels: null, scales: null };
  const levels = range(60).map((column) => (column < 30 ? 5 : 0));
  analysis.result.normalization = {
    transform: 'column-levels',
    offset: 0,
    rows: none,
    columns: { ...none, levels },
  };
  expect(findingsOf(analysis).flat.rows).toEqual([0]);
});

test('clusters.csv says which are', () => {
  const table = resultTables(shifted([5, 0])).find(({ name }) => name === 'clusters.csv');
  expect([...table.chunks()].join('').match(/\w+$/gm)).toEqual(['flat', 'FALSE', 'TRUE', 'FALSE', 'FALSE']);
});
