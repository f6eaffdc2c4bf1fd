// The makers and measures of candidate partitions, each against its definition.
import { cross, least, range, sum } from 'd3-array';
import { randomLcg } from 'd3-random';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linkPoints } from '../../src/core/graph/link';
import { components } from '../../src/core/math/components';
import { strengths } from '../../src/core/math/graph';
import { nearestCenters, polish, project } from '../../src/core/math/kernels';
import { toPartition } from '../../src/core/math/partition';
import { approximatePath } from '../../src/core/select/approximate-path';
import { hasGaps } from '../../src/core/select/division';
import { Gaps } from '../../src/core/select/gaps';
import { cpu } from '../backend/backends';
import { solveDense } from '../support/dense-reference';
import { wardCuts } from '../support/ward';
import { expectCellsWithin, grouping, normals, toRows } from './matrices';

const toMatrix = (rows) => ({
  data: Float64Array.from(rows.flat()),
  rows: rows.length,
  columns: rows[0].length,
});

const clouds = fc.tuple(fc.nat(999), fc.integer({ min: 4, max: 14 })).map(([seed, count]) => {
  const normal = normals(seed);
  return {
    rows: range(count).map(() => [normal(), normal()]),
    weights: range(count).map(() => Math.exp(normal())),
  };
});

function squares({ rows, weights }, labels) {
  return sum(new Set(labels), (label) => {
    const members = range(rows.length).filter((item) => labels[item] === label);
    return sum([0, 1], (k) => {
      const center =
        sum(members, (item) => weights[item] * rows[item][k]) / sum(members, (item) => weights[item]);
      return sum(members, (item) => weights[item] * (rows[item][k] - center) ** 2);
    });
  });
}

const holds = (name, check) =>
  test(name, () => fc.assert(fc.property(clouds, check), { seed: 1, numRuns: 30 }));

holds("Ward's cuts are those of merging the cheapest pair, again and again", (cloud) => {
  const tree = wardCuts(toMatrix(cloud.rows), Float64Array.from(cloud.weights));
  let labels = range(cloud.rows.length);
  for (let count = labels.length; count > 1; count--) {
    expect(grouping([...tree(count).labels])).toEqual(grouping(labels));
    const merges = cross(new Set(labels), new Set(labels))
      .filter(([a, b]) => a < b)
      .map(([a, b]) => labels.map((label) => (label === b ? a : label)));
    labels = least(merges, (merged) => squares(cloud, merged));
  }
});

holds('after polishing no single move lowers the sum of squares', (cloud) => {
  const given = { points: toMatrix(cloud.rows), weights: Float64Array.from(cloud.weights), least: 1 };
  const start = toPartition(cloud.rows.map((_, item) => item % 3));
  const labels = [...polish(given, start).labels];
  const moves = cross(labels.keys(), range(3)).map(([item, label]) => labels.with(item, label));
  expect(new Set(labels).size).toBe(3);
  expect(Math.min(...moves.map((moved) => squares(cloud, moved)))).toBeCloseTo(squares(cloud, labels), 6);
});

test('many points have the nearest centres and the products that plain loops give', () => {
  const normal = normals(5);
  const [points, centers] = [9000, 11].map((count) =>
    range(count).map(() => range(9).map(() => Math.fround(normal()))),
  );
  const penalties = {
    points: Float64Array.from(points, (_, item) => item % 3),
    centers: Float64Array.from(centers.keys()),
  };
  const cost = (item, group) =>
    sum(points[item], (value, k) => (value - centers[group][k]) ** 2) + (item % 3) * group;
  expect([...nearestCenters(toMatrix(points), toMatrix(centers), penalties)]).toEqual(
    points.map((_, item) => least(centers.keys(), (group) => cost(item, group))),
  );
  const products = points.map((point) =>
    centers.map((center) => sum(point, (value, k) => value * center[k])),
  );
  expectCellsWithin(toRows(project(toMatrix(points), toMatrix(centers))), products, 1e-5);
});

test.each([7, 60, 900])(
  'a graph of %i points is connected, and their weights add up alike',
  async (count) => {
    const normal = normals(count);
    const points = toMatrix(range(count).map((item) => [normal() + 50 * (item % 2), normal(), normal()]));
    const graph = await linkPoints(cpu, points, undefined, 0);
    expect(components(graph).count).toBe(1);
    for (const strength of strengths(graph)) expect(Math.abs(strength - 1)).toBeLessThan(0.1);
  },
);

test.each([1, 2, 3])("the merging path has the groups of a dense solver's, from seed %i", async (seed) => {
  const normal = normals(seed);
  const x = range(14).map((item) => [normal() + 3 * (item % 3), normal()]);
  const graph = await linkPoints(cpu, toMatrix(x), undefined, 0);
  const rowEdges = Array.from(graph.weights, (weight, edge) => [graph.from[edge], graph.to[edge], weight]);
  const levels = approximatePath(toMatrix(x), graph).map(({ labels }) => grouping([...labels]).join());
  const solved = range(-2, 9).map((step) => {
    const { fitted: u } = solveDense({
      x,
      rowEdges,
      columnEdges: [],
      lambda: 1.6 ** step,
      tau: Number.POSITIVE_INFINITY,
    });
    return grouping(
      u.map((row) => u.findIndex((other) => Math.hypot(row[0] - other[0], row[1] - other[1]) < 1e-5)),
    ).join();
  });
  // Its steps in λ can pass over a level that lasts only briefly.
  const lasting = solved.filter((level, at) => level === solved[at + 1]);
  expect(new Set(lasting).size).toBeGreaterThan(0);
  expect(levels).toEqual(expect.arrayContaining(lasting));
  expect(solved.filter((level) => levels.includes(level)).length).toBeGreaterThanOrEqual(8);
});

const onLine = (places) => ({ points: toMatrix(places.map((place) => [place])), noise: 0 });

test.each([
  ['the halves of a normal cloud', normals(1), (2 * Math.sqrt(2 / Math.PI)) / Math.sqrt(1 - 2 / Math.PI)],
  ['the halves of an even one', (item) => item - 9999.5, Math.sqrt(12)],
])('%s are as far apart as theory says', (_, place, expected) => {
  const places = range(20_000).map((item) => place(item));
  const halves = toPartition(places.map((value) => Number(value > 0)));
  expect(new Gaps(onLine(places), halves).separation()).toBeCloseTo(expected, 1);
});

test.each([4, 6, 12, 30])(
  'of %i points at random on a line, the best two slices seldom have gaps',
  (count) => {
    const uniform = randomLcg(count / 100);
    const claims = sum(range(1000), () => {
      const space = onLine(
        range(count)
          .map(uniform)
          .sort((a, b) => a - b),
      );
      return range(1, count).some((border) => {
        const partition = toPartition(range(count).map((item) => Number(item >= border)));
        return hasGaps({ partition, separation: new Gaps(space, partition).separation() });
      });
    });
    // A bar that chance never reached would be too high.
    expect(claims).toBeGreaterThan(3);
    expect(claims).toBeLessThan(30);
  },
);

holds('the gaps after a join are those of the joined clusters, measured anew', ({ rows }) => {
  const space = { points: toMatrix(rows), noise: 0 };
  const gaps = new Gaps(space, toPartition(rows.map((_, item) => item % 3)));
  gaps.join(0, 2);
  expect(gaps.separation()).toBeCloseTo(new Gaps(space, gaps.partition()).separation(), 6);
});
