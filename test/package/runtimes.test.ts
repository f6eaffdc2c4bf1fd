// The built package in processes that restrict it, end it or have no GPU.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'rcbc-runtime-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const built = (path) => new URL(`../../dist/${path}`, import.meta.url);

/** Large enough for threads and for a GPU. */
const LARGE_FIT = `
  import { bicluster } from '${built('node/index.js')}';
  const data = Float64Array.from({ length: 500_000 }, (_, at) => Math.sin(at * at));
  const fit = await bicluster({ data, rows: 5000, columns: 100 }, { lambda: 0, tau: 1, weights: {}, threads: 2 });`;
const PRINTING = `${LARGE_FIT} console.log(fit.backend, fit.warnings.length);`;

const run = (source, { flags = [], env = {} } = {}) =>
  promisify(execFile)(process.execPath, [...flags, '--input-type=module', '--eval', source], {
    env: { ...process.env, XDG_RUNTIME_DIR: undefined, ...env },
  });

test.runIf(process.platform === 'linux').each([
  ['no driver is named', { VK_ICD_FILENAMES: undefined, LD_LIBRARY_PATH: undefined }],
  ['the driver is absent', { VK_ICD_FILENAMES: join(folder, 'absent.json') }],
  ['the driver is a software one', {}],
])('a large fit prints nothing where %s', async (_, env) => {
  expect(await run(PRINTING, { env })).toEqual({ stdout: expect.stringMatching(/^[cg]pu 0\n$/), stderr: '' });
});

test('a fit goes on with one thread where Node permits no more', async () => {
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const { stdout } = await run(PRINTING, { flags: [permission, '--allow-fs-read=*'] });
  expect(stdout).toMatch(/^cpu/);
});

test("in a worker 'auto' never loads Dawn, which would abort the process if the worker were ended", async () => {
  const loadsDawn = "process.report.getReport().sharedObjects.some((path) => path.endsWith('dawn.node'))";
  const script = join(folder, 'fit.mjs');
  writeFileSync(script, `${LARGE_FIT} console.log(${loadsDawn});`);
  const url = pathToFileURL(script);
  expect((await run(`import '${url}';`)).stdout).toBe('true\n');
  const inWorker = `import { Worker } from 'node:worker_threads'; new Worker(new URL('${url}'), { execArgv: [] });`;
  expect((await run(inWorker)).stdout).toBe('false\n');
});
