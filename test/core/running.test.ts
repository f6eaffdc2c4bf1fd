// A fit as a task: progress, aborts, threads and memory.
import { execFile } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual, promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { bicluster, biclusterPath } from '../../src/core';
import { cpuBackend } from '../../src/core/backend/cpu';
import { Control } from '../../src/core/backend/cpu/assembly/fields';
import { chain, planted } from './matrices';

const threads = vi.hoisted(() => ({ started: 0, running: 0, cores: 2, preamble: '' }));

// Two cores whatever the machine has, and a count of the real threads.
vi.mock('../../src/core/base/platform/node', async (load) => {
  const platform = await load();
  function startThread(source, message) {
    const stop = platform.startThread(`(data) => { ${threads.preamble}; (${source})(data); }`, message);
    threads.started++;
    threads.running++;
    return () => {
      threads.running--;
      stop();
    };
  }
  return { ...platform, startThread, threadCount: () => threads.cores };
});

afterEach(() => vi.unstubAllGlobals());

const { x } = planted();
const large = planted({ rows: [350, 350, 350], columns: [50, 50] }).x;
const everyStage = { lambda: 'cv', folds: 2 };

/** Calls `onCreate` with each WebAssembly memory that is made from now on. */
function watchMemories(onCreate) {
  class Memory extends WebAssembly.Memory {
    constructor(limits) {
      super(limits);
      onCreate(this);
    }
  }
  vi.stubGlobal('WebAssembly', Object.create(WebAssembly, { Memory: { value: Memory } }));
}

