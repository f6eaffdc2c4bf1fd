// A path merges what has fused, on either backend, and ends where a solve with no merging does.
import { permute, range, sort } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { RcbcError } from '../../src/core/base/errors';
import { givenGraphs } from '../../src/core/graph/given';
import { toMatrix } from '../../src/core/input/matrix';
import { toPartition } from '../../src/core/math/partition';
import { standardise } from '../../src/core/normalize/scale';
import { Continuation } from '../../src/core/solver/continuation';
import { contractGraph } from '../../src/core/solver/contract';
import { cpu, openGpu } from '../backend/backends';
import { newDevice } from '../backend/devices';
import { noPause } from '../backend/problems';
import { edgeList } from '../support/dense-reference';
import { expectCellsWithin, grouping, NOISES, planted, toRows, withGaps } from './matrices';

const { device } = await newDevice();
const GOAL = { tolerance: 1e-4, steps: 5000 };

/** Notes the rows of each problem that a backend is given, under a name. */
const watched = (backend, name, seen) => ({
  ...backend,
  solver(problem) {
    seen.push([name, problem.cells.rows]);
    return backend.solver(problem);
  },
});

/** A chain with strong edges within groups of 6 to 9 rows, and weak ones between the groups of each half. */
function chained(groups, columns, noise) {
  const sizes = range(groups).map((group) => 6 + (group % 4));
  const labels = sizes.flatMap((size, group) => Array(size).fill(group));
  const weightAt = (item) =>
    labels[item] === labels[item - 1] ? 100 : labels[item] === groups / 2 ? 1e-4 : 0.2;
  const mean = (a, b) => 4 * ((a < groups / 2) ^ b) + (a % 2);
  const { x: shuffled, rowLabels } = planted({
    rows: sizes,
    columns: [columns / 2, columns / 2],
    mean,
    noise,
  });
  const x = permute(
    shuffled,
    sort(range(labels.length), (item) => rowLabels[item]),
  );
  return {
    x,
    weights: { rowEdges: range(1, labels.length).map((item) => [item, item - 1, weightAt(item)]) },
  };
}

async function expectSameSolutions(backend, { x, weights }, tau, lambdas) {
  const matrix = toMatrix(x);
  const graphs = givenGraphs(weights, matrix.rows, matrix.columns);
  const problem = { matrix, tau, graphs, scaled: standardise(matrix, 2, 1) };
  const solver = new Continuation(backend, problem, { method: 'joint', tau }, noPause);
  for (const lambda of lambdas) {
    const { fitted, partitions, status, objective, gap } = await solver.solveAt(lambda, GOAL);
    const alone = await bicluster(x, { weights, tau, lambda, tolerance: 1e-7 });
    expect(status).toBe('converged');
    expect(objective - alone.objective).toBeLessThanOrEqual(gap);
    expect(grouping([...partitions.rows.labels])).toEqual(grouping(alone.rowLabels));
    expectCellsWithin(toRows(fitted), toRows(alone.fitted), 0.01);
  }
  solver.dispose();
}

test('a merged problem stays on the backend until it is small', async () => {
  const seen = [];
  const backend = { ...watched(cpu, 'own', seen), small: watched(cpu, 'small', seen) };
  await expectSameSolutions(
    backend,
    chained(60, 140, NOISES.normal),
    Number.POSITIVE_INFINITY,
    [4, 5000, 6000],
  );
  expect(seen).toEqual([
    ['own', 450],
    ['own', 60],
    ['small', 2],
  ]);
});

test('with no room for a merged problem, the whole one is solved', () => {
  const small = { ...cpu, solver: () => Promise.reject(new RcbcError('too-large', 'No room.')) };
  return expectSameSolutions({ ...cpu, small }, chained(24, 12, NOISES.normal), 2, [4, 6]);
});

describe.each(['cpu', 'gpu'])('on the %s', (name) => {
  test.each([
    ['squared loss', NOISES.normal, 0, Number.POSITIVE_INFINITY],
    ['outliers and gaps', NOISES.cauchy, 0.1, 2],
  ])(
    'merged problems give the whole solution, under %s',
    async (_, noise, gaps, tau) => {
      const seen = [];
      const backend = watched(name === 'gpu' ? await openGpu(device) : cpu, name, seen);
      const { x, weights } = chained(24, 12, noise);
      // A software adapter is too slow for a problem that would stay on it unasked.
      await expectSameSolutions(
        { ...backend, small: backend },
        { x: withGaps(x, gaps), weights },
        tau,
        [4, 6],
      );
      expect(seen).toEqual([
        [name, 180],
        [name, 24],
      ]);
    },
    120_000,
  );
});

test('edges between the same two groups add up, and those inside a group go', () => {
  const rowEdges = [
    [0, 1, 1],
    [1, 2, 2],
    [3, 0, 4],
    [3, 4, 8],
    [2, 3, 16],
  ];
  const contracted = contractGraph(givenGraphs({ rowEdges }, 5, 1).rows, toPartition([0, 0, 1, 1, 2]));
  expect(edgeList(contracted).map(([i, j, weight]) => [Math.min(i, j), Math.max(i, j), weight])).toEqual([
    [0, 1, 6],
    [1, 2, 8],
  ]);
});
