// Each kernel is compiled once for each device, when a plan first names it.
import { kernels, sources } from '../../../generated/shaders';
import { declare, type Geometry } from './geometry';

export type KernelName = keyof typeof kernels;
export type BindingName<Name extends KernelName> = keyof (typeof kernels)[Name]['bindings'];

/** `GPUShaderStage.COMPUTE`. Node has no WebGPU globals. */
const COMPUTE = 4;

/** Buffers can be bound to it while it compiles. */
export interface Kernel {
  layout: GPUBindGroupLayout;
  pipeline: Promise<GPUComputePipeline>;
}

const compiled = new WeakMap<GPUDevice, Map<KernelName, Kernel>>();

/** A kernel's bindings in the order of their numbers. */
export const bindingNames = (name: KernelName): string[] => Object.keys(kernels[name].bindings);

function compile(device: GPUDevice, geometry: Geometry, name: KernelName): Kernel {
  const { parts, bindings } = kernels[name];
  const label = `rcbc ${name}`;
  const code = [declare(geometry, 'u'), ...parts.map((part) => sources[part])].join('\n');
  const module = device.createShaderModule({ label, code });
  const entries = Object.values(bindings).map((type, binding) => ({
    binding,
    visibility: COMPUTE,
    buffer: { type },
  }));
  const layout = device.createBindGroupLayout({ label, entries });
  const pipeline = device.createComputePipelineAsync({
    label,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: { module, entryPoint: 'main' },
  });
  return { layout, pipeline };
}

export function kernelFor(device: GPUDevice, geometry: Geometry, name: KernelName): Kernel {
  const known = compiled.get(device) ?? new Map<KernelName, Kernel>();
  compiled.set(device, known);
  let kernel = known.get(name);
  if (!kernel) {
    kernel = compile(device, geometry, name);
    known.set(name, kernel);
    // The cause may pass, so a later fit tries again.
    kernel.pipeline.catch(() => known.delete(name));
  }
  return kernel;
}
