// Embeds shaders/ as text. The host's bindings and struct layouts are read from that text, so they cannot drift.
import { readdirSync, readFileSync } from 'node:fs';
import type { StructInfo, WgslReflect } from 'wgsl_reflect';
import { SKETCH_WIDTH } from '../src/core/backend/backend';
import * as methodConstants from '../src/core/backend/constants';
import * as gpuConstants from '../src/core/backend/gpu/constants';
import { declare, HARDWARE } from '../src/core/backend/gpu/geometry';

// The package's main file is CommonJS under `"type": "module"`, which Node cannot load, and this one has no types.
const moduleBuild = 'wgsl_reflect/wgsl_reflect.module.js';
const wgsl: typeof import('wgsl_reflect') = await import(moduleBuild);

const folder = new URL('../shaders/', import.meta.url);
/** Scalars and pairs: what src/core/backend/gpu/structs.ts can pack. */
const FIELD_TYPES = ['u32', 'f32', 'vec2u', 'vec2f'];

const read = (path: string): string => readFileSync(new URL(`${path}.wgsl`, folder), 'utf8');

/** Spaces stay beside operators, where two of them could join into another. */
const minify = (source: string): string =>
  source
    .replace(/\/\/.*/g, '')
    .replace(/\s+/g, ' ')
    .replace(/ ?([{}(),;:]) ?/g, '$1')
    .trim();

/** The file and what its `// #include` lines name in shaders/lib, each once. */
function withIncludes(path: string, found = new Set<string>()): Set<string> {
  for (const [, names] of read(path).matchAll(/^\/\/ #include (.+)$/gm)) {
    for (const name of names.trim().split(' ')) withIncludes(`lib/${name}`, found);
  }
  return found.add(path);
}

function bindingsOf(path: string, reflection: WgslReflect): Record<string, GPUBufferBindingType> {
  const [group, ...others] = reflection.getBindGroups();
  if (others.length > 0 || Array.from(group).some((variable) => !variable)) {
    throw new Error(`shaders/${path}.wgsl must number its bindings 0, 1, 2, … in group 0.`);
  }
  return Object.fromEntries(
    group.map(({ name, resourceType, access }) => {
      const storage = access === 'read_write' ? 'storage' : 'read-only-storage';
      return [name, resourceType === wgsl.ResourceType.Uniform ? 'uniform' : storage];
    }),
  );
}

function layoutOf({ size, members }: StructInfo): object {
  const fields = members
    .filter(({ type }) => FIELD_TYPES.includes(type.name))
    .map(({ name, offset, type }) => [name, { word: offset / 4, type: type.name }]);
  return { bytes: size, fields: Object.fromEntries(fields) };
}

export async function moduleText(): Promise<string> {
  const constants = declare({ ...methodConstants, ...gpuConstants }, 'f') + declare({ SKETCH_WIDTH }, 'u');
  const sources: Record<string, string> = { constants };
  const kernels: Record<string, object> = {};
  const structs: Record<string, object> = {};
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.wgsl'))) {
    const path = file.replace('.wgsl', '');
    const included = [...withIncludes(path)];
    for (const part of included) sources[part] = minify(read(part));
    const parts = ['constants', ...included];
    // The largest geometry gives the largest layouts, which then hold the others'.
    const reflection = new wgsl.WgslReflect(
      declare(HARDWARE, 'u') + parts.map((part) => sources[part]).join(''),
    );
    kernels[path] = { parts, bindings: bindingsOf(path, reflection) };
    for (const struct of reflection.structs) if (struct.inUse) structs[struct.name] = layoutOf(struct);
  }
  return `export const sources: Record<string, string> = ${JSON.stringify(sources)};
export const kernels = ${JSON.stringify(kernels)} as const;
export const structs = ${JSON.stringify(structs)} as const;
`;
}
