// Problems larger than a device's limits, against the CPU in f32.
import { describe, expect, test } from 'vitest';
import { cpu, expectClose, F32_ERROR, openGpu } from './backends';
import { lowerLimits, newDevice, override } from './devices';
import { BATCH, chain, listsOf, noisyCells, PENALTY, PROBLEMS, problemOf, SEARCHES, star } from './problems';
import { oneBatch, runLists, runNormalizing, runSketch, runSolver } from './scripts';

const { device, meter } = await newDevice(true);
const SMALL = 2 ** 15;

/** Runs `work` on both backends, expects the same, and returns the GPU's counts. */
function expectParity(work) {
  return meter.measure(async () =>
    expectClose(await work(await openGpu(device)), await work(cpu), F32_ERROR),
  );
}

describe('buffers of at most 32 KiB', () => {
  // Its 11 KB of cells have 85 KB of differences, and the hub's edges lie in several buffers.
  const problem = problemOf(star(140, [7, 100, 139]), chain(19, 6), 0.1);

  test.each([
    ['joint', 'maxStorageBufferBindingSize'],
    ['dykstra', 'maxBufferSize'],
  ])("hold the edges' state for %s, under %s", async (method, limit) => {
    lowerLimits(device, { [limit]: SMALL });
    const counts = await expectParity((backend) => runSolver(backend, { ...problem, method }));
    expect(counts.largestBuffer).toBeLessThanOrEqual(SMALL);
  });

  test('hold a matrix that fills one, which is read back in pieces', async () => {
    lowerLimits(device, { maxBufferSize: SMALL });
    const counts = await expectParity((backend) => runSketch(backend, noisyCells(256, 32)));
    expect(counts.largestBuffer).toBe(SMALL);
  });

  test('hold lists of entries in bands, though one list alone is larger', async () => {
    lowerLimits(device, { maxStorageBufferBindingSize: SMALL });
    const counts = await expectParity((backend) => runLists(backend, listsOf([3, 0, 12_000, 70, 0], 100)));
    expect(counts.largestBuffer).toBeLessThanOrEqual(SMALL);
  });

  test('hold the distances of a search, a slab at a time', async () => {
    lowerLimits(device, { maxBufferSize: SMALL });
    const counts = await expectParity((backend) => backend.nearest(SEARCHES['more points than a workgroup']));
    expect(counts.largestBuffer).toBeLessThanOrEqual(SMALL);
    expect(counts.dispatches).toBeGreaterThan(2);
  });

  describe.each([
    ['tall', 150, 70],
    ['wide', 70, 149],
  ])('hold a %s matrix of 41 KiB in slabs', (_, rows, columns) => {
    const large = problemOf(star(rows, [7, 69]), chain(columns), 0.1);
    test.each([
      ['joint', (backend) => runSolver(backend, large)],
      ['dykstra', (backend) => runSolver(backend, { ...large, method: 'dykstra' })],
      ['sketch', (backend) => runSketch(backend, large.cells)],
      ['normalising', (backend) => runNormalizing(backend, large.cells)],
      ['search', (backend) => backend.nearest({ points: large.cells, groupSize: 50, count: 1, cap: 1 })],
    ])('for %s', async (_, work) => {
      lowerLimits(device, { maxStorageBufferBindingSize: SMALL });
      expect((await expectParity(work)).largestBuffer).toBeLessThanOrEqual(SMALL);
    });
  });

  test('refuse a graph whose edges do not fit in one, before allocating', async () => {
    lowerLimits(device, { maxStorageBufferBindingSize: SMALL });
    const refusal = {
      code: 'too-large',
      message: expect.stringMatching(/needs 43 KiB .* 32 KiB is available/),
    };
    const counts = await meter.measure(async () => {
      const backend = await openGpu(device);
      await expect(backend.solver(problemOf(chain(1101, 1), chain(1)))).rejects.toMatchObject(refusal);
    });
    expect(counts.largestBuffer).toBe(0);
  });
});

test.each([
  ['solver', (backend) => runSolver(backend, { ...PROBLEMS['37 × 67, primes'], method: 'dykstra' })],
  ['sketch', (backend) => runSketch(backend, PROBLEMS['37 × 67, primes'].cells)],
  ['search', (backend) => backend.nearest(SEARCHES['groups, the last of one point'])],
])('a %s with more jobs than a grid has workgroups', async (_, work) => {
  lowerLimits(device, { maxComputeWorkgroupsPerDimension: 3 });
  expect((await expectParity(work)).mostGroups).toBe(3);
});

