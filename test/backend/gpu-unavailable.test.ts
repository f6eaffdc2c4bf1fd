// Machines without a usable GPU, made by standing in for the `webgpu` package.
import { existsSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { noisyCells } from './problems';

const withAdapter = (requestAdapter) => () => ({ create: () => ({ requestAdapter }) });
const refusing = (info) => async () => ({
  info,
  limits: {},
  requestDevice: () => Promise.reject(new Error('the driver is busy')),
});

const MACHINES = {
  'the package is absent or will not load': [
    () => Promise.reject(new Error('not found')),
    /package "webgpu" did not load/,
  ],
  'there is no adapter': [withAdapter(async () => null), /found no adapter/],
  'the search for an adapter fails': [
    withAdapter(() => Promise.reject(new Error('no backends'))),
    /no backends/,
  ],
  'the adapter gives no device': [
    withAdapter(refusing({ vendor: 'acme' })),
    /acme gave no device \(the driver is busy\)/,
  ],
};

async function biclusterWith(webgpu) {
  vi.doMock('webgpu', webgpu);
  return (await import('../../src/core')).bicluster;
}

beforeEach(() => {
  vi.resetModules();
  vi.unstubAllEnvs();
});

test.each(Object.keys(MACHINES))("where %s, backend 'gpu' fails with the cause", async (name) => {
  const [webgpu, reason] = MACHINES[name];
  const bicluster = await biclusterWith(webgpu);
  const message = expect.stringMatching(reason);
  await expect(bicluster([[1, 2]], { backend: 'gpu' })).rejects.toMatchObject({
    code: 'gpu-unavailable',
    message,
  });
});

test("where the package will not load, a fit large enough for a GPU runs on the CPU under 'auto', and warns", async () => {
  const [webgpu, reason] = MACHINES['the package is absent or will not load'];
  const bicluster = await biclusterWith(webgpu);
  const fit = await bicluster(noisyCells(1000, 500), { lambda: 0, tau: 1, weights: {}, threads: 1 });
  expect(fit).toMatchObject({
    backend: 'cpu',
    warnings: expect.arrayContaining([expect.stringMatching(reason)]),
  });
});

test("'auto' looks for a GPU only where the CPU's threads would take longer than its start", async () => {
  const { repaysStart } = await import('../../src/core/backend/gpu/costs');
  const kindsAt = (cells, threads) =>
    ['fit', 'solve', 'path'].filter((kind) => repaysStart({ kind, cells, threads }));
  // As they were timed on an H100: see docs/gpu.md.
  expect(kindsAt(1e7, 2)).toEqual(['fit', 'solve', 'path']);
  expect(kindsAt(1e7, 16)).toEqual(['solve', 'path']);
  expect(kindsAt(2e6, 2)).toEqual(['solve', 'path']);
  expect(kindsAt(5e5, 16)).toEqual([]);
  expect([1e5, 3e6].map((cells) => repaysStart({ kind: 'ratings', cells, threads: 2 }))).toEqual([
    false,
    true,
  ]);

  const bicluster = await biclusterWith(MACHINES['the package is absent or will not load'][0]);
  expect((await bicluster(noisyCells(1000, 500), { threads: 1 })).warnings.join()).not.toMatch(/webgpu/);
});

test.each([
  { isFallbackAdapter: true },
  { device: 'llvmpipe (LLVM 17)' },
  { description: 'Microsoft Basic Render Driver' },
])('a software adapter is refused when hardware is asked for: %o', async (info) => {
  vi.doMock('webgpu', withAdapter(refusing(info)));
  const { openGpuBackend } = await import('../../src/core/backend/gpu');
  const message = expect.stringMatching(/only adapter is a software one/);
  await expect(openGpuBackend({ hardwareOnly: true })).rejects.toMatchObject({
    code: 'gpu-unavailable',
    message,
  });
});

test('a device that fits share is destroyed once idle, and replaced once lost', async () => {
  vi.useFakeTimers();
  const devices = [];
  const requestDevice = async ({ requiredLimits }) => {
    const device = { limits: requiredLimits, destroy: vi.fn() };
    device.lost = new Promise((resolve) => Object.assign(device, { lose: resolve }));
    devices.push(device);
    return device;
  };
  const limits = { maxBufferSize: 2 ** 32, maxStorageBufferBindingSize: 2 ** 31 };
  vi.doMock(
    'webgpu',
    withAdapter(async () => ({ limits, requestDevice })),
  );
  const { openGpuBackend } = await import('../../src/core/backend/gpu');
  const open = () => openGpuBackend({ hardwareOnly: true });

  (await open()).dispose();
  const [first, second] = [await open(), await open()];
  first.dispose();
  first.dispose();
  await vi.runAllTimersAsync();
  expect(devices.map((device) => device.limits)).toEqual([limits]);
  expect(devices[0].destroy).not.toHaveBeenCalled();

  devices[0].lose({});
  await devices[0].lost;
  (await open()).dispose();
  second.dispose();
  await vi.runAllTimersAsync();
  expect(devices.map((device) => device.destroy.mock.calls.length)).toEqual([1, 1]);
  vi.useRealTimers();
});

test('a device that answers slowly is refused for a fit that the CPU would finish sooner', async () => {
  const onSubmittedWorkDone = () => new Promise((resolve) => setTimeout(resolve, 100));
  const device = { limits: {}, queue: { submit() {}, onSubmittedWorkDone } };
  const { refuseIfSlow } = await import('../../src/core/backend/gpu/costs');
  await expect(refuseIfSlow(device, { kind: 'fit', cells: 1e6, threads: 1 })).rejects.toThrow(
    /each answer takes \d+ ms/,
  );
  await expect(refuseIfSlow(device, { kind: 'solve', cells: 1e8, threads: 1 })).resolves.toBeUndefined();
});

describe.runIf(process.platform === 'linux')(
  "Mesa's software driver, which crashes if it cannot write its folder,",
  () => {
    async function seenBySearch(env) {
      for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
      const before = { ...process.env };
      const look = async () => {
        const { XDG_RUNTIME_DIR: folder, VK_LOADER_DRIVERS_DISABLE: disabled } = process.env;
        return { folder, disabled, isFolder: existsSync(folder) && statSync(folder).isDirectory() };
      };
      vi.doMock('webgpu', withAdapter(look));
      const seen = await (await import('../../src/core/base/platform/dawn')).requestAdapter({});
      expect({ ...process.env }).toEqual(before);
      return seen;
    }

    test.each([undefined, '', '/dev/null', '/no/such/folder'])(
      'is lent one in place of %j',
      async (XDG_RUNTIME_DIR) => {
        const seen = await seenBySearch({ XDG_RUNTIME_DIR });
        expect(seen).toMatchObject({ isFolder: true, disabled: undefined });
        expect(existsSync(seen.folder)).toBe(false);
      },
    );

    test("keeps the user's own", async () => {
      expect((await seenBySearch({ XDG_RUNTIME_DIR: tmpdir() })).folder).toBe(tmpdir());
    });

    test('is left out where none can be made', async () => {
      expect((await seenBySearch({ XDG_RUNTIME_DIR: '/dev/null', TMPDIR: '/dev/null' })).disabled).toBe(
        'lvp*',
      );
    });
  },
);
