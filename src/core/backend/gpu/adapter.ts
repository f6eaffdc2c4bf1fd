// Finds a WebGPU adapter, and says what it is.
import { requestAdapter } from '#platform';
import { RcbcError } from '../../base/errors';
import { reasonOf } from './faults';

/** Not every software driver is flagged as a fallback. */
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i;

export interface AdapterFacts {
  name: string;
  /** Whether it imitates a GPU on the CPU. */
  software: boolean;
}

export const unavailable = (reason: string, cause?: unknown): RcbcError =>
  new RcbcError('gpu-unavailable', `No GPU can be used: ${reason}.`, { cause });

export function describeAdapter(info?: GPUAdapterInfo): AdapterFacts {
  // Browsers leave some of these empty, and early ones have no info at all.
  const parts = [info?.vendor, info?.architecture, info?.device, info?.description];
  const name = parts.filter(Boolean).join(', ') || 'an unnamed adapter';
  return { name, software: Boolean(info?.isFallbackAdapter) || SOFTWARE_NAMES.test(name) };
}

export async function findAdapter(): Promise<GPUAdapter> {
  const adapter = await requestAdapter({ powerPreference: 'high-performance' }).catch((cause) => {
    throw unavailable(reasonOf(cause), cause);
  });
  if (!adapter)
    throw unavailable('WebGPU found no adapter, so there is no GPU or its driver is not supported');
  return adapter;
}
