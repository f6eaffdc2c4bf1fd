import { execSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { publint } from 'publint';
import { expect, test } from 'vitest';
import manifest from '../../package.json';
import { installed, root, userFolder } from './installed';

// What is listed here must keep working in every later release.
const EXPORTS = {
  rcbc: {
    values:
      'RcbcError assign bicluster biclusterPath confidence cut findGpu markers outliers predict stability',
    types:
      'Entries HeldOut SparseMatrix ClusterStability Stability StabilityOptions Assignment Confidence Marker Markers NewItems Outliers AxisStructure Baseline BiclusterOptions BiclusterResult CutOptions Edge ErrorCode Matrix MatrixInput MergeTree Normalization PathOptions PathPoint PathSolution Progress Refinement ValidationPoint',
  },
  'rcbc/layers': { values: 'findLayers', types: 'Layer LayerOptions LayersResult' },
  'rcbc/io': {
    values:
      'annotate assignDataset describeAccount describeMethods newick openResult prepare readDataset resultTables saveResult',
    types:
      'AssignOptions NamedAssignment TableOptions Analysis AnnotateOptions Annotation Dataset OutputFile PrepareSettings ReadAccount ReadOptions RunSettings SavedResult Source',
  },
  'rcbc/plot': {
    values: 'drawHeatmap heatmapPng heatmapSvg mountViewer reportHtml',
    types: 'HeatmapOptions ReportOptions',
  },
  'rcbc/pdf': { values: 'heatmapPdf', types: '' },
  'rcbc/simulate': {
    values: 'adjustedRandIndex randIndex simulate variationOfInformation',
    types: 'CellPartition Labels Noise Partition SimulateOptions Simulation',
  },
};

test('the entry points are the listed ones', () => {
  const entries = Object.keys(manifest.exports).map((path) => path.replace('.', 'rcbc'));
  expect(entries).toEqual([...Object.keys(EXPORTS), 'rcbc/package.json']);
});

test.each(Object.keys(EXPORTS))('%s exports what is listed, and no more', async (entry) => {
  const { values, types } = EXPORTS[entry];
  const printed = await userFolder().script(`console.log(...Object.keys(await import('${entry}')))`);
  expect(printed.trim()).toBe(values);

  const declarations = readFileSync(
    join(installed, manifest.exports[entry.replace('rcbc', '.')].types),
    'utf8',
  );
  const lists = Array.from(declarations.matchAll(/^export \{(.*?)\}/gm), ([, names]) => names.split(','));
  const declared = lists.flat().map((name) => name.trim().split(' ').at(-1));
  expect(declared.sort()).toEqual(`${values} ${types}`.trim().split(' ').sort());
});

test('an error from any entry point is an RcbcError, by class and by name', async () => {
  const printed = await userFolder().script(`
    import { RcbcError } from 'rcbc';
    import { readDataset } from 'rcbc/io';
    const error = await readDataset('').catch((error) => error);
    console.log(error instanceof RcbcError, error.constructor.name, error.stack.split(':')[0]);`);
  expect(printed.trim()).toBe('true RcbcError RcbcError');
});

test("without the optional webgpu package, backend 'gpu' is a typed error", async () => {
  const printed = await userFolder().script(`
    import { bicluster } from 'rcbc';
    await bicluster([[1, 2]], { backend: 'gpu' }).catch((error) => console.log(error.code, error.message));`);
  expect(printed).toMatch(/^gpu-unavailable .*"webgpu" did not load/);
});

test.each(['linux', 'darwin', 'win32'])(
  'without it, a fit large enough for a GPU does not warn on %s',
  async (platform) => {
    const printed = await userFolder().script(`
      import { bicluster } from 'rcbc';
      Object.defineProperty(process, 'platform', { value: '${platform}' });
      process.env.VK_DRIVER_FILES = 'any.json';
      const data = Float64Array.from({ length: 500_000 }, (_, at) => Math.sin(at * at));
      const fit = await bicluster({ data, rows: 5000, columns: 100 }, { lambda: 0, tau: 1, weights: {}, threads: 2 });
      console.log(fit.backend, fit.warnings);`);
    expect(printed).toBe('cpu []\n');
  },
);

test('without it, the doctor says how to get it, and nothing of Vulkan', async () => {
  const findings = JSON.parse(await userFolder().command('doctor', '--json'));
  expect(findings).toMatchObject({
    passed: true,
    vulkan: [],
    webgpu: [expect.stringMatching(/--include=optional/)],
  });
});

test('publint finds nothing', async () => {
  expect((await publint({ pkgDir: installed, pack: false, strict: true })).messages).toEqual([]);
});

test('the tarball holds the bundles, their types and the licences, in under 1 MB beside the parts that load late', () => {
  // npm packs a copy, because in the checkout it would rebuild what other tests are running.
  const { scripts, ...withoutScripts } = manifest;
  writeFileSync(join(installed, 'package.json'), JSON.stringify(withoutScripts));
  for (const name of ['LICENSE', 'src', 'tsconfig.json'])
    cpSync(join(root, name), join(installed, name), { recursive: true });
  const [{ files, size }] = JSON.parse(
    execSync('npm pack --dry-run --json --offline', { cwd: installed, encoding: 'utf8' }),
  );
  const others = files.map(({ path }) => path).filter((path) => !/^dist\/.*\.(js|d\.ts)$/.test(path));
  expect(others.sort()).toEqual([
    'LICENSE',
    'dist/THIRD-PARTY-LICENSES.txt',
    'dist/app/app.css',
    'dist/app/icon.svg',
    'dist/app/index.html',
    'package.json',
  ]);
  const late = ['pdf', 'hdf5', 'frames'].map((name) =>
    gzipSync(readFileSync(join(installed, `dist/app/${name}.js`))),
  );
  expect(size - Buffer.concat(late).length).toBeLessThan(1e6);
});

test('bundled libraries are credited with their licences', () => {
  const credits = readFileSync(join(installed, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
  for (const name of ['d3-array', 'd3-random', 'd3-scale-chromatic', 'fflate', 'jspdf', 'papaparse'])
    expect(credits).toMatch(new RegExp(`^${name} .*\\n\\n[^]{0,60}Copyright`, 'm'));
});

test.each([
  ['nodenext', 'main.mts'],
  ['commonjs', 'main.ts'],
])('the types resolve under module %s, strictly, with no DOM and no @webgpu/types', async (module, file) => {
  const { write, node } = userFolder();
  write(
    file,
    `import { bicluster, type BiclusterOptions, type BiclusterResult, type CutOptions } from 'rcbc';
    import { type AnnotateOptions, type PrepareSettings, type ReadOptions, readDataset } from 'rcbc/io';
    import { type HeatmapOptions, heatmapSvg } from 'rcbc/plot';
    import { adjustedRandIndex, simulate, type SimulateOptions } from 'rcbc/simulate';
    type Options = BiclusterOptions & CutOptions & AnnotateOptions & PrepareSettings & ReadOptions & HeatmapOptions & SimulateOptions;
    export async function main(unset: Record<keyof Options, undefined>): Promise<Options> {
      const { dataset } = await readDataset('1,2');
      const result: BiclusterResult = await bicluster(dataset.matrix, { signal: AbortSignal.timeout(9) });
      heatmapSvg({ dataset, result }).length + adjustedRandIndex(result, simulate());
      // @ts-expect-error
      await bicluster([[1]], { lambda: 'best' });
      return unset;
    }`,
  );
  const typeRoots = [join(root, 'node_modules/@types')];
  const compilerOptions = {
    strict: true,
    noEmit: true,
    exactOptionalPropertyTypes: true,
    module,
    target: 'es2022',
    lib: ['es2022'],
    types: ['node'],
    typeRoots,
  };
  write(
    'tsconfig.json',
    JSON.stringify({ compilerOptions: { ...compilerOptions, skipDefaultLibCheck: true } }),
  );
  expect(
    await node(join(root, 'node_modules/typescript/bin/tsc')).catch((error) => error.stdout || error),
  ).toBe('');
});
