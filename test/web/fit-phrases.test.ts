import { expect, test } from 'vitest';
import { describeComparison } from '../../src/web/ui/fit-phrases';
import { matrixOf } from '../plot/analyses';

test('a comparison gives the counts, the agreement and the largest change in a cell', () => {
  const robust = { rowLabels: [0, 0, 1, 1], columnLabels: [0, 0], blocks: matrixOf([[1], [5]]) };
  const swapped = { ...robust, rowLabels: [1, 1, 0, 0], blocks: matrixOf([[12], [2]]) };
  expect(describeComparison(robust, swapped)).toMatch(/2 × 1 clusters .* index 1\.00 .* up to 7\./);
  const merged = { ...robust, rowLabels: [0, 0, 0, 0], blocks: matrixOf([[4]]) };
  expect(describeComparison(robust, merged)).toMatch(/1 × 1 clusters .* index 0\.00 .* up to 3\./);
});
