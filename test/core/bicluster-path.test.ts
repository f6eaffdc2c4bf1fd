// Each point of a path against a separate solve, the fixture's minima and the dense reference.
import { range } from 'd3-array';
import { randomLcg } from 'd3-random';
import { describe, expect, test } from 'vitest';
import { bicluster, biclusterPath } from '../../src/core';
import { openPath } from '../../src/core/open-path';
import { newDevice } from '../backend/devices';
import optima from '../fixtures/optima.json';
import { solveDense } from '../support/dense-reference';
import {
  chain,
  counts,
  expectCellsWithin,
  groupings,
  NOISES,
  objectiveOf,
  planted,
  toRows,
  withGaps,
} from './matrices';

const { device, meter } = await newDevice();
const ON = { cpu: { backend: 'cpu' }, gpu: { backend: 'gpu', device } };
/** Under squared loss Dykstra's iteration must end there too. */
const EXACT = { backend: 'cpu', method: 'joint', tolerance: 1e-8, maxIterations: 50_000 };
const SQUARED = { tau: Number.POSITIVE_INFINITY };

async function follow(x, options) {
  const points = [];
  for await (const point of biclusterPath(x, options)) points.push(point);
  return points;
}

/** A chain, so that all connects, and two random edges for each item. */
function randomEdges(items, random) {
  const other = (item) => (item + 1 + Math.floor(random() * (items - 1))) % items;
  return [...chain(items), ...range(2 * items).map((at) => [at % items, other(at % items), 0.1 + random()])];
}

const shape = { rows: [7, 6, 5], columns: [5, 6] };
const plain = planted(shape).x;
const wild = withGaps(planted({ ...shape, noise: NOISES.cauchy }).x, 0.05);
const weights = { rowEdges: randomEdges(18, randomLcg(1)), columnEdges: randomEdges(11, randomLcg(2)) };
const LAMBDAS = [0.5, 2, 6, 20, 300];

describe.each(['cpu', 'gpu'])('on the %s', (backend) => {
  test.each(optima)('a path reaches the minimum of $name', async (known) => {
    const { x, rowEdges, columnEdges, lambda } = known;
    const tau = known.tau ?? Number.POSITIVE_INFINITY;
    const options = { ...ON[backend], weights: { rowEdges, columnEdges }, tau };
    const [, point] = await follow(x, { ...options, lambdas: [lambda, 0.8 * lambda] });
    const reached = objectiveOf({ ...known, tau }, toRows(point.fitted));
    expect(point).toMatchObject({ lambda, backend, converged: true });
    expect(Math.abs(reached / known.objective - 1)).toBeLessThan(1e-4);
    expect(point.objective / reached).toBeCloseTo(1, 10);
  });

  test.each([
    ['automatic weights', wild, {}],
    ['one stage', plain, { refine: false }],
    ['normalised values', plain, { normalize: 'scale-rows' }],
    ['given edges', plain, { weights, ...SQUARED }],
    ['outliers and gaps', wild, { weights, tau: 3 }],
    ['columns alone', plain, { weights, axes: 'columns', ...SQUARED }],
    ["the paper's weights", plain, { weights: 'paper', ...SQUARED }],
    ['dykstra', plain, { weights, method: 'dykstra', ...SQUARED }],
  ])(
    'each point is what a separate solve gives: %s',
    async (_, x, options) => {
      const points = await follow(x, { ...ON[backend], ...options, lambdas: LAMBDAS });
      expect(points.map(({ lambda }) => lambda)).toEqual(LAMBDAS);
      for (const point of points) {
        const alone = await bicluster(x, { ...options, ...EXACT, lambda: point.lambda });
        expect(point.converged).toBe(true);
        expect(point.objective / alone.objective).toBeCloseTo(1, 3);
        expect(groupings(point)).toEqual(groupings(alone));
        expect([point.rowClusters, point.columnClusters]).toEqual(counts(alone));
        if (x === plain) expectCellsWithin(toRows(point.fitted), toRows(alone.fitted), 0.02);
      }
    },
    60_000,
  );
});

test.each([{ method: 'dykstra', tau: 3 }, { tau: 'tuning-free' }])(
  'where the end depends on the start, each point is exactly the separate solve: %o',
  async (options) => {
    const same = { ...options, weights, backend: 'cpu', maxIterations: 60 };
    for (const point of await follow(wild, { ...same, lambdas: [2, 6] })) {
      const { fitted, tau, converged } = await bicluster(wild, { ...same, lambda: point.lambda });
      expect(point).toMatchObject({ fitted, tau, converged });
    }
  },
);

