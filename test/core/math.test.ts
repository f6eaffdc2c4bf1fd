// Small pieces whose answers can be worked out on paper.
import { expect, test } from 'vitest';
import { symmetricEigen } from '../../src/core/math/eigen';
import { centroids, groupMembers, toPartition } from '../../src/core/math/partition';
import { sampleIndices, seededRandom } from '../../src/core/math/random';
import { huberLocation, huberLoss, mean, quantile } from '../../src/core/math/robust';
import { buildTree } from '../../src/core/path/tree/build';
import { cutAtCount, cutAtLambda } from '../../src/core/path/tree/walk';
import { grouping } from './matrices';

const reals = (...values) => Float64Array.from(values);

test('quantiles interpolate as R does, and the largest numbers do not overflow', () => {
  expect([0, 0.25, 0.5, 1].map((share) => quantile(reals(7, 1, 10, 3), share))).toEqual([1, 2.5, 5, 10]);
  expect(quantile(reals(-1.5e308, 1.5e308), 0.5)).toBe(0);
  expect(mean([1.5e308, 1.5e308])).toBe(1.5e308);
});

test('the Huber loss is quadratic within τ and linear beyond', () => {
  expect([1, -2, 5].map((residual) => huberLoss(residual, 2))).toEqual([0.5, 2, 8]);
});

test.each([
  [1e-9, 2],
  [3, 2.25],
  [Number.POSITIVE_INFINITY, 21.2],
])('at τ = %d the Huber location of 0, 1, 2, 3 and 100 is %d', (tau, expected) => {
  expect(huberLocation(reals(3, 100, 0, 2, 1), tau)).toBeCloseTo(expected, 8);
});

test('eigenvalues come largest first, each with its vector', () => {
  const { values, vectors } = symmetricEigen(reals(5, 2, 2, 2), 2);
  expect(values).toEqual([expect.closeTo(6, 12), expect.closeTo(1, 12)]);
  expect([vectors[0] / vectors[1], vectors[2] / vectors[3]]).toEqual([
    expect.closeTo(2, 12),
    expect.closeTo(-0.5, 12),
  ]);
});

test('a partition is numbered by first appearance', () => {
  const partition = toPartition([7, 2, 7, 0]);
  expect(groupMembers(partition).map((members) => [...members])).toEqual([[0, 2], [1], [3]]);
  expect(centroids({ data: reals(1, 5, 3, 9), rows: 4, columns: 1 }, partition).data).toEqual(reals(2, 5, 9));
});

test('a sample takes one index from each equal stretch', () => {
  const sample = sampleIndices(50, 5, seededRandom(0, 'test'));
  expect(Array.from(sample, (index) => Math.floor(index / 10))).toEqual([0, 1, 2, 3, 4]);
});

test("the tree of a nested path has the path's merges at the path's λ", () => {
  const levels = [
    [0, 1, 2, 3],
    [0, 1, 0, 2],
    [0, 1, 0, 1],
    [0, 0, 0, 0],
  ];
  const path = { lambdas: [1, 2, 4, 8], partitions: levels.map(toPartition) };
  const tree = buildTree(path, { data: reals(0, 10, 1, 13), rows: 4, columns: 1 });
  expect(tree).toEqual({ left: [0, 1, 4], right: [2, 3, 5], height: [2, 4, 8] });
  expect(path.lambdas.map((lambda) => grouping([...cutAtLambda(tree, lambda).labels]))).toEqual(levels);
});

test('a tree as deep as it is wide can be cut', () => {
  const merges = Array.from({ length: 99_999 }, (_, merge) => merge);
  const comb = {
    left: merges.map((merge) => merge && 99_999 + merge),
    right: merges.map((merge) => merge + 1),
    height: merges,
  };
  expect([...cutAtCount(comb, 3).labels.slice(-4)]).toEqual([0, 0, 1, 2]);
});
