// The fixture's minima are from CVXOPT's interior-point solver, and its Dykstra limits from the authors' R package.
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import optima from '../fixtures/optima.json';
import { ON } from './backends';
import { expectCellsWithin, objectiveOf, toRows } from './matrices';

const problems = optima.map((known) => ({ ...known, tau: known.tau ?? Number.POSITIVE_INFINITY }));

const fitOf = ({ x, rowEdges, columnEdges, lambda, tau }, options) =>
  bicluster(x, { weights: { rowEdges, columnEdges }, lambda, tau, ...options });

describe.each([
  ['cpu', 1e-6],
  ['gpu', 1e-4],
])('on the %s', (backend, bound) => {
  test.each(problems)('joint reaches the minimum of $name', async (known) => {
    const result = await fitOf(known, ON[backend]);
    const reached = objectiveOf(known, toRows(result.fitted));
    expect(result).toMatchObject({ backend, converged: true, lambda: known.lambda, tau: known.tau });
    expect(Math.abs(reached / known.objective - 1)).toBeLessThan(bound);
    expect(result.objective / reached).toBeCloseTo(1, 10);
  });

  test.each(problems.filter(({ dykstra }) => dykstra))(
    "dykstra ends where the authors' package does on $name",
    async (known) => {
      const result = await fitOf(known, { ...ON[backend], method: 'dykstra', tolerance: 1e-5 });
      expectCellsWithin(toRows(result.fitted), known.dykstra.u, 0.02);
    },
  );

  test.each(['joint', 'dykstra'])('%s says when it hits its iteration limit', async (method) => {
    expect(await fitOf(problems[1], { ...ON[backend], method, maxIterations: 2 })).toMatchObject({
      converged: false,
      iterations: 2,
      warnings: [expect.stringMatching(/did not converge .* in 2 iterations/)],
    });
  });
});