test.each(range(6))('λ may move up and down (seed %i)', async (seed) => {
  const random = randomLcg(seed + 1);
  const clean = planted({ rows: [15, 9, 8], columns: [7, 6], seed }).x;
  const x = seed % 3 === 2 ? withGaps(clean, 0.1) : clean;
  const edges = { rowEdges: randomEdges(32, random), columnEdges: randomEdges(13, random) };
  const options = { weights: edges, tau: seed % 2 ? 4 : Number.POSITIVE_INFINITY };
  const path = await openPath(x, { ...options, backend: 'cpu' });
  for (const lambda of [1, 3, 4, 5, 6, 8, 50, 60, 2, 0.3, 4.5]) {
    const point = await path.solveAt(lambda);
    const alone = await bicluster(x, { ...options, ...EXACT, tolerance: 1e-6, lambda });
    expect(point.converged).toBe(true);
    expect(point.objective / alone.objective).toBeCloseTo(1, 3);
  }
  path.dispose();
});

test.each([Number.POSITIVE_INFINITY, 1])(
  'fused groups end where the dense reference does, at τ = %d',
  async (tau) => {
    const linked = (items) => range(items).flatMap((i) => range(i).map((j) => [i, j, 1]));
    const { x, rowLabels, columnLabels } = planted({ rows: [4, 4], columns: [3, 3] });
    const weakened = (labels) =>
      linked(labels.length).map(([i, j]) => [i, j, labels[i] === labels[j] ? 1 : 0.01]);
    const edges = { rowEdges: weakened(rowLabels), columnEdges: weakened(columnLabels) };
    for (const point of await follow(x, { weights: edges, tau, lambdas: [3, 9], backend: 'cpu' })) {
      const { fitted } = solveDense({ x, ...edges, lambda: point.lambda, tau }, { tolerance: 1e-5 });
      expect(counts(point)).toEqual([2, 2]);
      expectCellsWithin(toRows(point.fitted), fitted, 0.005);
    }
  },
);

test.each([Number.POSITIVE_INFINITY, 1000])(
  'a group that parts as λ rises is parted, at τ = %d',
  async (tau) => {
    // Two crowds are joined by an edge that holds at first. Then two far crowds pull on them twice as hard.
    const crowd = 100;
    const x = [0, 0.01, 100, -100].flatMap((value) => range(crowd).map(() => [value]));
    const within = range(4 * crowd)
      .filter((item) => item % crowd)
      .map((item) => [item - (item % crowd), item, 1000]);
    const rowEdges = [...within, [0, crowd, 1], [0, 2 * crowd, 2], [crowd, 3 * crowd, 2]];
    const points = await follow(x, {
      weights: { rowEdges },
      tau,
      lambdas: [0.5, 50],
      backend: 'cpu',
    });
    expect(points.map(({ rowClusters }) => rowClusters)).toEqual([3, 4]);
    // Each is moved by (2λ − λ)/100.
    expect(points[1].fitted.data[0]).toBeCloseTo(0.5, 2);
    expect(points[1].fitted.data[crowd]).toBeCloseTo(0.01 - 0.5, 2);
  },
);

test('under a tiny τ, forces below the tolerance still move the groups', async () => {
  const options = { weights, tau: 1e-4 };
  const lambdas = range(12).map((at) => 3e-5 * 1.1 ** at);
  for (const point of await follow(plain, { ...options, lambdas })) {
    const alone = await bicluster(plain, { ...options, ...EXACT, tolerance: 1e-7, lambda: point.lambda });
    expect(point.converged).toBe(true);
    expect(point.objective / alone.objective).toBeCloseTo(1, 4);
  }
});

test('once all has fused, a greater λ takes no step', async () => {
  const [first, next] = await follow(wild, { weights, tau: 3, lambdas: [300, 1e300] });
  expect(next).toMatchObject({ iterations: 0, converged: true, rowClusters: 1, fitted: first.fitted });
  expect(next.fitted.data).not.toBe(first.fitted.data);
});

test('a point that ran out of iterations says so', async () => {
  const [point] = await follow(plain, { weights, ...SQUARED, lambdas: [4], maxIterations: 2 });
  expect(point).toMatchObject({ converged: false, warnings: [expect.stringMatching(/did not converge/)] });
});

