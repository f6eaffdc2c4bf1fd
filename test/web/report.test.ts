import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { range } from 'd3-array';
import { afterAll, expect, test } from 'vitest';
import { reportHtml } from '../../src/plot';
import { levelled, simulated, structureOf, withBarelySeen, withFlat } from '../plot/analyses';
import { launch, openPage } from './chromium';
import { scratchFolder } from './site';
import { expectText, heatmapOf, overflowsSideways, pictureOf, setCount, textsOf } from './viewing';

const folder = scratchFolder();
const browser = await launch();
afterAll(() => browser.close());

async function openReport(analysis, { title, labelRows, ...pageOptions } = {}) {
  const file = join(folder, 'report.html');
  writeFileSync(file, reportHtml(analysis, { title, labelRows }));
  const opened = await openPage(browser, pathToFileURL(file).href, pageOptions);
  await expectText(opened.page.locator('.whereabouts'), 'Showing');
  return opened;
}

/** Unshuffled, and each cell spells its place: row 12, column 3 holds 12.03. */
function numbered(rows, columns) {
  const analysis = simulated({ rows, columns, shuffle: false });
  const { matrix } = analysis.dataset;
  matrix.data = matrix.data.map((_, cell) => Math.floor(cell / columns) + 1 + ((cell % columns) + 1) / 100);
  return analysis;
}

async function pointAt(page, across, down) {
  const { x, y, width, height } = await heatmapOf(page).boundingBox();
  await page.mouse.move(x + across * width, y + down * height);
}

const rowsInView = async (page) =>
  /rows ([\d,]+)–([\d,]+),/
    .exec(await page.locator('.whereabouts').innerText())
    .slice(1)
    .map((text) => Number(text.replace(',', '')));

test('it loads nothing but itself, and pointing at a cell gives its names and value', async () => {
  const { page, problems, requests } = await openReport(numbered(40, 9));
  await pointAt(page, 0.3, 0.5);
  const [, row, column, value] = /gene(\d+).*sample(\d).*Data\s+([\d.]+)/s.exec(
    await page.locator('.tooltip').innerText(),
  );
  expect(value).toBe(`${row}.0${column}`);
  expect(problems).toEqual([]);
  expect(requests).toEqual([page.url()]);
});

test('a normalised fit opens on its normalised values, and keeps a cut when it shows the originals', async () => {
  const { page, problems } = await openReport(levelled());
  await setCount(page, 'Column clusters', 1);
  await expectText(page.locator('.facts'), /2 × 1 clusters · normalised/);
  await heatmapOf(page).press('ArrowDown');
  await expectText(page.locator('.tooltip'), /Normalised data\s+[-−]5\s+Biclusters\s+0\b/);
  await page.getByRole('radio', { name: 'Original' }).check();
  await expectText(page.locator('.facts'), /2 × 1 clusters · the convex fit/);
  await heatmapOf(page).press('ArrowDown');
  await expectText(page.locator('.tooltip'), /Data\s+95\s+Biclusters\s+100\b/);
  expect(problems).toEqual([]);
});

test('the keyboard walks the cells and zooms', async () => {
  const analysis = numbered(400, 9);
  analysis.dataset.matrix.data[10] = Number.NaN;
  const { page } = await openReport(analysis);
  for (const key of ['ArrowDown', 'ArrowDown']) await heatmapOf(page).press(key);
  await expectText(page.locator('.tooltip'), /gene2\s+row cluster 1.*sample1.*Data\s+2\.01/s);
  await page.keyboard.press('ArrowRight');
  await expectText(page.locator('.tooltip'), /Data\s+missing/);
  await page.keyboard.press('+');
  await expectText(page.locator('.whereabouts'), 'rows 1–201, columns 1–9');
  await page.keyboard.press('0');
  await expectText(page.locator('.whereabouts'), 'rows 1–400');
});

