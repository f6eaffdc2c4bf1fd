import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { range } from 'd3-array';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { adjustedRandIndex, simulate } from '../../src/simulate';
import { longTable, ratings } from '../io/rated';
import { fixture } from '../io/reading';
import { launch, openPage } from './chromium';
import { rcbc, serve } from './command';
import { host, inProject, scratchFolder } from './site';
import { card, choose, click, clustersIn, csv, download, drop, file, table, truth, upload } from './using';
import { expectText, heatmapOf, overflowsSideways, pictureOf, setCount } from './viewing';

const folder = scratchFolder();
const [address, staticHost, browser] = await Promise.all([
  serve('--port', '0'),
  host(inProject('dist')),
  launch(),
]);
afterAll(() => browser.close());

async function openFitted(url = address, options = {}) {
  const opened = await openPage(browser, url, options);
  await upload(opened.page, file('genes.csv', csv));
  await expectText(card(opened.page, 'Fit'), 'Fitted on the CPU');
  return opened;
}

test("from upload to download, the page gives the command's files and sends nothing", async () => {
  writeFileSync(join(folder, 'genes.csv'), csv);
  const out = join(folder, 'out');
  const [{ page, problems, requests }] = await Promise.all([
    openFitted(),
    rcbc('fit', join(folder, 'genes.csv'), '--out', out),
  ]);
  await expectText(card(page, 'Data'), 'Read 36 rows × 24 columns, none missing');

  const files = unzipSync(await download(page, 'All as a zip'));
  // A tree's table has every digit of its heights, and the last differs between engines.
  for (const name of readdirSync(out).filter((each) => /(?<!tree)\.csv$|\.(nwk|txt)$/.test(each)))
    expect(strFromU8(files[name])).toBe(readFileSync(join(out, name), 'utf8'));
  expect(adjustedRandIndex(clustersIn(strFromU8(files['rows.csv'])), truth.rowLabels)).toBe(1);
  expect([...Object.keys(files), '.rcbc-files'].sort()).toEqual(readdirSync(out).sort());
  // The signature, the width and the height.
  expect([...files['heatmap.png'].subarray(0, 24)]).toEqual([
    ...readFileSync(join(out, 'heatmap.png')).subarray(0, 24),
  ]);

  expect(await page.evaluate('crossOriginIsolated')).toBe(true);
  expect(
    requests.filter(
      (url) =>
        !/^(blob:.*|(app\.(js|css)|icon\.svg|(worker|shared|viewer|pdf)\.js)?)$/.test(
          url.replace(address, ''),
        ),
    ),
  ).toEqual([]);
  expect(problems).toEqual([]);

  await click(page, 'Open other data');
  await upload(page, file('result.json', readFileSync(join(out, 'result.json'))));
  await expectText(card(page, 'Fit'), 'Opened as saved');
  expect(await download(page, 'blocks.csv')).toEqual(readFileSync(join(out, 'blocks.csv')));
});

test('on a plain static host, under a path, a cut reaches the downloads and the saved result', async () => {
  const { page, problems } = await openFitted(`${staticHost}app/index.html`);
  await page.getByRole('slider').press('End');
  await expectText(page.locator('.facts'), '1 × 1 clusters');
  await setCount(page, 'Row clusters', 2);
  await expectText(page.locator('.facts'), '2 × 1 clusters');
  expect(new Set(clustersIn(String(await download(page, 'rows.csv'))))).toEqual(new Set(['1', '2']));
  expect(JSON.parse(await download(page, 'result.json')).settings).toMatchObject({
    input: 'genes.csv',
    cuts: [{ rowClusters: 2, columnClusters: 1 }],
  });
  expect([await page.evaluate('crossOriginIsolated'), problems]).toEqual([false, []]);
});

