// Small pieces whose answers can be worked out on paper.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { toMatrix } from '../../src/core/input/matrix';
import { huberBlocks } from '../../src/core/math/blocks';
import { pickRows } from '../../src/core/math/dense';
import { eigenvectors } from '../../src/core/math/eigen';
import { medianOf } from '../../src/core/math/median';
import { centroids, groupMembers, meet, toPartition } from '../../src/core/math/partition';
import { indices, sampleIndices, seededRandom } from '../../src/core/math/random';
import { huberLocation, huberLoss, mean, quantile } from '../../src/core/math/robust';
import { orderBy } from '../../src/core/math/sort';
import { contentOrder, typicalCells } from '../../src/core/normalize/order';
import { cutAtCount } from '../../src/core/tree/walk';
import { blockCells, mapCells, NOISES, normals, planted, total } from './matrices';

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

test('eigenvectors come by falling eigenvalue', () => {
  const vectors = eigenvectors(reals(2, 2, 2, 5), 2);
  expect([vectors[0] / vectors[1], vectors[2] / vectors[3]]).toEqual([
    expect.closeTo(0.5, 12),
    expect.closeTo(-2, 12),
  ]);
});

test.each([32, 5, 0])('the eigenvectors of a matrix of rank %d turn it into its eigenvalues', (rank) => {
  const random = seededRandom(rank, 'eigen');
  const factor = Matrix.rand(32, 32, { random }).apply(function (row, k) {
    this.set(row, k, k < rank ? (this.get(row, k) - 0.5) * 0.7 ** k : 0);
  });
  const gram = factor.mmul(factor.transpose());
  const vectors = Matrix.from1DArray(32, 32, eigenvectors(reals(...gram.to1DArray()), 32));
  const values = new EigenvalueDecomposition(gram, { assumeSymmetric: true }).realEigenvalues.toReversed();
  expect(vectors.mmul(vectors.transpose()).sub(Matrix.eye(32)).abs().max()).toBeLessThan(1e-12);
  expect(vectors.mmul(gram).mmul(vectors.transpose()).sub(Matrix.diag(values)).abs().max()).toBeLessThan(
    1e-8,
  );
});

test("a large matrix's typical cells are a fair sample, whatever the order of its rows", () => {
  const random = seededRandom(0, 'cells');
  const matrix = { data: new Float64Array(1_100_000).map(random), rows: 11_000, columns: 100 };
  const [sample, ofReversed] = [matrix, pickRows(matrix, indices(matrix.rows).reverse())].map((x) =>
    typicalCells(x, contentOrder(x)),
  );
  expect(sample.length).toBeLessThan(300_000);
  expect(sample.every((cell, at) => cell === ofReversed[at])).toBe(true);
  for (const share of [0.1, 0.5, 0.9]) expect(quantile(sample, share)).toBeCloseTo(share, 2);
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

const sorted = (values) => values.filter((value) => !Number.isNaN(value)).sort();
const middleOf = (values) => (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
const normal = normals(3);
const MANY = {
  normal: () => normal(),
  rising: (at) => at,
  'with a period': (at) => at % 100,
  'mostly ties': () => Math.max(0, normal() - 0.5),
  'two values': (at) => at % 2,
  'nearly all missing': (at) => (at % 5000 === 7 ? normal() : Number.NaN),
};

describe.each(Object.keys(MANY))('many values, %s', (name) => {
  const values = new Float64Array(30_000).map((_, at) => MANY[name](at));

  test('have the medians that sorting gives', () => {
    const distances = sorted(values.map((value) => Math.abs(value - 1)));
    expect(medianOf(values)).toBeCloseTo(middleOf(sorted(values)), 12);
    expect(medianOf(values, { origin: 1 })).toBeCloseTo(middleOf(distances), 12);
    expect(medianOf(values, { origin: 1, skipsTies: true })).toBeCloseTo(
      middleOf(distances.filter(Boolean)),
      12,
    );
  });

  test('are ordered as a stable sort orders them, also where f32 cannot tell them apart', () => {
    const keys = values.map((value, at) => (value || 0) * (at % 3 ? 1 + 1e-12 * (at % 7) : -1));
    expect([...orderBy(keys)]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
  });
});

test("the blocks of a large matrix have their cells' Huber locations, sparse and tiny blocks too", () => {
  const truth = planted({ rows: [9000, 2990, 10], columns: [30, 4, 1], noise: NOISES.cauchy });
  const x = mapCells(truth.x, (cell, i, j) => (truth.columnLabels[j] === 2 && i % 400 > 0 ? null : cell));
  const partitions = { rows: toPartition(truth.rowLabels), columns: toPartition(truth.columnLabels) };
  const labels = { rowLabels: partitions.rows.labels, columnLabels: partitions.columns.labels };
  huberBlocks(toMatrix(x), partitions, 0.7).data.forEach((location, block) => {
    const cells = blockCells(x, labels, Math.floor(block / 3), block % 3);
    expect(Number.isNaN(location)).toBe(cells.length === 0);
    expect(total([0, ...cells.map((cell) => Math.max(-0.7, Math.min(0.7, cell - location)))])).toBeCloseTo(
      0,
      3,
    );
  });
});

test('two partitions meet in the groups that both keep together', () => {
  expect([...meet(toPartition([0, 0, 1, 1, 0]), toPartition([0, 1, 1, 1, 0])).labels]).toEqual([
    0, 1, 2, 2, 0,
  ]);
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