test('20,000 rows can be zoomed, dragged and searched', async () => {
  const { page, problems } = await openReport(numbered(20_000, 5));
  await pointAt(page, 0.3, 0.5);
  await page.mouse.wheel(0, -500);
  await expect.poll(async () => (await rowsInView(page))[0]).toBeGreaterThan(2000);
  const [top] = await rowsInView(page);
  await page.mouse.down();
  await pointAt(page, 0.3, 0.4);
  await page.mouse.up();
  await expect.poll(async () => (await rowsInView(page))[0]).toBeGreaterThan(top + 500);

  const search = page.getByRole('searchbox');
  await search.fill('GENE1234');
  await expectText(page.getByRole('search'), '11 found');
  await search.press('Enter');
  await expectText(page.getByRole('search'), '1 of 11: gene1234, row cluster 1');
  await expect.poll(() => rowsInView(page)).toEqual([expect.closeTo(1217, -1.3), expect.closeTo(1251, -1.3)]);
  await search.fill('gene20000, sample5');
  await expectText(page.getByRole('search'), '2 found');
  await search.fill('protein');
  await expectText(page.getByRole('search'), 'Nothing found');
  expect(problems).toEqual([]);
});

test('a matrix too large to keep says that it is averaged, and offers no cut', async () => {
  const { page, problems } = await openReport(
    simulated({ rows: 2600, columns: 1000, noise: 'none', sigma: 0 }),
  );
  await pointAt(page, 0.3, 0.5);
  await expectText(page.locator('.tooltip'), /gene\d+.*Data, averaged/s);
  expect([await page.getByRole('slider').count(), problems]).toEqual([0, []]);
});

test('a cluster opens to its members', async () => {
  const { page } = await openReport(numbered(40, 8));
  await page.getByText('Cluster 2').click();
  expect(await page.getByLabel('Members of cluster 2').inputValue()).toBe(
    range(11, 21)
      .map((row) => `gene${row}`)
      .join('\n'),
  );
  await page.getByRole('radio', { name: 'Columns' }).check();
  await page.getByText('Cluster 4').click();
  expect(await page.getByLabel('Members of cluster 4').inputValue()).toBe('sample7\nsample8');
});

test('the slider fuses clusters, counts can be typed, and the fit comes back', async () => {
  const { page } = await openReport(simulated({ rows: 40, columns: 20 }));
  const facts = page.locator('.facts');
  const fitted = await pictureOf(page);
  await page.getByRole('slider').press('End');
  await expectText(facts, /1 × 1 clusters.*cut at λ = 1000/);
  expect(await pictureOf(page)).not.toBe(fitted);
  await setCount(page, 'Row clusters', 3);
  await expectText(facts, /3 × 1 clusters.*may have other groups/);
  // The path's estimates, below the fit, are out of its reach.
  await page.getByRole('slider').press('Home');
  await expectText(facts, '4 × 4 clusters, fused at λ = 4');
  await setCount(page, 'Row clusters', 30);
  await expectText(facts, '30 × 4 clusters');
  await page.getByRole('button', { name: 'Back to the fit' }).click();
  await expectText(facts, '4 × 4 clusters');
  expect(await pictureOf(page)).toBe(fitted);
});

test("a cut's late answers leave the cursor, a half-typed count and an open cluster as they are", async () => {
  const { page } = await openReport(simulated({ rows: 40, columns: 20 }));
  await page.clock.install();
  const answersAfter = async (count, meanwhile) => {
    await page.clock.pauseAt((await page.evaluate('Date.now()')) + 60_000);
    await setCount(page, 'Column clusters', count);
    await expectText(page.getByRole('region', { name: 'Outliers' }), 'Working them out');
    await meanwhile();
    await page.clock.resume();
    await expectText(page.getByRole('region', { name: 'Outliers' }), 'Values:');
    await pictureOf(page);
  };
  await answersAfter(2, () => heatmapOf(page).press('ArrowDown'));
  expect(await page.locator('.tooltip').isVisible()).toBe(true);
  await answersAfter(3, () => page.getByText('Cluster 2').click());
  expect(await page.getByLabel('Members of cluster 2').isVisible()).toBe(true);
  await answersAfter(1, () => page.getByLabel('Row clusters').fill('3'));
  await page.keyboard.press('Enter');
  await expectText(page.locator('.facts'), '3 × 1 clusters');
});

