// The built package as a page's author gets it: installed in their project, then bundled or imported.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { fixture } from '../io/reading';
import { launch, openPage } from './chromium';
import { host, inProject, installTarball, scratchFolder } from './site';

const project = scratchFolder();
const write = (name, text) => writeFileSync(join(project, name), text);
installTarball(project);

const pageOf = (script) =>
  `<meta charset="utf-8"><link rel="icon" href="data:,"><pre id="out"></pre><script type="module" src="${script}"></script>`;
write('package.json', '{}');
write('index.html', pageOf('./main.js'));
write(
  'work.js',
  `import { bicluster } from 'rcbc';
  import { openResult, readDataset, saveResult } from 'rcbc/io';
  import { heatmapSvg } from 'rcbc/plot';
  const rows = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [0, 1, 2, 3, 4, 5].map((j) => (i % 2 ? 10 : 0) + (j < 3 ? 0 : 30) + Math.sin(7 * i + j) / 9));
  export async function work(draw = heatmapSvg) {
    const read = await readDataset(rows.join('\\n'));
    const fit = await bicluster(read.dataset.matrix, { rowClusters: 2, columnClusters: 2 });
    const { dataset, result } = await openResult(new Blob([...saveResult({ dataset: read.dataset, result: fit })]));
    return [result.rowLabels.map((label) => +(label !== result.rowLabels[0])).join(''), draw({ dataset, result }).slice(1, 4)];
  }`,
);
write(
  'worker.js',
  `import { heatmapPdf } from 'rcbc/pdf';
  import { firstNames } from './containers.js';
  import { work } from './work.js';
  work((analysis) => new TextDecoder().decode(heatmapPdf(analysis))).then(async (found) => postMessage([found, await firstNames()]));`,
);
write(
  'containers.js',
  `import { readDataset } from 'rcbc/io';
  const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const files = ${JSON.stringify(['10x.h5', 'zstd.parquet'].map((name) => fixture(`containers/${name}`).toString('base64')))};
  export const firstNames = () => Promise.all(files.map(async (text) => (await readDataset(bytesOf(text))).dataset.rowNames[0]));`,
);
// The same work in the page and in a module worker.
write(
  'main.js',
  `import { work } from './work.js';
  new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }).onmessage = async ({ data }) => {
    out.textContent = [await work(), data];
  };`,
);
const BOTH = '01010101,svg,01010101,PDF,TP53,TP53';
write('blank.html', '<title>Blank</title>');

const [plain, isolated, withGpu, withoutGpu] = await Promise.all([
  host(project),
  host(project, { isolated: true }),
  launch({ gpu: true }),
  launch(),
]);
afterAll(() => Promise.all([withGpu.close(), withoutGpu.close()]));

async function outputOf(url, browser = withoutGpu) {
  const { page, problems } = await openPage(browser, url);
  await expect
    .poll(async () => problems.length > 0 || page.textContent('#out'), { timeout: 60_000 })
    .toBeTruthy();
  expect(problems).toEqual([]);
  return page.textContent('#out');
}

/** Fits a simulation in a page. An error comes back as its code and message. */
async function fitIn(page, simulation, options) {
  return page.evaluate(`(async () => {
    const { bicluster } = await import('/node_modules/rcbc/dist/index.js');
    const { simulate } = await import('/node_modules/rcbc/dist/simulate.js');
    return bicluster(simulate(${JSON.stringify(simulation)}).matrix, ${JSON.stringify(options)}).then(
      ({ fitted, blocks, ...rest }) => ({ ...rest, fitted: [...fitted.data] }),
      ({ code, message }) => ({ code, message }),
    );
  })()`);
}

