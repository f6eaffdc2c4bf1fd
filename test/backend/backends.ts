// The backends that every suite runs on. Without a WebGPU adapter the GPU's tests fail.
import { expect, onTestFinished } from 'vitest';
import { cpuBackend } from '../../src/backend/cpu';
import { openGpuBackend } from '../../src/backend/gpu';
import { sharedDevice } from './devices';
import { noPause } from './problems';

/** It is disposed of when the test ends. */
export async function openGpu(device, pause = noPause) {
  const backend = await openGpuBackend({ device, hardwareOnly: false, pause });
  onTestFinished(() => backend.dispose());
  return backend;
}

const openCpu = async () => cpuBackend(noPause);

/** Relative to the largest expected value, after a few steps. f32 has 7 digits, and conjugate gradients cost 2. */
export const F32_ERROR = 1e-4;

/** The kernels take their workgroup's shape from the adapter, so each shape is run on whatever adapter there is. */
function gpuAs(kind, settings) {
  const device = sharedDevice(settings);
  return {
    name: `gpu, as ${kind}`,
    open: async () => openGpu(await device()),
    Reals: Float32Array,
    error: F32_ERROR,
  };
}

export const BACKENDS = [
  { name: 'cpu f64', open: openCpu, Reals: Float64Array, error: 1e-11 },
  { name: 'cpu f32', open: openCpu, Reals: Float32Array, error: F32_ERROR },
  gpuAs('hardware', { software: false }),
  gpuAs('software', { software: true }),
];

/** Compares numbers, arrays of them, or objects of those. Whole numbers must match exactly if `error` is small. */
export function expectClose(actual, expected, error, place = 'result') {
  if (typeof expected === 'number') return expectClose([actual], [expected], error, place);
  if (!ArrayBuffer.isView(expected) && typeof expected[0] !== 'number') {
    expect(Object.keys(actual).sort(), place).toEqual(Object.keys(expected).sort());
    for (const key of Object.keys(expected))
      expectClose(actual[key], expected[key], error, `${place}.${key}`);
    return;
  }
  expect(actual.length, place).toBe(expected.length);
  let [size, worst] = [1, 0];
  for (let at = 0; at < expected.length; at++) {
    size = Math.max(size, Math.abs(expected[at]));
    worst = Math.max(worst, Math.abs(actual[at] - expected[at]));
  }
  expect(worst / size, place).toBeLessThanOrEqual(error);
}
