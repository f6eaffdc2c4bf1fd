import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { range } from 'd3-array';
import { afterAll, expect, test } from 'vitest';
import { longTable, ratings } from '../io/rated';
import { launch, openPage } from './chromium';
import { rcbc, serve } from './command';
import { scratchFolder } from './site';
import { card, choose, click, csv, download, drop, file, upload } from './using';
import { expectText } from './viewing';

const folder = scratchFolder();
const [address, browser] = await Promise.all([serve('--port', '0'), launch()]);
afterAll(() => browser.close());

const sheet = (name, ofB) =>
  file(name, ['sample,lineage', ...range(24).map((at) => `s${at + 1},${at < ofB ? 'B' : 'T'}`)].join('\n'));

test('a corrected sheet chooses the columns of the next fit', async () => {
  const { page, problems } = await openPage(browser, address);
  await upload(page, file('genes.csv', csv), sheet('first.csv', 12));
  await expectText(card(page, 'Fit'), 'Fitted on');
  await page.evaluate("for (const each of document.querySelectorAll('.sidebar details')) each.open = true");
  await page.getByLabel('Only columns').fill('lineage=B');
  await page.keyboard.press('Tab');
  await expectText(page.locator('.facts'), '36 × 12 entries');
  await choose(page, 'Add annotations', sheet('corrected.csv', 16));
  await expectText(card(page, 'Data'), /Annotated 12 of 12.*Annotated 12 of 12/s);
  await click(page, /^Fit$/);
  await expectText(page.locator('.facts'), '36 × 16 entries');
  expect([JSON.parse(await download(page, 'result.json')).settings.files, problems]).toEqual([
    { annotations: ['first.csv', 'corrected.csv'] },
    [],
  ]);
  await page.close();
});

test('ratings that were cut by the slider reopen with the slider there, in the app and in the report', async () => {
  const { page } = await openPage(browser, address);
  await upload(page, file('stars.csv', longTable(ratings(150, 200, 4000))));
  await page.getByRole('slider').press('End');
  await expectText(page.locator('.facts'), 'cut at λ');
  const look = () => page.locator('.facts, .slider output').allInnerTexts();
  const before = await look();
  const report = join(folder, 'report.html');
  writeFileSync(report, await download(page, 'report.html'));
  await drop(page.locator('body'), file('result.json', await download(page, 'result.json')));
  await expectText(card(page, 'Data'), 'A saved result');
  await expectText(page.locator('.facts'), '1 × 1 clusters');
  expect(await look()).toEqual(before);
  await page.goto(pathToFileURL(report).href);
  await expectText(page.locator('.facts'), '1 × 1 clusters');
  expect(await look()).toEqual(before);
  await page.close();
});

test('a reopened result has its stability and saves it again, and takes a sheet that comes with it', async () => {
  const path = (name) => join(folder, name);
  writeFileSync(path('genes.csv'), csv);
  await rcbc('fit', path('genes.csv'), '--resamples', '2', '--no-figures', '-o', path('fit'));
  const result = readFileSync(path('fit/result.json'));
  const { page, problems } = await openPage(browser, address);
  await upload(page, file('result.json', result), sheet('kinds.csv', 12));
  await expectText(card(page, 'Data'), 'Annotated 24 of 24');
  await expectText(card(page, 'Stability'), 'estimated from 2 resamples');
  const { stability } = JSON.parse(await download(page, 'result.json'));
  expect([stability, problems]).toEqual([JSON.parse(result).stability, []]);
  await page.close();
});
