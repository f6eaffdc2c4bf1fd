import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packageNeeds } from '../../src/cli/doctor/package';
import { runDoctor } from '../../src/cli/doctor/run';
import { adapterLines, advice, reportLines, solverAdvice, timingHeader } from '../../src/cli/doctor/words';

const adapter = vi.hoisted(() => ({ current: null }));
vi.mock('webgpu', () => ({ create: () => ({ requestAdapter: async () => adapter.current }) }));

async function printed(run = runDoctor) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    process.exitCode = undefined;
  });
  await run(false);
  return log.mock.calls.join('\n');
}

// The promise rejects on any other exit code, and never settles if the device keeps Node alive.
test("on a real adapter its checks pass, and Node exits by itself with code 0 after the library's own device", async () => {
  const script = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [script, 'doctor', '--json']);
  const findings = JSON.parse(stdout);
  expect(findings.checks.map(({ passed }) => passed)).toEqual([true, true, true]);
  expect(findings.adapter.limits.maxBufferSize).toBeGreaterThanOrEqual(2 ** 28);
  expect(findings.adapter.software).toBe(/swiftshader|llvmpipe|basic render/i.test(findings.adapter.name));
  expect(findings.timings[0]).toMatchObject({ adapterSeconds: expect.any(Number), failure: null });
  for (const [timing] of [findings.solveTimings, findings.pathTimings])
    expect(timing).toMatchObject({ adapterSeconds: expect.any(Number), agreement: 1, failure: null });
});

test('without an adapter it says why, and still checks and times the CPU', async () => {
  const text = await printed();
  expect(text).toMatch(/Adapter: none.*found no adapter/);
  expect(text).toMatch(/^ok +the CPU finds/m);
  expect(text.includes('libvulkan1')).toBe(process.platform === 'linux');
  expect(text).toMatch(/100 × 100 +\d+\.\d{3}$/m);
  for (const work of ['automatic fit', 'whole solve', 'path'])
    expect(text).toContain(`Seconds for one ${work} of`);
  expect(text).not.toMatch(/paste/);
  expect(process.exitCode).toBeUndefined();
});

test('an adapter that fails is named with the fault, and the exit code is 1', async () => {
  const requestDevice = () => Promise.reject(new Error('the driver is busy'));
  adapter.current = { info: { vendor: 'acme' }, limits: {}, requestDevice };
  expect(await printed()).toMatch(/^FAILED +the adapter finds it too .*acme.*the driver is busy/m);
  expect(process.exitCode).toBe(1);
});

test("a software adapter's times are not called a GPU's", () => {
  const software = { name: 'any', software: true, limits: {} };
  expect(adapterLines(software).join()).toMatch(/software adapter.*say nothing of a GPU/);
  expect(timingHeader(software).join()).not.toMatch(/GPU/);
  expect(reportLines('A machine', software, { fit: [] }).join()).not.toMatch(/GPU/);
  expect(advice(software, true, [{ rows: 9, columns: 9, cpuSeconds: 2, adapterSeconds: 1 }], 0)).toMatch(
    /^Fits run on the CPU/,
  );
});

test.each([
  [[0.5, 3, 1, 1], 0, /faster from 3,000 × 10, and from 3,000 × 10 if/],
  [[2, 1, 1, 1], 2.5, /faster from 2,000 × 10, and from 4,000 × 10 if/],
  [[2, 1, 1, null], 2.5, /faster from 2,000 × 10, and at no size tried if/],
  [[2, 1, 1, 5], 0, /not ahead at the largest size/],
])(
  'against CPU times of 1 to 4 s, GPU times %j and a start-up of %d s give %s',
  (seconds, startUp, expected) => {
    const timings = seconds.map((adapterSeconds, at) => ({
      rows: 1000 * (at + 1),
      columns: 10,
      cpuSeconds: at + 1,
      adapterSeconds,
    }));
    expect(advice({ software: false }, true, timings, startUp)).toMatch(expected);
  },
);

const timing = (rows, cpuSeconds, adapterSeconds) => ({
  rows,
  columns: 10,
  cpuSeconds,
  adapterSeconds,
  agreement: 1,
});
const TIMES = {
  fit: [timing(1000, 1, 2)],
  solve: [timing(1000, 1, 2), timing(2000, 3, 0.5)],
  path: [{ ...timing(1000, 4, null), failure: 'The device was lost.' }],
};

test('the table for a report names the machine, and has a row for each time', () => {
  expect(reportLines('A machine', { name: 'acme', software: false }, TIMES)).toEqual([
    'A machine. The GPU: acme.',
    '',
    '| work | size | CPU, s | GPU, s | CPU over GPU | agreement (ARI) |',
    '| --- | --- | --- | --- | --- | --- |',
    '| automatic fit | 1,000 × 10 | 1.000 | 2.000 | 0.50 | 1.000 |',
    '| whole solve | 1,000 × 10 | 1.000 | 2.000 | 0.50 | 1.000 |',
    '| whole solve | 2,000 × 10 | 3.000 | 0.500 | 6.00 | 1.000 |',
    '| path | 1,000 × 10 | 4.000 | failed: The device was lost. |  |  |',
  ]);
});

test('a whole solve and a path get advice of their own', () => {
  expect(solverAdvice(TIMES)).toMatch(/solve the GPU is faster from 2,000 × 10, and on a path at no size/);
});

test.each([
  ['linux', /glibc 2\.34.*GLIBCXX_3\.4\.30/],
  ['win32', /Visual C\+\+/],
  ['darwin', /macOS 26/],
  ['freebsd', /Linux, Windows or macOS/],
])('on %s it knows what the package needs', (platform, need) => {
  expect(packageNeeds('the optional package "webgpu" did not load (any)', platform)[0]).toMatch(need);
  expect(packageNeeds('WebGPU found no adapter', platform)).toEqual([]);
});

// It is last, because it replaces the stand-in.
test('where the package fails to load it says what that needs, and nothing of Vulkan', async () => {
  vi.resetModules();
  vi.doMock('webgpu', () => Promise.reject(new Error("version `GLIBC_2.34' not found")));
  const text = await printed((await import('../../src/cli/doctor/run')).runDoctor);
  expect(text).toMatch(/the package webgpu needs/);
  expect(text).not.toMatch(/vulkan/i);
});
