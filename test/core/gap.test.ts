// The gap against minima from outside: the fixtures', which are CVXOPT's and Clarabel's, and CVXOPT's on random problems.
// Every solve here is at the default tolerance unless it says otherwise.
import { max, range, transpose } from 'd3-array';
import { randomLcg } from 'd3-random';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { cpuBackend } from '../../src/core/backend/cpu';
import { formatBound, RcbcError } from '../../src/core/base/errors';
import { runPipeline } from '../../src/core/bicluster';
import { givenGraphs } from '../../src/core/graph/given';
import { Job } from '../../src/core/input/job';
import { toMatrix } from '../../src/core/input/matrix';
import { toSettings } from '../../src/core/input/options';
import { singletons } from '../../src/core/math/partition';
import { standardise } from '../../src/core/normalize/scale';
import { certify } from '../../src/core/solver/proof/certificate';
import { newDevice } from '../backend/devices';
import ordinary from '../fixtures/optima.json';
import hard from '../fixtures/optima-hard.json';
import { hasConeSolver, solveByCones } from '../support/cone-solver';
import {
  chain,
  counts,
  expectCellsWithin,
  grouping,
  groupings,
  mapCells,
  NOISES,
  objectiveOf,
  planted,
  toRows,
  withGaps,
} from './matrices';

const { device } = await newDevice();
const ON = { cpu: { backend: 'cpu' }, gpu: { backend: 'gpu', device } };
const problems = [...ordinary, ...hard].map((known) => ({
  ...known,
  tau: known.tau ?? Number.POSITIVE_INFINITY,
}));
const named = (name) => problems.find((known) => known.name === name);

const optionsOf = ({ rowEdges, columnEdges, lambda, tau }) => ({
  weights: { rowEdges, columnEdges },
  lambda,
  tau,
});
const fitOf = (problem, options) => bicluster(problem.x, { ...optionsOf(problem), ...options });

/** `least` is F at some U from outside, so it is no lower than the minimum. */
function expectTrueGap(fit, problem, least) {
  const reached = objectiveOf(problem, toRows(fit.fitted));
  expect(Math.abs(fit.objective - reached)).toBeLessThanOrEqual(1e-12 * reached);
  expect(reached - least).toBeLessThanOrEqual(fit.gap);
}

function expectProved(fit, problem, least) {
  expectTrueGap(fit, problem, least);
  expect(fit.converged).toBe(true);
  expect(fit.gap).toBeLessThanOrEqual(1e-4 * fit.objective);
}

/** The groups that edges connect whose ends an interior-point solver left equal. */
function fusedIn(lines, edges) {
  const labels = range(lines.length);
  for (const [i, j] of edges) {
    if (max(lines[i], (value, k) => Math.abs(value - lines[j][k])) > 1e-4) continue;
    const [kept, dropped] = [labels[i], labels[j]];
    for (const item of labels.keys()) if (labels[item] === dropped) labels[item] = kept;
  }
  return grouping(labels);
}

describe.each(['cpu', 'gpu'])('on the %s', (backend) => {
  test.each(problems)('$name is proved', async (known) => {
    expectProved(await fitOf(known, ON[backend]), known, objectiveOf(known, known.u));
  });

  test.each(hard)("$name has the minimiser's groups", async (known) => {
    const fit = await fitOf(known, ON[backend]);
    expect(groupings(fit)).toEqual([
      fusedIn(known.u, known.rowEdges),
      fusedIn(transpose(known.u), known.columnEdges),
    ]);
  });

  test.each(problems)('the gap of $name holds for a solve that is cut short', async (known) => {
    for (const maxIterations of [1, 4, 9]) {
      const fit = await fitOf(known, { ...ON[backend], maxIterations });
      expectTrueGap(fit, known, objectiveOf(known, known.u));
    }
  });

  test("Dykstra's gap is how far it ends from the minimum", async () => {
    const known = named('huber-light');
    const fit = await fitOf(known, { ...ON[backend], method: 'dykstra' });
    expectTrueGap(fit, known, known.objective);
    expect(fit.converged).toBe(true);
    expect(fit.gap / (fit.objective - known.objective)).toBeLessThan(1.02);
  });

  test.each([1e9, 1e300])('an outlier of %d makes F no excuse for a poor U', async (outlier) => {
    // Beyond τ the loss pulls no harder, so the minimiser is the same as with a near outlier.
    const known = named('huber-missing');
    const withEntry = (value) => ({
      ...known,
      x: mapCells(known.x, (cell, i, j) => (i + j === 0 ? value : cell)),
    });
    const [near, far] = [
      await fitOf(withEntry(100), { tolerance: 1e-9 }),
      await fitOf(withEntry(outlier), ON[backend]),
    ];
    expect(far.converged).toBe(true);
    expectCellsWithin(toRows(far.fitted), toRows(near.fitted), 5e-3);
  });

  test('a tolerance that f32 cannot meet is met in f64', async () => {
    const known = named('huber-fused');
    const fit = await fitOf(known, { ...ON[backend], tolerance: 1e-9 });
    expect(fit).toMatchObject({ backend, converged: true });
    expect(fit.gap).toBeLessThanOrEqual(1e-8 * fit.objective);
  });

  const random = fc.record({
    seed: fc.nat(9999),
    apart: fc.constantFrom(0, 3, 1000),
    noise: fc.constantFrom('normal', 'cauchy'),
    gaps: fc.constantFrom(0, 0.1, 0.3),
    tau: fc.constantFrom(1e-4, 0.01, 1.345, 30, Number.POSITIVE_INFINITY),
    pull: fc.constantFrom(0.01, 0.3, 1, 3, 100),
    hasColumnEdges: fc.boolean(),
    scale: fc.constantFrom(1e-9, 1, 1e7),
  });

  test.skipIf(!hasConeSolver)(
    "over scales, τ, gaps and λ, the gap bounds the excess over CVXOPT's minimum",
    () =>
      fc.assert(
        fc.asyncProperty(random, async ({ seed, apart, noise, gaps, tau, pull, hasColumnEdges, scale }) => {
          const mean = (a, b) => apart * ((a + b) % 3);
          const x = withGaps(
            planted({ rows: [3, 3, 3], columns: [3, 3], mean, noise: NOISES[noise], seed }).x,
            gaps,
            seed,
          );
          const rowEdges = [...chain(9), [0, 2, 0.5], [3, 8, 0.1]];
          const unit = {
            x,
            rowEdges,
            columnEdges: hasColumnEdges ? chain(6) : [],
            lambda: pull * Math.min(1, tau),
            tau,
          };
          // A τ that no residual reaches is squared loss.
          const u = solveByCones({ ...unit, tau: Math.min(tau, 2 * max(x.flat(), Math.abs)) });
          const times = (cell) => cell && scale * cell;
          const problem = { ...unit, x: mapCells(x, times), lambda: scale * unit.lambda, tau: scale * tau };
          expectProved(await fitOf(problem, ON[backend]), problem, objectiveOf(problem, mapCells(u, times)));
        }),
        { seed: 1, numRuns: backend === 'cpu' ? 60 : 12, endOnFailure: true },
      ),
  );
});

