import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runDoctor } from '../../src/cli/doctor/run';
import { adapterLines, advice, timingHeader } from '../../src/cli/doctor/words';

const adapter = vi.hoisted(() => ({ current: null }));
vi.mock('webgpu', () => ({ create: () => ({ requestAdapter: async () => adapter.current }) }));

async function printed() {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    process.exitCode = undefined;
  });
  await runDoctor(false);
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
});

test('without an adapter it says why, and still checks and times the CPU', async () => {
  const text = await printed();
  expect(text).toMatch(/Adapter: none.*found no adapter/);
  expect(text).toMatch(/^ok +the CPU finds/m);
  expect(text.includes('libvulkan1')).toBe(process.platform === 'linux');
  expect(text).toMatch(/100 × 100 +\d+\.\d{3}$/m);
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
