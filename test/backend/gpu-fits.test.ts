// Whole fits on a caller's device, through the public interface: parity with the CPU, transfers, and faults.
import { sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { plantRatings } from '../../bench/support/ratings';
import { bicluster } from '../../src/core';
import { simulate } from '../../src/simulate';
import { expectClose } from './backends';
import { newDevice, override } from './devices';
import { asInput, PROBLEMS } from './problems';

const { device, meter } = await newDevice();
const gpu = { backend: 'gpu', device };
const { matrix } = simulate({
  rows: 18,
  columns: 12,
  rowClusters: 3,
  columnClusters: 2,
  noise: 't',
  sigma: 0.3,
  missing: 0.05,
  seed: 2,
});
const tiny = asInput(PROBLEMS['2 × 2']);
const fitTiny = (options) => bicluster(tiny.x, { ...tiny.options, maxIterations: 8, ...options });

describe('the GPU agrees with the CPU', () => {
  async function expectSameFit(x, options) {
    const [onGpu, onCpu] = [
      await bicluster(x, { ...options, ...gpu }),
      await bicluster(x, { ...options, backend: 'cpu' }),
    ];
    const { rowLabels, columnLabels, converged } = onCpu;
    expect(onGpu).toMatchObject({ backend: 'gpu', rowLabels, columnLabels, converged });
    const figures = ({ fitted, lambda, tau, objective }) => ({ fitted: fitted.data, lambda, tau, objective });
    // Each stops within the default tolerance of 1e-4, perhaps a batch apart.
    expectClose(figures(onGpu), figures(onCpu), 1e-3);
    return onGpu;
  }

  test.each(['1 × 13', '13 × 1', '2 × 2', 'no row edges', 'row hubs', 'missing cells'])('on %s', (name) => {
    const { x, options } = asInput(PROBLEMS[name]);
    return expectSameFit(x, options);
  });

  test.each([
    ['nothing given', {}],
    ['a λ under that of the fit, which takes the whole matrix', { lambda: 0.05 }],
    ["the paper's weights and Equation 9", { weights: 'paper', tau: 'tuning-free', lambda: 5 }],
    ["Dykstra's method", { method: 'dykstra', lambda: 0.3, maxIterations: 3 }],
  ])('with %s', (_, options) => expectSameFit(matrix, options));

  test('on counts that are normalised, and are no checkerboard', () =>
    expectSameFit(simulate({ model: 'counts', rows: 48, columns: 36, seed: 2 }).matrix, {
      normalize: 'sqrt',
    }));

  test('on ratings, whose passes the device makes', async () => {
    const x = plantRatings({ rows: 120, columns: 100, entries: 2500, groups: [2, 2], taste: 0.7, seed: 1 });
    const { dispatches } = await meter.measure(async () =>
      expect(await expectSameFit(x, { normalize: 'auto' })).toMatchObject({
        normalization: { kind: 'ratings' },
        blocks: { rows: 2, columns: 2 },
        warnings: [],
      }),
    );
    // The last fit alone has 20 rounds of three passes.
    expect(dispatches).toBeGreaterThan(60);
  });

  test('on counts so many that the device fits their depths and bins their blocks, from one upload', async () => {
    const large = simulate({ model: 'counts', rows: 520, columns: 256, missing: 0.01, seed: 2 }).matrix;
    const { uploads } = await meter.measure(() => expectSameFit(large, { normalize: 'auto' }));
    expect(uploads.filter((bytes) => bytes >= 4 * large.data.length)).toHaveLength(1);
  });
});

describe('matrix-sized transfers', () => {
  /** Only a batch's settings and sums, and one bit for each edge, may be sent over and over. */
  async function largeTransfers(options) {
    const { uploads, reads, ...counts } = await meter.measure(() =>
      bicluster(matrix, { ...gpu, ...options }),
    );
    const large = (sizes) => sizes.filter((bytes) => bytes > 64);
    return { ...counts, transfers: { uploads: large(uploads), reads: large(reads) } };
  }

  test.each(['joint', 'dykstra'])('do not grow with the iterations of %s', async (method) => {
    const options = { method, lambda: 0.3, tau: 'tuning-free', tolerance: method === 'joint' ? 1e-5 : 1e-3 };
    const [short, long] = [
      await largeTransfers({ ...options, maxIterations: 1 }),
      await largeTransfers({ ...options, maxIterations: method === 'joint' ? 30 : 4 }),
    ];
    expect(long.dispatches).toBeGreaterThan(short.dispatches + 100);
    expect(long.transfers).toEqual(short.transfers);
    expect(long).toMatchObject({ pipelines: 0, bindGroups: short.bindGroups });
  });

  test('do not grow with the λ of a path', async () => {
    const [one, path] = [
      await largeTransfers({ refine: false, lambda: 0.3, maxIterations: 1 }),
      await largeTransfers({ refine: false, maxIterations: 1 }),
    ];
    expect(path.dispatches).toBeGreaterThan(one.dispatches + 500);
    expect(path.transfers.reads).toEqual(one.transfers.reads);
    // The path and the solve each load the problem.
    expect(sum(path.transfers.uploads)).toBeLessThan(2 * sum(one.transfers.uploads));
  });
});

describe('on a new device', () => {
  /** `change` gets each kernel's name and the promise of its pipeline. */
  async function deviceCompiling(change) {
    const { device } = await newDevice();
    const compile = device.createComputePipelineAsync.bind(device);
    override(device, 'createComputePipelineAsync', (wanted) =>
      change(wanted.label.replace('rcbc ', ''), compile(wanted)),
    );
    return device;
  }

  test("a default fit compiles none of the solver's kernels or the search's", async () => {
    const names = [];
    const device = await deviceCompiling((name, pipeline) => names.push(name) && pipeline);
    await bicluster(matrix, { backend: 'gpu', device });
    expect(names).toContain('multiply');
    expect(names.filter((name) => /gradient|edges|nearest/.test(name))).toEqual([]);
  });

  test('a fit waits for no kernel that it does not run, and one that fails is tried again', async () => {
    let tries = 0;
    const device = await deviceCompiling(async (name, pipeline) => {
      if (name === 'huber-prox' && tries++ === 0) throw new Error('the compiler is busy');
      return name === 'residual-sums' ? new Promise(() => {}) : pipeline;
    });
    await expect(fitTiny({ backend: 'gpu', device })).rejects.toMatchObject({
      code: 'gpu-failed',
      message: expect.stringMatching(/compiling shaders: the compiler is busy/),
    });
    expect((await fitTiny({ backend: 'gpu', device })).backend).toBe('gpu');
  });
});

/** Passes the `nth` call of a method from now through `spoil`, which gets the real method and the arguments. */
function spoilCall(target, name, nth, spoil) {
  const real = target[name].bind(target);
  let calls = 0;
  override(target, name, (...args) => (++calls === nth ? spoil(real, ...args) : real(...args)));
}

/** Work that names a destroyed buffer makes the device drop the whole submit. */
function invalidCommands() {
  const buffer = device.createBuffer({ size: 4, usage: 8 });
  const encoder = device.createCommandEncoder();
  encoder.clearBuffer(buffer);
  buffer.destroy();
  return encoder.finish();
}

/** No test can safely fill a GPU, so the scope's verdict is replaced. Its scope is the first to be popped. */
const runOutOfMemory = () =>
  spoilCall(device, 'popErrorScope', 1, (pop) => pop().then(() => ({ message: 'Out of memory' })));

/** What overflow gives depends on the GPU, so a NaN is put into the first sums that are read. */
function readNaN() {
  const create = device.createBuffer.bind(device);
  override(device, 'createBuffer', (descriptor) => {
    const buffer = create(descriptor);
    spoilCall(
      buffer,
      'getMappedRange',
      1,
      (map, ...range) => new Float32Array(map(...range).slice(0)).fill(Number.NaN, 0, 1).buffer,
    );
    return buffer;
  });
}

const FAULTS = {
  'a sum that is not finite': { inject: readNaN, message: /came out as NaN/ },
  'an invalid allocation': {
    inject: () =>
      spoilCall(device, 'createBuffer', 4, (create, wanted) => create({ ...wanted, size: 2 ** 40 })),
    message: /while allocating buffers/,
  },
  'too little memory': { inject: runOutOfMemory, code: 'too-large', message: /needs [\d.]+ KiB on the GPU/ },
  'an invalid submit that nothing reads': {
    inject: () =>
      spoilCall(device.queue, 'submit', 1, (submit, work) => submit([...work, invalidCommands()])),
    message: /while running kernels/,
  },
  'an invalid submit of a batch': {
    inject: () =>
      spoilCall(device.queue, 'submit', 2, (submit, work) => submit([...work, invalidCommands()])),
    message: /while running kernels/,
  },
  'a batch dropped in silence, which reads back as zeros': {
    inject: () => spoilCall(device.queue, 'submit', 2, () => {}),
    message: /dropped the work/,
  },
  'a later read dropped in silence, which repeats the last': {
    inject: () => spoilCall(device.queue, 'submit', 3, () => {}),
    message: /dropped the work/,
  },
};

describe.each(Object.keys(FAULTS))('%s', (name) => {
  const { inject, code = 'gpu-failed', message } = FAULTS[name];

  test("is a typed error with backend 'gpu', and frees every buffer", async () => {
    inject();
    await expect(fitTiny(gpu)).rejects.toMatchObject({
      name: 'RcbcError',
      code,
      message: expect.stringMatching(message),
    });
    expect(meter.liveBytes).toBe(0);
  });

  test("leaves the fit to the CPU under 'auto', with a warning", async () => {
    const expected = await fitTiny({ backend: 'cpu' });
    inject();
    expect(await fitTiny({ device })).toEqual({
      ...expected,
      warnings: [...expected.warnings, expect.stringMatching(message)],
    });
  });
});

test("fits at once on one device give what each gives alone, though one fails and the caller's scope stays clean", async () => {
  const fitAt = (lambda) => fitTiny({ ...gpu, lambda });
  const lambdas = [0.1, 0.5, 1, 5];
  const alone = [];
  for (const lambda of lambdas) alone.push(await fitAt(lambda));

  FAULTS['an invalid submit of a batch'].inject();
  device.pushErrorScope('validation');
  const outcomes = await Promise.allSettled(lambdas.map(fitAt));
  expect(await device.popErrorScope()).toBeNull();
  expect(outcomes.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['gpu-failed']);
  expect(outcomes.map(({ value }) => value)).toEqual(alone.map((result, at) => outcomes[at].value && result));
});

test('no GPU memory is left after any of 200 fits, of which some fail and some are aborted', async () => {
  const endings = { done: 0, RcbcError: 0, AbortError: 0 };
  for (let index = 0; index < 200; index++) {
    const abort = new AbortController();
    const nth = 1 + (index % 3);
    if (index % 5 === 1) spoilCall(device.queue, 'submit', nth, (submit) => submit([invalidCommands()]));
    if (index % 5 === 2)
      spoilCall(device.queue, 'submit', nth, (submit, work) => [submit(work), abort.abort()]);
    const ending = await fitTiny({ ...gpu, maxIterations: 1, signal: abort.signal }).then(
      () => 'done',
      (error) => error.name,
    );
    endings[ending]++;
    expect(meter.liveBytes).toBe(0);
  }
  expect(endings).toEqual({ done: 120, RcbcError: 40, AbortError: 40 });
});

// It is last, because it ends the device.
test('a device lost in mid-fit is a typed error, or a warning under auto, then and later', async () => {
  const onProgress = ({ stage }) => stage === 'select' && device.destroy();
  const [strict, auto] = await Promise.allSettled([
    bicluster(matrix, { ...gpu, onProgress }),
    bicluster(matrix, { device }),
  ]);
  const lost = expect.stringMatching(/device was lost/);
  expect(strict.reason).toMatchObject({ code: 'gpu-failed', message: lost });
  expect(auto.value).toMatchObject({ backend: 'cpu', warnings: expect.arrayContaining([lost]) });
  expect(auto.value.fitted).toEqual((await bicluster(matrix, { backend: 'cpu' })).fitted);
  await expect(fitTiny(gpu)).rejects.toMatchObject({ code: 'gpu-failed', message: lost });
  expect(meter.liveBytes).toBe(0);
});
