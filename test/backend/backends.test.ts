// One suite for every backend, against the dense reference.
import { describe, expect, test } from 'vitest';
import { cpuBackend } from '../../src/core/backend/cpu';
import { sumOnHost } from '../../src/core/ratings/passes';
import { cpu, expectClose, F32_ERROR, openGpu } from './backends';
import { denseBackend } from './dense-backend';
import { newDevice } from './devices';
import { LISTS, listsOf, noPause, PROBLEMS, SEARCHES } from './problems';
import { oneBatch, runLists, runNormalizing, runSketch, runSolver, SOLVER_SCRIPTS } from './scripts';

// The kernels take their workgroup's shape from the adapter, so both shapes run on whichever adapter there is.
const [hardware, software] = [await newDevice(false), await newDevice(true)];
const BACKENDS = [
  { name: 'cpu f64', open: () => cpu, Reals: Float64Array, error: 1e-11 },
  { name: 'cpu f32', open: () => cpu },
  { name: 'gpu, shaped for hardware', open: () => openGpu(hardware.device) },
  { name: 'gpu, shaped for software', open: () => openGpu(software.device) },
];

const SHAPES = {
  joint: Object.keys(PROBLEMS),
  // It adds only kernels that go cell by cell, so the long shapes would show nothing new.
  dykstra: Object.keys(PROBLEMS).filter(
    (name) => Math.max(PROBLEMS[name].cells.rows, PROBLEMS[name].cells.columns) < 100,
  ),
};
const references = new Map();

function referenceSteps(name, method) {
  const key = `${name} ${method}`;
  if (!references.has(key)) references.set(key, runSolver(denseBackend, { ...PROBLEMS[name], method }));
  return references.get(key);
}

const EXTREMES = {
  'no penalty': { rowLambda: 0, columnLambda: 0, steps: 3 },
  'the largest λ': { rowLambda: 1e30, columnLambda: 1e30, steps: 3 },
  'a λ that f32 cannot hold': { rowLambda: 1e-60, steps: 3 },
  'squared loss': { tau: 1e18, steps: 3 },
  'a small τ': { tau: 1e-3, rowRho: 0.05, columnRho: 0.05, steps: 3 },
  'conjugate gradients that stop early': { cgReduction: 0.3, cgSteps: 20, steps: 3 },
  'conjugate gradients that go far': { cgReduction: 1e-9, cgSteps: 30, steps: 2 },
};

describe.each(BACKENDS)('$name', ({ open, Reals = Float32Array, error = F32_ERROR }) => {
  function problemOf(name, method = 'joint') {
    const { cells, ...graphs } = PROBLEMS[name];
    return { ...graphs, method, cells: { ...cells, data: Reals.from(cells.data) } };
  }

  describe.each(Object.keys(SHAPES))('the steps of %s', (method) => {
    test.each(SHAPES[method])('%s', async (name) => {
      expectClose(
        await runSolver(await open(), problemOf(name, method)),
        await referenceSteps(name, method),
        error,
      );
    });

    test('a restart forgets everything, and a run repeats exactly', async () => {
      const script = SOLVER_SCRIPTS[method];
      const twice = async (...given) => [await script(...given), await script(...given)];
      const [first, second] = await runSolver(await open(), problemOf('missing cells', method), twice);
      expect(second).toEqual(first);
    });
  });

  test.each(Object.keys(EXTREMES))('a batch with %s', async (name) => {
    const run = (backend) => runSolver(backend, problemOf('missing cells'), oneBatch(EXTREMES[name]));
    expectClose(await run(await open()), await run(denseBackend), error);
  });

  test('cells that are already the solution stay as they are, though every sum is zero', async () => {
    const problem = problemOf('2 × 2');
    problem.cells.data.fill(0.5);
    const { u, sums } = await runSolver(await open(), problem, oneBatch({ steps: 2 }));
    expect([...u]).toEqual([0.5, 0.5, 0.5, 0.5]);
    expect(sums).toEqual({ splitSquares: 0, cgSquares: 0, cgSteps: 0, openRowEdges: 0, openColumnEdges: 0 });
  });

  test.each(Object.keys(PROBLEMS))('the products and tallies of a sketch: %s', async (name) => {
    const { cells } = problemOf(name);
    // A sketch is f32 on every backend.
    expectClose(await runSketch(await open(), cells), await runSketch(denseBackend, cells), F32_ERROR);
  });

  test.each(Object.keys(PROBLEMS))('the formulas, margins and bins of a sketch: %s', async (name) => {
    const { cells } = problemOf(name);
    expectClose(
      await runNormalizing(await open(), cells),
      await runNormalizing(denseBackend, cells),
      F32_ERROR,
    );
  });

  test.each(Object.keys(LISTS))('the passes over lists: %s', async (name) => {
    expectClose(
      await runLists(await open(), LISTS[name]),
      await runLists(denseBackend, LISTS[name]),
      F32_ERROR,
    );
  });

  test.each(Object.keys(SEARCHES))('the nearest neighbours: %s', async (name) => {
    const search = {
      ...SEARCHES[name],
      points: { ...SEARCHES[name].points, data: Reals.from(SEARCHES[name].points.data) },
    };
    expect(await (await open()).nearest(search)).toEqual(await denseBackend.nearest(search));
  });
});

test('the passes over lists give the same on the host, and on any number of threads', async () => {
  const many = listsOf([70_000, 0, 3, 9000], 50);
  const host = { lists: (lists) => ({ sum: (pass) => sumOnHost({ ...pass, lists }), dispose() {} }) };
  const expected = await runLists(host, many);
  for (const threads of [1, 2]) {
    const backend = cpuBackend(noPause, threads);
    expect(await runLists(backend, many)).toEqual(expected);
    backend.dispose();
  }
});