test('the slider solves, a step at a time, its downloads follow, and the fit comes back', async () => {
  const { page, problems } = await openFitted();
  const [slider, facts, readout] = [
    page.getByRole('slider'),
    page.locator('.facts'),
    page.locator('.slider output'),
  ];
  const saved = async () => JSON.parse(await download(page, 'result.json'));
  const [fit, picture, start] = [await saved(), await pictureOf(page), Number(await slider.inputValue())];

  await slider.press('ArrowRight');
  await expectText(readout, 'groups');
  expect(Number(await slider.inputValue())).toBe(start + 1);
  const above = (await saved()).result;
  expect(above.solved).toBe(true);
  expect(above.lambda).toBeGreaterThan(fit.result.lambda);
  expect(above.blocks.data.length).toBeLessThan(6);

  // The first of these is stale before it ends.
  for (const key of ['End', 'Home']) await slider.press(key);
  await expectText(readout, '36 × 24 groups');
  await expectText(facts, /3 × 2 clusters · the convex fit .* may have other groups/);
  const { result, settings } = await saved();
  expect([result.solved, result.rowLabels, settings.solvedAt]).toEqual([
    false,
    fit.result.rowLabels,
    result.lambda,
  ]);
  const alone = await bicluster(truth.matrix, { ...settings.fit, lambda: result.lambda });
  expect(result.objective / alone.objective).toBeCloseTo(1, 3);
  const melted = await pictureOf(page);
  expect(melted).not.toBe(picture);
  for (const key of ['ArrowRight', 'ArrowLeft']) {
    await slider.press(key);
    await expectText(readout, 'groups');
  }
  expect([(await saved()).result, await pictureOf(page)]).toEqual([result, melted]);

  await slider.fill(String(start + 1));
  await slider.press('ArrowLeft');
  await expectText(readout, 'the fit');
  expect([await saved(), await pictureOf(page), problems]).toEqual([fit, picture, []]);
});

test('an example is fitted from the keyboard on a phone, and set beside squared loss', async () => {
  const { page, problems } = await openPage(browser, address, { viewport: { width: 360, height: 700 } });
  await page.getByLabel('Noise').selectOption('Student t(1)');
  await page.getByLabel('Noise').press('Tab');
  await page.keyboard.press('Enter');
  await expectText(page.locator('.picture header'), /Checkerboard, Student t\(1\) noise.*4 × 4 clusters/s);

  const alone = await pictureOf(page);
  await page.getByLabel('Compare with squared loss').check();
  await expectText(card(page, 'Fit'), /Squared loss finds .* differ by up to [1-9]/);
  await heatmapOf(page).press('ArrowDown');
  await expectText(page.locator('.tooltip'), /Truth.*Data.*Robust loss.*Squared loss/s);
  await page.getByLabel('Compare with squared loss').uncheck();
  expect(await pictureOf(page)).toBe(alone);
  expect([await overflowsSideways(page), problems]).toEqual([false, []]);
});

test('a fit can be cancelled, and the page goes on', async () => {
  const { page } = await openPage(browser, address);
  await click(page, 'Tall');
  await expect
    .poll(() => page.getByRole('progressbar').evaluate((bar) => bar.value), { timeout: 60_000 })
    .toBeGreaterThan(0);
  await click(page, 'Cancel');
  await expectText(card(page, 'Fit'), 'Cancelled.');
  await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
  await expectText(page.getByRole('table'), /sample1.*gene1/s);

  await page.getByText('Preparation').click();
  await setCount(page, 'Keep top rows', 30);
  await expectText(page.locator('.facts'), '30 × 60 entries');
});

test('a bad file is explained, costs no earlier result, and can be mended in the page', async () => {
  const { page, problems } = await openFitted();
  await click(page, 'Open other data');
  await upload(page, file('typo.csv', table.with(5, table[5].with(3, 'oops')).join('\n')));
  await expectText(
    page.getByRole('alert'),
    /typo\.csv could not be read\..*line 6.*"oops".*Reading › Missing/is,
  );
  await expectText(page.locator('.picture h1'), 'genes.csv');

  await click(page, 'Change its settings');
  await page.getByLabel('Missing', { exact: true }).fill('oops');
  await page.keyboard.press('Tab');
  await expectText(page.locator('.picture h1'), 'typo.csv');
  await expectText(card(page, 'Data'), '1 entry missing');
  expect([await page.getByRole('alert').count(), problems]).toEqual([0, []]);
});

