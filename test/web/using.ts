// What a user does with the app, and a small table to do it to.
import { readFileSync } from 'node:fs';
import { range } from 'd3-array';
import { simulate } from '../../src/simulate';

export const truth = simulate({
  rows: 36,
  columns: 24,
  rowClusters: 3,
  columnClusters: 2,
  noise: 't',
  sigma: 0.5,
  seed: 1,
});
export const table = [
  ['gene', ...range(24).map((column) => `s${column + 1}`)],
  ...range(36).map((row) => [`g${row + 1}`, ...truth.matrix.data.subarray(24 * row, 24 * (row + 1))]),
];
export const csv = table.join('\n');

export const file = (name, content) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(content),
});
export const click = (page, name) => page.getByRole('button', { name }).click();
export const card = (page, name) => page.getByRole('region', { name, exact: true });
export const clustersIn = (text) =>
  text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',')[1]);

export async function choose(page, button, ...files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click(page, button)]);
  await chooser.setFiles(files);
}

export const upload = (page, ...files) => choose(page, 'Choose a file', ...files);

export async function download(page, name) {
  const [saved] = await Promise.all([page.waitForEvent('download'), click(page, name)]);
  return readFileSync(await saved.path());
}

/** Drops files on an element. */
export async function drop(locator, ...files) {
  const dataTransfer = await locator.page().evaluateHandle(
    (files) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of files) transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    files.map(({ name, buffer }) => [name, [...buffer]]),
  );
  await locator.dispatchEvent('drop', { dataTransfer });
}
