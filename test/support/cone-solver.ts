// CVXOPT's minimiser, from outside the code under test.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const python = ['python3', '/usr/bin/python3'].find(
  (name) => spawnSync(name, ['-c', 'import cvxopt']).status === 0,
);

/** .ci/run installs it, so there its tests fail rather than skip. */
export const hasConeSolver = Boolean(python || process.env.CI);

export function solveByCones(problem) {
  const script = fileURLToPath(new URL('cone-solver.py', import.meta.url));
  const { stdout, stderr } = spawnSync(python, [script], {
    input: JSON.stringify(problem),
    encoding: 'utf8',
  });
  if (stderr) throw new Error(stderr);
  return JSON.parse(stdout);
}