test('asking for a GPU where there is none is explained', async () => {
  const { page } = await openFitted();
  await page.getByText('Options', { exact: true }).click();
  await page.getByLabel('Backend').selectOption('GPU');
  await click(page, /^Fit$/);
  await expectText(page.getByRole('alert'), /could not be fitted\..*(adapter|WebGPU)/s);
});

test('a software adapter is named as one, with no time, and the slider solves on it', async ({
  onTestFinished,
}) => {
  const withGpu = await launch({ gpu: true });
  onTestFinished(() => withGpu.close());
  const { page } = await openPage(withGpu, address);
  await upload(page, file('tiny.csv', 'gene,a,b,c\nx,1,2,9\ny,1,1,8\nz,7,8,0\n'));
  await expectText(card(page, 'Fit'), 'Fitted on the CPU');
  await page.getByText('Options', { exact: true }).click();
  await page.getByLabel('Backend').selectOption('GPU');
  await page.getByLabel('Edges to download').check();
  await click(page, /^Fit$/);
  await expectText(card(page, 'Fit'), 'Fitted with WebGPU on a software adapter, not on a GPU.');
  expect(String(await download(page, 'row-edges.csv'))).toMatch(/^from_number,to_number,weight\n\d,\d,/);

  await page.getByRole('slider').press('Home');
  await expectText(page.locator('.slider output'), '3 × 3 groups');
  const { result, settings } = JSON.parse(await download(page, 'result.json'));
  expect(result).toMatchObject({ backend: 'gpu', lambda: settings.solvedAt });
});

test('cells pasted from a spreadsheet are read, and markup in their names stays text', async () => {
  const { page, problems } = await openPage(browser, address);
  const markup = '<img src=x onerror=alert(1)>';
  const text = table
    .map((cells, row) => (row === 1 || row === 2 ? cells.with(0, markup) : cells).join('\t'))
    .join('\n');
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text);
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  }, text);
  await expectText(card(page, 'Data').getByRole('list'), markup);
  await page.getByRole('searchbox').fill('<img');
  await page.keyboard.press('Enter');
  await expectText(page.getByRole('search'), `1 of 2: ${markup}`);
  expect([await page.locator('main img').count(), problems]).toEqual([0, []]);
});

test('a table can be typed in, and annotated afterwards', async () => {
  const { page } = await openPage(browser, address);
  await page.getByText('Paste from a spreadsheet').click();
  await page.getByLabel('Table to paste').fill('gene;a;b;c\nx;1,5;2;9\ny;1;1;8\nz;7;8;0');
  await click(page, 'Use this table');
  await expectText(card(page, 'Data'), /Read 3 rows × 3 columns.*decimal commas/);

  await page.getByText('Annotations', { exact: true }).click();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click(page, 'Add annotations')]);
  await chooser.setFiles([
    file('wrong.csv', 'id,kind\nq,1\n'),
    file('kinds.csv', 'id,kind\nx,p\ny,p\nz,q\n'),
  ]);
  await expectText(card(page, 'Data'), /Annotated 3 of 3 rows with "kind".*wrong\.csv was not used/s);
});

test('files dropped together are a matrix, its names and its annotations', async () => {
  const { page } = await openPage(browser, address);
  const files = {
    'barcodes.tsv': 'AAC\nAAG\nTTC\nTTG\n',
    'tissues.csv': 'cell,tissue\nTTG,lung\nAAC,blood\nAAG,blood\nTTC,lung\n',
    'matrix.mtx.gz': gzipSync(
      '%%MatrixMarket matrix coordinate integer general\n3 4 4\n1 1 9\n1 2 8\n3 3 5\n3 4 6\n',
    ),
    'features.tsv': 'E1\tCD3\nE2\tCD4\nE3\tSFTPC\n',
  };
  await drop(page.locator('body'), ...Object.entries(files).map((each) => file(...each)));
  await expectText(card(page, 'Data'), /Read 3 rows × 4 columns.*Annotated 4 of 4 columns with "tissue"/s);
  expect(String(await download(page, 'columns.csv'))).toMatch(/tissue,confidence\nAAC,\d,\d,blood,/);
});

