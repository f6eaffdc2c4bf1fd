// Real WebGPU devices, as the backend sees them through a caller's hands.
import { afterAll } from 'vitest';
import { create } from 'webgpu';

// Left unzeroed, workgroup memory shows a kernel that reads it too early. SwiftShader also compiles far sooner.
const gpu = create(['enable-dawn-features=disable_workgroup_init']);
const devices = [];

afterAll(() => {
  for (const device of devices) device.destroy();
});

export function override(object, name, value) {
  Object.defineProperty(object, name, { value, configurable: true });
}

/** A device with WebGPU's default limits. It can claim lower ones, and to be hardware or software. */
export async function newDevice({ limits = {}, software } = {}) {
  const adapter = await gpu.requestAdapter();
  if (!adapter) throw new Error('These tests need a WebGPU adapter. `npm test` provides one on Linux x64.');
  const device = await adapter.requestDevice();
  devices.push(device);
  const real = device.limits;
  override(device, 'limits', new Proxy({}, { get: (_, name) => limits[name] ?? real[name] }));
  if (software !== undefined) override(device, 'adapterInfo', { isFallbackAdapter: software });
  return device;
}

/** One device for many tests, so that its kernels are compiled once. */
export function sharedDevice(settings) {
  let device;
  return () => {
    device ??= newDevice(settings);
    return device;
  };
}
