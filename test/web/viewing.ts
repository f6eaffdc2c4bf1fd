// What a user does with the viewer, in the report and in the app alike.
import { expect } from 'vitest';

/** Waits until an element's text matches. */
export const expectText = (locator, pattern) =>
  expect.poll(() => locator.innerText(), { timeout: 60_000 }).toMatch(pattern);

export const heatmapOf = (page) => page.getByRole('application');

/** The heatmap's pixels once the next frame is painted. */
export const pictureOf = (page) =>
  heatmapOf(page)
    .locator('canvas')
    .evaluate(async (canvas) => {
      await new Promise(requestAnimationFrame);
      return canvas.toDataURL();
    });

/** The texts that the heatmap is painted with. A change of theme has it painted again. */
export async function textsOf(page) {
  await pictureOf(page);
  const texts = await heatmapOf(page)
    .locator('canvas')
    .evaluateHandle((canvas) => {
      const painted = [];
      canvas.getContext('2d').fillText = (text) => painted.push(text);
      return painted;
    });
  const isDark = await page.evaluate("matchMedia('(prefers-color-scheme: dark)').matches");
  await page.emulateMedia({ colorScheme: isDark ? 'light' : 'dark' });
  await expect.poll(async () => (await texts.jsonValue()).length, { timeout: 60_000 }).toBeGreaterThan(0);
  return texts.jsonValue();
}

export async function setCount(page, label, count) {
  await page.getByLabel(label).fill(String(count));
  await page.keyboard.press('Enter');
}

export const overflowsSideways = (page) => page.evaluate('document.documentElement.scrollWidth > innerWidth');