describe('a hub whose list is cut into stretches', () => {
  /** A chain, so that other nodes have lists too, and hubs with edges of several ratios. */
  function withHubs(nodes, hubs) {
    const parts = [chain(nodes, 1), star(nodes, hubs)];
    const join = (List, key) => List.from(parts.flatMap((part) => [...part[key]]));
    const weights = join(Float64Array, 'weights');
    const ratios = weights.map((_, edge) => 1 / (1 + (edge % 3)));
    return { nodes, from: join(Int32Array, 'from'), to: join(Int32Array, 'to'), weights, ratios };
  }
  const tall = problemOf(withHubs(600, [2, 5, 599]), chain(21), 0.1);
  const wide = problemOf(chain(21), withHubs(600, [2, 5, 599]), 0.1);

  test.each([
    ['rows', tall, {}],
    ["columns, by Dykstra's method", { ...wide, method: 'dykstra' }, {}],
    ['rows, with few workgroups', tall, { maxComputeWorkgroupsPerDimension: 3 }],
  ])('of the %s', async (_, problem, limits) => {
    lowerLimits(device, limits);
    await expectParity((backend) => runSolver(backend, problem));
  });

  test('of both axes, in slabs', async () => {
    lowerLimits(device, { maxStorageBufferBindingSize: 2 ** 20 });
    const both = problemOf(star(530, [0, 529]), star(520, [519]));
    await expectParity((backend) => runSolver(backend, both, oneBatch({ steps: 2, cgSteps: 2 })));
  });

  test('in the shape for hardware, with one more dispatch for each sum over the edges', async () => {
    const hardware = await newDevice(false);
    const work = (rows) => (backend) =>
      runSolver(backend, problemOf(star(rows, [40]), chain(5)), oneBatch({ steps: 2 }));
    async function dispatchesFor(rows) {
      const backend = await openGpu(hardware.device);
      const check = async () => expectClose(await work(rows)(backend), await work(rows)(cpu), F32_ERROR);
      return (await hardware.meter.measure(check)).dispatches;
    }
    expect(await dispatchesFor(2050)).toBe((await dispatchesFor(2049)) + 1 + 2 * (1 + BATCH.cgSteps));
  });
});

test('a device that allows only 128 threads gets smaller workgroups', async () => {
  const compatible = await newDevice(false);
  lowerLimits(compatible.device, { maxComputeInvocationsPerWorkgroup: 128 });
  const createShaderModule = compatible.device.createShaderModule.bind(compatible.device);
  const sizes = new Set();
  override(compatible.device, 'createShaderModule', (descriptor) => {
    sizes.add(Number(/THREADS=(\d+)/.exec(descriptor.code)[1]));
    return createShaderModule(descriptor);
  });
  const work = (backend) => runSolver(backend, PROBLEMS['row hubs'], oneBatch({ steps: 2 }));
  expectClose(await work(await openGpu(compatible.device)), await work(cpu), F32_ERROR);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(128);
});

describe('a long batch', () => {
  const LONG = { ...BATCH, steps: 50, cgSteps: 25 };

  async function started(pause) {
    const solver = await (await openGpu(device, pause)).solver(PROBLEMS['2 × 2']);
    await solver.restart(PENALTY);
    return solver;
  }

  test('is cut into submits with a pause before each, and read once', async () => {
    let pauses = 0;
    const solver = await started(async () => pauses++);
    pauses = 0;
    const counts = await meter.measure(() => solver.run('joint', LONG));
    expect(counts.dispatches).toBe(4 + LONG.steps * (7 + 2 * LONG.cgSteps));
    expect(counts.dispatches / counts.submits).toBeLessThanOrEqual(1024);
    expect(pauses).toBe(counts.submits);
    expect(counts.reads).toEqual([32]);
    expect(counts).toMatchObject({ pipelines: 0, bindGroups: 0, largestBuffer: 0 });
  });

  test('stops at the first pause that throws', async () => {
    const reason = new Error('stop');
    let pausesLeft = Number.POSITIVE_INFINITY;
    const solver = await started(async () => {
      if (pausesLeft-- === 0) throw reason;
    });
    pausesLeft = 1;
    const counts = await meter.measure(() => expect(solver.run('joint', LONG)).rejects.toBe(reason));
    expect(counts.submits).toBe(1);
  });
});

test("disposing of the backend frees what its jobs still hold, and leaves the caller's device working", async () => {
  const backend = await openGpu(device);
  await backend.solver({ ...PROBLEMS['2 × 2'], method: 'dykstra' });
  await backend.sketch(PROBLEMS['2 × 2'].cells);
  expect(meter.liveBytes).toBeGreaterThan(0);
  backend.dispose();
  expect(meter.liveBytes).toBe(0);
  await expectParity((other) => runSolver(other, PROBLEMS['2 × 2']));
});