test('neighbouring matches are all named, whatever else is', async () => {
  for (const labelRows of [undefined, 'none', ['gene1']]) {
    const { page } = await openReport(numbered(3000, 5), { labelRows });
    await page.getByRole('searchbox').fill('gene1500 gene1501 gene1502');
    expect((await textsOf(page)).filter((text) => text.startsWith('gene'))).toEqual([
      'gene1500',
      'gene1501',
      'gene1502',
    ]);
  }
});

test('barely seen rows are listed, a search for one says why it is not there, and a tick draws them', async () => {
  const analysis = withBarelySeen();
  analysis.dataset.rowAnnotations = [{ name: 'coding', values: range(60).map((row) => String(row % 4 > 0)) }];
  const { page, problems } = await openReport(analysis);
  await expectText(page.locator('.whereabouts'), 'rows 1–40,');
  await expectText(
    page.locator('.members'),
    /Cluster 2\s+20 rows\s+coding: true \(15\), false \(5\)\s+Barely seen/,
  );
  await page.getByRole('searchbox').fill('gene25, gene45');
  await expectText(page.getByRole('search'), '1 found. Enter goes there. Barely seen, so not drawn: gene25.');
  expect(await textsOf(page)).toContain('Not drawn: 20 barely seen rows (cluster 2)');

  await page.getByLabel('Draw 20 barely seen rows').check();
  await expectText(page.locator('.whereabouts'), 'rows 1–60,');
  await page.getByRole('searchbox').press('Enter');
  await expectText(page.getByRole('search'), '1 of 2: gene25, row cluster 2');
  expect(problems).toEqual([]);
});

test("it gives the methods paragraph and the stability that came with the fit, as the fit's alone", async () => {
  const analysis = simulated({ rows: 40, columns: 20, rowClusters: 2, columnClusters: 2 });
  const held = (...values) => values.map((jaccard) => ({ jaccard, resamples: 10, dissolved: 0 }));
  const stability = { resamples: 10, rows: held(0.98, 0.91), columns: held(0.8, 0.4) };
  const { page, problems } = await openReport({
    ...analysis,
    settings: { input: '</textarea>.csv' },
    stability,
  });
  const region = (name) => page.getByRole('region', { name, exact: true });
  await expectText(region('Members'), /Stability 0\.98.*Stability 0\.91/s);
  await expectText(page.locator('.warnings'), 'Column cluster 2 dissolves');
  await page.getByText('A paragraph for').click();
  await expect
    .poll(() => page.getByLabel('Methods paragraph').inputValue())
    .toMatch(/^The data were read from <\/textarea>\.csv\..*2 row clusters.*0\.40 to 0\.80/);

  await setCount(page, 'Row clusters', 3);
  await expectText(region('Stability'), 'only for the fit’s own clusters');
  await expectText(region('Methods'), 'not the cut on screen');
  expect([await page.getByText(/Stability 0|dissolves/).count(), problems]).toEqual([0, []]);
});

test('a symmetric table has one count for both axes', async () => {
  const analysis = numbered(12, 12);
  analysis.result.symmetric = true;
  const { page } = await openReport(analysis);
  await setCount(page, 'Row clusters', 2);
  await expectText(page.locator('.facts'), '2 × 2 clusters');
  await setCount(page, 'Column clusters', 3);
  await expectText(page.locator('.facts'), '3 × 3 clusters');
});

test('a path that is all estimates says so, and has no slider', async () => {
  const analysis = numbered(8, 8);
  analysis.result.pathSolvedFrom = null;
  const { page } = await openReport(analysis);
  await expectText(page.getByRole('region', { name: 'Clusters' }), /These counts.*are estimates/);
  expect(await page.getByRole('slider').count()).toBe(0);
});

