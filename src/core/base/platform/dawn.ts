// WebGPU in Node, from the optional package `webgpu`. Its native code writes to standard error, where nothing can catch it.
import { execFile } from 'node:child_process';
import { accessSync, constants, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { isMainThread } from 'node:worker_threads';

// A variable keeps bundlers from following an optional, native dependency.
const PACKAGE = 'webgpu';
// So does this one, for a module that came with Node 20.12.
const SEA = 'node:sea';
/** Where Linux shows a GPU: most drivers, then NVIDIA's, WSL's, Arm's and Qualcomm's. */
const DEVICE_FILES = /^(dri|nvidia|dxg|mali|kgsl)/;
/** Looked for within the probe's output, to which a driver may add its own. */
const FOUND = 'rcbc: hardware adapter';
const PROBE = `
  const gpu = (await import(process.argv[1])).create([]);
  const info = (await gpu.requestAdapter({ powerPreference: 'high-performance' }))?.info;
  if (info && !info.isFallbackAdapter) process.stdout.write('${FOUND}');`;
const PROBE_MS = 20_000;

// Dawn frees its devices when this object is collected, so it is kept for the life of the process.
let gpu: GPU | undefined;
let probed: Promise<boolean> | undefined;

/** As against installed and failing, which may also be for want of a module: its binary for this system. */
const isAbsent = (error: unknown): boolean =>
  error instanceof Error && /^Cannot find (package|module) 'webgpu'/.test(error.message);

async function loadDawn(): Promise<{ create(flags: string[]): GPU }> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ PACKAGE);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.split('\n')[0] : String(cause);
    const why = isAbsent(cause) ? 'it is not installed' : reason;
    throw new Error(`the optional package "webgpu" did not load (${why})`, { cause });
  }
}

/** Whether `execPath` runs a script that it is given. A packaged app would start itself, and probe again without end. */
async function isPlainNode(): Promise<boolean> {
  const { versions, execPath } = process;
  if (versions.electron || versions.bun || 'pkg' in process || !/^node(js)?[-\d.]*$/.test(basename(execPath)))
    return false;
  const sea = await import(/* @vite-ignore */ /* webpackIgnore: true */ SEA).catch(() => undefined);
  return !sea?.isSea();
}

/** Asks in a process of its own, whose complaints about drivers go nowhere. */
async function probeHardware(): Promise<boolean> {
  const url = pathToFileURL(createRequire(import.meta.url).resolve(PACKAGE)).href;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '--eval', PROBE, url],
    {
      // The program's preloads and its debugger's port are not for the probe, and a stale folder would crash it.
      env: { ...process.env, NODE_OPTIONS: undefined, XDG_RUNTIME_DIR: undefined },
      timeout: PROBE_MS,
    },
  );
  return stdout.includes(FOUND);
}

function showsGpu(): boolean {
  const { VK_DRIVER_FILES, VK_ICD_FILENAMES } = process.env;
  try {
    return (
      Boolean(VK_DRIVER_FILES ?? VK_ICD_FILENAMES) ||
      readdirSync('/dev').some((name) => DEVICE_FILES.test(name))
    );
  } catch {
    // A process that may not look there is not meant to reach a device.
    return false;
  }
}

/** Whether a fit that did not ask for a GPU may look for one. */
export async function mayTakeGpu(): Promise<boolean> {
  // Ending a worker while Dawn is at work aborts the whole process.
  if (!isMainThread) return false;
  if (globalThis.navigator?.gpu) return true;
  const isLinux = process.platform === 'linux';
  if (isLinux && !showsGpu()) return false;
  try {
    await loadDawn();
  } catch (error) {
    // Leaving the package out is a choice. One that does not load is a fault, which the search goes on to report.
    return !isAbsent((error as Error).cause);
  }
  if (!isLinux || !(await isPlainNode())) return true;
  probed ??= probeHardware().catch(() => false);
  return probed;
}

function isWritableFolder(path: string | undefined): boolean {
  try {
    accessSync(`${path}/.`, constants.W_OK);
    return Boolean(path);
  } catch {
    return false;
  }
}

function makePrivateFolder(): string | undefined {
  try {
    return mkdtempSync(join(tmpdir(), 'rcbc-'));
  } catch {
    return undefined;
  }
}

/** Runs `search` with the variables that keep Mesa alive and quiet, and then puts them back. */
function withMesaSettings<Result>(search: () => Result, hasHardware: boolean): Result {
  const { env } = process;
  const before = {
    XDG_RUNTIME_DIR: env.XDG_RUNTIME_DIR,
    VK_LOADER_DRIVERS_DISABLE: env.VK_LOADER_DRIVERS_DISABLE,
  };
  // Without this folder Wayland complains. Where it cannot be written, Mesa's software driver crashes the process.
  const hasFolder = isWritableFolder(env.XDG_RUNTIME_DIR);
  const folder = hasFolder ? undefined : makePrivateFolder();
  if (folder) env.XDG_RUNTIME_DIR = folder;
  // Dawn warns of that driver even when it takes another.
  if (hasHardware || !(hasFolder || folder)) env.VK_LOADER_DRIVERS_DISABLE ??= 'lvp*';
  try {
    return search();
  } finally {
    for (const [name, value] of Object.entries(before)) {
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

export async function requestAdapter(options: GPURequestAdapterOptions): Promise<GPUAdapter | null> {
  // Deno has a WebGPU of its own.
  if (globalThis.navigator?.gpu) return navigator.gpu.requestAdapter(options);
  const dawn = await loadDawn();
  // The search is over when this returns, though its answer is a promise.
  const search = () => {
    gpu ??= dawn.create([]);
    return gpu.requestAdapter(options);
  };
  return process.platform === 'linux' ? withMesaSettings(search, Boolean(await probed)) : search();
}
