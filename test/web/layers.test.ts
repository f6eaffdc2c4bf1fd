import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { layersCsv, layersSheet } from '../io/planted-layers';
import { launch, openPage } from './chromium';
import { serve } from './command';
import { scratchFolder } from './site';
import { card, click, download, drop, file, upload } from './using';
import { expectText, setCount, textsOf } from './viewing';

const folder = scratchFolder();
const [address, browser] = await Promise.all([serve('--port', '0'), launch()]);
afterAll(() => browser.close());

const litOn = (page) =>
  card(page, 'Layers').getByRole('button', { pressed: true }).locator('b').allInnerTexts();
const expectLit = (page, names) => expect.poll(() => litOn(page)).toEqual(names);
const FADED = /all but the rows and columns of layer 2/;

test('layers are asked for, lit up, undone, cut, saved and reported', async () => {
  const { page, problems } = await openPage(browser, address);
  await upload(page, file('x.csv', layersCsv()), file('sheet.csv', layersSheet));
  await expectText(card(page, 'Fit'), 'Fitted on');
  await page.getByRole('button', { name: 'Stop' }).evaluateAll((all) => all.map((each) => each.click()));
  await setCount(page, 'Column clusters', 2);
  await page.getByLabel('Find layers').check();
  await expectText(card(page, 'Layers'), /Same as column cluster.*New\. Agrees with "sex" = "F"/s);

  await click(page, /^Layer 2/);
  await expectLit(page, ['Layer 2']);
  await click(page, 'Undo');
  await expectLit(page, []);
  await click(page, 'Undo');
  await expect.poll(() => page.getByRole('button', { name: /^(Layer 1|layers\.csv)/ }).count()).toBe(0);
  for (const _ of [1, 2]) await click(page, 'Redo');
  await expectLit(page, ['Layer 2']);
  expect(String(await download(page, 'heatmap.svg'))).toMatch(FADED);
  expect(String(await download(page, 'layers.svg'))).toContain('Layer 2: 12 rows × 12 columns');

  await setCount(page, 'Column clusters', 1);
  await expectText(card(page, 'Layers'), /18 columns\s+New\./);
  const [table, result] = [await download(page, 'layers.csv'), await download(page, 'result.json')];
  writeFileSync(join(folder, 'report.html'), await download(page, 'report.html'));
  await drop(page.locator('body'), file('result.json', result));
  await expectText(card(page, 'Fit'), 'Opened as saved');

  const report = await openPage(browser, pathToFileURL(join(folder, 'report.html')).href);
  for (const each of [page, report.page]) {
    await expectText(card(each, 'Layers'), /18 columns\s+New\./);
    await expectLit(each, ['Layer 2']);
    expect((await textsOf(each)).join()).toMatch(FADED);
    expect(await download(each, 'layers.csv')).toEqual(table);
    await click(each, /^Layer 2/);
    await expectLit(each, []);
    await click(each, 'Show the gallery');
    await expect
      .poll(async () => (await each.getByRole('dialog').getByRole('img').boundingBox()).height)
      .toBeGreaterThan(250);
  }
  expect([...problems, ...report.problems]).toEqual([]);
});
