// The child process that looks for a GPU, in programs that are not plain Node. A stand-in for `webgpu` has a GPU.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { vulkanNeeds } from '../../src/cli/doctor/vulkan';
import { workspace } from '../cli/command';

const entry = fileURLToPath(new URL('../../src/core/base/platform/dawn.ts', import.meta.url));

/** Runs `setUp`, then asks. An executable called `app` or `node` in the folder records that it was started. */
async function ask({ setUp = '', isFallbackAdapter = false, env = {} }) {
  const { path, write } = workspace({ 'preload.cjs': 'console.log("instrumented")' });
  mkdirSync(path('node_modules/webgpu'), { recursive: true });
  write('node_modules/webgpu/package.json', '{ "type": "module", "main": "index.js" }');
  write(
    'node_modules/webgpu/index.js',
    `export const create = () => ({ requestAdapter: async () => (console.log('a driver speaks'), { info: { isFallbackAdapter: ${isFallbackAdapter} } }) });`,
  );
  for (const name of ['app', 'node'])
    writeFileSync(path(name), `#!/bin/sh\n: > "${path('started')}"\n`, { mode: 0o755 });
  buildSync({ entryPoints: [entry], outfile: path('dawn.mjs'), format: 'esm', platform: 'node' });
  write('main.mjs', `${setUp}; console.log(await (await import('./dawn.mjs')).mayTakeGpu());`);
  const { stdout } = await promisify(execFile)(process.execPath, ['main.mjs'], {
    cwd: path('.'),
    env: { ...process.env, VK_DRIVER_FILES: 'any.json', ...env },
  });
  return {
    mayTakeGpu: JSON.parse(stdout.trim().split('\n').at(-1)),
    wasStarted: existsSync(path('started')),
  };
}

const runningAs = (name) => `process.execPath = process.cwd() + '/${name}'`;

describe.runIf(process.platform === 'linux')('the probe', () => {
  test.each([true, false])(
    'is not misled by a preload or a driver that prints (software: %s)',
    async (isFallbackAdapter) => {
      const { mayTakeGpu } = await ask({
        isFallbackAdapter,
        env: { NODE_OPTIONS: '--require ./preload.cjs' },
      });
      expect(mayTakeGpu).toBe(!isFallbackAdapter);
    },
  );

  test('starts an executable that is plain Node', async () => {
    expect((await ask({ setUp: runningAs('node') })).wasStarted).toBe(true);
  });

  test.each([
    ['a packaged app', runningAs('app')],
    ['Electron', `${runningAs('node')}; process.versions.electron = '30.0.0'`],
    [
      'a single-executable app called node',
      `${runningAs('node')}; const modules = await import('node:module');
      modules.createRequire(import.meta.url)('node:sea').isSea = () => true; modules.syncBuiltinESMExports()`,
    ],
  ])('never starts %s, and leaves the search to its own process', async (_, setUp) => {
    expect(await ask({ setUp })).toEqual({ mayTakeGpu: true, wasStarted: false });
  });
});

test.each([
  [{ platform: 'linux' }, [/libvulkan1/]],
  [{ platform: 'linux', isWsl: true }, [/libvulkan1/, /WSL2.*Dozen/]],
  [
    { platform: 'linux', isContainer: true },
    [/libvulkan1/, /NVIDIA_DRIVER_CAPABILITIES=graphics.*--device \/dev\/dri/],
  ],
  [{ platform: 'darwin', isContainer: true }, []],
])('the doctor says what Vulkan needs on %j', (host, needs) => {
  expect(vulkanNeeds(host)).toEqual(needs.map((need) => expect.stringMatching(need)));
});
