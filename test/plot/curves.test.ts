import { expect, test } from 'vitest';
import { pathChart, validationChart } from '../../src/plot/draw/curves';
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

test.each([1e-2, 1e-9, 0])(
  'the labels of a validation curve that varies by %d stand apart, and differ',
  (step) => {
    const curve = [1, 2, 4, 8].map((lambda) => ({
      lambda,
      loss: 1234.5 + step * lambda,
      standardError: 0.3,
    }));
    const { shapes } = validationChart(curve, 2, { width: 240, height: 130, theme: lightTheme });
    const marks = shapes.filter(({ anchor, y }) => anchor === 'end' && y < 120);
    expect(new Set(marks.map(({ text }) => text)).size).toBe(Math.max(2, marks.length));
    for (const [at, { y }] of marks.slice(1).entries()) expect(marks[at].y - y).toBeGreaterThan(12);
  },
);