test('a dropped folder is read if it has a Matrix Market file, and otherwise is said what it is', async () => {
  const { page } = await openPage(browser, address);
  const devtools = await page.context().newCDPSession(page);
  async function dropFolder(name, files) {
    mkdirSync(join(folder, name));
    for (const [each, text] of Object.entries(files)) writeFileSync(join(folder, name, each), text);
    const data = { items: [], files: [join(folder, name)], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await devtools.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  }
  await dropFolder('cells.zarr', { '.zgroup': '{"zarr_format": 2}' });
  await expectText(
    page.getByRole('alert'),
    /cells\.zarr could not be read\. This is a Zarr store.*write_h5ad/,
  );
  await dropFolder('notes', { 'a.txt': 'a' });
  await expectText(page.getByRole('alert'), /notes could not be read\. This is a folder with no \.mtx file/);
  await dropFolder('10x', {
    'matrix.mtx': '%%MatrixMarket matrix coordinate integer general\n3 4 4\n1 1 9\n1 2 8\n3 3 5\n3 4 6\n',
    'barcodes.tsv': 'AAC\nAAG\nTTC\nTTG\n',
  });
  expect(String(await download(page, 'columns.csv'))).toContain('\nTTG,');
});

test('the click that leaves a field of the figure is not lost, and the list is one that search takes', async () => {
  const { page } = await openFitted(address, { viewport: { width: 1400, height: 2000 } });
  await page.getByText('Figure', { exact: true }).click();
  await page.getByLabel('Label rows').fill('g1 g7 TP53');
  // The warning moves the buttons down.
  const [saved] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'heatmap.svg' }).click({ delay: 50 }),
  ]);
  expect(
    readFileSync(await saved.path(), 'utf8')
      .match(/>g\d+</g)
      .sort(),
  ).toEqual(['>g1<', '>g7<']);
  await expectText(card(page, 'Use'), 'not labelled: "TP53"');
});

test("counts are normalised unasked, and a cut's downloads stay in their units", async () => {
  const { matrix } = simulate({ model: 'counts', rows: 120, columns: 24 });
  const lines = range(120).map((row) => [`g${row}`, ...matrix.data.subarray(24 * row, 24 * (row + 1))]);
  const { page, problems } = await openPage(browser, address);
  await upload(page, file('counts.csv', [table[0], ...lines].join('\n')));
  await expectText(card(page, 'Fit'), /Normalised \(log\)/);
  await page.getByLabel('Compare with squared loss').check();
  await expectText(card(page, 'Fit'), 'Squared loss finds');
  await setCount(page, 'Row clusters', 2);
  await expectText(page.locator('.facts'), /2 × 3 clusters · normalised/);
  const blocks = String(await download(page, 'blocks.csv'))
    .trim()
    .split('\n')
    .slice(1);
  expect(blocks.map((line) => Number(line.split(',').at(-1)) > 5)).toEqual(Array(6).fill(true));

  const before = await pictureOf(page);
  await page.getByRole('radio', { name: 'Original' }).check();
  await expectText(page.locator('.facts'), /2 × 3 clusters · the convex fit/);
  expect(await pictureOf(page)).not.toBe(before);
  expect(String(await download(page, 'heatmap.svg'))).not.toMatch(/normalised/i);
  expect(problems).toEqual([]);
});