test('it shows the cross-validation curve only where there is one', async () => {
  const analysis = numbered(8, 8);
  const curves = async () =>
    (await openReport(analysis)).page.getByRole('img', { name: 'Cross-validation' }).count();
  expect(await curves()).toBe(0);
  analysis.result.validation = [1, 2, 4].map((lambda) => ({ lambda, loss: 3 / lambda, standardError: 0.1 }));
  expect(await curves()).toBe(1);
});

test('markup in a name, an annotation, a warning or the title stays text', async () => {
  const markup = '</script></title><!--<img src=x onerror="document.title=1">';
  const analysis = numbered(8, 8);
  analysis.dataset.rowNames[0] = markup;
  analysis.dataset.rowAnnotations = [{ name: markup, values: range(8).map((row) => `${markup}${row % 2}`) }];
  analysis.result.warnings = [markup];
  const { page, problems } = await openReport(analysis, { title: markup });
  await heatmapOf(page).press('ArrowDown');
  for (const selector of ['h1', '.warnings', '.tooltip', '.members'])
    await expectText(page.locator(selector), markup);
  expect([await page.title(), await page.locator('img').count(), problems]).toEqual([markup, 0, []]);
});

test('it fits a phone, zooms to a pinch, and follows the theme', async () => {
  const { page } = await openReport(numbered(100, 30), {
    viewport: { width: 360, height: 700 },
    colorScheme: 'dark',
    hasTouch: true,
  });
  const brightness = () =>
    heatmapOf(page)
      .locator('canvas')
      .evaluate((canvas) => canvas.getContext('2d').getImageData(0, 0, 1, 1).data[0]);
  expect(await overflowsSideways(page)).toBe(false);

  const { x, y, height } = await heatmapOf(page).boundingBox();
  const devtools = await page.context().newCDPSession(page);
  for (const apart of [20, 30, 40]) {
    const touchPoints = [-1, 1].map((side) => ({ x: x + 100 + side * apart, y: y + height / 2 }));
    await devtools.send('Input.dispatchTouchEvent', {
      type: apart === 20 ? 'touchStart' : 'touchMove',
      touchPoints,
    });
  }
  await expect.poll(async () => (await rowsInView(page))[0]).toBeGreaterThan(10);

  expect(await brightness()).toBeLessThan(50);
  await page.emulateMedia({ colorScheme: 'light' });
  await expect.poll(brightness).toBe(255);
});

test('a pasted list is found, and the names that are not are listed', async () => {
  const { page } = await openReport(simulated({ rows: 200, columns: 12 }));
  await page.getByRole('searchbox').evaluate((box) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', 'GENE1\r\ngene17\nTP53\nMYC\n');
    box.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
  });
  await expectText(page.getByRole('search'), /2 found.*Not found: TP53, MYC\./);
  await page.getByRole('searchbox').fill('gene1 gene17 BRCA1');
  await expectText(page.getByRole('search'), /2 found.*Not found: BRCA1\./);
});

test('confidence, markers and outliers are shown, saved, and worked out again for a cut', async () => {
  const analysis = simulated({ rows: 40, columns: 20, noise: 'none', sigma: 0.5 });
  analysis.dataset.matrix.data[21] = 500;
  const { page, problems } = await openReport(analysis);
  const region = (name) => page.getByRole('region', { name, exact: true });
  await page.getByText('Cluster 1').click();
  await expectText(region('Members'), /Confidence [01]\.\d\d.*(Higher|Lower) here: sample\d+/s);
  await page.getByText('Values: 1,').click();
  await expectText(region('Outliers'), /gene2, sample2: 500, expected/);
  const unmarked = await pictureOf(page);
  await page.getByLabel('Mark them').check();
  expect(await pictureOf(page)).not.toBe(unmarked);

  await setCount(page, 'Row clusters', 2);
  await expectText(region('Members'), /^(?!.*Cluster 3).*Confidence/s);
  const [saved] = await Promise.all([page.waitForEvent('download'), page.getByText('clusters.csv').click()]);
  expect([readFileSync(await saved.path(), 'utf8').match(/^row/gm).length, problems]).toEqual([2, []]);
});

