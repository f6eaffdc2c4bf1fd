// What the trees and the path promise, on a checkerboard and on a cloud with outlying items.
import { mean, pairs, range, rollup, sum, transpose } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster, cut } from '../../src/core';
import { toMatrix } from '../../src/core/input/matrix';
import { wardMerges } from '../../src/core/math/kernels';
import { oneGroup, toPartition } from '../../src/core/math/partition';
import { indices } from '../../src/core/math/random';
import { buildTopology } from '../../src/core/tree/build';
import { mergeHeights } from '../../src/core/tree/heights';
import { cutAtCount, cutsAmong } from '../../src/core/tree/walk';
import { wardCuts } from '../support/ward';
import { counts, grouping, normals, planted } from './matrices';

function cloud() {
  const normal = normals(2);
  const [left, right] = [1500, 60].map((count) =>
    range(count).map((item) => range(4).map(() => normal() * (item % 59 === 0 ? 4 : 1))),
  );
  return left.map((a) => right.map((b) => sum(a, (value, k) => value * b[k]) + 0.5 * normal()));
}

const DATA = {
  checkerboard: planted({ rows: [700, 500, 300], columns: [20, 20, 20], mean: (a, b) => 2 * ((a + b) % 3) })
    .x,
  cloud: cloud(),
};

function leftOver(points, labels) {
  const groups = rollup(
    points.keys(),
    (items) => transpose(items.map((item) => points[item])),
    (item) => labels[item],
  );
  return sum(
    [...groups.values()].flat(),
    (values) => sum(values, (value) => value ** 2) - sum(values) ** 2 / values.length,
  );
}

describe.each(Object.keys(DATA))('on a %s', async (name) => {
  const x = DATA[name];
  const fit = await bicluster(x);

  test('the path is fine, and `cut` gives its counts at each of its λ', () => {
    expect(fit.path.length).toBeGreaterThan(50);
    for (const { lambda, rowClusters, columnClusters } of fit.path)
      expect(counts(cut(fit, x, { lambda }))).toEqual([rowClusters, columnClusters]);
    expect(fit.path.map(({ rowClusters }) => rowClusters)).toEqual(
      expect.arrayContaining([1500, 1, ...range(counts(fit)[0], 9)]),
    );
  });

  describe.each([
    ['row', x],
    ['column', transpose(x)],
  ])('the %s tree', (axis, points) => {
    const tree = fit[`${axis}Tree`];
    const cuts = range(2, 13).map((count) => cutAtCount(tree, count));

    test('has rising heights, and one of its own for each merge within the clusters', () => {
      expect(
        pairs(tree.height).every(([low, high]) => low < high || (low === high && low > fit.lambda)),
      ).toBe(true);
    });

    test("has cuts from 2 to 12 that shed no single item, and explain nearly as much as Ward's", () => {
      for (const { labels } of cuts)
        expect([...rollup(labels, (same) => same.length, Number).values()]).not.toContain(1);
      const ward = wardCuts(toMatrix(points));
      const whole = leftOver(points, oneGroup(points.length).labels);
      const explained = (partitions) => mean(partitions, ({ labels }) => whole - leftOver(points, labels));
      expect(explained(cuts)).toBeGreaterThan(0.8 * explained(cuts.map(({ count }) => ward(count))));
    });

    test("has neighbours about as alike as Ward's, though it sees only the scores", () => {
      const length = (order) =>
        sum(pairs(order), ([a, b]) => Math.hypot(...points[a].map((value, k) => value - points[b][k])));
      const wards = length(cutAtCount(wardMerges(toMatrix(points)), 1).order);
      expect(length(fit[`${axis}Order`])).toBeLessThan((name === 'cloud' ? 1.05 : 1.2) * wards);
    });
  });
});

test("a checkerboard's trees, cut at the fit's λ, give its clusters", async () => {
  const fit = await bicluster(DATA.checkerboard);
  expect(cut(fit, DATA.checkerboard, { lambda: fit.lambda })).toEqual(fit);
});

test('points on a line are drawn in their order', () => {
  const places = range(40).map((item) => ((item * 17) % 40) ** 1.5);
  const { order } = cutAtCount(buildTopology(toMatrix(places.map((place) => [place])), indices(40), []), 1);
  expect(order.map((item) => places[item])).toEqual(places.toSorted((a, b) => a - b));
});

test('thousands of copies of two points make a tree, and a sample of it is cut as the whole is', () => {
  const shape = buildTopology(toMatrix(range(3000).map((item) => [item % 2, 0])), indices(3000), []);
  expect(grouping([...cutAtCount(shape, 2).labels])).toEqual(range(3000).map((item) => item % 2));
  const items = Int32Array.from(range(2999, 0, -37));
  for (const count of [1, 2, 9, 700]) {
    const { labels } = cutAtCount(shape, count);
    expect([...cutsAmong(shape, items)(count).labels]).toEqual(
      grouping(Array.from(items, (item) => labels[item])),
    );
  }
});

test("merges take the path's λ, and share a step evenly on log scales", () => {
  const levels = [range(8), [0, 0, 0, 0, 1, 1, 1, 1], Array(8).fill(0)];
  const heights = mergeHeights({ lambdas: [1, 16, 20], partitions: levels.map(toPartition) }, true);
  expect(heights).toEqual([...[7, 6, 5, 4, 3].map((left) => expect.closeTo(64 / left ** 2, 12)), 16, 20]);
});