describe('with no configuration', () => {
  test('esbuild', async () => {
    const { warnings } = await esbuild.build({
      absWorkingDir: project,
      entryPoints: ['main.js', 'worker.js'],
      bundle: true,
      format: 'esm',
      outdir: 'esbuild',
    });
    // esbuild copies no files.
    cpSync(join(project, 'node_modules/rcbc/dist/app'), join(project, 'esbuild/app'), { recursive: true });
    write('esbuild.html', pageOf('esbuild/main.js'));
    expect(warnings).toEqual([]);
    expect(await outputOf(`${plain}esbuild.html`)).toBe(BOTH);
  });

  // Its minifier goes over all 7 MB again, the HDF5 and PDF libraries too, which takes minutes on a busy machine.
  test('a webpack production build', { timeout: 600_000 }, async () => {
    const output = { path: join(project, 'webpack'), publicPath: '/webpack/' };
    const stats = await promisify(webpack)({
      mode: 'production',
      context: project,
      entry: './main.js',
      output,
      performance: false,
    });
    write('webpack.html', pageOf('webpack/main.js'));
    expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
    expect(await outputOf(`${plain}webpack.html`)).toBe(BOTH);
  });

  test('a Vite build', async () => {
    const warnings = [];
    const customLogger = {
      ...vite.createLogger('silent'),
      warn: (text) => warnings.push(text),
      warnOnce: (text) => warnings.push(text),
    };
    await vite.build({ root: project, base: './', configFile: false, customLogger, logLevel: 'warn' });
    // Vite remarks on any page of over 500 kB, as this one is with three entry points. The core's size has its own test.
    expect(warnings.filter((text) => !text.includes('larger than 500 kB'))).toEqual([]);
    expect(await outputOf(`${plain}dist/index.html`)).toBe(BOTH);
  });

  test("Vite's development server", async () => {
    const server = await vite.createServer({
      root: project,
      configFile: false,
      logLevel: 'silent',
      optimizeDeps: { entries: 'index.html' },
      server: { host: '127.0.0.1' },
    });
    onTestFinished(() => server.close());
    await server.listen();
    expect(await outputOf(server.resolvedUrls.local[0])).toBe(BOTH);
  });

  test('the core, as a plain module script loads it, is at most 150 kB gzipped', async () => {
    const entry = 'node_modules/rcbc/dist/index.js';
    const { metafile } = await esbuild.build({
      absWorkingDir: project,
      entryPoints: [entry],
      bundle: true,
      format: 'esm',
      metafile: true,
      write: false,
    });
    const sizes = Object.keys(metafile.inputs).map(
      (file) => gzipSync(readFileSync(join(project, file))).length,
    );
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(150_000);
  });
});

describe('docs/browser.md', () => {
  const manual = readFileSync(inProject('docs/browser.md'), 'utf8');
  for (const [, source, name] of manual.matchAll(/```text\n(\/\/ (\S+\.js)\n.*?)```/gs)) write(name, source);
  const examples = [...manual.matchAll(/```html\n(.*?)```/gs)].map(([, html]) => [
    /out\.textContent.*\/\/ (.*)/.exec(html)[1],
    html,
  ]);

  test.each(examples)('the example that shows "%s"', async (shown, html) => {
    write('example.html', html);
    expect(await outputOf(`${plain}example.html`, withGpu)).toBe(shown);
  });
});

test('a page mounts the viewer for a matrix with no names, and keeps its own styles', async () => {
  const { page, problems } = await openPage(withoutGpu, `${plain}blank.html`);
  await page.evaluate(`(async () => {
    const { bicluster } = await import('/node_modules/rcbc/dist/index.js');
    const { heatmapPng, mountViewer } = await import('/node_modules/rcbc/dist/plot.js');
    const matrix = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1], [0, null, 8, 7]];
    const analysis = { dataset: { matrix }, result: await bicluster(matrix) };
    mountViewer(document.body, analysis);
    globalThis.png = await createImageBitmap(await heatmapPng(analysis, { width: 480 }));
  })()`);
  expect(await page.evaluate('png.width')).toBe(960);
  const viewer = page.frameLocator('iframe');
  await viewer.getByRole('application').press('ArrowDown');
  expect(await viewer.locator('.tooltip').innerText()).toMatch(
    /^\d\s+row cluster 1.*\n\d\s+column cluster 1/s,
  );
  expect([await page.evaluate('getComputedStyle(document.body).margin'), problems]).toEqual(['8px', []]);
});