test('a flat cluster is named and compressed, also after a cut, and its rows can be pointed at and found', async () => {
  const { page, problems } = await openReport(withFlat());
  const rowAt = async (down) => {
    await pictureOf(page);
    await pointAt(page, 0.3, down);
    return /gene\d+\s+row cluster (.*)/.exec(await page.locator('.tooltip').innerText())[1];
  };
  await expectText(page.locator('.members'), /Cluster 2\s+800 rows, flat/);
  expect([await rowAt(0.35), await rowAt(0.52)]).toEqual(['1', '2, flat']);
  await page.getByLabel('Draw to scale').check();
  expect(await rowAt(0.35)).toBe('2, flat');
  await page.getByLabel('Draw to scale').uncheck();

  // Against one cluster of columns nothing can differ.
  await setCount(page, 'Column clusters', 1);
  await expectText(page.locator('.facts'), '3 × 1 clusters');
  expect([await rowAt(0.35), await page.getByLabel('Draw to scale').isVisible()]).toEqual(['2', false]);
  await setCount(page, 'Column clusters', 3);
  await expectText(page.locator('.facts'), '3 × 3 clusters');
  expect([await rowAt(0.35), await rowAt(0.52)]).toEqual(['1', '2, flat']);

  await page.getByRole('searchbox').fill('gene500');
  await page.keyboard.press('Enter');
  await expectText(page.getByRole('search'), 'gene500, row cluster 2, flat');
  expect(await textsOf(page)).toEqual(expect.arrayContaining(['gene499', 'gene500', 'gene501']));
  expect(problems).toEqual([]);
});

test("another good count is a click away, and what is said of the fit's own clusters then goes", async () => {
  const analysis = simulated({ rows: 40, columns: 20 });
  analysis.result.rowStructure = structureOf(4, {
    alternatives: [{ count: 2, kind: 'gaps', separation: 9 }],
    divisible: [{ cluster: 1, parts: 3 }],
  });
  analysis.result.columnStructure = structureOf(4, { kind: 'continuum', shape: 'cycle' });
  const { page, problems } = await openReport(analysis);
  const clusters = page.getByRole('region', { name: 'Clusters' });
  await expectText(clusters, /The rows have gaps.*The columns form a cycle/s);
  await expectText(page.locator('.members'), /Cluster 2.*Gaps inside: 3 parts\s+Cluster 3/s);
  await page.getByRole('button', { name: 'Cut the rows into 2' }).click();
  await expectText(page.locator('.facts'), '2 × 4 clusters');
  expect(await page.locator('.aside').innerText()).not.toMatch(/Gaps inside|The rows have gaps/);
  expect([await page.getByRole('button', { pressed: true }).innerText(), problems]).toEqual(['2', []]);
});

test('a report of rounded values gives a cut its own markers, as estimates, and its profiles', async () => {
  const { page, problems } = await openReport(
    simulated({ rows: 2600, columns: 40, noise: 'none', sigma: 0.5 }),
  );
  await setCount(page, 'Column clusters', 2);
  await expectText(page.locator('.warnings'), 'of this cut are estimates');
  await expectText(page.getByRole('region', { name: 'Outliers' }), 'Values:');
  await page.getByRole('radio', { name: 'Columns' }).check();
  await page.getByText('Cluster 2').click();
  await expectText(page.locator('.members'), /Confidence.*(Higher|Lower) here: gene\d+/s);

  await page.getByRole('button', { name: 'Show the profiles' }).click();
  const chart = page.getByRole('img', { name: 'Data by column cluster' });
  await expect.poll(() => chart.locator('canvas').evaluate(({ height }) => height)).toBeGreaterThan(160);
  expect(problems).toEqual([]);
});
