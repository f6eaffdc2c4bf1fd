// Opens backends, and compares what they give. Without a WebGPU adapter the GPU's tests fail.
import { expect, onTestFinished } from 'vitest';
import { cpuBackend } from '../../src/core/backend/cpu';
import { openGpuBackend } from '../../src/core/backend/gpu';
import { noPause } from './problems';

/** It is disposed of when the test ends. */
export async function openGpu(device, pause = noPause) {
  const backend = await openGpuBackend({ device, hardwareOnly: false, pause });
  onTestFinished(() => backend.dispose());
  return backend;
}

export const cpu = cpuBackend(noPause);

/** Relative to the largest expected value, after a few steps. f32 has 7 digits, and conjugate gradients cost 2. */
export const F32_ERROR = 1e-4;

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