test.skipIf(!hasConeSolver).each([
  ['a default fit', {}],
  ['one axis', { axes: 'rows' }],
  ['a fit that is cut short', { maxIterations: 2 }],
  ['Equation 9, at its final τ', { tau: 'tuning-free' }],
])("the gap of %s bounds the excess over CVXOPT's minimum", async (_, options) => {
  const x = withGaps(planted({ rows: [4, 5, 3], columns: [4, 5], noise: NOISES.cauchy }).x, 0.1);
  const fit = await bicluster(x, { ...options, returnWeights: true });
  const problem = { x, ...fit.weights, lambda: fit.lambda, tau: fit.tau };
  (options.maxIterations ? expectTrueGap : expectProved)(
    fit,
    problem,
    objectiveOf(problem, solveByCones(problem)),
  );
});

test.each(problems)('no forces, however wrong, prove too much of $name', async (known) => {
  const random = randomLcg(1);
  const matrix = toMatrix(known.x);
  const graphs = givenGraphs(optionsOf(known).weights, matrix.rows, matrix.columns);
  const problem = {
    matrix,
    graphs,
    tau: known.tau,
    scaled: standardise(matrix, matrix.data.find(Number.isFinite), 1),
  };
  const partitions = { rows: singletons(matrix.rows), columns: singletons(matrix.columns) };
  for (const size of [0, 1e-200, 0.01, 1, 100, Number.NaN]) {
    const values = Float64Array.from(known.u.flat(), (value) => value + random() - 0.5);
    // They point the right way, so that only their limits keep the bound down.
    const forcesOn = ({ from, to }, lines) => ({
      vectors: Float64Array.from(
        range(from.length).flatMap((edge) =>
          lines[from[edge]].map((value, k) => size * (value - lines[to[edge]][k])),
        ),
      ),
      pitch: lines[0].length,
      factors: new Float64Array(from.length).fill(1),
    });
    const forces = {
      rows: forcesOn(graphs.rows, known.u),
      columns: forcesOn(graphs.columns, transpose(known.u)),
    };
    const claim = { problem, lambda: known.lambda, u: { values, partitions }, forces };
    const { objective, gap } = await certify(claim, 1e-4, async () => {});
    expect(objective - gap).toBeLessThanOrEqual(objectiveOf(known, known.u));
  }
});

test('with no room for f64, what f32 cannot prove is not called converged', async () => {
  const backend = cpuBackend(async () => {}, 1);
  const small = { ...backend, solver: () => Promise.reject(new RcbcError('too-large', 'No room.')) };
  const known = named('far-apart-fused-1');
  const settings = toSettings({ ...optionsOf(known), tolerance: 1e-5 });
  const fit = await runPipeline({ ...backend, small }, toMatrix(known.x), settings, new Job());
  expect(fit).toMatchObject({
    converged: false,
    warnings: expect.arrayContaining([expect.stringMatching(/rounding stopped it.*larger tolerance/)]),
  });
  expectTrueGap(fit, known, objectiveOf(known, known.u));
});

test('where the data is its own solution, the gap is 0', async () => {
  const x = [0.1, 0.1, 1 / 3, 7].map((value) => [value, 2 * value, -value]);
  const fit = await bicluster(x, { weights: { rowEdges: [[0, 1, 1]] }, lambda: 5 });
  expect(fit).toMatchObject({ objective: 0, gap: 0, converged: true });
  expect(counts(fit)).toEqual([3, 3]);
});

test('a printed bound is never below the bound', () => {
  expect([0, 0.1201, 0.12, 9.91e-7, 1234567, Number.POSITIVE_INFINITY].map(formatBound)).toEqual([
    '0',
    '0.13',
    '0.12',
    '1e-6',
    '1.3e6',
    'Infinity',
  ]);
});
