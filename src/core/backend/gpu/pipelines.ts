// Each kernel is compiled once for each device.
import { kernels, sources } from '../../../generated/shaders';
import { Faults } from './faults';
import { declare, type Geometry } from './geometry';

export type KernelName = keyof typeof kernels;
export type BindingName<Name extends KernelName> = keyof (typeof kernels)[Name]['bindings'];

/** `GPUShaderStage.COMPUTE`. Node has no WebGPU globals. */
const COMPUTE = 4;

const compiled = new WeakMap<GPUDevice, Map<KernelName, Promise<GPUComputePipeline>>>();

/** A kernel's bindings in the order of their numbers. */
export const bindingNames = (name: KernelName): string[] => Object.keys(kernels[name].bindings);

function compile(device: GPUDevice, geometry: Geometry, name: KernelName): Promise<GPUComputePipeline> {
  const { parts, bindings } = kernels[name];
  const label = `rcbc ${name}`;
  const code = [declare(geometry, 'u'), ...parts.map((part) => sources[part])].join('\n');
  const module = device.createShaderModule({ label, code });
  const entries = Object.values(bindings).map((type, binding) => ({
    binding,
    visibility: COMPUTE,
    buffer: { type },
  }));
  const layout = device.createPipelineLayout({
    bindGroupLayouts: [device.createBindGroupLayout({ label, entries })],
  });
  return device.createComputePipelineAsync({ label, layout, compute: { module, entryPoint: 'main' } });
}

export function pipelineFor(
  device: GPUDevice,
  geometry: Geometry,
  name: KernelName,
): Promise<GPUComputePipeline> {
  const pipelines = compiled.get(device) ?? new Map<KernelName, Promise<GPUComputePipeline>>();
  compiled.set(device, pipelines);
  let pipeline = pipelines.get(name);
  if (!pipeline) {
    pipeline = compile(device, geometry, name);
    pipelines.set(name, pipeline);
    // The cause may pass, so a later fit tries again.
    pipeline.catch(() => pipelines.delete(name));
  }
  return pipeline;
}

/** The pilot's kernels, which a fit needs first. */
const FIRST: KernelName[] = ['fill-product', 'pull-cells', 'multiply', 'add-parts'];

/** Starts on every kernel, so that they compile while the host works. A failure shows when its kernel is needed. */
export function compileAll(device: GPUDevice, geometry: Geometry): void {
  if (compiled.has(device)) return;
  new Faults(device, 0).guard('compiling shaders', () => {
    for (const name of [...FIRST, ...(Object.keys(kernels) as KernelName[])])
      pipelineFor(device, geometry, name);
  });
}