test.each([{}, { lambda: 1 }, everyStage])(
  'with %j progress rises from 0 to 1 and never falls',
  async (options) => {
    const fractions = [];
    await bicluster(x, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  },
);

test("a default fit's progress rises all along, and not only at the end", async () => {
  const fractions = [];
  await bicluster(x, { onProgress: ({ fraction }) => fractions.push(fraction) });
  const leaps = fractions.slice(1).map((fraction, at) => fraction - fractions[at]);
  expect(Math.max(...leaps)).toBeLessThan(0.25);
});

test.each(['pilot', 'graph', 'path', 'validate', 'solve', 'select'])(
  "an abort in the %s stage ends the fit there, with the signal's reason",
  async (target) => {
    const abort = new AbortController();
    const reason = new Error('enough');
    const reportsAfter = [];
    function onProgress({ stage }) {
      if (abort.signal.aborted) reportsAfter.push(stage);
      if (stage === target) abort.abort(reason);
    }
    await expect(bicluster(x, { ...everyStage, signal: abort.signal, onProgress })).rejects.toBe(reason);
    expect(reportsAfter).toEqual([]);
  },
);

test('a signal that is already aborted starts nothing', async () => {
  const onProgress = vi.fn();
  await expect(bicluster(x, { signal: AbortSignal.abort('early'), onProgress })).rejects.toBe('early');
  expect(onProgress).not.toHaveBeenCalled();
});

test('an endless solve lets a timer abort it, and its threads end', async () => {
  const abort = new AbortController();
  const onProgress = ({ stage }) => stage === 'solve' && setTimeout(() => abort.abort('timer'));
  const endless = { lambda: 1, tolerance: 1e-300, maxIterations: 1e9, signal: abort.signal, onProgress };
  await expect(bicluster(large, endless)).rejects.toBe('timer');
  expect(threads.started).toBeGreaterThan(0);
  expect(threads.running).toBe(0);
});

test('a thread that dies with a task in hand ends the fit with an error, and the next fit runs', async () => {
  onTestFinished(() => Object.assign(threads, { preamble: '' }));
  threads.preamble = `WebAssembly.Instance = class {
    exports = {
      serve() {
        const control = new Int32Array(data.memory.buffer);
        for (;;) {
          const left = Atomics.load(control, ${Control.unclaimed});
          if (left > 0 && Atomics.compareExchange(control, ${Control.unclaimed}, left, left - 1) === left)
            throw new WebAssembly.RuntimeError('unreachable');
        }
      },
    };
  }`;
  const endless = { lambda: 1, tolerance: 1e-300, maxIterations: 1e9 };
  await expect(bicluster(large, endless)).rejects.toMatchObject({
    code: 'cpu-failed',
    message: expect.stringMatching(/thread .* died/),
  });
  expect(threads.running).toBe(0);
  threads.preamble = '';
  expect((await bicluster(large)).converged).toBe(true);
});

test('one thread and two give the same result', async () => {
  threads.started = 0;
  const alone = await bicluster(large, { threads: 1 });
  expect(threads.started).toBe(0);
  const together = await bicluster(large, { threads: 2 });
  expect(threads.started).toBeGreaterThan(0);
  expect(isDeepStrictEqual(together, alone)).toBe(true);
});

test("a large machine's cores are used by a job that can keep them busy", async () => {
  onTestFinished(() => Object.assign(threads, { cores: 2 }));
  async function helpersFor(rows) {
    Object.assign(threads, { cores: 24, started: 0 });
    const backend = cpuBackend(async () => {});
    await backend.sketch({ data: new Float32Array(rows * 100), rows, columns: 100 });
    backend.dispose();
    return threads.started;
  }
  expect([await helpersFor(100), await helpersFor(100_000)]).toEqual([0, 23]);
});

test('fits at once give what each gives alone', async () => {
  const fitAt = (lambda) => bicluster(x, { lambda });
  expect(await Promise.all(['auto', 1].map(fitAt))).toEqual([await fitAt('auto'), await fitAt(1)]);
});

test('Node exits by itself after a threaded fit', async () => {
  const script = `
    import { bicluster, biclusterPath } from '${new URL('../../dist/node/index.js', import.meta.url)}';
    const data = Float64Array.from({ length: 105_000 }, (_, at) => Math.sin(at * at));
    console.log((await bicluster({ data, rows: 1050, columns: 100 }, { lambda: 0.1, threads: 2 })).backend);`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', script]);
  expect(stdout).toBe('cpu\n');
});

async function collectGarbage() {
  setFlagsFromString('--expose-gc');
  await setImmediate();
  runInNewContext('gc')();
}

test('a path that is dropped half-way is freed when it is collected', async () => {
  const begin = async () => {
    await biclusterPath(large, { lambdas: [0.1, 1] }).next();
  };
  await begin();
  expect(threads.running).toBeGreaterThan(0);
  await vi.waitFor(async () => {
    await collectGarbage();
    expect(threads.running).toBe(0);
  }, 20_000);
});

test('the threads of a path that waits end by themselves, and others take up its next λ', async () => {
  const script = `
    import { once } from 'node:events';
    import { biclusterPath } from '${new URL('../../dist/node/index.js', import.meta.url)}';
    const ends = [];
    process.on('worker', (worker) => ends.push(once(worker, 'exit')));
    const data = Float64Array.from({ length: 105_000 }, (_, at) => Math.sin(at * at));
    const path = biclusterPath({ data, rows: 1050, columns: 100 }, { lambdas: [0.05, 0.1], threads: 2 });
    await path.next();
    const [before, alive] = [ends.length, setInterval(() => {}, 100)];
    await Promise.all(ends);
    clearInterval(alive);
    console.log((await path.next()).value.converged, before > 0, ends.length > before);`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', script]);
  const isThreaded = (await vi.importActual('../../src/core/base/platform/node')).threadCount() > 1;
  expect(stdout).toBe(`true ${isThreaded} ${isThreaded}\n`);
});

test('no WebAssembly memory is held after 200 fits, of which some fail and some are aborted', async () => {
  const memories = [];
  await collectGarbage();
  watchMemories((memory) => memories.push(new WeakRef(memory)));
  const small = planted({ rows: [4, 4], columns: [3, 3] }).x;
  const outcomes = [];
  for (let index = 0; index < 200; index++) {
    const abort = new AbortController();
    function onProgress({ stage }) {
      if (stage === 'path' && index % 5 === 1) throw 'failed';
      if (stage === 'solve' && index % 5 === 2) abort.abort('aborted');
    }
    outcomes.push(await bicluster(small, { signal: abort.signal, onProgress }).catch((reason) => reason));
  }
  await collectGarbage();
  expect(['failed', 'aborted'].map((end) => outcomes.filter((outcome) => outcome === end).length)).toEqual([
    40, 40,
  ]);
  expect(memories.length).toBeGreaterThan(0);
  expect(memories.filter((memory) => memory.deref())).toEqual([]);
});

test('a problem too large for WebAssembly is refused before its memory is asked for', async () => {
  const sizes = [];
  watchMemories((memory) => sizes.push(memory.buffer.byteLength));
  // Each row edge holds a whole row of state: 80,000 × 20,000 numbers.
  const wide = planted({ rows: [3], columns: [20_000] }).x;
  const weights = { rowEdges: Array(40_000).fill(chain(3)).flat() };
  await expect(bicluster(wide, { weights, lambda: 1, tau: 1, backend: 'cpu' })).rejects.toMatchObject({
    code: 'too-large',
    message: expect.stringMatching(/needs [\d.]+ GiB .* and 4 GiB is available/),
  });
  expect(sizes.filter((bytes) => bytes > 2 ** 26)).toEqual([]);
});
