import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adjustedRandIndex, randIndex, variationOfInformation } from '../../src/simulate';

const scores = [randIndex, adjustedRandIndex, variationOfInformation];
const labels = (length) => fc.array(fc.nat(3), { minLength: length, maxLength: length });

test('scores match a case worked by hand', () => {
  // Of 6 pairs, 1 is together in both and 4 are apart in both. The entropies are 1, 1.5 and 1.5 bits.
  const [a, b] = [
    [0, 0, 1, 1],
    ['a', 'a', 'b', 'c'],
  ];
  expect(randIndex(a, b)).toBeCloseTo(5 / 6, 14);
  expect(adjustedRandIndex(a, b)).toBeCloseTo(4 / 7, 14);
  expect(variationOfInformation(a, b)).toBeCloseTo(1 / 3, 14);
});

test('one cluster against 4 × 4 scores as in Table 1 of the paper', () => {
  const quarters = Array.from({ length: 100 }, (_, i) => i % 4);
  const truth = { rowLabels: quarters, columnLabels: quarters };
  const lump = { rowLabels: new Int32Array(100), columnLabels: new Int32Array(100) };
  expect(scores.map((score) => score(lump, truth).toFixed(4))).toEqual(['0.0624', '0.0000', '1.0000']);
});

test.each([[[]], [[7]], [[1, 1, 1]], [[1, 2, 3]], [[1, 2, 1, 3]]])(
  '%j agrees fully with itself renamed',
  (a) => {
    const renamed = a.map((label) => `group ${-label}`);
    expect(scores.map((score) => score(a, renamed))).toEqual([1, 1, 0]);
  },
);

test('the Rand index is the share of agreeing pairs', () => {
  const property = fc.property(labels(9), labels(9), (a, b) => {
    let agreeing = 0;
    for (let i = 0; i < 9; i++)
      for (let j = 0; j < i; j++) if ((a[i] === a[j]) === (b[i] === b[j])) agreeing++;
    expect(randIndex(a, b)).toBeCloseTo(agreeing / 36, 12);
  });
  fc.assert(property, { seed: 1 });
});

test('row and column labels score as the labels of all cells do', () => {
  const partition = fc.record({ rowLabels: labels(7), columnLabels: labels(5) });
  const cells = ({ rowLabels, columnLabels }) =>
    rowLabels.flatMap((r) => columnLabels.map((c) => `${r} ${c}`));
  const property = fc.property(partition, partition, (a, b) => {
    for (const score of scores) expect(score(a, b)).toBeCloseTo(score(cells(a), cells(b)), 12);
  });
  fc.assert(property, { seed: 2 });
});

test('partitions of different things are refused', () => {
  expect(() => randIndex([0, 1], [0, 1, 2])).toThrow('2 and 3 labels');
  expect(() => randIndex([0], { rowLabels: [0], columnLabels: [0] })).toThrow('two lists of labels');
});
