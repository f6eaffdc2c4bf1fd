import { expect, test } from 'vitest';
import { pathChart } from '../../src/plot/draw/curves';
import { lightTheme } from '../../src/plot/draw/theme';

test("the path's chart holds each count until the next λ, and draws only solved counts thick", () => {
  const path = [100, 10, 1].map((rowClusters, at) => ({ lambda: 10 ** at, rowClusters, columnClusters: 1 }));
  const { shapes } = pathChart({ path, pathSolvedFrom: 10 }, 3, {
    width: 200,
    height: 142,
    theme: lightTheme,
  });
  const [rows, thick] = shapes.filter(({ stroke, path }) => stroke === lightTheme.accent && path);
  const corners = rows.path.split(/[ML]/).filter(Boolean);
  const [xs, ys] = [0, 1].map((side) => corners.map((corner) => Number(corner.split(' ')[side])));
  expect(ys).toEqual([24, 24, 74, 74, 124]);
  expect([xs[1], xs[3]]).toEqual([xs[2], xs[4]]);
  expect(xs[1]).toBeCloseTo((xs[0] + xs[4]) / 2, 1);
  expect(thick.path).toBe(`M${corners.slice(1).join('L')}`);
  expect(thick.width).toBeGreaterThan(2 * rows.width);
});
