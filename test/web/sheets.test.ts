import { range } from 'd3-array';
import { afterAll, expect, test } from 'vitest';
import { launch, openPage } from './chromium';
import { serve } from './command';
import { card, choose, click, csv, download, file, upload } from './using';
import { expectText } from './viewing';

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
