// Real WebGPU devices, as a caller would hand them to the backend.
import { afterAll, onTestFinished } from 'vitest';
import { claimingLimits, GpuMeter } from '../support/gpu-meter';

// Left unzeroed, workgroup memory shows a kernel that reads it too early. SwiftShader also compiles far sooner.
const gpu = globalThis.Deno
  ? navigator.gpu
  : (await import('webgpu')).create(['enable-dawn-features=disable_workgroup_init']);
const devices = [];

afterAll(() => {
  for (const device of devices) device.destroy();
});

/** Replaces a property until the test ends. */
export function override(object, name, value) {
  const before = object[name];
  Object.defineProperty(object, name, { value, configurable: true });
  onTestFinished(() => Object.defineProperty(object, name, { value: before, configurable: true }));
}

export const lowerLimits = (device, limits) => override(device, 'limits', claimingLimits(device, limits));

/** A device with WebGPU's default limits, and its meter. `software` is what it claims to be, if not the truth. */
export async function newDevice(software) {
  const adapter = await gpu.requestAdapter();
  if (!adapter) throw new Error('These tests need a WebGPU adapter. `npm test` provides one on Linux x64.');
  const device = await adapter.requestDevice();
  devices.push(device);
  if (software !== undefined)
    Object.defineProperty(device, 'adapterInfo', { value: { isFallbackAdapter: software } });
  return { device, meter: new GpuMeter(device) };
}
