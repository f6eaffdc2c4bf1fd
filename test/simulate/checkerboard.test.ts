import { deviation, mean, range } from 'd3-array';
import { expect, test } from 'vitest';
import { simulate } from '../../src/simulate';

const sizes = (labels) =>
  range(Math.max(...labels) + 1).map((k) => labels.filter((label) => label === k).length);

function residuals(options) {
  const { matrix, means, rowLabels, columnLabels } = simulate({ rows: 500, columns: 400, ...options });
  return matrix.data.map(
    (value, cell) => value - means.data[rowLabels[Math.floor(cell / 400)] * 4 + columnLabels[cell % 400]],
  );
}

// From SciPy. The skewed generalised t's are from integrating Theodossiou's density numerically.
const shares = [0.05, 0.25, 0.5, 0.75, 0.95];
test.each([
  ['cauchy', [-9.4706, -1.5, 0, 1.5, 9.4706]],
  ['lognormal', [0.0373, 0.2595, 1, 3.8535, 26.835]],
  ['t', [-6.3138, -1, 0, 1, 6.3138]],
  ['pareto', [1.026, 1.1547, Math.SQRT2, 2, 4.4721]],
  ['sgt', [-2.3607, -1.5589, -0.5202, 0.9531, 4.1171]],
])('%s noise has the right quantiles', (noise, quantiles) => {
  const draws = residuals({ noise, sigma: 0 });
  quantiles.forEach((quantile, k) => {
    const below = draws.filter((draw) => draw < quantile).length / draws.length;
    const standardError = Math.sqrt((shares[k] * (1 - shares[k])) / draws.length);
    expect(Math.abs(below - shares[k])).toBeLessThan(4 * standardError);
  });
});

test('without heavy noise, cells are N(mean, 2²)', () => {
  const draws = residuals({ noise: 'none' });
  expect(Math.abs(mean(draws))).toBeLessThan(0.02);
  expect(Math.abs(deviation(draws) - 2)).toBeLessThan(0.02);
});

test('means are drawn from the grid without replacement', () => {
  const sorted = (rowClusters, columnClusters) => [
    ...simulate({ rowClusters, columnClusters }).means.data.sort(),
  ];
  expect(new Set(sorted(4, 4)).size).toBe(16);
  expect(range(-5, 5.5, 0.5)).toEqual(expect.arrayContaining(sorted(4, 4)));
  expect(sorted(5, 5)).toEqual(range(-6, 6.5, 0.5));
  expect(sorted(7, 7)).toEqual(range(-6, 6.25, 0.25));
});

test('clusters are equal unless sizes are given, and shuffled unless asked not to be', () => {
  const { rowLabels, columnLabels } = simulate({ columnClusters: [6, 3, 1] });
  expect(sizes(rowLabels)).toEqual([25, 25, 25, 25]);
  expect(sizes(columnLabels)).toEqual([60, 30, 10]);
  expect(rowLabels).not.toEqual(rowLabels.toSorted());
  expect(simulate({ shuffle: false }).rowLabels).toEqual(rowLabels.toSorted());
});

test('a missing share blanks that many cells and changes no other', () => {
  const full = simulate().matrix.data;
  const gapped = simulate({ missing: 0.2 }).matrix.data;
  expect(gapped.filter(Number.isNaN)).toHaveLength(2000);
  expect(gapped.filter((value, cell) => value === full[cell])).toHaveLength(8000);
});

test('a seed decides the draw', () => {
  expect(simulate({ seed: 3 })).toEqual(simulate({ seed: 3 }));
  expect(simulate({ seed: 3 }).means).not.toEqual(simulate({ seed: 4 }).means);
});

test.each([
  [{ rows: 0 }, 'rows is 0, but must be a whole number of at least 1'],
  [{ rows: 3 }, 'rowClusters is 4, which leaves a cluster empty'],
  [{ columnClusters: [1000, 1] }, 'columnClusters is [1000, 1], which leaves a cluster empty'],
  [{ rowClusters: [1, -1] }, 'list of positive sizes'],
  [{ noise: 'gauss' }, 'noise is "gauss", but must be'],
  [{ missing: 1 }, 'missing is 1, but must be from 0 to below 1'],
  [{ seed: 0.5 }, 'seed is 0.5, but must be a whole number'],
  [{ cols: 3 }, 'Unknown option "cols"'],
  [{ rows: 1e6, columns: 1e6 }, 'over the limit'],
])('%j is refused', (options, message) => {
  expect(() => simulate(options)).toThrow(message);
});