test.each([
  ['automatic weights', wild, {}],
  ['given edges', plain, { weights, ...SQUARED }],
  ['tiny weights', plain, { weights: { ...weights, columnEdges: chain(11).map(([i, j]) => [i, j, 1e-30]) } }],
])('the grid goes from little fusion to all: %s', async (_, x, options) => {
  const points = await follow(x, options);
  const lambdas = points.map(({ lambda }) => lambda);
  expect(lambdas).toEqual([...new Set(lambdas)].sort((a, b) => a - b));
  expect(points).toHaveLength(20);
  expect([counts(points[0]), counts(points.at(-1))]).toEqual([
    [18, 11],
    [1, 1],
  ]);
  expect(new Set(points.map((point) => String(counts(point)))).size).toBeGreaterThan(3);
});

test('with no edges the grid is the one λ that matters', async () => {
  expect(await follow([[1, 2]], { weights: {} })).toMatchObject([{ lambda: 0, objective: 0 }]);
});

test('progress never falls, and ends at 1', async () => {
  const fractions = [];
  await follow(wild, { lambdas: LAMBDAS, onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test.each([
  [{ lambda: 1 }, /Unknown option "lambda". The options are lambdas/],
  [{ folds: 3 }, /Unknown option "folds"/],
  [{ lambdas: [] }, /Option lambdas .* at least one number/],
  [{ lambdas: [1, -2] }, /Option lambdas has -2 at index 1/],
  [{ weights, rowClusters: 2 }, /Option rowClusters .* only with weights 'auto' and refine/],
  [{ weights: 'paper', refine: false }, /Option refine/],
  [{ xi: 1 }, /Option xi/],
])('bad options are refused (%#)', async (options, message) => {
  await expect(follow(plain, options)).rejects.toThrow(message);
});

describe('the device', () => {
  const onGpu = { ...ON.gpu, weights, tau: 3 };

  test('takes the problem once, and holds no more for more λ', async () => {
    const measure = (lambdas) => meter.measure(() => follow(plain, { ...onGpu, lambdas }));
    const [one, many] = [await measure([0.1]), await measure([0.1, 0.2, 0.3, 0.4])];
    const large = ({ uploads }) => uploads.filter((bytes) => bytes >= 4 * 18 * 11);
    expect(large(one).length).toBeGreaterThan(0);
    expect(large(many)).toEqual(large(one));
    expect(many.mostLiveBytes).toBe(one.mostLiveBytes);
  });

  test('is freed by an early break', async () => {
    for await (const _ of biclusterPath(plain, { ...onGpu, lambdas: [0.1, 1] })) {
      expect(meter.liveBytes).toBeGreaterThan(0);
      break;
    }
    expect(meter.liveBytes).toBe(0);
  });

  test('is freed by an abort, even if nothing more is asked for', async () => {
    const controller = new AbortController();
    const points = biclusterPath(plain, { ...onGpu, lambdas: [0.1, 1], signal: controller.signal });
    await points.next();
    controller.abort(new Error('Enough'));
    expect(meter.liveBytes).toBe(0);
    await expect(points.next()).rejects.toThrow('Enough');
  });

  test('hands the rest of the path to the CPU when it is lost', async () => {
    const doomed = (await newDevice()).device;
    const points = biclusterPath(plain, { weights, tau: 3, device: doomed, lambdas: [0.1, 1] });
    expect((await points.next()).value.backend).toBe('gpu');
    doomed.destroy();
    const { value } = await points.next();
    await points.return();
    expect(value).toMatchObject({ backend: 'cpu', warnings: [expect.stringMatching(/ran on the CPU/)] });
    const alone = await bicluster(plain, { weights, tau: 3, lambda: 1, ...EXACT });
    expect(value.objective / alone.objective).toBeCloseTo(1, 4);
  }, 60_000);
});

test.each([SQUARED, { tau: 3 }])('an opened path outlives an aborted solve: %o', async (options) => {
  const path = await openPath(plain, { weights, ...options });
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort(new Error('Moved on'));
  const [aborted, next] = await Promise.allSettled([
    path.solveAt(6, { signal: controller.signal, onProgress }),
    path.solveAt(2),
  ]);
  expect(aborted.reason.message).toBe('Moved on');
  const alone = await bicluster(plain, { weights, ...options, lambda: 2, ...EXACT });
  expect(next.value.objective / alone.objective).toBeCloseTo(1, 4);
  path.dispose();
  await expect(path.solveAt(1)).rejects.toThrow(/abort/);
});
