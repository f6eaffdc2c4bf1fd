// Sequences of calls on a backend. Each returns all that it saw, so that two backends can be compared.
import { SKETCH_WIDTH } from '../../src/core/backend/backend';
import { BATCH, noisyCells, PENALTY } from './problems';

async function look(solver, sums = {}) {
  return { sums, u: await solver.solution(), fused: await solver.fusedEdges() };
}

/** U shows each step's conjugate gradients, and through them the prox, duals and shrinkage of the step before. */
async function joint(solver) {
  const newPenalty = { ...BATCH, steps: 3, rowLambda: 9, columnRho: 2.5, tau: 1.1 };
  await solver.restart(PENALTY);
  return {
    start: await look(solver),
    firstStep: await look(solver, await solver.run('joint', BATCH)),
    secondStep: await look(solver, await solver.run('joint', BATCH)),
    newPenalty: await look(solver, await solver.run('joint', newPenalty)),
    residuals: await solver.residualSums(0.7),
  };
}

async function dykstra(solver) {
  const round = async () => ({
    columns: await solver.run('columns', { ...BATCH, steps: 2 }),
    toRows: await solver.handOver('rows'),
    rows: await look(solver, await solver.run('rows', { ...BATCH, steps: 2 })),
    toColumns: await solver.handOver('columns'),
    residuals: await solver.residualSums(0.7),
  });
  await solver.restart(PENALTY);
  return { first: await round(), second: await round() };
}

export const SOLVER_SCRIPTS = { joint, dykstra };

/** One batch from a restart. */
export const oneBatch = (changes) => async (solver) => {
  await solver.restart({ ...PENALTY, ...changes });
  return look(solver, await solver.run('joint', { ...BATCH, ...changes }));
};

export async function runSolver(backend, problem, script = SOLVER_SCRIPTS[problem.method]) {
  const solver = await backend.solver(problem);
  try {
    return await script(solver);
  } finally {
    solver.dispose();
  }
}

export async function runSketch(backend, cells) {
  const left = noisyCells(cells.rows, SKETCH_WIDTH).data.map((value) => value / 8);
  const right = noisyCells(cells.columns, SKETCH_WIDTH).data.map((value) => value / 4);
  const sketch = await backend.sketch(cells);
  const seen = {};
  for (const rank of [0, 5, SKETCH_WIDTH]) {
    await sketch.clip(left, right, rank, 0.9);
    seen[`rank ${rank}`] = {
      plain: await sketch.multiply(right, false),
      transposed: await sketch.multiply(left, true),
    };
  }
  sketch.dispose();
  return seen;
}