test('annotations keep a cut, whose answers follow, and the figure and new samples are at hand', async () => {
  const { page, problems } = await openFitted();
  await setCount(page, 'Row clusters', 2);
  await expectText(page.locator('.facts'), '2 × 2 clusters');
  await page.getByText('Annotations', { exact: true }).click();
  await choose(
    page,
    'Add annotations',
    file(
      'kinds.csv',
      `id,kind\n${range(24)
        .map((at) => `s${at + 1},${'pq'[at % 2]}`)
        .join('\n')}`,
    ),
  );
  await expectText(card(page, 'Data'), 'Annotated 24 of 24');
  await expectText(card(page, 'Members'), /Confidence.*Confidence/s);
  await expectText(page.locator('.facts'), '2 × 2 clusters');
  expect(String(await download(page, 'clusters.csv')).match(/^row/gm)).toHaveLength(2);

  await page.getByText('Figure', { exact: true }).click();
  await setCount(page, 'Colour map', 'nonsense');
  await page.keyboard.press('Tab');
  await expectText(card(page, 'Use'), /Figure › Colour map is "nonsense"/);
  const before = await pictureOf(page);
  for (const [label, text] of Object.entries({
    'Colour map': 'viridis',
    Width: '85mm',
    'Track colours': 'p=#123456',
  }))
    await page.getByLabel(label).fill(text);
  await page.keyboard.press('Tab');
  expect(await pictureOf(page)).not.toBe(before);
  expect(String(await download(page, 'heatmap.svg'))).toMatch(/width="85mm".*#123456/s);
  expect(String(await download(page, 'heatmap.pdf'))).toMatch(/^%PDF.*MediaBox \[0 0 240\.9/s);

  await page.getByText('New samples').click();
  await choose(
    page,
    'Place a file',
    file('new.csv', table.map((cells, row) => [cells[0], row ? cells[1] : 'fresh']).join('\n')),
  );
  const [first] = clustersIn(String(await download(page, 'columns.csv')));
  await expectText(card(page, 'Use'), new RegExp(`fresh\\s+${first}\\s+[01]\\.\\d\\d`));
  expect(problems).toEqual([]);
});

test("a file's word on its samples reaches the fit, and the user's overrules it", async () => {
  const { page } = await openPage(browser, address);
  const saved = async () => JSON.parse(await download(page, 'result.json')).settings.fit.samples;
  await upload(page, file('genes.gct', `#1.3\n36\t24\t0\t0\n${csv.replaceAll(',', '\t')}`));
  await expectText(card(page, 'Fit'), 'Fitted on the CPU');
  expect(await saved()).toBe('columns');

  await page.getByText('Options', { exact: true }).click();
  await card(page, 'Fit').getByLabel('Samples').selectOption('Rows');
  await page.getByText('Preparation', { exact: true }).click();
  await page.getByLabel('Keep top rows').fill('20');
  await page.getByLabel('Keep top rows').press('Enter');
  await expectText(card(page, 'Data'), /most variable samples.*Preparation › Transpose/);
  await expectText(card(page, 'Fit'), 'Fitted on the CPU');
  expect(await saved()).toBe('rows');
});

test('stability is measured for the fit, and for a cut on request, and the methods paragraph follows', async () => {
  const { page, problems } = await openFitted();
  await expectText(card(page, 'Stability'), /row clusters, estimated from 10 resamples: 1\.00, 1\.00, 1\.00/);
  await page.getByText('A paragraph for').click();
  const methods = () => page.getByLabel('Methods paragraph').inputValue();
  await expect.poll(methods).toBe(String(await download(page, 'methods.txt')).trim());
  expect(await methods()).toMatch(/genes\.csv.*3 row clusters.*clusterboot/);

  await setCount(page, 'Column clusters', 6);
  await expect.poll(methods, { timeout: 60_000 }).toMatch(/cut into 6 column clusters(?!.*clusterboot)/);
  await click(page, 'Measure');
  await expectText(page.locator('.picture .warnings'), /No resample supports 6 column clusters/);
  expect(await methods()).toMatch(/cut into 6 column clusters.*clusterboot/);

  await setCount(page, 'Column clusters', 3);
  await expectText(page.locator('.facts'), '3 × 3 clusters');
  expect(String(await download(page, 'stability.csv')).match(/^column,/gm)).toHaveLength(3);
  expect(problems).toEqual([]);
});

test('a large fit is not resampled unasked, and its resampling can be stopped', async () => {
  const { page, problems } = await openPage(browser, address);
  const { matrix } = simulate({ rows: 1200, columns: 24 });
  await upload(
    page,
    file(
      'tall.csv',
      range(1200)
        .map((row) => matrix.data.subarray(24 * row, 24 * (row + 1)))
        .join('\n'),
    ),
  );
  await expectText(card(page, 'Fit'), 'Fitted on the CPU');
  // Both at once, so that it cannot end in between.
  const texts = await page.getByRole('button', { name: 'Measure' }).evaluate((button) =>
    [0, 1].map(() => {
      button.click();
      return button.textContent;
    }),
  );
  await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
  expect([texts, problems]).toEqual([['Stop', 'Measure'], []]);
  expect(await card(page, 'Stability').innerText()).not.toContain('estimated');
});

test('batches are chosen among the annotations, and removed as by the command, also from new samples', async () => {
  // Three donors, each with four samples in either cluster.
  const planted = simulate({
    rows: 36,
    columns: 24,
    columnClusters: 2,
    noise: 'none',
    sigma: 0.5,
    shuffle: false,
  });
  const donorOf = (at) => at % 3;
  const entry = (row, at) =>
    planted.matrix.data[24 * (row - 1) + at - 1] + 20 * Math.sin(row * (1 + donorOf(at)));
  const lines = table.map((cells, row) =>
    cells.map((name, at) => (row > 0 && at > 0 ? entry(row, at) : name)),
  );
  const texts = {
    'paired.csv': lines.join('\n'),
    'sheet.csv': ['id,donor', ...range(1, 25).map((at) => `s${at},d${donorOf(at)}`)].join('\n'),
  };
  const [matrix, sheet] = Object.entries(texts).map(([name, text]) => {
    writeFileSync(join(folder, name), text);
    return file(name, text);
  });
  const out = join(folder, 'paired');
  const flags = ['--annotations', join(folder, sheet.name), '--batch', 'donor', '--no-figures', '--out', out];
  await rcbc('fit', join(folder, matrix.name), ...flags);

  const { page, problems } = await openPage(browser, address);
  await upload(page, matrix);
  await expectText(card(page, 'Fit'), 'Fitted on the CPU');
  await page.getByText('Annotations', { exact: true }).click();
  await choose(page, 'Add annotations', sheet);
  await expectText(card(page, 'Download'), 'cross-tables.csv');
  await page.getByText('Options', { exact: true }).click();
  await page.getByLabel('Batch').selectOption('donor');
  await click(page, /^Fit$/);
  await expectText(page.locator('.facts'), 'batches removed');
  for (const name of ['columns.csv', 'cross-tables.csv'])
    expect(String(await download(page, name))).toBe(readFileSync(join(out, name), 'utf8'));
  const labels = clustersIn(readFileSync(join(out, 'columns.csv'), 'utf8'));
  expect(adjustedRandIndex(labels, planted.columnLabels)).toBe(1);

  await page.getByText('New samples').click();
  await choose(page, 'Place a file', matrix, sheet);
  expect([clustersIn(String(await download(page, 'assigned.csv'))), problems]).toEqual([labels, []]);
});

test("chosen rows take their depths from the whole table, and the user's word keeps them", async () => {
  const { matrix } = simulate({ model: 'counts', rows: 120, columns: 24 });
  const lines = range(120).map((row) => [`g${row}`, ...matrix.data.subarray(24 * row, 24 * (row + 1))]);
  const { page } = await openPage(browser, address);
  await upload(page, file('counts.csv', [table[0], ...lines].join('\n')));
  await expectText(card(page, 'Fit'), 'by its depth,');
  await page.getByText('Reading', { exact: true }).click();
  await setCount(page, 'Only rows', 'g1*');
  await page.keyboard.press('Tab');
  await expectText(page.locator('.facts'), '31 × 24 entries');
  await expectText(card(page, 'Fit'), 'by its depth in the whole table');
  const { dataset, settings } = JSON.parse(await download(page, 'result.json'));
  expect([settings.fit.baseline.features, dataset.baseline]).toEqual([120, undefined]);

  await page.getByText('Options', { exact: true }).click();
  await page.getByLabel('Depths').selectOption('Keep');
  await click(page, /^Fit$/);
  await expectText(card(page, 'Fit'), "kept the samples' depths");
});

test('containers open, each with only the library that it needs', async () => {
  const { page, problems, requests } = await openPage(browser, address);
  const loaded = () => requests.flatMap((url) => /(hdf5|frames)\.js$/.exec(url)?.[1] ?? []);
  for (const [name, format, libraries] of [
    ['v7.mat', 'MATLAB', []],
    ['csr.h5ad', 'AnnData', ['hdf5']],
    ['zstd.parquet', 'table, Parquet', ['hdf5', 'frames']],
  ]) {
    await upload(page, file(name, fixture(`containers/${name}`)));
    await expectText(card(page, 'Data'), `Read 6 rows × 4 columns, none missing (${format})`);
    await expectText(card(page, 'Fit'), 'Fitted on the CPU');
    expect([...new Set(loaded())]).toEqual(libraries);
    await click(page, 'Open other data');
  }
  expect(problems).toEqual([]);
});

function sparseFile(shape) {
  const entries = range(400).map(
    (at) => `${1 + (at % 20)} ${1 + Math.floor(at / 20)} ${1 + ((7 * at) % 30)}`,
  );
  const lines = ['%%MatrixMarket matrix coordinate integer general', `${shape} 400`, ...entries];
  return file('matrix.mtx', lines.join('\n'));
}

test('a sparse file too large to hold in full waits for Fit, a larger one is refused, and its top rows are fitted', async () => {
  const { page, problems } = await openPage(browser, address);
  await upload(page, sparseFile('30000 20000'));
  await expectText(card(page, 'Fit'), 'starts only when you press Fit');
  await expectText(card(page, 'Data'), /all 600,000,000 entries.*Preparation › Keep top rows: 2000 keeps/);
  await expectText(page.locator('.preview'), '16 of 30,000 rows');
  await click(page, /^Fit$/);
  await click(page, 'Cancel');
  await expectText(card(page, 'Fit'), 'Cancelled.');

  await drop(page.locator('body'), sparseFile('300000 8000'));
  await expectText(page.locator('body'), /limit of 2,147,483,64\d entries.*Keep its most variable rows with/);
  await page.getByText('Preparation', { exact: true }).click();
  await page.getByLabel('Keep top rows').fill('20');
  await page.getByLabel('Keep top rows').press('Enter');
  await expectText(card(page, 'Data'), 'Kept 20 of 300,000 rows');
  await expectText(card(page, 'Fit'), 'Fitted on the CPU');
  expect([await page.getByText('takes long').count(), problems]).toEqual([0, []]);
});

test('a long table of ratings is fitted, cut and saved as its entries', async () => {
  const lines = ratings(150, 200, 4000);
  const { page, problems } = await openPage(browser, address);
  // Users and films with one rating each make the table too large to be filled in on reading.
  lines.push(...range(4100).map((at) => [200 + at, 200 + at, 3]));
  await upload(page, file('stars.csv', longTable(lines)));
  await expectText(card(page, 'Fit'), 'a predicted rating is estimated at');
  await setCount(page, 'Row clusters', 1);
  await expectText(page.locator('.facts'), '1 × 2 clusters');
  expect(
    String(await download(page, 'entries.csv'))
      .trim()
      .split('\n'),
  ).toHaveLength(lines.length + 1);
  expect(JSON.parse(await download(page, 'result.json')).formatVersion).toBe(3);
  expect(problems).toEqual([]);
});