describe('backends', () => {
  const small = {
    rows: 24,
    columns: 18,
    rowClusters: 3,
    columnClusters: 2,
    noise: 'pareto',
    sigma: 0.3,
    seed: 1,
  };

  test('a fit on the WebGPU adapter agrees with the CPU', async () => {
    const { page } = await openPage(withGpu, `${plain}blank.html`);
    const options = { lambda: 2, tau: 1, tolerance: 1e-5 };
    const gpu = await fitIn(page, small, { ...options, backend: 'gpu' });
    const cpu = await fitIn(page, small, { ...options, backend: 'cpu' });
    expect([gpu.backend, cpu.backend, gpu.converged]).toEqual(['gpu', 'cpu', true]);
    expect(Math.abs(gpu.objective / cpu.objective - 1)).toBeLessThan(1e-4);
    expect(Math.max(...gpu.fitted.map((value, cell) => Math.abs(value - cpu.fitted[cell])))).toBeLessThan(
      0.01,
    );
  });

  test('a page keeps its device, and compiles each kernel once', async () => {
    const { page } = await openPage(withGpu, `${plain}blank.html`);
    await page.evaluate(`{
      globalThis.calls = [];
      for (const [owner, name] of [[GPUAdapter, 'requestDevice'], [GPUDevice, 'createComputePipelineAsync'], [GPUDevice, 'createCommandEncoder']]) {
        const method = owner.prototype[name];
        owner.prototype[name] = function (...given) {
          if (calls.at(-1) !== name) calls.push(name);
          return method.apply(this, given);
        };
      }
    }`);
    await fitIn(page, small, { lambda: 1, tau: 1, weights: {}, backend: 'gpu' });
    await page.waitForTimeout(600);
    await fitIn(page, small, { backend: 'gpu' });
    const calls = await page.evaluate('calls.splice(0)');
    expect(calls.filter((name) => name === 'requestDevice')).toHaveLength(1);
    expect(calls).toContain('createComputePipelineAsync');
    expect(await fitIn(page, small, { backend: 'gpu' })).toMatchObject({ backend: 'gpu' });
    expect(await page.evaluate('calls')).toEqual(['createCommandEncoder']);
  });

  test('a read ends in a browser that, like Firefox, notices finished work when more is submitted', async () => {
    const { page } = await openPage(withGpu, `${plain}blank.html`);
    await page.evaluate(`{
      const [{ submit }, { mapAsync }, finished] = [GPUQueue.prototype, GPUBuffer.prototype, []];
      GPUBuffer.prototype.mapAsync = function (...given) {
        return mapAsync.apply(this, given).then(() => new Promise((resolve) => finished.push(resolve)));
      };
      GPUQueue.prototype.submit = function (work) {
        for (const resolve of finished.splice(0)) resolve();
        submit.call(this, work);
      };
    }`);
    expect(await fitIn(page, small, { lambda: 1, backend: 'gpu' })).toMatchObject({ backend: 'gpu' });
  });

  test("the caller's device does the work, in a worker too, and is left alive", async () => {
    write(
      'device.js',
      `import { bicluster } from './node_modules/rcbc/dist/index.js';
      const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      const submit = device.queue.submit.bind(device.queue);
      let isUsed = false;
      device.queue.submit = (commands) => { isUsed = true; submit(commands); };
      await bicluster([[1, 2], [3, 5], [9, 9]], { lambda: 1, backend: 'gpu', device });
      const buffer = device.createBuffer({ size: 4, usage: GPUBufferUsage.MAP_READ });
      await buffer.mapAsync(GPUMapMode.READ);
      postMessage([isUsed, buffer.mapState]);`,
    );
    write(
      'starter.js',
      "new Worker('device.js', { type: 'module' }).onmessage = ({ data }) => { out.textContent = data; };",
    );
    write('device.html', pageOf('starter.js'));
    expect(await outputOf(`${plain}device.html`, withGpu)).toBe('true,mapped');
  });

  test("with no adapter, 'auto' takes the CPU and 'gpu' fails clearly", async () => {
    const { page } = await openPage(withoutGpu, `${plain}blank.html`);
    expect(await page.evaluate('navigator.gpu?.requestAdapter()')).toBeFalsy();
    const fit = await fitIn(page, small, {});
    expect([fit.backend, adjustedRandIndex(fit, simulate(small))]).toEqual(['cpu', 1]);
    expect(await fitIn(page, small, { backend: 'gpu' })).toMatchObject({ code: 'gpu-unavailable' });
  });

  test('cross-origin isolation adds threads and changes nothing else', async () => {
    const run = async (site) => {
      const { page, problems } = await openPage(withoutGpu, `${site}blank.html`);
      let threads = 0;
      page.on('worker', () => threads++);
      const { rowLabels, objective } = await fitIn(
        page,
        { rows: 3000, columns: 100 },
        { lambda: 5, maxIterations: 20, threads: 2 },
      );
      return {
        rowLabels,
        objective,
        problems,
        isIsolated: await page.evaluate('crossOriginIsolated'),
        hasThreads: threads > 0,
      };
    };
    const alone = await run(plain);
    expect(alone).toMatchObject({
      isIsolated: false,
      hasThreads: false,
      problems: [],
      objective: expect.any(Number),
    });
    expect(await run(isolated)).toEqual({ ...alone, isIsolated: true, hasThreads: true });
  });
});
