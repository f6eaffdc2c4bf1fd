import { expect, test } from 'vitest';
import optima from '../fixtures/optima.json';
import { solveDense } from '../support/dense-reference';

test.each(optima)('the dense solver reaches the known minimum of $name', (known) => {
  const fit = solveDense({ ...known, tau: known.tau ?? Number.POSITIVE_INFINITY }, { tolerance: 1e-8 });
  expect(fit.converged).toBe(true);
  expect(Math.abs(fit.objective / known.objective - 1)).toBeLessThan(1e-6);
});
